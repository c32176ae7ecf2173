//! A planet in the physics world: its pull, its colliders, and a guard against falling through.

mod bodies;
mod ground;
mod ice;
mod soft_bodies;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_terrain::Lattice;
use starloom_terrain::colliders::Region;
use starloom_terrain::footing::ground_near;
use starloom_terrain::octree::Viewer;

use super::config::PlanetConfig;
use crate::physics::GravityArea;
use crate::registry::{self, roles};
use crate::schedule::{Budget, workers};
use crate::values::in_editor;
use bodies::Bodies;
use ground::Ground;
use soft_bodies::SoftBodies;

/// Ground is ready when it has colliders this far around.
const READY_REACH_M: f64 = 2.0;
const VIEWER_REACH_M: f64 = 14.0;
/// A viewer that is higher or faster gets no colliders.
const VIEWER_CEILING_M: f64 = 500.0;
const VIEWER_TOP_SPEED_M_S: f64 = 60.0;

pub fn is_near_ground(lattice: &Lattice, position: DVec3) -> bool {
    f64::from(lattice.density(position)) < VIEWER_CEILING_M
}

pub struct Physics {
    gravity: [GravityArea; 2],
    /// `None` with collision off.
    ground: Option<Ground>,
    /// That of earlier settings. It stays until `ground` has all its colliders.
    old_ground: Option<Ground>,
    /// For each viewer that wants collision, while it is over a frozen sea.
    ice: Vec<Option<ice::Ice>>,
    /// How many colliders it has made for the ground.
    built: usize,
    bodies: Bodies,
    soft_bodies: SoftBodies,
    viewer_regions: Vec<Region>,
    body_regions: Vec<Region>,
    pose: DAffine3,
}

