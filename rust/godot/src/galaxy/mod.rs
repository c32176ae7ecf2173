//! The galaxy: its stars and its glow, the systems that load around the viewer, and searches.

mod field;
mod finder;
mod frame;
mod glow;
mod info;
mod methods;
mod runtime;
mod simulated;
mod spawner;
mod sprites;
mod system;
mod visits;

use glam::DVec3;
use godot::classes::World3D;
use godot::prelude::*;

use crate::budget::Budget;
use crate::gravity::NBodyWorld;
use crate::stage::{self, Role};
pub use spawner::GalaxyChunkSpawner;
pub use system::StarSystem;

/// Call once worlds and origins have moved, and before planets are built.
pub fn process_frame(budget: &Budget) {
    stage::each(Role::Galaxy, |spawner| GalaxyChunkSpawner::process_frame(spawner, budget));
    stage::each(Role::System, StarSystem::process_frame);
    simulated::process_frame();
}

/// Call after the sky has been placed for this picture.
pub fn present() {
    stage::each(Role::Galaxy, GalaxyChunkSpawner::present);
    stage::each(Role::System, StarSystem::present);
}

/// The hidden children of `node` that are part of the scene, and must be shifted with it.
pub fn hidden_parts(node: &Gd<Node>) -> Vec<Gd<Node>> {
    fn is<T: Inherits<Node>>(node: &Gd<Node>) -> bool {
        node.clone().try_cast::<T>().is_ok()
    }
    let has_hidden =
        node.get_child_count_ex().include_internal(true).done() > node.get_child_count();
    if !(has_hidden && (is::<StarSystem>(node) || is::<GalaxyChunkSpawner>(node))) {
        return Vec::new();
    }
    let children = node.get_children_ex().include_internal(true).done();
    let hidden = children.iter_shared().skip(node.get_child_count() as usize);
    hidden.filter(|child| is::<StarSystem>(child) || is::<NBodyWorld>(child)).collect()
}

/// From `point` to the nearest surface of a star, or of a body that has no ground yet.
pub fn clearance_m(world: Option<&Gd<World3D>>, point: DVec3) -> f64 {
    let is_here = |node: &Node3D| node.get_world_3d().as_ref() == world;
    let systems = stage::members::<StarSystem>(Role::System).into_iter();
    let spawners = stage::members::<GalaxyChunkSpawner>(Role::Galaxy).into_iter();
    let bodies = systems
        .filter(|system| is_here(system.upcast_ref()))
        .filter_map(|system| StarSystem::clearance_m(&system, point));
    let stars = spawners
        .filter(|spawner| is_here(spawner.upcast_ref()))
        .filter_map(|spawner| GalaxyChunkSpawner::clearance_m(&spawner, point));
    bodies.chain(stars).fold(f64::INFINITY, f64::min)
}
