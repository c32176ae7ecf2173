//! One `MultiMesh` in the scene.

use glam::DAffine3;
use godot::classes::geometry_instance_3d::{GiMode, ShadowCastingSetting};
use godot::classes::multi_mesh::TransformFormat;
use godot::classes::{Material, Mesh, MultiMesh, MultiMeshInstance3D, RenderingServer};
use godot::prelude::*;
use starloom_life::instances::Instances;

use super::super::holder::PLACINGS;
use crate::values::convert::narrow_transform;

pub struct Batch {
    node: Gd<MultiMeshInstance3D>,
    instance: Rid,
    pub multimesh: Gd<MultiMesh>,
    /// Without its buffer.
    pub bounds: Instances,
    pub count: usize,
    /// How many of them are drawn.
    pub drawn: usize,
    is_visible: bool,
    /// The planet's pose that the renderer has, and whether the node has it too.
    placed: Option<(DAffine3, bool)>,
    repeats: u8,
}

impl Batch {
    /// It is hidden until it has been placed. The Compatibility renderer blackens the vertex colours
    /// of instances that have custom data and no colour, so a mesh that `has_colors` gets white ones.
    pub fn new(
        holder: &mut Gd<Node>,
        name: &str,
        mesh: &Gd<Mesh>,
        material: Option<&Gd<Material>>,
        has_colors: bool,
        instances: Instances,
    ) -> Self {
        let (mut node, mut multimesh) = (MultiMeshInstance3D::new_alloc(), MultiMesh::new_gd());
        multimesh.set_transform_format(TransformFormat::TRANSFORM_3D);
        multimesh.set_use_colors(has_colors);
        multimesh.set_use_custom_data(true);
        multimesh.set_mesh(mesh);
        let name = format!("{name}{}", node.instance_id().to_i64().unsigned_abs());
        node.set_name(&name);
        node.set_notify_transform(false);
        node.set_visible(false);
        node.set_gi_mode(GiMode::DISABLED);
        node.set_cast_shadows_setting(ShadowCastingSetting::OFF);
        node.set_material_override(material);
        node.set_multimesh(&multimesh);
        holder.add_child(&node);
        let mut batch = Self {
            instance: node.get_instance(),
            node,
            multimesh,
            bounds: Instances::new(instances.origin),
            count: 0,
            drawn: 0,
            is_visible: false,
            placed: None,
            repeats: 0,
        };
        batch.fill(instances);
        batch
    }

    /// A script may have freed the node.
    fn node(&mut self) -> Option<&mut Gd<MultiMeshInstance3D>> {
        self.node.is_instance_valid().then_some(&mut self.node)
    }

    pub fn fill(&mut self, instances: Instances) {
        if self.multimesh.get_visible_instance_count() >= 0 {
            self.multimesh.set_visible_instance_count(-1);
        }
        self.drawn = instances.count();
        if std::mem::replace(&mut self.count, self.drawn) != self.drawn {
            self.multimesh.set_instance_count(self.count as i32);
        }
        if self.count > 0 {
            let [min, max] = [instances.min, instances.max].map(|v| Vector3::from_array(v.into()));
            self.multimesh.set_custom_aabb(Aabb::new(min, max - min));
            let buffer = match self.multimesh.is_using_colors() {
                true => instances.with_white().into(),
                false => instances.buffer[..].into(),
            };
            self.multimesh.set_buffer(&buffer);
        }
        self.placed.take_if(|_| instances.origin != self.bounds.origin);
        self.bounds = Instances { buffer: Vec::new(), ..instances };
    }

    pub fn draw_first(&mut self, count: usize) {
        if std::mem::replace(&mut self.drawn, count) != count {
            self.multimesh.set_visible_instance_count(count as i32);
        }
    }

    pub fn cast_shadows(&mut self, setting: ShadowCastingSetting) {
        self.node.set_cast_shadows_setting(setting);
    }

    pub fn forget_placement(&mut self) {
        self.placed = None;
    }

    /// `None` hides it. As with chunks, the node only follows once the pose is steady.
    pub fn place(&mut self, pose: Option<DAffine3>, is_drawing: bool) {
        let pose = pose.filter(|_| self.count > 0);
        if std::mem::replace(&mut self.is_visible, pose.is_some()) != pose.is_some() {
            self.placed = None;
            self.node().into_iter().for_each(|node| node.set_visible(pose.is_some()));
        }
        let Some(pose) = pose else { return };
        let has_changed = self.placed != Some((pose, true));
        if !(has_changed || is_drawing && self.repeats > 0) || self.node().is_none() {
            return;
        }
        let transform = narrow_transform(pose * DAffine3::from_translation(self.bounds.origin));
        self.repeats = if has_changed { PLACINGS } else { self.repeats - 1 };
        let is_steady = self.placed.is_none_or(|(before, _)| before == pose);
        if has_changed && is_steady {
            self.node.set_transform(transform);
        }
        self.placed = Some((pose, is_steady));
        RenderingServer::singleton().instance_set_transform(self.instance, transform);
    }

    pub fn free(self) {
        if self.node.is_instance_valid() {
            self.node.free();
        }
    }
}
