//! Asks for colliders around the user's bodies, and keeps rigid ones out of the rock.

use glam::{DAffine3, DVec3};
use godot::classes::{CharacterBody3D, PhysicsBody3D, RigidBody3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_terrain::colliders::Region;

use super::ground::Ground;
use crate::physics::is_parked;
use crate::registry;
use crate::registry::roles;
use crate::values::convert::{narrow, widen};
use crate::values::exact;

/// Colliders reach this far beyond a body's shapes.
const MARGIN_M: f64 = 2.5;
/// They are also built where the body will be after this long.
const LOOKAHEAD_S: f64 = 0.4;
/// The mesh lies within this many cells of the field's surface. A body that is deeper fell through.
const TOLERANCE_CELLS: f64 = 0.75;

#[derive(Default)]
struct Memory {
    /// From the body's origin to the farthest corner of its shapes.
    extent_m: Option<f64>,
    /// Its position and velocity in the step before, in the planet's frame.
    before: Option<(DVec3, DVec3)>,
    /// The velocity to give back, while it waits for ground.
    held: Option<DVec3>,
}

/// One body in this step, in the planet's frame.
struct Moving {
    body: Gd<PhysicsBody3D>,
    position: DVec3,
    velocity: DVec3,
}

#[derive(Default)]
pub struct Bodies {
    memories: FxHashMap<InstanceId, Memory>,
}

fn extent_m(body: &Gd<PhysicsBody3D>) -> f64 {
    let mut extent: f32 = 0.0;
    for owner in body.get_shape_owners().as_slice().iter().map(|&owner| owner as u32) {
        for index in 0..body.shape_owner_get_shape_count(owner) {
            if let Some(outline) =
                body.shape_owner_get_shape(owner, index).and_then(|shape| shape.get_debug_mesh())
            {
                let bounds = body.shape_owner_get_transform(owner) * outline.get_aabb();
                extent = extent.max(bounds.position.abs().coord_max(bounds.end().abs()).length());
            }
        }
    }
    extent.into()
}

impl Bodies {
    /// Returns the regions that need colliders.
    pub fn serve(&mut self, planet: &Gd<Node3D>, pose: DAffine3, ground: &Ground) -> Vec<Region> {
        let (to_planet, field) = (pose.inverse(), ground.lattice().field());
        let step_s = planet.get_physics_process_delta_time();
        let locate =
            |body: Gd<PhysicsBody3D>| {
                let velocity = match body.clone().try_cast::<RigidBody3D>() {
                    Ok(rigid) => rigid.get_linear_velocity(),
                    Err(other) => other.try_cast::<CharacterBody3D>().ok()?.get_velocity(),
                };
                let position = to_planet.transform_point3(widen(body.get_global_position()));
                let velocity = to_planet.transform_vector3(widen(velocity));
                let in_reach = position.length()
                    < 2.1 * field.outer_radius_m() + velocity.length() * LOOKAHEAD_S;
                let collides = body.get_collision_mask() & ground.layer() != 0;
                (in_reach && collides && velocity.is_finite() && !is_parked(&body))
                    .then_some(Moving { body, position, velocity })
            };
        let all: Vec<Moving> = registry::of(planet)
            .playing::<roles::Body, _>()
            .into_iter()
            .filter_map(locate)
            .collect();
        // Only a body that may touch the ground is worth waiting for the maps.
        let may_touch = |moving: &Moving| {
            let travel_m = moving.velocity.length() * LOOKAHEAD_S;
            moving.position.length() < field.outer_radius_m() + travel_m.min(field.radius_m())
        };
        if !field.is_ready() && !all.iter().any(may_touch) {
            return Vec::new();
        }
        let clearances =
            ground.lattice().densities_at(&Vec::from_iter(all.iter().map(|it| it.position)));

        let mut forgotten = std::mem::take(&mut self.memories);
        let (mut regions, mut ahead) = (Vec::new(), Vec::new());
        for (mut moving, clearance) in all.into_iter().zip(clearances) {
            let id = moving.body.instance_id();
            let memory =
                self.memories.entry(id).or_insert(forgotten.remove(&id).unwrap_or_default());
            let extent_m = *memory.extent_m.get_or_insert_with(|| extent_m(&moving.body));
            let mut clearance_m = f64::from(clearance);
            if let Ok(mut rigid) = moving.body.clone().try_cast::<RigidBody3D>()
                && rigid.can_process()
                && !rigid.is_freeze_enabled()
            {
                let reach_m = extent_m + ground.tiles.tile_m();
                if ground.changed.iter().any(|tile| tile.distance(moving.position) < reach_m) {
                    rigid.set_sleeping(false);
                }
                Guard { rigid, pose, ground, extent_m, step_s }.watch(
                    &mut moving,
                    &mut clearance_m,
                    memory,
                );
            }
            // On a slope the density overstates the distance to the ground.
            let (reach_m, travel) = (extent_m + MARGIN_M, moving.velocity * LOOKAHEAD_S);
            if (-3.0 * reach_m..3.0 * reach_m + ground.tiles.solids_m()).contains(&clearance_m) {
                regions.push(ground.tiles.region_around(moving.position, reach_m));
            }
            if clearance_m < 3.0 * reach_m + travel.length() && travel.length() > 1.0 {
                let next =
                    moving.position + travel.clamp_length_max(clearance_m.max(4.0 * reach_m));
                ahead.push(ground.tiles.region_around(next, reach_m));
            }
        }
        [regions, ahead].concat()
    }
}

struct Guard<'a> {
    rigid: Gd<RigidBody3D>,
    pose: DAffine3,
    ground: &'a Ground,
    extent_m: f64,
    step_s: f64,
}

