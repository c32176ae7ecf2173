//! The velocities of rigid bodies, bones and characters, in one form.

use glam::{DMat3, DVec3};
use godot::classes::{CharacterBody3D, PhysicalBone3D, PhysicsBody3D, RigidBody3D};
use godot::prelude::*;

use crate::values::convert::{narrow, widen};

/// Zero for a body that has none.
#[derive(Clone, Copy, Default)]
pub struct Velocities {
    pub linear: DVec3,
    pub angular: DVec3,
}

impl Velocities {
    pub fn of(body: &Gd<PhysicsBody3D>) -> Self {
        let (linear, angular) = match_class! { body.clone(),
            rigid @ RigidBody3D => (rigid.get_linear_velocity(), rigid.get_angular_velocity()),
            bone @ PhysicalBone3D => (bone.get_linear_velocity(), bone.get_angular_velocity()),
            character @ CharacterBody3D => (character.get_velocity(), Vector3::ZERO),
            _ => (Vector3::ZERO, Vector3::ZERO),
        };
        Self { linear: widen(linear), angular: widen(angular) }
    }

    pub fn turned(self, rotation: DMat3) -> Self {
        Self { linear: rotation * self.linear, angular: rotation * self.angular }
    }

    pub fn give_to(self, body: &Gd<PhysicsBody3D>) {
        match_class! { body.clone(),
            mut rigid @ RigidBody3D => {
                rigid.set_linear_velocity(narrow(self.linear));
                rigid.set_angular_velocity(narrow(self.angular));
            },
            mut bone @ PhysicalBone3D => {
                bone.set_linear_velocity(narrow(self.linear));
                bone.set_angular_velocity(narrow(self.angular));
            },
            mut character @ CharacterBody3D => character.set_velocity(narrow(self.linear)),
        }
    }
}
