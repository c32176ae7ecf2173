//! What nodes share of the physics server: colliders, areas of gravity, and parked bodies.

mod collider;
mod gravity_area;
mod velocities;

use godot::classes::physics_server_3d::{BodyMode, BodyState};
use godot::classes::rigid_body_3d::FreezeMode;
use godot::classes::{PhysicalBone3D, PhysicsBody3D, PhysicsServer3D, RigidBody3D};
use godot::prelude::*;

pub use collider::Collider;
pub use gravity_area::{GravityArea, REACH_IN_RADII};
pub use velocities::Velocities;

/// Whether it is a bone that follows its skeleton, and not physics.
pub fn is_posed(body: &Gd<PhysicsBody3D>) -> bool {
    body.clone().try_cast::<PhysicalBone3D>().is_ok_and(|bone| !bone.is_simulating_physics())
}

/// The mode that a rigid or character body has while it is not parked.
pub fn own_mode(body: &Gd<PhysicsBody3D>) -> BodyMode {
    match body.clone().try_cast::<RigidBody3D>() {
        Ok(rigid) if rigid.is_freeze_enabled() && rigid.get_freeze_mode() == FreezeMode::STATIC => {
            BodyMode::STATIC
        }
        Ok(rigid) if rigid.is_freeze_enabled() => BodyMode::KINEMATIC,
        Ok(rigid) if rigid.is_lock_rotation_enabled() => BodyMode::RIGID_LINEAR,
        Ok(_) => BodyMode::RIGID,
        Err(other) if other.is_class("PhysicalBone3D") && !is_posed(&other) => BodyMode::RIGID,
        Err(_) => BodyMode::KINEMATIC,
    }
}

/// Whether a rigid or character body is held on a body that the scene is not in the frame of.
pub fn is_parked(body: &Gd<PhysicsBody3D>) -> bool {
    PhysicsServer3D::singleton().body_get_mode(body.get_rid()) == BodyMode::STATIC
        && own_mode(body) != BodyMode::STATIC
}

pub fn is_asleep(body: Rid) -> bool {
    PhysicsServer3D::singleton().body_get_state(body, BodyState::SLEEPING).booleanize()
}

pub fn set_asleep(body: Rid, is_asleep: bool) {
    PhysicsServer3D::singleton().body_set_state(body, BodyState::SLEEPING, &is_asleep.to_variant());
}
