//! What a planet builds and keeps while it is in a scene.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_terrain::octree::{Step, Streamer};
use starloom_terrain::{ChunkKey, Lattice};

use super::chunks::ChunkSet;
use super::physics::{self, Physics};
use super::viewers::Tracker;
use crate::budget::Budget;
use crate::look::{Appearance, FallbackSun, Look, Placement};
use crate::workers;

/// Detail stops growing here, whatever the settings: about half a gigabyte of meshes.
const MAX_TRIANGLES: usize = 24_000_000;

/// The node's properties at one moment.
pub struct Orders {
    pub lattice: Arc<Lattice>,
    pub pose: DAffine3,
    /// `None` while all named viewers are missing.
    pub viewers: Option<Vec<Gd<Node3D>>>,
    pub detail: f64,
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
    }

    fn builds(&self, lattice: &Arc<Lattice>) -> bool {
        self.lattice.as_ref().is_some_and(|known| Arc::ptr_eq(known, lattice))
    }

    /// Returns the signals to emit.
    pub fn process_frame(&mut self, orders: &Orders, budget: &Budget) -> Vec<&'static str> {
        if !self.builds(&orders.lattice) {
            self.lattice = Some(Arc::clone(&orders.lattice));
            self.streamer =
                workers::spawner().map(|pool| Streamer::new(Arc::clone(&orders.lattice), pool));
            self.chunks.discard_staged();
            (self.shows_old_terrain, self.was_settled, self.was_ground_ready) =
                (true, false, false);
        }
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
        if self.look.update(orders.appearance.clone(), orders.lattice.field().radius_m()) {
            self.chunks.set_material(&self.look.material());
        }
        // A swap costs the renderer far more than it costs us, so it gets a frame to itself.
        if self.streamer.as_ref().is_some_and(Streamer::is_swap_due) && !self.chunks.has_garbage() {
            self.take_step();
        } else {
            budget.spend(|| {
                self.chunks.free_one()
                    | (!self.streamer.as_ref().is_some_and(Streamer::is_swap_due)
                        && self.take_step())
            });
        }
        let up = viewers.first().and_then(|viewer| viewer.position.try_normalize());
        self.sun.update(&mut self.node, orders.fallback_sun, up.unwrap_or(DVec3::Y));

        let mut near = viewers
            .iter()
            .filter(|viewer| physics::is_near_ground(&orders.lattice, viewer.position))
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
    fn take_step(&mut self) -> bool {
        let step = self.streamer.as_mut().map(Streamer::next_step);
        match self.stop_on_failure(step).flatten() {
            Some(Step::Stage(chunk)) => self.chunks.stage(&chunk, &self.look.material()),
            Some(Step::Swap { retire }) => {
                let retire = if std::mem::take(&mut self.shows_old_terrain) {
                    self.chunks.keys()
                } else {
                    retire
                };
                self.chunks.swap(retire);
                if let Some(lattice) = &self.lattice {
                    self.look
                        .set_size(lattice.field().radius_m(), lattice.survey().peak_elevation_m);
                }
            }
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
            && !self.chunks.has_garbage()
            && self
                .streamer
                .as_ref()
                .is_none_or(|streamer| streamer.is_settled(&viewers, orders.detail))
            && (orders.collision_layer.is_none()
                || self.physics.as_ref().is_some_and(|physics| physics.is_settled(&viewers)))
    }

    pub fn is_ground_ready(&self, orders: &Orders, position: DVec3) -> bool {
        let ground = physics::ground_near(&orders.lattice, position);
        if orders.collision_layer.is_some() {
            return self
                .physics
                .as_ref()
                .is_some_and(|physics| physics.covers(&orders.lattice, ground));
        }
        let (up, reach_m) = (ground.normalize_or(DVec3::Y), physics::NEAR_M);
        let has_finest = |rise: f64| {
            self.chunks.has(ChunkKey::containing(&orders.lattice, 0, ground + up * rise))
        };
        self.builds(&orders.lattice)
            && !self.shows_old_terrain
            && [0.0, -reach_m, reach_m].into_iter().any(has_finest)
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
    }

    pub fn counts(&self) -> Counts {
        Counts {
            pending_chunks: self.streamer.as_ref().map_or(0, Streamer::pending_chunks),
            colliders: self.physics.as_ref().map_or(0, Physics::colliders),
            ..self.chunks.counts()
        }
    }
}
