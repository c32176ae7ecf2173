//! Calls from a script's own threads. As with Godot's nodes, ours belong to the main thread while they
//! are in the scene tree. `#[script_api]` puts these checks before each method.

use godot::init::is_main_thread;
use godot::obj::{Bounds, bounds};
use godot::prelude::*;

/// Whether the main thread may be using `node` at this moment. Godot then answers nothing about it.
pub fn is_foreign(node: &Node) -> bool {
    !is_main_thread() && node.is_inside_tree()
}

/// Pushes the error for a member that needs the main thread.
pub fn report(member: &str) {
    godot_error!(
        "{member}: it is called from a thread, but works only on the main thread. Use call_deferred."
    );
}

pub fn refuses<T: Inherits<Node>>(node: &Gd<T>, member: &str) -> bool {
    let refuses = !is_main_thread() && node.upcast_ref().is_inside_tree();
    refuses.then(|| report(member)).is_some()
}

/// Another thread has the node to itself meanwhile. If two threads share a borrow, gdext panics when the
/// first of them goes on to borrow it mutably.
pub fn read<T, R>(node: &Gd<T>, work: impl FnOnce(&T) -> R) -> R
where
    T: Inherits<Node> + Bounds<Declarer = bounds::DeclUser>,
{
    match !is_main_thread() && node.upcast_ref().is_inside_tree() {
        true => work(&node.clone().bind_mut()),
        false => work(&node.bind()),
    }
}
