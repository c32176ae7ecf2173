//! Moving a whole scene without its physics noticing.

use glam::DVec3;
use godot::classes::notify::NodeNotification;
use godot::classes::physics_server_3d::BodyMode;
use godot::classes::{
    AnimatableBody3D, AudioStreamPlayer3D, Camera3D, CollisionObject3D, GeometryInstance3D,
    PhysicsBody3D, PhysicsServer3D, SpringBoneSimulator3D, Viewport,
};
use godot::prelude::*;

use super::navigation::{self, Target};
use super::particles;
use crate::nodes::anchor::SurfaceAnchor;
use crate::nodes::gravity::{NBodyWorld, Simulation};
use crate::registry::{origins, roles};
use crate::schedule::Phase;
use crate::values::exact;
use crate::{physics, registry, schedule};

/// What lies under some nodes, as far as a shift reaches.
#[derive(Default)]
struct Contents {
    /// Nodes that do not follow a parent in the list.
    roots: Vec<Gd<Node3D>>,
    colliders: Vec<Gd<CollisionObject3D>>,
    /// Parents before their children. A planet's chunks are internal, and not among them.
    all: Vec<Gd<Node>>,
    /// Those that follow their planets by themselves. They are in no other list.
    anchors: Vec<Gd<Node>>,
    /// The `NavigationAgent3D`s whose parent is moved.
    agents: Vec<Gd<Node>>,
}

/// The internal children of `node` that are part of the scene, and must be shifted with it.
fn hidden_parts(node: &Gd<Node>) -> Vec<Gd<Node>> {
    let is_celestial = |it: &Gd<Node>| registry::of(node).has::<roles::Celestial>(it.instance_id());
    let has_hidden =
        node.get_child_count_ex().include_internal(true).done() > node.get_child_count();
    if !(has_hidden && is_celestial(node)) {
        return Vec::new();
    }
    let children = node.get_children_ex().include_internal(true).done();
    children.iter_shared().skip(node.get_child_count() as usize).filter(is_celestial).collect()
}

impl Contents {
    fn of(nodes: impl Iterator<Item = Gd<Node>>, spared: Option<&Gd<Node3D>>) -> Self {
        let mut contents = Self::default();
        let mut unvisited: Vec<(Gd<Node>, bool)> = nodes.map(|node| (node, false)).collect();
        let registry = unvisited.first().map(|(node, _)| registry::of(node)).unwrap_or_default();
        while let Some((node, parent_moves)) = unvisited.pop() {
            if SurfaceAnchor::follows_planet(&registry, node.instance_id()) {
                let children = (node.get_child_count() > 0).then(|| node.get_children());
                unvisited.extend(children.iter().flat_map(Array::iter_shared).map(|it| (it, true)));
                contents.anchors.push(node);
                continue;
            }
            let spatial = node.clone().try_cast::<Node3D>().ok();
            let is_spared = spared.is_some_and(|spared| spared.instance_id() == node.instance_id());
            let children =
                if node.get_child_count() > 0 { Some(node.get_children()) } else { None };
            let is_viewport = || spatial.is_none() && node.clone().try_cast::<Viewport>().is_ok();
            if is_spared || (children.is_some() && is_viewport() && !origins::reaches_into(&node)) {
                continue;
            }
            let children = children.iter().flat_map(Array::iter_shared);
            unvisited.extend(children.map(|child| (child, spatial.is_some())));
            if let Some(spatial) = spatial.filter(|spatial| spatial.is_inside_tree()) {
                unvisited.extend(hidden_parts(&node).into_iter().map(|part| (part, true)));
                contents.colliders.extend(node.clone().try_cast().ok());
                if !parent_moves || spatial.is_set_as_top_level() {
                    contents.roots.push(spatial);
                }
                contents.all.push(node);
            } else if parent_moves && node.is_class("NavigationAgent3D") {
                contents.agents.push(node);
            }
        }
        contents
    }

    fn navigation_targets(&self) -> Vec<Target> {
        self.agents.iter().cloned().filter_map(navigation::target_of).collect()
    }

