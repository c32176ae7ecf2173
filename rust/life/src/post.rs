//! What a trunk, a rock or an obstacle is to those who walk around it.

use glam::DVec3;

/// An upright cylinder that is walked around.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Post {
    /// In the planet's frame.
    pub foot: DVec3,
    pub radius_m: f64,
}

impl Post {
    /// Whether it is on the walker's own floor, and not over its cave or across the planet.
    pub(crate) fn reaches(&self, point: DVec3, up: DVec3) -> bool {
        (self.foot - point).dot(up).abs() < 2.0 + self.radius_m
    }
}
