//! Rings, in the plane of a planet's equator.

use glam::DVec3;
use starloom_settings::OutOfRange;

use crate::check_ranges;

/// Radii are multiples of the planet's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rings {
    pub inner_radius: f64,
    pub outer_radius: f64,
    /// A multiple of the usual, from 0, no rings, to 10.
    pub density: f64,
    pub color: DVec3,
}

impl Rings {
    /// About as wide as its main rings.
    pub const SATURN: Self = Self {
        inner_radius: 1.25,
        outer_radius: 2.3,
        density: 1.0,
        color: DVec3::new(0.72, 0.6, 0.46),
    };

    /// Names the first setting that is out of range, or an outer radius within the inner.
    pub fn check(&self) -> Result<(), OutOfRange> {
        check_ranges(&[
            ("inner_radius", &[self.inner_radius], 1.0, 20.0),
            ("outer_radius", &[self.outer_radius], self.inner_radius, 20.0),
            ("density", &[self.density], 0.0, 10.0),
            ("color", self.color.as_ref(), 0.0, 1.0),
        ])
    }
}
