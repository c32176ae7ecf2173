//! Who a world is built for. Chunks, colliders, plants, birds, sea ice, stars and systems all
//! follow this one list, and only this file asks for the current camera.

use glam::DAffine3;
use godot::classes::{Camera3D, EditorInterface};
use godot::prelude::*;

use super::roles::{AnyViewer, CollisionViewer, VisualViewer};
use crate::values::{exact, in_editor};

/// In one world. Colliders and the plants' shaders have room for this many.
pub const MAX_VIEWERS: usize = 64;

#[derive(Clone)]
pub struct Viewer {
    pub node: Gd<Node3D>,
    pub wants_visuals: bool,
    pub wants_collision: bool,
    /// The one that it sees through, if any.
    pub camera: Option<Gd<Camera3D>>,
}

/// Those of one node's world, at one moment.
#[derive(Clone, Default)]
pub struct Viewers {
    /// Those that want visuals come first, and those that want nothing last. Otherwise the oldest does.
    pub all: Vec<Viewer>,
    /// The camera that the picture is laid out and exposed for.
    pub camera: Option<Gd<Camera3D>>,
    /// The world has viewer nodes, so its camera is no viewer.
    pub has_nodes: bool,
}

/// In the editor, the editor's.
fn current_camera(node: &Node) -> Option<Gd<Camera3D>> {
    let viewport = match in_editor() {
        true => EditorInterface::singleton().get_editor_viewport_3d()?.upcast(),
        false => node.get_viewport()?,
    };
    viewport.get_camera_3d().filter(|camera| camera.is_inside_tree())
}

impl Viewer {
    /// A camera or any other node, which wants everything.
    fn plain(node: Gd<Node3D>) -> Self {
        let camera = node.clone().try_cast().ok();
        Self { node, wants_visuals: true, wants_collision: true, camera }
    }

    fn rank(&self) -> (bool, bool) {
        (!self.wants_visuals, !self.wants_visuals && !self.wants_collision)
    }

    pub fn pose(&self) -> DAffine3 {
        exact::pose(&self.node)
    }
}

impl Viewers {
    /// The viewer nodes of the world of `node`; with none, and in the editor, its current camera.
    pub fn of(node: &Node) -> Self {
        let (registry, camera) = (super::of(node), current_camera(node));
        let nodes = registry.playing::<AnyViewer, Node3D>();
        if nodes.is_empty() || in_editor() {
            let all = Vec::from_iter(camera.clone().map(|it| Viewer::plain(it.upcast())));
            return Self { all, camera, has_nodes: false };
        }
        let viewer = |node: Gd<Node3D>| {
            let wants_visuals = registry.has::<VisualViewer>(node.instance_id());
            let wants_collision = registry.has::<CollisionViewer>(node.instance_id());
            let camera = wants_visuals.then(|| current_camera(&node)).flatten();
            Viewer { node, wants_visuals, wants_collision, camera }
        };
        let mut all: Vec<Viewer> = nodes.into_iter().take(MAX_VIEWERS).map(viewer).collect();
        all.sort_by_key(Viewer::rank);
        let camera = camera.or_else(|| all.iter().find_map(|viewer| viewer.camera.clone()));
        Self { all, camera, has_nodes: true }
    }

    /// With more nodes, which take the current camera's place as viewer nodes do.
    pub fn and(mut self, nodes: Vec<Gd<Node3D>>) -> Self {
        self.all.retain(|_| self.has_nodes);
        for node in nodes {
            if self.all.len() < MAX_VIEWERS && self.all.iter().all(|known| known.node != node) {
                self.all.push(Viewer::plain(node));
            }
        }
        self.all.sort_by_key(Viewer::rank);
        self
    }

    /// False only if there are viewer nodes, and nobody wants visuals. Nothing is drawn then.
    pub fn want_visuals(&self) -> bool {
        !self.has_nodes || self.all.iter().any(|viewer| viewer.wants_visuals)
    }

    /// That of the first, for what a world has only one of; with none, the scene's origin.
    pub fn main_pose(&self) -> DAffine3 {
        self.all.first().map_or(DAffine3::IDENTITY, Viewer::pose)
    }

    /// Where the picture is seen from, in the scene.
    pub fn eye(&self) -> Option<glam::DVec3> {
        self.camera.as_ref().map(|camera| exact::pose(camera).translation)
    }
}
