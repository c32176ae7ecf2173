//! Where a galaxy lies in the scene.

use glam::{DAffine3, DVec3};

/// One place of the galaxy, and its pose in the scene. It is kept at the nearest system, so that
/// lengths around there lose no precision to the galaxy's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub anchor_ly: DVec3,
    pub pose: DAffine3,
    /// The scene's length of a light year.
    pub light_year: f64,
}

impl Frame {
    /// From `place` to a point of the scene, in light years along the galaxy's axes.
    pub fn offset_from(&self, place: DVec3, point: DVec3) -> DVec3 {
        let beyond = self.pose.matrix3.transpose() * (point - self.pose.translation);
        self.anchor_ly - place + beyond / self.light_year
    }

    pub fn in_galaxy(&self, point: DVec3) -> DVec3 {
        self.offset_from(DVec3::ZERO, point)
    }

    pub fn in_scene(&self, place: DVec3) -> DVec3 {
        self.pose.transform_point3((place - self.anchor_ly) * self.light_year)
    }

    pub fn anchored_at(&self, anchor_ly: DVec3) -> Self {
        let pose = DAffine3 { translation: self.in_scene(anchor_ly), ..self.pose };
        Self { anchor_ly, pose, ..*self }
    }
}
