//! What a change of frame does to velocities.

use glam::{DAffine3, DVec3};
use godot::classes::PhysicsBody3D;
use godot::prelude::*;
use starloom_gravity::frames::Motion;

use crate::physics::Velocities;
use crate::values::exact;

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
