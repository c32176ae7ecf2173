//! A planet in the physics world: its pull, its colliders, and a guard against falling through.

mod bodies;
mod gravity;
mod ground;
mod ice;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_terrain::Lattice;
use starloom_terrain::colliders::Region;
use starloom_terrain::octree::Viewer;

use super::runtime::Orders;
use crate::budget::Budget;
use crate::{stage, workers};
use bodies::Bodies;
pub use gravity::{GravityArea, REACH_IN_RADII, gravity_at};
pub use ground::Collider;
use ground::Ground;

/// A point this close to the ground counts as on it.
pub const NEAR_M: f64 = 4.0;
/// Ground is ready when it has colliders this far around.
const READY_REACH_M: f64 = 2.0;
const VIEWER_REACH_M: f64 = 14.0;
/// A viewer that is higher or faster gets no colliders.
const VIEWER_CEILING_M: f64 = 500.0;
const VIEWER_TOP_SPEED_M_S: f64 = 60.0;

pub fn is_near_ground(lattice: &Lattice, position: DVec3) -> bool {
    f64::from(lattice.density(position)) < VIEWER_CEILING_M
}

/// `position` if it is on the ground, even in a cave; otherwise the ground below or above.
pub fn ground_near(lattice: &Lattice, position: DVec3) -> DVec3 {
    let up = position.normalize_or(DVec3::Y);
    let density = f64::from(lattice.density(position));
    if density.abs() < NEAR_M {
        return position;
    }
    let top_m = lattice.surface_radius_m(up);
    if density > 0.0 && position.length() < top_m {
        lattice.ground_below(position)
    } else {
        up * top_m
    }
}

pub struct Physics {
    gravity: [GravityArea; 2],
    /// `None` with collision off.
    ground: Option<Ground>,
    ice: Option<ice::Ice>,
    bodies: Bodies,
    viewer_regions: Vec<Region>,
    body_regions: Vec<Region>,
    pose: DAffine3,
}

impl Physics {
    /// Brings `slot` in line with `orders`. The editor has no physics.
    pub fn follow<'a>(
        slot: &'a mut Option<Self>,
        node: &Gd<Node3D>,
        orders: &Orders,
    ) -> Option<&'a mut Self> {
        let space = node.get_world_3d().filter(|_| !stage::in_editor())?.get_space();
        slot.take_if(|physics| physics.gravity[0].space() != space);
        let physics = slot.get_or_insert_with(|| Self {
            gravity: GravityArea::of_planet(space),
            ground: None,
            ice: None,
            bodies: Bodies::default(),
            viewer_regions: Vec::new(),
            body_regions: Vec::new(),
            pose: orders.pose,
        });
        // Until new maps are made, bodies stay on the ground that is shown.
        let waits = orders.collision_layer.is_some() && !orders.lattice.field().is_ready();
        if physics.ground.as_ref().is_none_or(|ground| !ground.is_for(orders) && !waits) {
            let wanted =
                orders.collision_layer.and_then(|layer| Some((layer, workers::spawner()?)));
            physics.ground = wanted
                .map(|(layer, pool)| Ground::new(orders, pool, space, layer, node.instance_id()));
            physics.viewer_regions.clear();
            physics.body_regions.clear();
        }
        physics
            .ground
            .iter_mut()
            .filter(|ground| ground.is_for(orders))
            .for_each(|it| it.follow_edits(orders));
        for area in &mut physics.gravity {
            area.set_pull(orders.lattice.field().radius_m(), orders.surface_gravity);
        }
        physics.set_pose(orders.pose);
        Some(physics)
    }

    pub fn set_pose(&mut self, pose: DAffine3) {
        self.pose = pose;
        self.gravity.iter_mut().for_each(|area| area.set_centre(pose.translation));
        self.ground.iter_mut().for_each(|ground| ground.set_pose(pose));
        self.ice.iter_mut().for_each(|ice| ice.set_pose(pose));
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
        budget.spend(|| ground.take_step());
    }

    /// Keeps ice under the first viewer, where the sea is frozen.
    pub fn serve_ice(&mut self, planet: InstanceId, orders: &Orders, viewer: Option<&Viewer>) {
        let (radius_m, sea) = (orders.lattice.field().radius_m(), orders.sea);
        let up = viewer
            .filter(|viewer| viewer.position.length() < radius_m + VIEWER_CEILING_M)
            .and_then(|viewer| viewer.position.try_normalize());
        let wanted = up
            .filter(|&up| sea.is_some_and(|sea| sea.openness(up) == 0.0))
            .zip(orders.collision_layer);
        self.ice.take_if(|ice| wanted.is_none_or(|(_, layer)| !ice.suits(radius_m, layer)));
        if let Some((up, layer)) = wanted {
            let new = || ice::Ice::new(self.gravity[0].space(), planet, radius_m, layer);
            self.ice.get_or_insert_with(new).follow(up, self.pose);
        }
    }

    pub fn serve_bodies(&mut self, planet: &Gd<Node3D>) {
        if let Some(ground) = &mut self.ground {
            self.body_regions = self.bodies.serve(planet, self.pose, ground);
            ground.changed.clear();
        }
    }

    pub fn is_settled(&self, orders: &Orders, viewers: &[Viewer]) -> bool {
        self.ground.as_ref().filter(|ground| ground.is_for(orders)).is_some_and(|ground| {
            let mut regions = Self::regions_for(ground, viewers).into_iter();
            ground.lattice().edits() == orders.edited.edits()
                && !ground.tiles.is_mending()
                && regions.all(|region| ground.tiles.covers(region))
        })
    }

    pub fn covers(&self, orders: &Orders, point: DVec3) -> bool {
        let covers = |ground: &Ground| {
            ground.is_for(orders)
                && ground.tiles.covers(ground.tiles.region_around(point, READY_REACH_M))
        };
        self.ground.as_ref().is_some_and(covers)
    }

    pub fn colliders(&self) -> usize {
        self.ground.as_ref().map_or(0, Ground::count)
    }
}
