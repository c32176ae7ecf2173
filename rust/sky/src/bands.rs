//! The cloud tops of a gas giant.

use glam::DVec3;
use starloom_settings::Settings;

/// Stripes of latitude, with storms among them. Colours are linear.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Looks)]
pub struct Bands {
    /// Of the light bands.
    #[setting(default = DVec3::new(0.72, 0.64, 0.52), color, range = 0..=1)]
    pub zone_color: DVec3,
    /// Of the dark bands.
    #[setting(default = DVec3::new(0.36, 0.2, 0.105), color, range = 0..=1)]
    pub belt_color: DVec3,
    /// Of the great storm.
    #[setting(default = DVec3::new(0.56, 0.21, 0.09), color, range = 0..=1)]
    pub storm_color: DVec3,
    /// Around the poles.
    #[setting(default = DVec3::new(0.22, 0.22, 0.23), color, range = 0..=1)]
    pub pole_color: DVec3,
    /// About how many bands lie between the poles.
    #[setting(default = 14.0, range = 1..=60, step = 1)]
    pub count: f64,
    /// How much eddies stir them.
    #[setting(default = 0.5, range = 0..=1)]
    pub turbulence: f64,
    /// How large storms are. With 0 there are none.
    #[setting(default = 0.5, range = 0..=1)]
    pub storminess: f64,
}

impl Bands {
    /// Cream and brown, with red storms.
    pub const JUPITER: Self = Self::defaults();
}
