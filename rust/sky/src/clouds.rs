//! A layer of clouds.

use glam::DVec3;
use starloom_settings::Settings;

/// On a small planet the layer's base and its thickness are at most these shares of the radius.
const HIGHEST: f64 = 0.13;
const THICKEST: f64 = 0.06;
/// A layer that thick hides far more than its share of the ground, so its coverage is thinned.
const THINNING: f64 = 0.74;

/// Their settings, for a planet of any size. [`Self::around`] fits them to one.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Looks)]
pub struct Clouds {
    /// 0 is a clear sky, and 1 is nearly overcast.
    #[setting(default = 0.5, range = 0..=1)]
    pub coverage: f64,
    /// Of their base, above sea level. On a small planet, at most 0.13 radii.
    #[setting(name = altitude, default = 2600.0, range = 0..=1e6, slider = 0..=1e4, step = 1, unit = "m")]
    pub altitude_m: f64,
    /// It sets their width too. On a small planet, at most 0.06 radii.
    #[setting(name = thickness, default = 1800.0, range = 0..=1e6, slider = 0..=5000, step = 1, unit = "m")]
    pub thickness_m: f64,
    /// 0 is invisible, and 1 is cumulus.
    #[setting(default = 1.0, range = 0..=10, slider = 0..=3)]
    pub density: f64,
    /// What they give back of the light.
    #[setting(default = DVec3::ONE, color, range = 0..=1)]
    pub color: DVec3,
    /// Towards the east, at the equator.
    #[setting(name = wind_speed, default = 20.0, range = -1e4..=1e4, slider = -100..=100, step = 0.1, unit = "m/s")]
    pub wind_m_s: f64,
}

impl Clouds {
    /// White heaps, at half coverage.
    pub const CUMULUS: Self = Self::defaults();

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
