//! The parent of a planet's generated nodes.

use godot::classes::node::{InternalMode, PhysicsInterpolationMode};
use godot::prelude::*;

/// With physics interpolation on, Godot hands the renderer a node's own transform a frame after it
/// was set. So what has moved is placed again for this many pictures.
pub const PLACINGS: u8 = 3;

/// A parent for generated nodes, whose transforms are then those of the scene. It is not a `Node3D`:
/// no transform passes through a far-away parent, and moving the planet does not make Godot visit
/// every child.
pub fn new(planet: &mut Gd<Node3D>, [outer, inner]: [&str; 2]) -> Gd<Node> {
    let mut holder = Node::new_alloc();
    holder.set_name(inner);
    holder.set_physics_interpolation_mode(PhysicsInterpolationMode::OFF);
    // Physics interpolation hands the renderer every transform below a node that moves, but
    // stops at a hidden one. Visibility does not pass through the holder.
    let mut shield = Node3D::new_alloc();
    shield.set_name(outer);
    shield.set_visible(false);
    shield.add_child(&holder);
    planet.add_child_ex(&shield).internal(InternalMode::BACK).done();
    holder
}

/// With all below it.
pub fn free(holder: &Gd<Node>) {
    holder
        .is_instance_valid()
        .then(|| holder.get_parent())
        .flatten()
        .into_iter()
        .for_each(Gd::free);
}
