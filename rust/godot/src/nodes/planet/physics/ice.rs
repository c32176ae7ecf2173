//! A frozen sea's collider: one cap of the sphere, which is kept under a viewer.

use glam::{DAffine3, DQuat, DVec3};
use godot::prelude::*;

use crate::physics::Collider;

/// Cells from the cap's middle to its edge.
const REACH: i32 = 12;
/// A cell is at most this wide, and its middle at most this far below the sphere.
const WIDEST_M: f64 = 20.0;
const SAG_M: f64 = 0.01;

pub struct Ice {
    collider: Collider,
    radius_m: f64,
    layer: u32,
    /// Where the cap's middle is, from the planet's centre.
    up: DVec3,
    pose: DAffine3,
}

fn cell_m(radius_m: f64) -> f64 {
    (4.0 * radius_m * SAG_M).sqrt().min(WIDEST_M)
}

impl Ice {
    pub fn new(space: Rid, planet: InstanceId, radius_m: f64, layer: u32) -> Self {
        let (pole, cap) =
            (DVec3::Y * radius_m, starloom_space::sphere::cap(radius_m, cell_m(radius_m), REACH));
        let corners: Vec<_> = cap.map(|corner| corner.as_vec3()).collect();
        let pose = DAffine3::from_translation(-pole);
        let collider = Collider::new(pole, &corners, layer, planet).entering(space, pose);
        Self { collider, radius_m, layer, up: DVec3::Y, pose }
    }

    pub fn suits(&self, radius_m: f64, layer: u32) -> bool {
        (self.radius_m, self.layer) == (radius_m, layer)
    }

    pub fn follow(&mut self, up: DVec3, pose: DAffine3) {
        if self.up.distance(up) * self.radius_m > 3.0 * cell_m(self.radius_m) {
            (self.up, self.pose) = (up, DAffine3::ZERO);
        }
        self.set_pose(pose);
    }

    pub fn set_pose(&mut self, pose: DAffine3) {
        if std::mem::replace(&mut self.pose, pose) != pose {
            self.collider
                .place(pose * DAffine3::from_quat(DQuat::from_rotation_arc(DVec3::Y, self.up)));
        }
    }
}
