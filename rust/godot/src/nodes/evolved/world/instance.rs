//! What an evolved world has in the scene: its mesh and its collider.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::classes::mesh::ArrayType;
use godot::classes::node::{InternalMode, PhysicsInterpolationMode};
use godot::classes::{Camera3D, Material, MeshInstance3D, RenderingServer, ShaderMaterial};
use godot::prelude::*;
use starloom_evolve::Ground;
use starloom_space::pose::Placement;

use super::super::meshes;
use super::attraction::Attraction;
use super::collider::ColliderPieces;
use super::ground::LazyGround;
use crate::physics::GravityArea;
use crate::registry::Viewers;
use crate::render::shaders::material_of;
use crate::render::{detail_textures, shaders};
use crate::values::convert::{narrow_transform, widen};

/// It is made only while a viewer wants visuals.
struct Drawing {
    node: Gd<MeshInstance3D>,
    bundled: Gd<ShaderMaterial>,
    has_textures: bool,
    was_scaled: bool,
}

impl Drawing {
    fn new(owner: &mut Gd<Node3D>, ground: &Ground, radius_m: f64) -> Self {
        let mut mesh = ground.mesh.clone();
        mesh.positions.iter_mut().for_each(|position| *position *= radius_m as f32);
        let uvs: PackedVector2Array =
            ground.uvs.iter().map(|uv| Vector2::new(uv.x, uv.y)).collect();
        let (mut node, mut bundled) = (MeshInstance3D::new_alloc(), material_of(shaders::EVOLVED));
        bundled.set_shader_parameter("starloom_radius", &radius_m.to_variant());
        node.set_name("Ground");
        node.set_physics_interpolation_mode(PhysicsInterpolationMode::OFF);
        node.set_mesh(&meshes::upload(&mesh, Some((ArrayType::TEX_UV, uvs.to_variant()))));
        owner.add_child_ex(&node).internal(InternalMode::BACK).done();
        Self { node, bundled, has_textures: false, was_scaled: false }
    }

    fn set_material(&mut self, own: Option<&Gd<Material>>) {
        let material = own.cloned().unwrap_or_else(|| self.bundled.clone().upcast());
        if self.node.is_instance_valid()
            && self.node.get_material_override().as_ref() != Some(&material)
        {
            self.node.set_material_override(&material);
        }
        for (name, texture) in
            (!self.has_textures).then(detail_textures::poll).flatten().into_iter().flatten()
        {
            self.bundled.set_shader_parameter(name, &texture.to_variant());
            self.bundled.set_shader_parameter("detail_strength", &1.0.to_variant());
            self.has_textures = true;
        }
    }
}

pub struct Instance {
    pub lazy: Arc<LazyGround>,
    pub radius_m: f64,
    drawing: Option<Drawing>,
    has_pulled: bool,
    pieces: Option<ColliderPieces>,
    area: Option<GravityArea>,
}

impl Instance {
    pub fn new(lazy: &Arc<LazyGround>, radius_m: f64, pieces: Option<ColliderPieces>) -> Self {
        Self {
            lazy: Arc::clone(lazy),
            radius_m,
            drawing: None,
            has_pulled: false,
            pieces,
            area: None,
        }
    }

    pub fn free_mesh(&mut self) {
        self.drawing
            .take()
            .map(|it| it.node)
            .filter(Gd::is_instance_valid)
            .into_iter()
            .for_each(Gd::free);
    }

    pub fn draw(&mut self, owner: &mut Gd<Node3D>, material: Option<&Gd<Material>>) {
        match self.lazy.made() {
            Some(Ok(ground)) if Viewers::of(owner).want_visuals() => {
                let new = || Drawing::new(owner, ground, self.radius_m);
                self.drawing.get_or_insert_with(new).set_material(material);
            }
            _ => self.free_mesh(),
        }
    }

    /// Whether nothing that is drawn is missing.
    pub fn is_complete(&self) -> bool {
        self.drawing.as_ref().is_none_or(|drawing| drawing.has_textures)
    }

    /// Beyond the camera's far plane, it is drawn nearer and smaller.
    pub fn place(&mut self, pose: DAffine3, extent_m: f64, camera: &Gd<Camera3D>) {
        let Some(Drawing { node, bundled, was_scaled, .. }) = &mut self.drawing else { return };
        let eye = widen(camera.get_camera_transform().origin);
        let placement = Placement::within(camera.get_far().into(), pose, extent_m, eye);
        let is_scaled = placement.scale < 1.0;
        if (std::mem::replace(was_scaled, is_scaled) || is_scaled) && node.is_instance_valid() {
            let transform = narrow_transform(placement.of(DVec3::ZERO));
            RenderingServer::singleton().instance_set_transform(node.get_instance(), transform);
            bundled.set_shader_parameter(
                "starloom_metres_per_unit",
                &placement.scale.recip().to_variant(),
            );
        }
    }

    pub fn leave_world(&mut self) {
        (self.pieces, self.area) = (None, None);
    }

    pub fn attraction(&mut self, pose: DAffine3, surface_gravity: f64) -> Attraction {
        let is_new = !std::mem::replace(&mut self.has_pulled, true);
        Attraction {
            lazy: Arc::clone(&self.lazy),
            pose,
            radius_m: self.radius_m,
            surface_gravity,
            is_new,
        }
    }

    pub fn has_collider(&self) -> bool {
        self.area.is_some()
    }

    pub fn follow(&mut self, owner: &Gd<Node3D>, ground: &Ground, pose: DAffine3, layer: u32) {
        let Some(space) = owner.get_world_3d().map(|world| world.get_space()) else { return };
        self.pieces.take_if(|pieces| !pieces.are_for(&self.lazy, self.radius_m, space));
        let pieces = self
            .pieces
            .get_or_insert_with(|| ColliderPieces::new(&self.lazy, self.radius_m, space));
        // What is shown must be solid, so in another space they are all made at once.
        while pieces.make_one(ground, owner.instance_id()) {}
        pieces.follow(pose, layer);
        self.area.take_if(|area| area.space() != space);
        let area = self.area.get_or_insert_with(|| {
            let mut area = GravityArea::new(space);
            // It only takes the project's gravity away. The world's own is no point's.
            area.set_pull(ground.extent * self.radius_m, 0.0);
            area
        });
        area.set_centre(pose.translation);
    }
}