impl Guard<'_> {
    fn watch(mut self, moving: &mut Moving, clearance_m: &mut f64, memory: &mut Memory) {
        if let Some((surface, normal)) = self.entry_into_rock(moving, *clearance_m, memory.before) {
            moving.position = surface + normal * self.extent_m;
            moving.velocity -= normal * moving.velocity.dot(normal).min(0.0);
            *clearance_m = self.extent_m;
            let transform = DAffine3 {
                translation: self.pose.transform_point3(moving.position),
                ..exact::global_transform(&self.rigid)
            };
            exact::set_global_transform(&mut self.rigid, transform);
            self.set_velocity(moving.velocity);
        }
        let tiles = &self.ground.tiles;
        let may_touch = *clearance_m < self.extent_m + tiles.cell_m();
        if may_touch
            && !self.rigid.is_sleeping()
            && !tiles.covers(tiles.region_around(moving.position, self.extent_m))
        {
            memory.held.get_or_insert(moving.velocity);
            // The step adds this back, so the body stays where it is.
            let fall = self.rigid.get_gravity() * self.step_s as f32;
            self.rigid.set_linear_velocity(-fall);
        } else if let Some(velocity) = memory.held.take() {
            moving.velocity = velocity;
            self.set_velocity(velocity);
        }
        memory.before = Some((moving.position, moving.velocity));
    }

    fn set_velocity(&mut self, velocity: DVec3) {
        self.rigid.set_linear_velocity(narrow(self.pose.transform_vector3(velocity)));
    }

    /// Where the body went into the ground in the last step, if it did, and the normal there.
    fn entry_into_rock(
        &self,
        moving: &Moving,
        clearance_m: f64,
        before: Option<(DVec3, DVec3)>,
    ) -> Option<(DVec3, DVec3)> {
        let (lattice, cell_m) = (self.ground.lattice(), self.ground.tiles.cell_m());
        // A body that is not where its velocity took it was teleported, and crossed nothing.
        let flew_from = before.filter(|&(from, velocity)| {
            let step = velocity * self.step_s;
            step.length() > 2.0 * cell_m
                && moving.position.distance(from + step) < 0.25 * step.length()
        });
        let hit = flew_from.and_then(|(from, _)| lattice.cast_ray(from, moving.position));
        if let Some(hit) = hit.filter(|hit| hit.distance_m > 0.0) {
            return Some((hit.position, hit.normal));
        }
        let up = moving.position.normalize_or(DVec3::Y);
        (clearance_m < -TOLERANCE_CELLS * cell_m)
            .then(|| (lattice.floor_above(moving.position), up))
    }
}
