//! Asks for colliders around the user's soft bodies.

use glam::{DAffine3, DVec3};
use godot::classes::{PhysicsServer3D, SoftBody3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_terrain::colliders::Region;
use starloom_terrain::footing::ground_near;

use super::bodies::{LOOKAHEAD_S, MARGIN_M};
use super::ground::Ground;
use crate::registry;
use crate::registry::roles;
use crate::values::convert::widen;

/// The middle of each in the step before, in the planet's frame. Godot tells no velocity of theirs.
#[derive(Default)]
pub struct SoftBodies(FxHashMap<InstanceId, DVec3>);

impl SoftBodies {
    /// Returns the regions that need colliders.
    pub fn serve(&mut self, planet: &Gd<Node3D>, pose: DAffine3, ground: &Ground) -> Vec<Region> {
        let (before, lattice) = (std::mem::take(&mut self.0), ground.lattice());
        let region_of = |body: Gd<SoftBody3D>| {
            (body.get_collision_mask() & ground.layer() != 0 && body.get_mesh().is_some())
                .then_some(())?;
            let bounds = PhysicsServer3D::singleton().soft_body_get_bounds(body.get_physics_rid());
            let middle = pose.inverse().transform_point3(widen(bounds.center()));
            self.0.insert(body.instance_id(), middle);
            let step_m = before.get(&body.instance_id()).map_or(0.0, |it| it.distance(middle));
            let travel_m = step_m / planet.get_physics_process_delta_time() * LOOKAHEAD_S;
            let reach_m = 0.5 * widen(bounds.size).length() + MARGIN_M;
            let is_near = middle.length() < lattice.outer_radius_m() + reach_m + travel_m
                && f64::from(lattice.density(middle)) < 3.0 * reach_m + travel_m;
            is_near.then(|| ground.tiles.region_around(ground_near(lattice, middle), reach_m))
        };
        let bodies = registry::of(planet).playing::<roles::SoftBody, SoftBody3D>();
        bodies.into_iter().filter_map(region_of).collect()
    }
}
