//! Carries the joints that have one body. Their other end is fixed in the physics engine's space.
//!
//! Godot can only make such a joint anew, from where its nodes are. So that its limits and its rest stay
//! as they were, the nodes are put for a moment where they were when it was first made.

use glam::DAffine3;
use godot::classes::{Joint3D, PhysicsBody3D};
use godot::prelude::*;
use rustc_hash::FxHashMap;

use crate::physics::{is_asleep, is_parked, set_asleep};
use crate::registry;
use crate::registry::roles;
use crate::values::exact;

struct Anchor {
    joint: Gd<Joint3D>,
    body: Gd<PhysicsBody3D>,
    /// The global transforms of the two that it was made with.
    made_at: [DAffine3; 2],
    /// The body's pose before the origin moved it.
    body_was_at: DAffine3,
    was_parked: bool,
    /// The joint's own transform. A script that changes it is about to attach it somewhere else.
    placed_at: Transform3D,
}

/// Those of one world.
#[derive(Default)]
struct Anchors(FxHashMap<InstanceId, Anchor>);

fn only_body(joint: &Gd<Joint3D>) -> Option<Gd<PhysicsBody3D>> {
    let [a, b] = [joint.get_node_a(), joint.get_node_b()].map(|it| joint.try_get_node_as(&it));
    a.xor(b)
}

impl Anchor {
    fn carry(&mut self) {
        let nodes: [Gd<Node3D>; 2] = [self.body.clone().upcast(), self.joint.clone().upcast()];
        let now = exact::pose(&self.body);
        self.was_parked = is_parked(&self.body);
        if self.was_parked || now.abs_diff_eq(self.body_was_at, 1e-4) {
            return;
        }
        let moved = now * std::mem::replace(&mut self.body_was_at, now).inverse();
        self.made_at = self.made_at.map(|it| moved * it);
        let (own, sleeps) =
            (nodes.each_ref().map(|it| exact::transform(it)), is_asleep(self.body.get_rid()));
        // Twice, since either may be the other's parent.
        for index in [0, 1, 0] {
            exact::set_global_transform(&mut nodes[index].clone(), self.made_at[index]);
        }
        let excludes = self.joint.get_exclude_nodes_from_collision();
        [!excludes, excludes]
            .into_iter()
            .for_each(|it| self.joint.set_exclude_nodes_from_collision(it));
        nodes.into_iter().zip(own).for_each(|(mut node, own)| exact::set_transform(&mut node, own));
        self.body.force_update_transform();
        set_asleep(self.body.get_rid(), sleeps);
    }
}

/// Runs `work`, and takes each joint's fixed end along wherever that moves its body.
pub fn carried_through<R>(origin: &Node, work: impl FnOnce() -> R) -> R {
    let registry = registry::of(origin);
    let mut known = registry.with_state(|Anchors(all)| std::mem::take(all));
    let look = |joint: Gd<Joint3D>| {
        let body = only_body(&joint)?;
        let body_was_at = exact::pose(&body);
        let placed_at = joint.get_transform();
        let is_same = |it: &Anchor| it.body == body && it.placed_at == placed_at;
        let mut anchor = known.remove(&joint.instance_id()).filter(is_same).unwrap_or_else(|| {
            let made_at = [exact::global_transform(&body), exact::global_transform(&joint)];
            Anchor {
                joint: joint.clone(),
                body,
                made_at,
                body_was_at,
                was_parked: false,
                placed_at,
            }
        });
        anchor.body_was_at = if anchor.was_parked { anchor.body_was_at } else { body_was_at };
        Some((joint.instance_id(), anchor))
    };
    let joints = registry.playing::<roles::Joint, Joint3D>().into_iter();
    let mut all: FxHashMap<InstanceId, Anchor> = joints.filter_map(look).collect();
    let result = work();
    all.retain(|_, it| it.joint.is_instance_valid() && it.body.is_instance_valid());
    for anchor in all.values_mut() {
        anchor.carry();
        anchor.placed_at = anchor.joint.get_transform();
    }
    registry.with_state(|Anchors(kept)| *kept = all);
    result
}
