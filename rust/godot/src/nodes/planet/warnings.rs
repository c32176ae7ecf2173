//! What is wrong with a planet's place in its scene, and how to fix it.

use godot::prelude::*;

use super::OctreePlanet;
use crate::registry;
use crate::registry::origins;
use crate::values::{Problem, exact, in_editor};

/// Beyond this from the origin, single precision is coarser than a millimetre.
const LARGEST_WITHOUT_ORIGIN_M: f64 = 10_000.0;

impl OctreePlanet {
    pub(super) fn review_warnings(&mut self, lacks_colliders: bool) {
        let node = self.to_gd().upcast::<Node>();
        let floats = || self.is_generated || origins::of(&node).next().is_some();
        let advice = [
            (self.radius > LARGEST_WITHOUT_ORIGIN_M && !floats()).then_some(
                "An OctreePlanet with a radius over 10 km needs a FloatingOrigin: add one beside it, or the ground will tremble away from the scene's origin.",
            ),
            (self.body().is_some() && !floats()).then_some(
                "An OctreePlanet that orbits carries what stands on it only with a FloatingOrigin: add one beside the NBodyWorld.",
            ),
            (self.body().is_some() && self.base().get_position() != Vector3::ZERO).then_some(
                "An OctreePlanet must be at the centre of its GravityBody: reset its position, and move the body instead.",
            ),
            exact::is_scaled(&self.base()).then_some("An OctreePlanet ignores scale: reset it, and set the radius instead."),
            (self.keep_edits && self.save_link.is_nameless()).then_some(
                "An OctreePlanet with keep_edits needs a save_key or a name: without either, it cannot find its edits once its terrain has changed.",
            ),
            lacks_colliders.then_some(
                "An OctreePlanet has reached its 8,192 collider tiles, so some bodies have no ground, and rigid ones are held in the air: freeze or remove those that are far from any player, or raise voxel_size.",
            ),
        ];
        for message in advice.into_iter().flatten() {
            if !in_editor() && !self.warnings.iter().any(|known| known == message) {
                godot_warn!("{message}");
            }
        }
        let problems = [&self.reader.problem, &self.viewer_problem, &self.save_link.problem]
            .map(Problem::message);
        let warnings: Vec<String> =
            problems.into_iter().chain(advice).flatten().map(str::to_owned).collect();
        if warnings != self.warnings {
            self.warnings = warnings;
            self.base_mut().update_configuration_warnings();
        }
    }

    /// These come from where the editor puts new nodes. A script may mean them.
    pub(super) fn editor_warnings(&self) -> Vec<String> {
        let found = in_editor().then(|| [self.overlap(), self.buried_child()]);
        found.into_iter().flatten().flatten().collect()
    }

    fn buried_child(&self) -> Option<String> {
        let is_buried = |child: &Gd<Node3D>| {
            ["PhysicsBody3D", "Camera3D", "MeshInstance3D"].into_iter().any(|it| child.is_class(it))
                && child.get_position() == Vector3::ZERO
        };
        let children = self.base().get_children();
        let name = children.iter_shared().flat_map(Gd::try_cast).find(is_buried)?.get_name();
        Some(format!(
            "\"{name}\" is at the planet's centre: put it beside the planet in the tree, or below a SurfaceAnchor."
        ))
    }

    fn overlap(&self) -> Option<String> {
        let this = self.to_gd();
        let centre = |planet: &Gd<Self>| exact::pose(planet.upcast_ref()).translation;
        let overlaps = |other: &Gd<Self>| {
            *other != this
                && other.is_visible_in_tree()
                && centre(other).distance(centre(&this)) < other.bind().radius + self.radius
        };
        let name = registry::of(&self.base()).members().into_iter().find(overlaps)?.get_name();
        Some(format!("This planet overlaps \"{name}\": move one of them away, or hide it."))
    }
}
