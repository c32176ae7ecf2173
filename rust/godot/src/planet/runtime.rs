//! What a planet builds and keeps while it is in a scene.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_life::Life;
use starloom_life::garden::{Eye, MAX_EYES, View};
use starloom_sky::sea::Sea;
use starloom_terrain::octree::{Step, Streamer, Viewer};
use starloom_terrain::{ChunkKey, Lattice};

use super::chunks::ChunkSet;
use super::gloom::Gloom;
use super::greenery::{Census, Greenery};
use super::mapping::Mapping;
use super::physics::{self, Physics};
use super::viewers::Tracker;
use crate::budget::Budget;
use crate::look::{Appearance, FallbackSun, Look, Phase, Placement};
use crate::{stage, workers};

/// Detail stops growing here, whatever the settings: about half a gigabyte of meshes.
const MAX_TRIANGLES: usize = 24_000_000;

/// The node's properties at one moment.
pub struct Orders {
    /// Its maps may not have been made yet.
    pub lattice: Arc<Lattice>,
    /// The same with its edits, once it has its maps.
    pub edited: Arc<Lattice>,
    /// The camera, in the planet's frame.
    pub eye: Option<DVec3>,
    /// `None` with life off.
    pub life: Option<Arc<Life>>,
    pub sea: Option<Sea>,
    pub pose: DAffine3,
    /// `None` while all named viewers are missing.
    pub viewers: Option<Vec<Gd<Node3D>>>,
    pub detail: f64,
    pub fade_s: f64,
    pub appearance: Appearance,
    pub fallback_sun: bool,
    /// `None` with collision off.
    pub collision_layer: Option<u32>,
    pub surface_gravity: f64,
}

#[derive(Default)]
pub struct Counts {
    pub chunks: usize,
    pub visible_chunks: usize,
    pub triangles: usize,
    pub visible_triangles: usize,
    pub pending_chunks: usize,
    pub colliders: usize,
    pub life: Census,
}

pub struct Runtime {
    node: Gd<Node3D>,
    pub chunks: ChunkSet,
    /// What is being built.
    pub lattice: Option<Arc<Lattice>>,
    /// `None` after a failure, until the terrain changes.
    streamer: Option<Streamer>,
    /// The chunks shown are still those of an earlier terrain.
    shows_old_terrain: bool,
    mapping: Mapping,
    greenery: Greenery,
    gloom: Gloom,
    physics: Option<Physics>,
    tracker: Tracker,
    viewer_nodes: Vec<Gd<Node3D>>,
    pub look: Look,
    sun: FallbackSun,
    was_settled: bool,
    was_ground_ready: bool,
}

impl Runtime {
    pub fn new(mut node: Gd<Node3D>) -> Self {
        Self {
            chunks: ChunkSet::new(&mut node),
            greenery: Greenery::new(&mut node),
            gloom: Gloom::new(),
            mapping: Mapping::default(),
            node,
            lattice: None,
            streamer: None,
            shows_old_terrain: false,
            physics: None,
            tracker: Tracker::default(),
            viewer_nodes: Vec::new(),
            look: Look::new(),
            sun: FallbackSun::default(),
            was_settled: false,
            was_ground_ready: false,
        }
    }

    /// Chunks are kept, so that moving a planet to another parent builds nothing again.
    pub fn leave_world(&mut self) {
        self.physics = None;
        self.chunks.forget_placement();
        self.greenery.forget_placement();
    }

    fn builds(&self, lattice: &Arc<Lattice>) -> bool {
        self.lattice.as_ref().is_some_and(|known| Arc::ptr_eq(known, lattice))
    }

