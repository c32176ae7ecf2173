//! Draws a crowd in one call, straight through the renderer.

use glam::{DAffine3, DVec3};
use godot::classes::multi_mesh::TransformFormat;
use godot::classes::{Material, Mesh, MultiMesh, RenderingServer};
use godot::prelude::*;
use starloom_life::crowd::Walker;

use super::Agent;
use crate::values::convert::{narrow, narrow_transform};

pub struct Drawing {
    instance: Rid,
    multimesh: Gd<MultiMesh>,
    /// In the planet's frame. Instances are given from here.
    anchor: DVec3,
}

impl Drawing {
    pub fn new(scenario: Rid) -> Self {
        let (mut multimesh, mut renderer) = (MultiMesh::new_gd(), RenderingServer::singleton());
        multimesh.set_transform_format(TransformFormat::TRANSFORM_3D);
        multimesh.set_use_colors(true);
        multimesh.set_use_custom_data(true);
        let instance = renderer.instance_create2(multimesh.get_rid(), scenario);
        Self { instance, multimesh, anchor: DVec3::ZERO }
    }

    pub fn fill(
        &mut self,
        mesh: &Gd<Mesh>,
        material: Option<&Gd<Material>>,
        walkers: &[Walker],
        agents: &[Agent],
    ) {
        if self.multimesh.get_mesh().as_ref() != Some(mesh) {
            self.multimesh.set_mesh(mesh);
        }
        let material = material.map_or(Rid::Invalid, |material| material.get_rid());
        RenderingServer::singleton()
            .instance_geometry_set_material_override(self.instance, material);
        if self.multimesh.get_instance_count() as usize != walkers.len() {
            self.multimesh.set_instance_count(walkers.len() as i32);
        }
        let Some(anchor) = walkers.last().map(|walker| walker.position) else { return };
        let (mut buffer, mut min, mut max) = (Vec::new(), DVec3::ZERO, DVec3::ZERO);
        for (walker, agent) in walkers.iter().zip(agents) {
            let (rows, offset) = (walker.axes().transpose(), walker.position - anchor);
            buffer.extend(
                (0..3).flat_map(|row| rows.col(row).extend(offset[row]).as_vec4().to_array()),
            );
            let Color { r, g, b, a } = agent.color.srgb_to_linear();
            // The Compatibility renderer keeps these in half precision.
            let (walked_m, speed) =
                ((walker.walked_m % 8.0) as f32, walker.velocity.length() as f32);
            buffer.extend([
                r,
                g,
                b,
                a,
                walked_m,
                speed,
                f32::from(walker.is_airborne),
                agent.value,
            ]);
            (min, max) = (min.min(offset), max.max(offset));
        }
        let own = mesh.get_aabb();
        let reach = 2.0 * (own.position.length() + own.size.length());
        self.multimesh.set_custom_aabb(Aabb::new(narrow(min), narrow(max - min)).grow(reach));
        self.multimesh.set_buffer(&buffer[..].into());
        self.anchor = anchor;
    }

    /// With the planet's pose; `None` hides it.
    pub fn place(&self, pose: Option<DAffine3>) {
        let mut renderer = RenderingServer::singleton();
        renderer.instance_set_visible(self.instance, pose.is_some());
        if let Some(pose) = pose {
            let transform = narrow_transform(pose * DAffine3::from_translation(self.anchor));
            renderer.instance_set_transform(self.instance, transform);
        }
    }
}

impl Drop for Drawing {
    fn drop(&mut self) {
        RenderingServer::singleton().free_rid(self.instance);
    }
}
