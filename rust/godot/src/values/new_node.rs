//! Nodes that are added in the editor start with better values than the released defaults.

use godot::prelude::*;
use starloom_space::Generator;

use super::in_editor;

/// Tells a node that has just been added in the editor from one that was loaded or copied.
#[derive(Default)]
pub struct Novelty {
    is_ruled_out: bool,
}

impl Novelty {
    /// Call from a setter: Godot sets every stored property of a copy.
    pub fn rule_out(&mut self) {
        self.is_ruled_out = true;
    }

    /// Call when it enters the tree. A loaded node has its owner by then, and a new one gets it after.
    pub fn is_new(&mut self, node: &Node) -> bool {
        !std::mem::replace(&mut self.is_ruled_out, true)
            && in_editor()
            && node.get_owner().is_none()
            && node.get_scene_file_path().is_empty()
    }
}

/// Changes a new node if it turns out to be part of the edited scene. One that a tool script makes
/// for itself is left alone, or it would differ between the editor and the game.
pub fn once_in_scene(id: InstanceId, change: fn(Gd<Node>)) {
    let check = move |_: &[&Variant]| {
        let root = super::scene_tree().and_then(|tree| tree.get_edited_scene_root());
        let is_stored = |node: &Gd<Node>| node.get_owner().is_some() || root.as_ref() == Some(node);
        Gd::try_from_instance_id(id).ok().filter(is_stored).into_iter().for_each(change);
    };
    Callable::from_fn("starloom_new_node", check).call_deferred(&[]);
}

pub fn use_newest_generator(mut node: Gd<Node>) {
    node.set("generator_version", &Generator::NEWEST.number().to_variant());
}
