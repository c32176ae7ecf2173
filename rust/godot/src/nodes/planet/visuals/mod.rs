//! All that is drawn of a planet: its chunks, its plants, its materials and its fallback sun.

mod chunks;
mod daylight_probe;
mod holder;
mod plants;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use glam::DVec3;
use godot::prelude::*;
use starloom_life::Life;
use starloom_life::garden::{Eye, MAX_EYES, View};
use starloom_space::pose::Placement;
use starloom_terrain::footing::NEAR_M;
use starloom_terrain::octree::{Step, Streamer, Viewer};
use starloom_terrain::{ChunkKey, Field, Lattice};

use super::config::{PlanetConfig, Terrain};
use super::fallback_sun::FallbackSun;
use crate::registry::Viewers;
use crate::render::{Fade, PlanetLook};
use crate::schedule;
use crate::schedule::{Budget, workers};
use chunks::ChunkSet;
use daylight_probe::DaylightProbe;
use plants::Plants;

/// Detail stops growing here, whatever the settings: about half a gigabyte of meshes.
const MAX_TRIANGLES: usize = 24_000_000;

pub struct Visuals {
    node: Gd<Node3D>,
    pub chunks: ChunkSet,
    pub plants: Plants,
    /// The sky borrows it for each picture.
    pub look: Rc<RefCell<PlanetLook>>,
    /// What is being built.
    pub lattice: Option<Arc<Lattice>>,
    /// Those of the last frame, for the coming picture.
    pub viewers: Viewers,
    /// `None` after a failure, until the terrain changes.
    streamer: Option<Streamer>,
    /// The chunks shown are still those of an earlier terrain.
    shows_old_terrain: bool,
    daylight: DaylightProbe,
    sun: FallbackSun,
}

/// A plain globe to show while a worker makes the maps of `wanted`.
fn placeholder(wanted: &Lattice) -> Option<Arc<Lattice>> {
    let field = Field::new(&wanted.field().recipe().placeholder()).ok()?;
    Lattice::new(field, wanted.cell_m(0).max(1.0)).ok().map(Arc::new)
}

impl Visuals {
    pub fn new(mut node: Gd<Node3D>) -> Self {
        Self {
            chunks: ChunkSet::new(&mut node),
            plants: Plants::new(&mut node),
            look: Rc::new(RefCell::new(PlanetLook::new())),
            node,
            lattice: None,
            viewers: Viewers::default(),
            streamer: None,
            shows_old_terrain: false,
            daylight: DaylightProbe::new(),
            sun: FallbackSun::default(),
        }
    }

    /// Dropping it leaves its nodes to the planet.
    pub fn free(mut self) {
        [&self.chunks.holder, &self.plants.holder].into_iter().for_each(holder::free);
        self.sun.update(&mut self.node, false, DVec3::Y);
    }

    /// Godot hands the renderer the nodes' own transforms when they enter a world.
    pub fn forget_placement(&mut self) {
        self.chunks.forget_placement();
        self.plants.forget_placement();
    }

    fn builds(&self, lattice: &Arc<Lattice>) -> bool {
        self.lattice.as_ref().is_some_and(|known| Arc::ptr_eq(known, lattice))
    }

    /// Whether any terrain is shown, if only a placeholder.
    pub fn shows_any(&self) -> bool {
        self.lattice.is_some() && (!self.shows_old_terrain || self.streamer.is_none())
    }

    /// Starts again if the terrain has changed. Until that has its maps, the one before stays.
    fn follow_terrain(
        &mut self,
        Terrain { lattice: wanted, edited, .. }: &Terrain,
    ) -> Arc<Lattice> {
        let stand_in = || self.lattice.clone().or_else(|| placeholder(wanted));
        let lattice = (!wanted.field().is_ready())
            .then(stand_in)
            .flatten()
            .unwrap_or_else(|| Arc::clone(wanted));
        let edited = Arc::ptr_eq(&lattice, wanted).then_some(edited);
        let has_other_save =
            |(edited, streamer): (&Arc<Lattice>, &Streamer)| !edited.continues(streamer.lattice());
        if !self.builds(&lattice) || edited.zip(self.streamer.as_ref()).is_some_and(has_other_save)
        {
            self.lattice = Some(Arc::clone(&lattice));
            let edited = Arc::clone(edited.unwrap_or(&lattice));
            self.streamer = workers::spawner().map(|pool| Streamer::new(edited, pool));
            self.chunks.discard_staged();
            self.shows_old_terrain = true;
        }
        if let Some((edited, streamer)) = edited.zip(self.streamer.as_mut()) {
            streamer.set_edits(edited.edits());
        }
        lattice
    }

    pub fn stream(&mut self, config: &PlanetConfig, viewers: &[Viewer], budget: &Budget) {
        let (lattice, look) = (self.follow_terrain(&config.drawn), Rc::clone(&self.look));
        let look = &mut *look.borrow_mut();
        self.viewers = config.viewers.clone();
        look.set_daylight(self.daylight.follow(&config.solid.edited, config.eye()));
        let may_grow = self.chunks.triangles() < MAX_TRIANGLES;
        let followed = self.streamer.as_mut().map(|it| it.follow(viewers, config.detail, may_grow));
        self.stop_on_failure(followed);
        if look.update(config.appearance.clone(), &lattice) {
            self.chunks.set_materials(look);
        }
        self.upload(config, look, budget);
        if config.drawn.life.is_none() {
            self.plants.clear();
        }
        self.plants.follow(self.life_around(config, viewers), look, budget);
        let up = viewers.first().and_then(|viewer| viewer.position.try_normalize());
        self.sun.update(&mut self.node, config.fallback_sun, up.unwrap_or(DVec3::Y));
    }