    /// Hands the nodes' new transforms to the physics server now, as jumps and not as motion.
    fn commit(&mut self) {
        let mut server = PhysicsServer3D::singleton();
        for collider in &mut self.colliders {
            let rid = collider.get_rid();
            // A kinematic body would sweep to its new place, and fling whatever touches it.
            let is_kinematic = collider.clone().try_cast::<PhysicsBody3D>().is_ok()
                && server.body_get_mode(rid) == BodyMode::KINEMATIC;
            if is_kinematic {
                server.body_set_mode(rid, BodyMode::STATIC);
            }
            collider.force_update_transform();
            if is_kinematic {
                server.body_set_mode(rid, BodyMode::KINEMATIC);
            }
        }
        let mut nodes = self.all.iter_mut().chain(&mut self.anchors).peekable();
        if nodes.peek().is_some_and(|it| it.get_tree().is_physics_interpolation_enabled()) {
            nodes.for_each(|node| node.notify(NodeNotification::RESET_PHYSICS_INTERPOLATION));
        }
    }
}

fn contents_beside(origin: &Gd<Node>, spared: Option<&Gd<Node3D>>) -> Contents {
    let siblings = origin.get_parent().map(|parent| parent.get_children()).unwrap_or_default();
    Contents::of(siblings.iter_shared().filter(|sibling| sibling != origin), spared)
}

/// The nodes that follow no parent.
pub fn roots_beside(origin: &Gd<Node>) -> Vec<Gd<Node3D>> {
    let Contents { roots, anchors, .. } = contents_beside(origin, None);
    roots.into_iter().chain(anchors.into_iter().flat_map(Gd::try_cast)).collect()
}

pub fn settle_after_teleport(node: &Gd<Node3D>) {
    Contents::of([node.clone().upcast()].into_iter(), None).commit();
}

/// The targets of the navigation agents below `node` that are on their way.
pub fn navigation_targets(node: &Gd<Node3D>) -> Vec<Target> {
    Contents::of([node.clone().upcast()].into_iter(), None).navigation_targets()
}

/// Moves the siblings of `origin` by `offset`, given in the scene's frame: all but `spared`.
pub fn shift_siblings(origin: &Gd<Node>, offset: DVec3, spared: Option<&Gd<Node3D>>) {
    let mut contents = contents_beside(origin, spared);
    let server = PhysicsServer3D::singleton();
    let bodies: Vec<Gd<PhysicsBody3D>> =
        contents.colliders.iter().filter_map(|collider| collider.clone().try_cast().ok()).collect();
    let is_asleep = |&rid: &Rid| {
        matches!(server.body_get_mode(rid), BodyMode::RIGID | BodyMode::RIGID_LINEAR)
            && physics::is_asleep(rid)
    };
    let sleepers: Vec<Rid> = bodies.iter().map(|body| body.get_rid()).filter(is_asleep).collect();
    // These take back any transform that is not the server's.
    let platforms = bodies.into_iter().filter_map(|body| body.try_cast::<AnimatableBody3D>().ok());
    let mut synced: Vec<_> =
        platforms.filter(|platform| platform.is_sync_to_physics_enabled()).collect();
    synced.iter_mut().for_each(|platform| platform.set_sync_to_physics(false));

    let targets = contents.navigation_targets();
    for root in &mut contents.roots {
        let position =
            exact::position(root) + exact::parent_transform(root).matrix3.inverse() * offset;
        if position.is_finite() {
            exact::set_position(root, position);
        }
    }
    let registry = registry::of(origin);
    for world in registry.members() {
        NBodyWorld::with_simulation(&world, Simulation::accept_shift);
    }
    schedule::run(&[Phase::Follow], &[registry]);
    contents.commit();

    synced.iter_mut().for_each(|platform| platform.set_sync_to_physics(true));
    sleepers.into_iter().for_each(|rid| physics::set_asleep(rid, true));
    navigation::set_targets(
        origin,
        targets.into_iter().map(|(agent, target)| (agent, target + offset)),
    );
    // Fast travel shifts in every frame.
    if spared.is_none() {
        contents.all.iter().filter(|node| node.is_instance_valid()).for_each(forget_old_place);
    }
}

/// For the nodes that would take a shift for motion, or leave a part of themselves behind.
fn forget_old_place(node: &Gd<Node>) {
    match_class! { node.clone(),
        _ @ AudioStreamPlayer3D => restart_doppler(node.clone()),
        _ @ Camera3D => restart_doppler(node.clone()),
        mut springs @ SpringBoneSimulator3D => springs.reset(),
        _ @ GeometryInstance3D => particles::replay(node).unwrap_or_default(),
    }
}

fn restart_doppler(mut node: Gd<Node>) {
    let tracking = node.get("doppler_tracking");
    if tracking.booleanize() {
        node.set("doppler_tracking", &0.to_variant());
        node.set("doppler_tracking", &tracking);
    }
}
