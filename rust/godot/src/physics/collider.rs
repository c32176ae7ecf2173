//! Triangles as a static body of the physics server. Queries report a node as its collider.

use glam::{DAffine3, DVec3, Vec3};
use godot::classes::PhysicsServer3D;
use godot::classes::physics_server_3d::{BodyMode, BodyState};
use godot::prelude::*;

use crate::values::convert::{narrow_transform, pack_vectors};

pub struct Collider {
    body: Rid,
    shape: Rid,
    origin: DVec3,
}

impl Collider {
    /// A static body of these triangles, in no space yet.
    pub fn new(origin: DVec3, corners: &[Vec3], layer: u32, planet: InstanceId) -> Self {
        let mut server = PhysicsServer3D::singleton();
        let (body, shape) = (server.body_create(), server.concave_polygon_shape_create());
        let data = vdict! { "faces" => &pack_vectors(corners), "backface_collision" => false };
        server.shape_set_data(shape, &data.to_variant());
        server.body_set_mode(body, BodyMode::STATIC);
        server.body_add_shape(body, shape);
        server.body_set_collision_layer(body, layer);
        server.body_set_collision_mask(body, 0);
        server.body_attach_object_instance_id(body, planet.to_i64() as u64);
        Self { body, shape, origin }
    }

    pub fn entering(self, space: Rid, pose: DAffine3) -> Self {
        self.place(pose);
        PhysicsServer3D::singleton().body_set_space(self.body, space);
        self
    }

    pub fn set_layer(&self, layer: u32) {
        PhysicsServer3D::singleton().body_set_collision_layer(self.body, layer);
    }

    pub fn place(&self, pose: DAffine3) {
        let transform = narrow_transform(pose * DAffine3::from_translation(self.origin));
        PhysicsServer3D::singleton().body_set_state(
            self.body,
            BodyState::TRANSFORM,
            &transform.to_variant(),
        );
    }
}

impl Drop for Collider {
    fn drop(&mut self) {
        let mut server = PhysicsServer3D::singleton();
        server.free_rid(self.body);
        server.free_rid(self.shape);
    }
}
