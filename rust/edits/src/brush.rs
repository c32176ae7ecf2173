//! Where an edit acts: a sphere or a turned box, as a signed distance.

use glam::{DVec3, Mat3, Quat, Vec3};
use starloom_settings::Limit;

use crate::EditError;

/// A sphere's radius. A box's sides are within twice this.
pub const SIZE_M: Limit = Limit::new("radius", 0.01, 500.0);
const SIDE_M: Limit = Limit::new("each side of size", 2.0 * SIZE_M.min, 2.0 * SIZE_M.max);

/// A brush's form and size, about its centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Sphere { radius_m: f32 },
    Box { half_m: Vec3, rotation: Quat },
}

/// In the planet's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Brush {
    centre: DVec3,
    shape: Shape,
    /// The box's own axes.
    axes: Mat3,
}

/// Lets a size at its limit pass after it has been rounded to single precision.
fn check_size(limit: Limit, size_m: f64) -> Result<(), EditError> {
    let is_least = size_m as f32 == limit.min as f32;
    Ok(limit.check(if is_least { limit.min } else { size_m }).map(drop)?)
}

impl Brush {
    /// Fails if the radius is outside [`SIZE_M`], or the centre is not finite.
    pub fn sphere(centre: DVec3, radius_m: f64) -> Result<Self, EditError> {
        check_size(SIZE_M, radius_m)?;
        Self::new(centre, Shape::Sphere { radius_m: radius_m as f32 })
    }

    /// `size_m` holds whole sides, along the box's own axes. It fails as [`Self::new`] does.
    pub fn cuboid(centre: DVec3, size_m: Vec3, rotation: Quat) -> Result<Self, EditError> {
        Self::new(centre, Shape::Box { half_m: 0.5 * size_m, rotation })
    }

    /// Refuses a size beyond [`SIZE_M`], a centre that is not finite, and a non-unit rotation.
    pub fn new(centre: DVec3, shape: Shape) -> Result<Self, EditError> {
        if !centre.is_finite() {
            return Err(EditError::Malformed("the position is not finite"));
        }
        let axes = match shape {
            Shape::Sphere { radius_m } => {
                check_size(SIZE_M, radius_m.into())?;
                Mat3::IDENTITY
            }
            Shape::Box { half_m, rotation } => {
                let sides_m = half_m.to_array().map(|half_m| 2.0 * f64::from(half_m));
                sides_m.into_iter().try_for_each(|side_m| check_size(SIDE_M, side_m))?;
                if !rotation.is_finite() || !rotation.is_normalized() {
                    return Err(EditError::Malformed("the rotation is not a unit quaternion"));
                }
                Mat3::from_quat(rotation)
            }
        };
        Ok(Self { centre, shape, axes })
    }

    pub fn centre(&self) -> DVec3 {
        self.centre
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub(crate) fn axes(&self) -> &Mat3 {
        &self.axes
    }

    /// Negative inside.
    #[inline]
    pub fn distance_m(&self, point: DVec3) -> f32 {
        let offset = (point - self.centre).as_vec3();
        let dot = |a: Vec3, b: Vec3| a.x * b.x + (a.y * b.y + a.z * b.z);
        match self.shape {
            Shape::Sphere { radius_m } => dot(offset, offset).sqrt() - radius_m,
            Shape::Box { half_m, .. } => {
                let along = [0, 1, 2].map(|axis| dot(self.axes.col(axis), offset));
                let beyond = Vec3::from_array(along).abs() - half_m;
                let outside = beyond.max(Vec3::ZERO);
                dot(outside, outside).sqrt() + beyond.max_element().min(0.0)
            }
        }
    }

    /// From the centre to the nearest side.
    pub fn inner_m(&self) -> f32 {
        match self.shape {
            Shape::Sphere { radius_m } => radius_m,
            Shape::Box { half_m, .. } => half_m.min_element(),
        }
    }

    /// From the centre to the farthest corner.
    pub fn outer_m(&self) -> f64 {
        match self.shape {
            Shape::Sphere { radius_m } => radius_m.into(),
            Shape::Box { half_m, .. } => half_m.length().into(),
        }
    }

    /// The corners of a box that holds all points within `margin_m`, whatever the rounding.
    pub fn bounds(&self, margin_m: f32) -> [DVec3; 2] {
        let half_m = match self.shape {
            Shape::Sphere { radius_m } => Vec3::splat(radius_m),
            Shape::Box { half_m, .. } => self.axes.abs() * half_m,
        };
        let half_m = (half_m + margin_m).as_dvec3() * 1.001;
        [self.centre - half_m, self.centre + half_m]
    }
}
