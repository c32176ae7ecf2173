//! The velocities of rigid and character bodies, in one form.

use glam::DAffine3;
use glam::{DMat3, DVec3};
use godot::classes::{CharacterBody3D, PhysicsBody3D, RigidBody3D};
use godot::prelude::*;
use starloom_gravity::frames::Motion;

use crate::values::convert::{narrow, widen};
use crate::values::exact;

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
            mut character @ CharacterBody3D => character.set_velocity(narrow(self.linear)),
        }
    }
}

/// A change of frame, for the velocities in a scene.
#[derive(Clone, Copy)]
pub struct FrameChange {
    pub to_scene: DAffine3,
    /// `None`: velocities count as given in whatever frame they end up in.
    pub from: Option<Motion>,
}

impl FrameChange {
    /// For what has been teleported: its velocities count from the frame that it arrives in.
    pub fn without_history(self) -> Self {
        Self { from: None, ..self }
    }

    pub fn in_world(&self, node: &Node3D) -> DVec3 {
        self.to_scene.inverse().transform_point3(exact::pose(node).translation)
    }

    /// The body's velocities as seen in the frame `to`.
    pub fn velocities(&self, body: &Gd<PhysicsBody3D>, to: Motion) -> Velocities {
        let (Velocities { linear, angular }, point) = (Velocities::of(body), self.in_world(body));
        let from = self.from.unwrap_or(to);
        Velocities {
            linear: linear
                + self.to_scene.matrix3 * (from.velocity_at(point) - to.velocity_at(point)),
            angular: angular + self.to_scene.matrix3 * (from.spin - to.spin),
        }
    }
}
