//! The cloud tops of a gas giant.

use glam::DVec3;
use starloom_settings::OutOfRange;

use crate::check_ranges;

/// Stripes of latitude, with storms among them. Colours are linear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bands {
    /// Of the pale bands.
    pub zone_color: DVec3,
    /// Of the dark ones.
    pub belt_color: DVec3,
    pub storm_color: DVec3,
    pub pole_color: DVec3,
    pub count: f64,
    /// From 0 to 1, as is `storminess`.
    pub turbulence: f64,
    pub storminess: f64,
}

impl Bands {
    /// Cream and brown, with red storms.
    pub const JUPITER: Self = Self {
        zone_color: DVec3::new(0.72, 0.64, 0.52),
        belt_color: DVec3::new(0.36, 0.2, 0.105),
        storm_color: DVec3::new(0.56, 0.21, 0.09),
        pole_color: DVec3::new(0.22, 0.22, 0.23),
        count: 14.0,
        turbulence: 0.5,
        storminess: 0.5,
    };

    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), OutOfRange> {
        check_ranges(&[
            ("zone_color", self.zone_color.as_ref(), 0.0, 1.0),
            ("belt_color", self.belt_color.as_ref(), 0.0, 1.0),
            ("storm_color", self.storm_color.as_ref(), 0.0, 1.0),
            ("pole_color", self.pole_color.as_ref(), 0.0, 1.0),
            ("count", &[self.count], 1.0, 60.0),
            ("turbulence", &[self.turbulence], 0.0, 1.0),
            ("storminess", &[self.storminess], 0.0, 1.0),
        ])
    }
}