    /// Returns the signals to emit.
    pub fn process_frame(&mut self, orders: &Orders, budget: &Budget) -> Vec<&'static str> {
        let is_shown =
            self.lattice.is_some() && (!self.shows_old_terrain || self.streamer.is_none());
        let lattice = self.mapping.choose(&orders.lattice, self.lattice.as_ref(), is_shown);
        let edited = Arc::ptr_eq(&lattice, &orders.lattice).then_some(&orders.edited);
        let has_other_save =
            |(edited, streamer): (&Arc<Lattice>, &Streamer)| !edited.continues(streamer.lattice());
        if !self.builds(&lattice) || edited.zip(self.streamer.as_ref()).is_some_and(has_other_save)
        {
            self.lattice = Some(Arc::clone(&lattice));
            let edited = Arc::clone(edited.unwrap_or(&lattice));
            self.streamer = workers::spawner().map(|pool| Streamer::new(edited, pool));
            self.chunks.discard_staged();
            (self.shows_old_terrain, self.was_settled, self.was_ground_ready) =
                (true, false, false);
        }
        if let Some((edited, streamer)) = edited.zip(self.streamer.as_mut()) {
            streamer.set_edits(edited.edits());
        }
        self.look.set_daylight(self.gloom.follow(&orders.edited, orders.eye));
        let viewers = self.tracker.track(orders.viewers.as_deref(), orders.pose);
        self.viewer_nodes = orders.viewers.clone().unwrap_or_default();
        if let Some(physics) = Physics::follow(&mut self.physics, &self.node, orders) {
            physics.serve_viewers(&viewers, budget);
            physics.serve_ice(self.node.instance_id(), orders, viewers.first());
        }
        let may_grow = self.chunks.triangles() < MAX_TRIANGLES;
        let followed = self
            .streamer
            .as_mut()
            .map(|streamer| streamer.follow(&viewers, orders.detail, may_grow));
        self.stop_on_failure(followed);
        if self.look.update(orders.appearance.clone(), &lattice) {
            self.chunks.set_materials(&self.look);
        }
        self.upload(orders, budget);
        if orders.life.is_none() {
            self.greenery.clear();
        }
        self.greenery.follow(self.life_around(orders, &viewers), &mut self.look, budget);
        let up = viewers.first().and_then(|viewer| viewer.position.try_normalize());
        self.sun.update(&mut self.node, orders.fallback_sun, up.unwrap_or(DVec3::Y));

