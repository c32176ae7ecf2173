//! What a planet builds and keeps while it is in a scene.

use std::sync::Arc;
use std::time::Instant;

use glam::DVec3;
use godot::prelude::*;
use starloom_terrain::Lattice;
use starloom_terrain::footing::ground_near;
use starloom_terrain::octree::{SpeedMeter, Viewer};

use super::config::{PlanetConfig, Viewpoints};
use super::map_job::MapJob;
use super::physics::{self, Physics};
use super::visuals::Visuals;
use crate::schedule::Budget;

pub struct Runtime {
    node: Gd<Node3D>,
    /// `None` while no viewer wants any.
    pub visuals: Option<Visuals>,
    /// `None` in the editor.
    pub physics: Option<Physics>,
    maps: MapJob,
    /// As of the last frame.
    viewpoints: Viewpoints,
    speeds: [SpeedMeter; 2],
    /// What `settled` and `ground_ready` were last sent for. `None` while they do not hold.
    signalled: [Option<Arc<Lattice>>; 2],
}

impl Runtime {
    pub fn new(node: Gd<Node3D>) -> Self {
        let (maps, viewpoints, speeds, signalled) = Default::default();
        Self { node, visuals: None, physics: None, maps, viewpoints, speeds, signalled }
    }

    /// Chunks are kept, so that moving a planet to another parent builds nothing again.
    pub fn leave_world(&mut self) {
        self.physics = None;
        self.visuals.iter_mut().for_each(Visuals::forget_placement);
    }

    /// Returns the signals to emit.
    pub fn stream(&mut self, config: &PlanetConfig, budget: &Budget) -> Vec<&'static str> {
        let mut points = config.viewpoints().unwrap_or_else(|| self.viewpoints.clone());
        self.speeds[0].measure(&mut points.visual, Instant::now());
        self.speeds[1].measure(&mut points.collision, Instant::now());
        if config.viewers.want_visuals() {
            self.visuals.get_or_insert_with(|| Visuals::new(self.node.clone()));
        } else if let Some(visuals) = self.visuals.take() {
            visuals.free();
        }
        // The maps may take the only worker, so something is shown first.
        self.maps
            .follow(&config.drawn.lattice, self.visuals.as_ref().is_none_or(Visuals::shows_any));
        if let Some(physics) = Physics::follow(&mut self.physics, &self.node, config) {
            physics.serve_viewers(&points.collision, budget);
            physics.serve_ice(self.node.instance_id(), config, &points.collision);
        }
        if let Some(visuals) = &mut self.visuals {
            visuals.stream(config, &points.visual, budget);
        }
        self.viewpoints = points;

        let states = [
            ("ground_ready", self.is_ready_for_viewers(config), &config.solid.lattice),
            ("settled", self.is_settled_for(config, &self.viewpoints), &config.drawn.lattice),
        ];
        let has_risen = |((signal, holds, lattice), before): ((_, bool, _), &mut Option<_>)| {
            let before = std::mem::replace(before, holds.then(|| Arc::clone(lattice)));
            (holds && before.is_none_or(|before| !Arc::ptr_eq(&before, lattice))).then_some(signal)
        };
        states.into_iter().zip(&mut self.signalled).filter_map(has_risen).collect()
    }

    pub fn serve_bodies(&mut self, config: &PlanetConfig) {
        if let Some(physics) = Physics::follow(&mut self.physics, &self.node, config) {
            physics.serve_bodies(&self.node);
        }
    }

    pub fn is_settled(&self, config: &PlanetConfig) -> bool {
        self.is_settled_for(config, config.viewpoints().as_ref().unwrap_or(&self.viewpoints))
    }

    fn is_settled_for(&self, config: &PlanetConfig, points: &Viewpoints) -> bool {
        let is_drawn = match &self.visuals {
            Some(visuals) => {
                config.viewers.want_visuals() && visuals.is_settled(config, &points.visual)
            }
            None => !config.viewers.want_visuals(),
        };
        let is_solid = |physics: &Physics| physics.is_settled(config, &points.collision);
        is_drawn
            && config.solid.lattice.field().is_ready()
            && (config.collision_layer.is_none() || self.physics.as_ref().is_some_and(is_solid))
    }

    /// Whether a viewer is near the ground, and all that are have theirs: its colliders, or its finest
    /// chunks if no viewer gets colliders.
    fn is_ready_for_viewers(&self, config: &PlanetConfig) -> bool {
        let Viewpoints { visual, collision } = &self.viewpoints;
        let collides = config.collision_layer.is_some() && !collision.is_empty();
        let is_near =
            |viewer: &&Viewer| physics::is_near_ground(&config.solid.edited, viewer.position);
        let mut near = if collides { collision } else { visual }.iter().filter(is_near).peekable();
        config.solid.lattice.field().is_ready()
            && near.peek().is_some()
            && near.all(|viewer| self.has_ground(config, viewer.position, collides))
    }

    /// Whether the ground at or under a point has its colliders, or else its finest chunks.
    pub fn has_ground(&self, config: &PlanetConfig, position: DVec3, collides: bool) -> bool {
        let ground = || ground_near(&config.solid.edited, position);
        config.solid.lattice.field().is_ready()
            && match collides {
                true => self.physics.as_ref().is_some_and(|it| it.covers(config, ground())),
                false => self.visuals.as_ref().is_some_and(|it| it.shows_finest(config, ground())),
            }
    }
}
