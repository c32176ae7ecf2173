//! Keeps particles in world coordinates by their emitters through a shift.
//!
//! Godot cannot move them. So the emitter is started again, and run forward to its age.

use godot::prelude::*;
use rustc_hash::FxHashMap;

use crate::registry::{self, Registry, roles};

/// Godot runs them forward in steps of this length.
const STEP_S: f64 = 1.0 / 30.0;
/// The most steps of single particles that are taken for one emitter: a few milliseconds.
const MOST_STEPS: f64 = 1e5;
/// An emitter that is farther from the origin is left to renew its particles by itself.
const REACH_M: f32 = 2000.0;

/// For how long each has been emitting.
#[derive(Default)]
struct Ages(FxHashMap<InstanceId, f64>);

/// The two classes of particles have the same members, and no base that has them.
fn number(emitter: &Node3D, property: &str) -> f64 {
    emitter.get(property).try_to_relaxed().unwrap_or(0.0)
}

pub fn count_ages(registry: &Registry) {
    let emitters = registry.playing::<roles::Particles, Node3D>().into_iter();
    let emitters = emitters.filter(|it| it.get("emitting").booleanize());
    registry.with_state(|Ages(ages)| {
        let older = |it: Gd<Node3D>| {
            let step_s = it.get_physics_process_delta_time() * number(&it, "speed_scale");
            let age_s = ages.get(&it.instance_id()).unwrap_or(&0.0);
            (it.instance_id(), age_s + step_s * f64::from(it.can_process()))
        };
        *ages = emitters.map(older).collect();
    });
}

/// Call once `node` has been shifted.
pub fn replay(node: &Gd<Node>) -> Option<()> {
    let age_s =
        registry::of(node).with_state(|Ages(ages)| ages.get(&node.instance_id()).copied())?;
    let mut emitter = node.clone().try_cast::<Node3D>().ok()?;
    let is_left = !emitter.get("local_coords").booleanize() && emitter.get("emitting").booleanize();
    (is_left && emitter.get_global_position().length() < REACH_M).then_some(())?;
    // After its first cycle, only its place in the cycle matters.
    let lifetime_s = number(&emitter, "lifetime");
    let age_s = age_s.min(lifetime_s + age_s % lifetime_s);
    let most_s = STEP_S * MOST_STEPS / number(&emitter, "amount").max(100.0);
    emitter.force_update_transform();
    emitter.call("restart", vslice![true]);
    emitter.call("request_particles_process", vslice![age_s.min(most_s)]);
    Some(())
}
