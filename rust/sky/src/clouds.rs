//! A layer of clouds.

use glam::DVec3;
use starloom_settings::OutOfRange;

use crate::check_ranges;

/// On a small planet the layer's base and its thickness are at most these shares of the radius.
const HIGHEST: f64 = 0.13;
const THICKEST: f64 = 0.06;
/// A layer that thick hides far more than its share of the ground, so its coverage is thinned.
const THINNING: f64 = 0.74;

/// Their settings, for a planet of any size. [`Self::around`] fits them to one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clouds {
    /// From 0, a clear sky, to 1.
    pub coverage: f64,
    /// Of the layer's base, above the radius.
    pub altitude_m: f64,
    pub thickness_m: f64,
    /// A multiple of the usual, from 0 to 10.
    pub density: f64,
    pub color: DVec3,
    /// Towards the east, at the equator. It may be negative.
    pub wind_m_s: f64,
}

impl Clouds {
    /// White heaps, at half coverage.
    pub const CUMULUS: Self = Self {
        coverage: 0.5,
        altitude_m: 2600.0,
        thickness_m: 1800.0,
        density: 1.0,
        color: DVec3::ONE,
        wind_m_s: 20.0,
    };

    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), OutOfRange> {
        check_ranges(&[
            ("coverage", &[self.coverage], 0.0, 1.0),
            ("altitude", &[self.altitude_m], 0.0, 1e6),
            ("thickness", &[self.thickness_m], 0.0, 1e6),
            ("density", &[self.density], 0.0, 10.0),
            ("color", self.color.as_ref(), 0.0, 1.0),
            ("wind_speed", &[self.wind_m_s], -1e4, 1e4),
        ])
    }

    /// As they are on a planet of this radius. `None` if there are none to speak of.
    pub fn around(&self, radius_m: f64) -> Option<Self> {
        let thickness_m = self.thickness_m.min(THICKEST * radius_m);
        (self.coverage * self.density > 0.0 && thickness_m > 1e-6 * radius_m).then(|| Self {
            coverage: self.coverage.powf(1.0 + THINNING * thickness_m / (THICKEST * radius_m)),
            altitude_m: self.altitude_m.min(HIGHEST * radius_m),
            thickness_m,
            wind_m_s: self.wind_m_s * thickness_m / self.thickness_m,
            ..*self
        })
    }
}
