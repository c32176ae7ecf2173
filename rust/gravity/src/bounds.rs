//! Boxes along the axes.

use glam::DVec3;

/// A box along the axes, with its faces included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    /// Holds nothing, and adds nothing in [`Self::with`].
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    /// The smallest that holds them all; [`Self::EMPTY`] for none.
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.with(Self { min: point, max: point }))
    }

    /// The smallest that holds both.
    #[inline]
    pub fn with(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn centre(self) -> DVec3 {
        0.5 * (self.min + self.max)
    }

    pub fn half_size(self) -> DVec3 {
        0.5 * (self.max - self.min)
    }

    /// From the centre to a corner.
    pub fn radius(self) -> f64 {
        self.half_size().length()
    }

    /// The shortest distance between the two: 0 if they touch.
    pub fn gap_to(self, other: Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(DVec3::ZERO).length()
    }

    /// Whether they share any point, even one of a face.
    #[inline]
    pub fn touches(self, other: Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }
}
