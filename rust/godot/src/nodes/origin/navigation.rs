//! The targets of `NavigationAgent3D`s, which Godot keeps in world coordinates.
//!
//! A teleport can shift one to where single precision is kilometres coarse, and back. So the
//! unrounded one is kept, for as long as it still rounds to the agent's own.

use glam::DVec3;
use godot::prelude::*;
use rustc_hash::FxHashMap;

use crate::registry;
use crate::values::convert::{narrow, widen};

/// An agent, for which gdext has no type, and its target.
pub type Target = (Gd<Node>, DVec3);

#[derive(Default)]
struct ExactTargets(FxHashMap<InstanceId, DVec3>);

/// `None` for one that has arrived, or that never had a target: setting one would set it going.
pub fn target_of(mut agent: Gd<Node>) -> Option<Target> {
    let has_arrived = agent.call("is_navigation_finished", &[]).booleanize();
    let rounded = agent.get("target_position").try_to().ok().filter(|_| !has_arrived)?;
    let id = agent.instance_id();
    let exact = registry::of(&agent).with_state(|ExactTargets(all)| all.get(&id).copied());
    Some((agent, exact.filter(|&it| narrow(it) == rounded).unwrap_or(widen(rounded))))
}

/// `world` is any node of theirs.
pub fn set_targets(world: &Node, targets: impl Iterator<Item = Target>) {
    let mut targets = Vec::from_iter(targets.filter(|(agent, _)| agent.is_instance_valid()));
    registry::of(world).with_state(|ExactTargets(all)| {
        all.retain(|&id, _| Gd::<Node>::try_from_instance_id(id).is_ok());
        all.extend(targets.iter().map(|(agent, target)| (agent.instance_id(), *target)));
    });
    for (agent, target) in &mut targets {
        agent.set("target_position", &narrow(*target).to_variant());
    }
}
