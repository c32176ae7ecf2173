//! The node that says who a world is built for.

use godot::classes::notify::Node3DNotification;
use godot::prelude::*;
use starloom_settings::{godot_settings, script_api};

use crate::registry::{MAX_VIEWERS, Role, role, roles};
use crate::schedule::Scheduled;
use crate::values::Problem;
use crate::{registry, schedule};

/// A place that the world is built around, such as a player's.
///
/// Chunks, colliders, plants, birds, sea ice, stars and systems all follow the viewers of their
/// [World3D]. A world with none follows its current camera. While it has one, the camera is no viewer,
/// so give the player's camera a viewer as its child. A world has at most 64. The editor ignores them.
///
/// On a server, give each player one that wants only collision. While no viewer of a world wants
/// visuals, it builds no mesh, grass, bird, star or sky.
///
/// The main viewer is the oldest that wants visuals, or else the oldest that wants collision. Stars are
/// drawn as it sees them, and a [FloatingOrigin] follows it.
#[godot_settings]
#[derive(GodotClass)]
#[class(tool, init, base = Node3D)]
pub struct StarloomViewer {
    /// Whether what can be seen from here is built: the ground's meshes, plants, birds, sky and stars.
    #[setting(default = true, then = take_roles)]
    wants_visuals: bool,

    /// Whether the ground, trunks, rocks and sea ice around it get colliders. Rigid and character bodies
    /// get the first three in any case.
    #[setting(default = true, then = take_roles)]
    wants_collision: bool,

    problem: Problem,
    base: Base<Node3D>,
}

#[godot_api]
impl INode3D for StarloomViewer {
    fn on_notification(&mut self, what: Node3DNotification) {
        if schedule::join(self, what) {
            self.take_roles();
            let is_one_too_many = self.is_one_too_many();
            self.problem.set(is_one_too_many);
        }
    }

    fn get_configuration_warnings(&self) -> PackedStringArray {
        self.is_one_too_many().iter().map(GString::from).collect()
    }
}

#[script_api]
impl StarloomViewer {}

impl Scheduled for StarloomViewer {
    const ROLES: &[Role] = &[role::<roles::AnyViewer>()];
}

impl StarloomViewer {
    fn take_roles(&mut self) {
        let node = self.to_gd().upcast();
        registry::set_role(&node, role::<roles::VisualViewer>(), self.wants_visuals);
        registry::set_role(&node, role::<roles::CollisionViewer>(), self.wants_collision);
    }

    fn is_one_too_many(&self) -> Option<String> {
        let viewers = registry::of(&self.base()).members::<Self>();
        let name = viewers.get(MAX_VIEWERS..)?.last()?.get_name();
        Some(format!(
            "A world follows at most {MAX_VIEWERS} StarloomViewers, so \"{name}\" is left out: remove one, or give it a world of its own."
        ))
    }
}
