//! Which floating origin moves which node.

use godot::prelude::*;

use super::roles::{AnyViewer, Origin};

/// Whether a shift goes on into this viewport. It does where that shares the world around it and has
/// a viewer, as half of a split screen has.
pub fn reaches_into(viewport: &Gd<Node>) -> bool {
    let viewers = viewport.get_parent().map(|it| super::of(&it).playing::<AnyViewer, Node>());
    viewers.iter().flatten().any(|viewer| viewport.is_ancestor_of(viewer))
}

/// Whether a shift of `origin` moves `node`.
pub fn carries(origin: &Gd<Node>, node: &Gd<Node>) -> bool {
    let parent = origin.get_parent();
    let sibling = std::iter::successors(Some(node.clone()), |node| node.get_parent())
        .find(|node| node.get_parent() == parent);
    // A plain `Node` on the way is fine: what hangs below it is moved by itself.
    let is_reached = |viewport: Gd<Node>| {
        Some(&viewport) == origin.get_viewport().map(Gd::upcast).as_ref() || reaches_into(&viewport)
    };
    parent.is_some()
        && sibling.is_some_and(|sibling| sibling != *origin)
        && node.get_viewport().map(Gd::upcast).is_none_or(is_reached)
}

/// The origins that move `node`, oldest first.
pub fn of(node: &Gd<Node>) -> impl Iterator<Item = Gd<Node>> {
    super::of(node).playing::<Origin, Node>().into_iter().filter(|origin| carries(origin, node))
}
