//! Which floating origin moves which node.

use godot::prelude::*;

use super::roles::Origin;

/// Whether a shift of `origin` moves `node`.
pub fn carries(origin: &Gd<Node>, node: &Gd<Node>) -> bool {
    let parent = origin.get_parent();
    let sibling = std::iter::successors(Some(node.clone()), |node| node.get_parent())
        .find(|node| node.get_parent() == parent);
    // A plain `Node` on the way is fine: what hangs below it is moved by itself.
    sibling.is_some_and(|sibling| {
        parent.is_some() && sibling != *origin && sibling.get_viewport() == node.get_viewport()
    })
}

/// The origins that move `node`, oldest first.
pub fn of(node: &Gd<Node>) -> impl Iterator<Item = Gd<Node>> {
    super::of(node).playing::<Origin, Node>().into_iter().filter(|origin| carries(origin, node))
}
