//! Where a galaxy lies in the scene.

use glam::{DAffine3, DVec3};

/// One place of the galaxy, and its pose in the scene. It is kept at the nearest system, so that
/// lengths around there lose no precision to the galaxy's size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    pub anchor_ly: DVec3,
    pub pose: DAffine3,
    /// The scene's length of a light year.
    pub light_year: f64,
}

impl Frame {
    pub fn new(anchor_ly: DVec3, pose: DAffine3, light_year: f64) -> Self {
        Self { anchor_ly, pose, light_year }
    }

    /// At the same scale, with another place at another pose.
    pub fn moved(&self, anchor_ly: DVec3, pose: DAffine3) -> Self {
        Self { anchor_ly, pose, ..*self }
    }

    /// From `place` to a point of the scene, in light years along the galaxy's axes.
    pub fn offset_from(&self, place: DVec3, point: DVec3) -> DVec3 {
        let beyond = self.pose.matrix3.transpose() * (point - self.pose.translation);
        self.anchor_ly - place + beyond / self.light_year
    }

    /// The place, in light years from the centre, of a point of the scene.
    pub fn in_galaxy(&self, point: DVec3) -> DVec3 {
        self.offset_from(DVec3::ZERO, point)
    }

    /// The inverse of [`Self::in_galaxy`].
    pub fn in_scene(&self, place: DVec3) -> DVec3 {
        self.pose.transform_point3((place - self.anchor_ly) * self.light_year)
    }

    /// The same galaxy in the same scene, kept at another place.
    pub fn anchored_at(&self, anchor_ly: DVec3) -> Self {
        let pose = DAffine3 { translation: self.in_scene(anchor_ly), ..self.pose };
        Self { anchor_ly, pose, ..*self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_come_back_and_a_metre_survives_at_the_anchor() {
        let (sun, turn) = (DVec3::new(0.0, 60.0, 26_000.0), DAffine3::from_rotation_x(0.7));
        let (frame, star) = (Frame::new(sun, turn, crate::LIGHT_YEAR_M), sun + 4.0);
        assert!(frame.in_galaxy(frame.in_scene(star)).distance(star) < 1e-9);
        assert!(frame.anchored_at(star).in_galaxy(DVec3::ZERO).distance(sun) < 1e-9);
        let metres = frame.offset_from(sun, DVec3::Y).length() * crate::LIGHT_YEAR_M;
        assert!((metres - 1.0).abs() < 1e-9);
    }
}
