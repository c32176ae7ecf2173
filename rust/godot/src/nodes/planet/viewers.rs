//! The nodes of a planet's own `viewers` property.

use godot::prelude::*;

use crate::registry::{MAX_VIEWERS, Viewers};
use crate::values::in_editor;

/// The world's viewers with those that `paths` name, and what is wrong with the paths. The editor
/// follows only its camera.
pub fn resolve(planet: &Gd<Node3D>, paths: &Array<NodePath>) -> (Viewers, Option<String>) {
    let mut problem = (paths.len() > MAX_VIEWERS).then(|| {
        let count = paths.len();
        format!("OctreePlanet: viewers has {count} entries, but the most allowed is {MAX_VIEWERS}.")
    });
    let find = |(index, path): (usize, NodePath)| {
        planet.try_get_node_as::<Node3D>(&path).or_else(|| {
            problem.get_or_insert_with(|| {
                format!(
                    "OctreePlanet: viewers[{index}] is \"{path}\", but no Node3D is there. Pick another, or remove the entry."
                )
            });
            None
        })
    };
    let nodes = paths.iter_shared().take(MAX_VIEWERS).enumerate().filter_map(find).collect();
    let viewers = Viewers::of(planet);
    (if paths.is_empty() || in_editor() { viewers } else { viewers.and(nodes) }, problem)
}
