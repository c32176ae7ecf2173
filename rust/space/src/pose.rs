//! Transforms in double precision: making a matrix a rotation, and where a far body is drawn.

use glam::{DAffine3, DMat3, DVec3};

/// The rotation that keeps the direction of the x axis, and the plane of x and y.
pub fn rotation_of(matrix: DMat3) -> DMat3 {
    let x = matrix.x_axis.normalize_or(DVec3::X);
    let y = matrix.y_axis.reject_from_normalized(x).try_normalize();
    let y = y.unwrap_or_else(|| x.any_orthonormal_vector());
    DMat3::from_cols(x, y, x.cross(y))
}

/// Where a body is drawn: at its pose, scaled towards an eye, which leaves its picture unchanged.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    pub pose: DAffine3,
    pub scale: f64,
    /// The eye, in the scene's frame.
    pub about: DVec3,
}

impl Placement {
    pub fn new(pose: DAffine3, scale: f64, about: DVec3) -> Self {
        Self { pose, scale, about }
    }

    /// At its true place.
    pub fn unscaled(pose: DAffine3) -> Self {
        Self::new(pose, 1.0, DVec3::ZERO)
    }

    /// Brings a body that reaches `extent_m` from its centre within a far plane. One that is close
    /// to the eye stays where it is, since things stand on it.
    pub fn within(far_m: f64, pose: DAffine3, extent_m: f64, eye: DVec3) -> Self {
        let distance_m = eye.distance(pose.translation);
        let scale = (0.9 * far_m / (distance_m + extent_m)).min(1.0);
        Self::new(pose, if distance_m > 2.0 * extent_m { scale } else { 1.0 }, eye)
    }

    /// The scene transform of something whose origin is at `origin` in the body's frame.
    pub fn of(&self, origin: DVec3) -> DAffine3 {
        let translation =
            self.about + (self.pose.transform_point3(origin) - self.about) * self.scale;
        DAffine3 { matrix3: self.pose.matrix3 * self.scale, translation }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Seed;

    #[test]
    fn scale_and_shear_are_taken_out_of_a_rotation() {
        for seed in (0..50).map(Seed::new) {
            let shear =
                DMat3::from_cols_array(&[2.0, 0.0, 0.0, seed.signed(), 0.3, 0.0, 1.0, 1.0, 5.0]);
            assert!(rotation_of(seed.rotation() * shear).abs_diff_eq(seed.rotation(), 1e-12));
        }
        assert!((rotation_of(DMat3::ZERO).determinant() - 1.0).abs() < 1e-12);
    }

    #[test]
    fn a_far_body_is_drawn_in_the_same_direction_and_within_the_far_plane() {
        for seed in (0..50).map(Seed::new) {
            let pose = DAffine3::from_mat3_translation(seed.rotation(), seed.direction() * 1e8);
            let (eye, point) = (DVec3::new(3.0, 4.0, 5.0), seed.child(9).direction() * 500.0);
            let drawn = Placement::within(4000.0, pose, 500.0, eye).of(point).translation - eye;
            let true_way = (pose.transform_point3(point) - eye).normalize();
            assert!(drawn.length() < 4000.0 && drawn.normalize().distance(true_way) < 1e-12);
        }
    }
}
