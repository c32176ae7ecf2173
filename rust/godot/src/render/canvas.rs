//! Nodes whose shaders draw at any distance, placed in double precision.

use glam::{DAffine3, DVec3};
use godot::classes::geometry_instance_3d::{GiMode, ShadowCastingSetting};
use godot::classes::node::{InternalMode, PhysicsInterpolationMode};
use godot::classes::{GeometryInstance3D, RenderingServer, VisualInstance3D};
use godot::prelude::*;

use crate::values::convert::narrow_transform;
use crate::values::exact;

/// The shaders draw at any distance, so nothing may be culled by its box.
pub fn everywhere() -> Aabb {
    Aabb::new(Vector3::splat(-1e9), Vector3::splat(2e9))
}

/// Hands the renderer a top-level node's transform, which Godot would only do in the next frame.
pub fn draw_now(node: &VisualInstance3D) {
    RenderingServer::singleton().instance_set_transform(node.get_instance(), node.get_transform());
}

/// A node to draw under. Vertices are in the scene's units and along the world's axes,
/// from an anchor near the scene's origin, so a world may have any scale.
pub struct Canvas {
    world: Gd<Node3D>,
    to_scene: DAffine3,
}

impl Canvas {
    pub fn of(world: Gd<Node3D>) -> Self {
        Self { to_scene: exact::global_transform(&world), world }
    }

    /// The scene's units in one of the world's.
    pub fn scale(&self) -> f64 {
        self.to_scene.x_axis.length()
    }

    /// The scene's origin, in the world's frame.
    pub fn anchor(&self) -> DVec3 {
        Some(self.to_scene.inverse().translation)
            .filter(|anchor| anchor.is_finite())
            .unwrap_or_default()
    }

    pub fn add(&mut self, name: &str, mut node: Gd<GeometryInstance3D>) {
        node.set_name(name);
        node.set_as_top_level(true);
        node.set_physics_interpolation_mode(PhysicsInterpolationMode::OFF);
        node.set_cast_shadows_setting(ShadowCastingSetting::OFF);
        node.set_gi_mode(GiMode::DISABLED);
        node.set_custom_aabb(everywhere());
        node.set_ignore_occlusion_culling(true);
        self.world.add_child_ex(&node).internal(InternalMode::BACK).done();
    }

    /// Puts the origin of `node` at `anchor`, in the world's frame.
    pub fn place(&self, node: &mut VisualInstance3D, anchor: DVec3) {
        let transform = narrow_transform(DAffine3 {
            matrix3: self.to_scene.matrix3 / self.scale(),
            translation: self.to_scene.transform_point3(anchor),
        });
        if transform.is_finite() && node.get_transform() != transform {
            node.set_transform(transform);
            draw_now(node);
        }
    }
}