        let mut near = viewers
            .iter()
            .filter(|viewer| physics::is_near_ground(edited.unwrap_or(&lattice), viewer.position))
            .peekable();
        let is_ready = near.peek().is_some()
            && near.all(|viewer| self.is_ground_ready(orders, viewer.position));
        let is_settled = self.is_settled(orders);
        let rose = |was: &mut bool, is: bool| !std::mem::replace(was, is) && is;
        let signals = [
            rose(&mut self.was_ground_ready, is_ready).then_some("ground_ready"),
            rose(&mut self.was_settled, is_settled).then_some("settled"),
        ];
        signals.into_iter().flatten().collect()
    }

    fn is_swap_due(&self) -> bool {
        self.streamer.as_ref().is_some_and(Streamer::is_swap_due)
    }

    fn upload(&mut self, orders: &Orders, budget: &Budget) {
        let is_edited =
            self.streamer.as_ref().is_some_and(|it| it.shown_edits() != orders.edited.edits());
        let fades = orders.fade_s > 0.0 && self.look.can_fade() && !self.shows_old_terrain;
        let is_seen = fades && !is_edited && stage::is_drawing();
        // A swap waits for the fade before it, unless the viewer has left the detail far behind.
        let hurries = self.is_swap_due() && self.streamer.as_ref().is_some_and(Streamer::is_behind);
        self.chunks.fade(if is_seen && !hurries { stage::frame_s() / orders.fade_s } else { 1.0 });
        let phase = if fades { Phase::Arriving } else { Phase::Steady };
        // A swap costs the renderer far more than it costs us, so it gets a frame to itself.
        if self.is_swap_due() && self.chunks.is_tidy() {
            budget.spend_on(|| _ = self.take_step(phase, fades && !is_edited));
        } else {
            budget.spend(|| {
                self.chunks.tidy(&self.look) | (!self.is_swap_due() && self.take_step(phase, false))
            });
        }
        self.look.set_fade(self.chunks.faded());
    }

    /// Whether the chunks that are shown are those of `orders`.
    fn shows(&self, orders: &Orders) -> bool {
        self.builds(&orders.lattice) && !self.shows_old_terrain
    }

    /// Whether a chunk of `level` is shown within `reach_m` over or under a point.
    fn shows_level(&self, lattice: &Lattice, level: u8, point: DVec3, reach_m: f64) -> bool {
        let up = point.normalize_or(DVec3::Y);
        let has =
            |rise: f64| self.chunks.has(ChunkKey::containing(lattice, level, point + up * rise));
        [0.0, -reach_m, reach_m].into_iter().any(has)
    }

    /// `None` until the ground that it stands on is shown.
    fn life_around<'a>(
        &self,
        orders: &'a Orders,
        viewers: &[Viewer],
    ) -> Option<(&'a Arc<Life>, View)> {
        let life = orders.life.as_ref().filter(|_| self.shows(orders))?;
        let (lattice, field) = (life.lattice(), life.field());
        let eye = |&Viewer { position, .. }: &Viewer| {
            let up = position.normalize_or(DVec3::Y);
            let ground = up * (field.radius_m() + field.elevations([up])[0]);
            let is_shown = |&level: &u8| {
                self.shows_level(lattice, level, ground, 16.0 * lattice.cell_m(level))
            };
            let level = (0..=lattice.root_level()).find(is_shown);
            Eye { position, cell_m: level.map_or(f64::MAX, |level| lattice.cell_m(level)) }
        };
        let edits =
            self.streamer.as_ref().map_or(orders.edited.edits(), Streamer::shown_edits).clone();
        let count = if life.ecology().floras.is_empty() { 0 } else { MAX_EYES };
        Some((
            life,
            View {
                eyes: viewers.iter().take(count).map(eye).collect(),
                detail: orders.detail,
                edits,
            },
        ))
    }

    fn stop_on_failure<T>(
        &mut self,
        result: Option<Result<T, starloom_jobs::JobFailed>>,
    ) -> Option<T> {
        let stop = |failure: &_| {
            godot_error!("OctreePlanet stops refining: {failure}");
            self.streamer = None;
        };
        result?.inspect_err(stop).ok()
    }

    /// Returns whether there may be more to do in this frame.
    fn take_step(&mut self, phase: Phase, fades: bool) -> bool {
        let step = self.streamer.as_mut().map(Streamer::next_step);
        match self.stop_on_failure(step).flatten() {
            Some(Step::Stage(chunk)) => self.chunks.stage(&chunk, phase, &self.look),
            Some(Step::Swap { retire }) => {
                let retire = if std::mem::take(&mut self.shows_old_terrain) {
                    self.greenery.clear();
                    self.chunks.keys()
                } else {
                    retire
                };
                self.chunks.swap(retire, fades.then_some(&self.look));
                if let Some(lattice) = &self.lattice {
                    self.look
                        .set_ground(lattice.field().recipe(), lattice.survey().peak_elevation_m);
                }
            }
            Some(Step::Mend(chunks)) => self.chunks.mend(&chunks, &self.look),
            None => return false,
        }
        true
    }

    pub fn physics_frame(&mut self, orders: &Orders) {
        if let Some(physics) = Physics::follow(&mut self.physics, &self.node, orders) {
            physics.serve_bodies(&self.node);
        }
    }

    pub fn move_physics(&mut self, pose: DAffine3) {
        self.physics.iter_mut().for_each(|physics| physics.set_pose(pose));
    }

    pub fn is_settled(&self, orders: &Orders) -> bool {
        let viewers = self.tracker.locate(orders.viewers.as_deref(), orders.pose);
        self.builds(&orders.lattice)
            && self.look.is_complete()
            && self.look.appearance() == Some(&orders.appearance)
            && self.greenery.is_settled(self.life_around(orders, &viewers))
            && self.chunks.is_tidy()
            && self.streamer.as_ref().is_none_or(|streamer| {
                streamer.is_settled(&viewers, orders.detail)
                    && streamer.shown_edits() == orders.edited.edits()
            })
            && self.gloom.is_settled(&orders.edited, orders.eye)
            && (orders.collision_layer.is_none()
                || self
                    .physics
                    .as_ref()
                    .is_some_and(|physics| physics.is_settled(orders, &viewers)))
    }

    pub fn is_ground_ready(&self, orders: &Orders, position: DVec3) -> bool {
        if !orders.lattice.field().is_ready() {
            return false;
        }
        let ground = physics::ground_near(&orders.edited, position);
        if orders.collision_layer.is_some() {
            return self.physics.as_ref().is_some_and(|physics| physics.covers(orders, ground));
        }
        self.shows(orders) && self.shows_level(&orders.lattice, 0, ground, physics::NEAR_M)
    }

    pub fn viewer_nodes(&self) -> Vec<Gd<Node3D>> {
        self.viewer_nodes
            .iter()
            .filter(|node| node.is_instance_valid() && node.is_inside_tree())
            .cloned()
            .collect()
    }

    pub fn place(&mut self, placement: Placement, is_drawing: bool) {
        self.chunks.place(placement, is_drawing);
        self.look.place(placement);
        let is_map = self.look.appearance().is_some_and(|shown| shown.map_view.is_some());
        let shows_life = placement.scale == 1.0 && !is_map && self.node.is_visible_in_tree();
        let is_buried = self.look.daylight() == 0.0 && self.viewer_nodes.len() <= 1;
        self.greenery.place(shows_life.then_some(placement.pose), is_drawing, is_buried);
    }

    pub fn counts(&self) -> Counts {
        Counts {
            pending_chunks: self.streamer.as_ref().map_or(0, Streamer::pending_chunks),
            colliders: self.physics.as_ref().map_or(0, Physics::colliders),
            life: self.greenery.census(),
            ..self.chunks.counts()
        }
    }
}
