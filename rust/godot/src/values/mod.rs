//! Godot's values to ours and back, and refusals of bad ones.

mod arguments;
pub mod convert;
pub mod exact;
mod new_node;
pub mod paths;
mod problem;
pub mod threads;

use std::sync::LazyLock;

use godot::classes::Engine;
use godot::prelude::*;

pub use arguments::{ALTITUDE_M, Call, Coordinates, GENERATOR, LATITUDE, LONGITUDE, check_color};
pub use new_node::{Novelty, once_in_scene, use_newest_generator};
pub use problem::Problem;

pub fn in_editor() -> bool {
    static IN_EDITOR: LazyLock<bool> = LazyLock::new(|| Engine::singleton().is_editor_hint());
    *IN_EDITOR
}

/// `None` before the main loop has started, and under one that is no `SceneTree`.
pub fn scene_tree() -> Option<Gd<SceneTree>> {
    Engine::singleton().get_main_loop()?.try_cast().ok()
}

/// The nearest node of a class above `node`.
pub fn ancestor<T: Inherits<Node>>(node: &Node) -> Option<Gd<T>> {
    std::iter::successors(node.get_parent(), |node| node.get_parent())
        .find_map(|node| node.try_cast().ok())
}

/// A copy, unless a script has freed the node. Cloning a freed one panics.
pub fn alive<T: GodotClass>(node: &Gd<T>) -> Option<Gd<T>> {
    node.is_instance_valid().then(|| node.clone())
}
