//! What an evolved world has in the scene: its mesh and its collider.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::classes::mesh::ArrayType;
use godot::classes::node::{InternalMode, PhysicsInterpolationMode};
use godot::classes::{Camera3D, Material, MeshInstance3D, RenderingServer, ShaderMaterial};
use godot::prelude::*;

use super::ground::{Ground, Plan};
use super::hold::Hold;
use super::pieces::Pieces;
use crate::convert::{narrow_transform, widen};
use crate::evolved::meshes;
use crate::look::{self, Placement};
use crate::planet::GravityArea;

pub struct Presence {
    pub plan: Arc<Plan>,
    pub radius_m: f64,
    node: Gd<MeshInstance3D>,
    bundled: Gd<ShaderMaterial>,
    pub has_textures: bool,
    was_scaled: bool,
    has_held: bool,
    pieces: Option<Pieces>,
    area: Option<GravityArea>,
}

impl Presence {
    pub fn new(
        owner: &mut Gd<Node3D>,
        plan: &Arc<Plan>,
        ground: &Ground,
        radius_m: f64,
        pieces: Option<Pieces>,
    ) -> Self {
        let mut mesh = ground.mesh.clone();
        mesh.positions.iter_mut().for_each(|position| *position *= radius_m as f32);
        let uvs: PackedVector2Array =
            ground.uvs.iter().map(|uv| Vector2::new(uv.x, uv.y)).collect();
        let (mut node, mut bundled) =
            (MeshInstance3D::new_alloc(), look::material_of(look::EVOLVED_SHADER));
        bundled.set_shader_parameter("starloom_radius", &radius_m.to_variant());
        node.set_name("Ground");
        node.set_physics_interpolation_mode(PhysicsInterpolationMode::OFF);
        node.set_mesh(&meshes::upload(&mesh, Some((ArrayType::TEX_UV, uvs.to_variant()))));
        owner.add_child_ex(&node).internal(InternalMode::BACK).done();
        Self {
            plan: Arc::clone(plan),
            radius_m,
            node,
            bundled,
            has_textures: false,
            was_scaled: false,
            has_held: false,
            pieces,
            area: None,
        }
    }

    pub fn free(self) {
        Some(self.node).filter(Gd::is_instance_valid).into_iter().for_each(Gd::free);
    }

    pub fn dress(&mut self, own: Option<&Gd<Material>>) {
        let material = own.cloned().unwrap_or_else(|| self.bundled.clone().upcast());
        if self.node.is_instance_valid()
            && self.node.get_material_override().as_ref() != Some(&material)
        {
            self.node.set_material_override(&material);
        }
        for (name, texture) in
            (!self.has_textures).then(look::detail_textures).flatten().into_iter().flatten()
        {
            self.bundled.set_shader_parameter(name, &texture.to_variant());
            self.bundled.set_shader_parameter("detail_strength", &1.0.to_variant());
            self.has_textures = true;
        }
    }

    /// Beyond the camera's far plane, it is drawn nearer and smaller.
    pub fn place(&mut self, pose: DAffine3, extent_m: f64, camera: &Gd<Camera3D>) {
        let about = widen(camera.get_camera_transform().origin);
        let distance_m = about.distance(pose.translation);
        let scale = (0.9 * f64::from(camera.get_far()) / (distance_m + extent_m)).min(1.0);
        let scale = if distance_m > 2.0 * extent_m { scale } else { 1.0 };
        if (std::mem::replace(&mut self.was_scaled, scale < 1.0) || scale < 1.0)
            && self.node.is_instance_valid()
        {
            let transform = narrow_transform(Placement { pose, scale, about }.of(DVec3::ZERO));
            RenderingServer::singleton()
                .instance_set_transform(self.node.get_instance(), transform);
            self.bundled
                .set_shader_parameter("starloom_metres_per_unit", &scale.recip().to_variant());
        }
    }

    pub fn leave_world(&mut self) {
        (self.pieces, self.area) = (None, None);
    }

    pub fn hold(&mut self, pose: DAffine3, surface_gravity: f64) -> Hold {
        let is_new = !std::mem::replace(&mut self.has_held, true);
        Hold {
            plan: Arc::clone(&self.plan),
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
        self.pieces.take_if(|pieces| !pieces.are_for(&self.plan, self.radius_m, space));
        let pieces =
            self.pieces.get_or_insert_with(|| Pieces::new(&self.plan, self.radius_m, space));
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
