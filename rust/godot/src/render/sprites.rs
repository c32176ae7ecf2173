//! A `MultiMesh` whose shader places everything itself, from its uniforms and its instances' data.

use glam::DMat3;
use godot::classes::multi_mesh::TransformFormat;
use godot::classes::{
    Mesh, MultiMesh, MultiMeshInstance3D, QuadMesh, RenderingServer, ShaderMaterial,
};
use godot::prelude::*;
use starloom_galaxy::points::{self, FLOATS};

use crate::render::shaders::material_of;
use crate::render::{Canvas, Uniforms, everywhere};
use crate::values::convert::narrow_basis;

/// How bright stars are drawn.
#[derive(Clone, Copy)]
pub struct Exposure {
    pub least_flux: f64,
    pub brightness: f64,
}

impl Exposure {
    /// As near the Sun, where the faintest star has magnitude 8.
    pub fn usual() -> Self {
        Self { least_flux: starloom_galaxy::sight::flux_of(8.0), brightness: 1.0 }
    }
}

pub struct Sprites {
    node: Gd<MultiMeshInstance3D>,
    multimesh: Gd<MultiMesh>,
    material: Gd<ShaderMaterial>,
    uniforms: Uniforms,
    filled_with: Vec<f32>,
}

impl Sprites {
    pub fn new(owner: &Gd<Node3D>, name: &str, shader: &'static str, mesh: Gd<Mesh>) -> Self {
        let material = material_of(shader);
        let (mut multimesh, mut node) = (MultiMesh::new_gd(), MultiMeshInstance3D::new_alloc());
        multimesh.set_transform_format(TransformFormat::TRANSFORM_3D);
        multimesh.set_mesh(&mesh);
        multimesh.set_custom_aabb(everywhere());
        node.set_multimesh(&multimesh);
        node.set_material_override(&material);
        Canvas::of(owner.clone()).add(name, node.clone().upcast());
        Self { node, multimesh, material, uniforms: Uniforms::default(), filled_with: Vec::new() }
    }

    pub fn quads(owner: &Gd<Node3D>, name: &str, shader: &'static str) -> Self {
        Self::new(owner, name, shader, QuadMesh::new_gd().upcast()).behind_the_sky()
    }

    /// It is drawn first, and the air, the clouds and the sea are drawn over it.
    pub fn behind_the_sky(mut self) -> Self {
        self.material.set_render_priority(RenderingServer::MATERIAL_RENDER_PRIORITY_MIN);
        self
    }

    /// With one instance, whose data is not used.
    pub fn single(mut self) -> Self {
        self.fill(&points::pack(glam::Vec3::X, 0.0, glam::DVec3::ZERO));
        self
    }

    pub fn fill(&mut self, floats: &[f32]) {
        let count = (floats.len() / FLOATS) as i32;
        if self.multimesh.get_instance_count() != count {
            self.multimesh.set_instance_count(count);
        }
        if count > 0 {
            self.multimesh.set_buffer(&floats.into());
        }
    }

    /// For a few instances that often stay as they are, so that an idle editor stays idle.
    pub fn refill(&mut self, floats: Vec<f32>) {
        if floats != self.filled_with {
            self.fill(&floats);
            self.filled_with = floats;
        }
    }

    pub fn count(&self) -> usize {
        self.multimesh.get_instance_count() as usize
    }

    pub fn set(&mut self, name: &'static str, value: impl ToGodot) {
        self.uniforms.set(self.material.get_rid(), name, value);
    }

    pub fn set_exposure(&mut self, exposure: Exposure) {
        self.set("least_flux", exposure.least_flux);
        self.set("brightness", exposure.brightness);
    }

    pub fn set_axes(&mut self, to_scene: DMat3) {
        self.set("to_scene", narrow_basis(to_scene));
    }

    /// Returns `is_shown`.
    pub fn show(&mut self, is_shown: bool) -> bool {
        if self.node.is_instance_valid() && self.node.is_visible() != is_shown {
            self.node.set_visible(is_shown);
        }
        is_shown
    }

    /// Dropping it leaves the node to its parent.
    pub fn free(self) {
        if self.node.is_instance_valid() {
            self.node.free();
        }
    }
}
