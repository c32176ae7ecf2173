//! Asks for colliders around the user's bodies, and keeps rigid ones out of the rock.

use glam::{DAffine3, DVec3};
use godot::classes::PhysicsBody3D;
use godot::classes::physics_server_3d::BodyMode;
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_terrain::Lattice;
use starloom_terrain::colliders::Region;

use super::ground::Ground;
use crate::physics::{Velocities, is_asleep, is_parked, is_posed, own_mode, set_asleep};
use crate::registry;
use crate::registry::roles;
use crate::values::convert::widen;
use crate::values::exact;

/// Colliders reach this far beyond a body's shapes.
pub const MARGIN_M: f64 = 2.5;
/// They are also built where the body will be after this long.
pub const LOOKAHEAD_S: f64 = 0.4;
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
    /// How far it was above the ground before that began to change.
    clearance_m: f64,
}

/// One body in this step, in the planet's frame.
struct Moving {
    body: Gd<PhysicsBody3D>,
    position: DVec3,
    velocity: DVec3,
}

impl Moving {
    fn put_at(&mut self, position: DVec3, pose: DAffine3) {
        let translation = pose.transform_point3(position);
        let transform = DAffine3 { translation, ..exact::global_transform(&self.body) };
        exact::set_global_transform(&mut self.body, transform);
        self.position = position;
    }
}

/// Whether the physics engine moves it.
fn is_dynamic(body: &Gd<PhysicsBody3D>) -> bool {
    matches!(own_mode(body), BodyMode::RIGID | BodyMode::RIGID_LINEAR) && body.can_process()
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
    /// The ground that they sleep on may have gone.
    pub fn wake_all(&self) {
        let bodies = self.memories.keys().flat_map(|&id| Gd::try_from_instance_id(id));
        bodies.filter(is_dynamic).for_each(|body| set_asleep(body.get_rid(), false));
    }

    /// Returns the regions that need colliders. `old` is the ground that `ground` is about to replace.
    pub fn serve(
        &mut self,
        planet: &Gd<Node3D>,
        pose: DAffine3,
        ground: &Ground,
        old: Option<&Lattice>,
    ) -> Vec<Region> {
        let (to_planet, field) = (pose.inverse(), ground.lattice().field());
        let step_s = planet.get_physics_process_delta_time();
        let locate = |body: Gd<PhysicsBody3D>| {
            let position = to_planet.transform_point3(widen(body.get_global_position()));
            let velocity = to_planet.transform_vector3(Velocities::of(&body).linear);
            let in_reach =
                position.length() < 2.1 * field.outer_radius_m() + velocity.length() * LOOKAHEAD_S;
            let collides = body.get_collision_mask() & ground.layer() != 0;
            (in_reach && collides && velocity.is_finite() && !is_posed(&body) && !is_parked(&body))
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
            if is_dynamic(&moving.body) {
                let (rigid, reach_m) = (moving.body.clone(), extent_m + ground.tiles.tile_m());
                if ground.changed.iter().any(|tile| tile.distance(moving.position) < reach_m) {
                    set_asleep(rigid.get_rid(), false);
                }
                Guard { rigid, pose, ground, extent_m, step_s }.watch(
                    &mut moving,
                    &mut clearance_m,
                    memory,
                );
            } else if let Some(old) = old.filter(|_| moving.body.is_class("CharacterBody3D")) {
                // Ground that rises takes a character up with it, unless that was in the rock before.
                let wanted_m = memory.clearance_m.min(extent_m);
                let has_risen = f64::from(old.density(moving.position)) > clearance_m + 0.05;
                if has_risen && clearance_m < wanted_m && wanted_m > -ground.tiles.cell_m() {
                    let floor = match clearance_m < 0.0 {
                        true => ground.lattice().floor_above(moving.position),
                        false => ground.lattice().ground_below(moving.position),
                    };
                    clearance_m = wanted_m.max(0.0) + 0.05;
                    moving.put_at(floor + floor.normalize_or(DVec3::Y) * clearance_m, pose);
                }
            }
            if old.is_none() {
                memory.clearance_m = clearance_m;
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
    rigid: Gd<PhysicsBody3D>,
    pose: DAffine3,
    ground: &'a Ground,
    extent_m: f64,
    step_s: f64,
}

impl Guard<'_> {
    fn watch(self, moving: &mut Moving, clearance_m: &mut f64, memory: &mut Memory) {
        if let Some((surface, normal)) = self.entry_into_rock(moving, *clearance_m, memory.before) {
            moving.put_at(surface + normal * self.extent_m, self.pose);
            moving.velocity -= normal * moving.velocity.dot(normal).min(0.0);
            *clearance_m = self.extent_m;
            self.set_velocity(moving.velocity);
        }
        let tiles = &self.ground.tiles;
        let may_touch = *clearance_m < self.extent_m + tiles.cell_m();
        if may_touch
            && !is_asleep(self.rigid.get_rid())
            && !tiles.covers(tiles.region_around(moving.position, self.extent_m))
        {
            memory.held.get_or_insert(moving.velocity);
            // The step adds this back, so the body stays where it is.
            let fall = widen(self.rigid.get_gravity()) * self.step_s;
            self.set_velocity(self.pose.inverse().transform_vector3(-fall));
        } else if let Some(velocity) = memory.held.take() {
            moving.velocity = velocity;
            self.set_velocity(velocity);
        }
        memory.before = Some((moving.position, moving.velocity));
    }

    fn set_velocity(&self, velocity: DVec3) {
        let linear = self.pose.transform_vector3(velocity);
        Velocities { linear, ..Velocities::of(&self.rigid) }.give_to(&self.rigid);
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