    fn is_swap_due(&self) -> bool {
        self.streamer.as_ref().is_some_and(Streamer::is_swap_due)
    }

    fn upload(&mut self, config: &PlanetConfig, look: &mut PlanetLook, budget: &Budget) {
        let is_edited = self
            .streamer
            .as_ref()
            .is_some_and(|it| it.shown_edits() != config.drawn.edited.edits());
        let fades = config.fade_s > 0.0 && look.can_fade() && !self.shows_old_terrain;
        let is_seen = fades && !is_edited && schedule::frame().last_was_drawn;
        // A swap waits for the fade before it, unless the viewer has left the detail far behind.
        let hurries = self.is_swap_due() && self.streamer.as_ref().is_some_and(Streamer::is_behind);
        self.chunks.advance_fade(if is_seen && !hurries {
            schedule::frame().length_s / config.fade_s
        } else {
            1.0
        });
        let fade = if fades { Fade::Arriving } else { Fade::Steady };
        // A swap costs the renderer far more than it costs us, so it gets a frame to itself.
        if self.is_swap_due() && self.chunks.is_tidy() {
            budget.spend_on(|| _ = self.take_step(look, fade, fades && !is_edited));
        } else {
            budget.spend(|| {
                self.chunks.tidy(look) | (!self.is_swap_due() && self.take_step(look, fade, false))
            });
        }
        look.set_fade(self.chunks.faded());
    }

    /// Whether the chunks that are shown are those of `config`.
    fn shows(&self, config: &PlanetConfig) -> bool {
        self.builds(&config.drawn.lattice) && !self.shows_old_terrain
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
        config: &'a PlanetConfig,
        viewers: &[Viewer],
    ) -> Option<(&'a Arc<Life>, View)> {
        let life = config.drawn.life.as_ref().filter(|_| self.shows(config))?;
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
        let edits = self
            .streamer
            .as_ref()
            .map_or(config.drawn.edited.edits(), Streamer::shown_edits)
            .clone();
        let count = if life.ecology().floras.is_empty() { 0 } else { MAX_EYES };
        Some((
            life,
            View {
                eyes: viewers.iter().take(count).map(eye).collect(),
                detail: config.detail,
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
    fn take_step(&mut self, look: &mut PlanetLook, fade: Fade, fades: bool) -> bool {
        let step = self.streamer.as_mut().map(Streamer::next_step);
        match self.stop_on_failure(step).flatten() {
            Some(Step::Stage(chunk)) => self.chunks.stage(&chunk, fade, look),
            Some(Step::Swap { retire }) => {
                let retire = if std::mem::take(&mut self.shows_old_terrain) {
                    self.plants.clear();
                    self.chunks.keys()
                } else {
                    retire
                };
                self.chunks.swap(retire, fades.then_some(&*look));
                if let Some(lattice) = &self.lattice {
                    look.set_ground(lattice.field().recipe(), lattice.survey().peak_elevation_m);
                }
            }
            Some(Step::Mend(chunks)) => self.chunks.mend(&chunks, look),
            None => return false,
        }
        true
    }

    pub fn is_settled(&self, config: &PlanetConfig, viewers: &[Viewer]) -> bool {
        let is_lit =
            |look: &PlanetLook| look.is_complete() && look.appearance() == Some(&config.appearance);
        self.builds(&config.drawn.lattice)
            && is_lit(&self.look.borrow())
            && self.plants.is_settled(self.life_around(config, viewers))
            && self.chunks.is_tidy()
            && self.streamer.as_ref().is_none_or(|streamer| {
                streamer.is_settled(viewers, config.detail)
                    && streamer.shown_edits() == config.drawn.edited.edits()
            })
            && self.daylight.is_settled(&config.solid.edited, config.eye())
    }

    /// Whether the finest chunks are shown at a point of the ground.
    pub fn shows_finest(&self, config: &PlanetConfig, ground: DVec3) -> bool {
        self.shows(config) && self.shows_level(&config.drawn.lattice, 0, ground, NEAR_M)
    }

    pub fn place(&mut self, placement: Placement) {
        let (mut look, is_drawn) = (self.look.borrow_mut(), schedule::frame().is_drawn);
        self.chunks.place(placement, is_drawn);
        look.place(placement);
        let is_map = look.appearance().is_some_and(|shown| shown.map_view.is_some());
        let shows_life = placement.scale == 1.0 && !is_map && self.node.is_visible_in_tree();
        let is_alone = self.viewers.all.iter().filter(|viewer| viewer.wants_visuals).count() <= 1;
        self.plants.place(
            shows_life.then_some(placement.pose),
            is_drawn,
            look.daylight() == 0.0 && is_alone,
        );
    }

    pub fn pending_chunks(&self) -> usize {
        self.streamer.as_ref().map_or(0, Streamer::pending_chunks)
    }
}
