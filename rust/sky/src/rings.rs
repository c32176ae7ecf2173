//! Rings, in the plane of a planet's equator.

use glam::DVec3;
use starloom_settings::Settings;

/// Radii are multiples of the planet's.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Looks)]
pub struct Rings {
    /// Where they start, in radii of the planet.
    #[setting(default = 1.25, range = 1..=20, slider = 1..=5, unit = "radii")]
    pub inner_radius: f64,
    /// Where they end.
    #[setting(default = 2.3, range = 1..=20, at_least = inner_radius, slider = 1..=5, unit = "radii")]
    pub outer_radius: f64,
    /// 0 is invisible, and 1 is like Saturn's.
    #[setting(default = 1.0, range = 0..=10, slider = 0..=3)]
    pub density: f64,
    /// Of their grains.
    #[setting(default = DVec3::new(0.72, 0.6, 0.46), color, range = 0..=1)]
    pub color: DVec3,
}

impl Rings {
    /// About as wide as its main rings.
    pub const SATURN: Self = Self::defaults();
}