impl Physics {
    /// Brings `slot` in line with `config`. The editor has no physics.
    pub fn follow<'a>(
        slot: &'a mut Option<Self>,
        node: &Gd<Node3D>,
        config: &PlanetConfig,
    ) -> Option<&'a mut Self> {
        let space = node.get_world_3d().filter(|_| !in_editor())?.get_space();
        slot.take_if(|physics| physics.gravity[0].space() != space);
        let physics = slot.get_or_insert_with(|| Self {
            gravity: GravityArea::of_planet(space),
            ground: None,
            old_ground: None,
            ice: Vec::new(),
            built: 0,
            bodies: Bodies::default(),
            soft_bodies: SoftBodies::default(),
            viewer_regions: Vec::new(),
            body_regions: Vec::new(),
            pose: config.pose,
        });
        let Some(layer) = config.collision_layer else {
            (physics.ground, physics.old_ground) = (None, None);
            return Some(physics.follow_pull(config));
        };
        // Bodies stay on the ground that they have until new maps are made, and until the last change
        // has its colliders. A setting that is tweened would otherwise never get any.
        let waits = !config.solid.lattice.field().is_ready() || physics.old_ground.is_some();
        if physics.ground.as_ref().is_none_or(|ground| !ground.is_for(config) && !waits) {
            let new = |pool| Ground::new(config, pool, space, layer, node.instance_id());
            let old = std::mem::replace(&mut physics.ground, workers::spawner().map(new));
            physics.old_ground = old.filter(|old| old.count() > 0);
            physics.viewer_regions.clear();
            physics.body_regions.clear();
        }
        physics.grounds().for_each(|ground| ground.set_layer(layer));
        physics
            .ground
            .iter_mut()
            .filter(|ground| ground.is_for(config))
            .for_each(|it| it.follow_edits(config));
        Some(physics.follow_pull(config))
    }

    fn grounds(&mut self) -> impl Iterator<Item = &mut Ground> {
        self.ground.iter_mut().chain(&mut self.old_ground)
    }

    fn follow_pull(&mut self, config: &PlanetConfig) -> &mut Self {
        for area in &mut self.gravity {
            area.set_pull(config.solid.lattice.field().radius_m(), config.surface_gravity);
        }
        self.set_pose(config.pose);
        self
    }

    pub fn set_pose(&mut self, pose: DAffine3) {
        self.pose = pose;
        self.gravity.iter_mut().for_each(|area| area.set_centre(pose.translation));
        self.grounds().for_each(|ground| ground.set_pose(pose));
        self.ice.iter_mut().flatten().for_each(|ice| ice.set_pose(pose));
    }

    fn regions_for(ground: &Ground, viewers: &[Viewer]) -> Vec<Region> {
        let lattice = ground.lattice();
        let needs_ground = |viewer: &&Viewer| {
            lattice.field().is_ready()
                && viewer.speed_m_s < VIEWER_TOP_SPEED_M_S
                && is_near_ground(lattice, viewer.position)
        };
        let feet: Vec<DVec3> = viewers
            .iter()
            .filter(needs_ground)
            .map(|viewer| ground_near(lattice, viewer.position))
            .collect();
        // What is underfoot comes first.
        [READY_REACH_M, VIEWER_REACH_M]
            .iter()
            .flat_map(|&reach_m| {
                feet.iter().map(move |&foot| ground.tiles.region_around(foot, reach_m))
            })
            .collect()
    }

    pub fn serve_viewers(&mut self, viewers: &[Viewer], budget: &Budget) {
        let Some(ground) = &mut self.ground else { return };
        self.viewer_regions = Self::regions_for(ground, viewers);
        ground.tiles.request(&[&self.viewer_regions[..], &self.body_regions].concat());
        budget.spend(|| ground.take_step(&mut self.built));
    }

    /// Keeps ice under each viewer, where the sea is frozen.
    pub fn serve_ice(&mut self, planet: InstanceId, config: &PlanetConfig, viewers: &[Viewer]) {
        let radius_m = config.solid.lattice.field().radius_m();
        self.ice.resize_with(viewers.len(), || None);
        for (ice, viewer) in self.ice.iter_mut().zip(viewers) {
            let is_low = viewer.position.length() < radius_m + VIEWER_CEILING_M;
            let is_frozen =
                |&up: &DVec3| is_low && config.sea.is_some_and(|sea| sea.openness(up) == 0.0);
            let wanted =
                viewer.position.try_normalize().filter(is_frozen).zip(config.collision_layer);
            ice.take_if(|ice| wanted.is_none_or(|(_, layer)| !ice.suits(radius_m, layer)));
            if let Some((up, layer)) = wanted {
                let new = || ice::Ice::new(self.gravity[0].space(), planet, radius_m, layer);
                ice.get_or_insert_with(new).follow(up, self.pose);
            }
        }
    }

    pub fn serve_bodies(&mut self, planet: &Gd<Node3D>) {
        if let Some(ground) = &mut self.ground {
            let old = self.old_ground.as_ref().map(|old| &**old.lattice());
            self.body_regions = self.bodies.serve(planet, self.pose, ground, old);
            self.body_regions.extend(self.soft_bodies.serve(planet, self.pose, ground));
            ground.changed.clear();
            let mut regions = self.viewer_regions.iter().chain(&self.body_regions);
            let is_done = |_: &mut Ground| {
                regions.all(|&region| ground.tiles.covers(region))
                    || ground.tiles.is_full() && ground.tiles.has_all()
            };
            if self.old_ground.take_if(is_done).is_some() {
                self.bodies.wake_all();
            }
        }
    }

    pub fn is_settled(&self, config: &PlanetConfig, viewers: &[Viewer]) -> bool {
        self.ground.as_ref().filter(|ground| ground.is_for(config)).is_some_and(|ground| {
            let mut regions = Self::regions_for(ground, viewers).into_iter();
            ground.lattice().edits() == config.solid.edited.edits()
                && !ground.tiles.is_mending()
                && regions.all(|region| ground.tiles.covers(region))
        })
    }

    pub fn covers(&self, config: &PlanetConfig, point: DVec3) -> bool {
        let covers = |ground: &Ground| {
            ground.is_for(config)
                && ground.tiles.covers(ground.tiles.region_around(point, READY_REACH_M))
        };
        self.ground.as_ref().is_some_and(covers)
    }

    /// The colliders that the ground has, and all that have been made for it.
    pub fn counts(&self) -> [usize; 2] {
        [self.ground.iter().chain(&self.old_ground).map(Ground::count).sum(), self.built]
    }

    /// Whether more colliders are needed than a planet may have.
    pub fn is_full(&self) -> bool {
        self.ground.iter().chain(&self.old_ground).any(|ground| ground.tiles.is_full())
    }
}

pub fn has_falling_bodies(planet: &Node) -> bool {
    let registry = registry::of(planet);
    !(registry.playing::<roles::Body, Node>().is_empty()
        && registry.playing::<roles::SoftBody, Node>().is_empty())
}
