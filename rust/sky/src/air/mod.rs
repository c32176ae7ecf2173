//! An atmosphere: its settings, and what they come to on a planet of some size.

mod path;
mod tables;

use std::f64::consts::PI;

use glam::DVec3;
use starloom_settings::Settings;

pub use tables::{SIZE, Tables};

/// The optical depths of Earth's air, straight up: of its molecules at 550 nm, of its aerosols on a
/// clear day, and of its ozone at the peak of the Chappuis band.
const GAS_DEPTH: f64 = 0.1085;
const DUST_DEPTH: f64 = 0.025;
const OZONE_DEPTH: f64 = 0.036;
/// The air's top, in scale heights. Ozone peaks at the second, and is gone the third away from there.
const TOP: f64 = 10.0;
const OZONE_PEAK: f64 = 3.125;
const OZONE_REACH: f64 = 1.875;
/// On a small planet the air's top is at most this share of the radius up.
const HIGHEST: f64 = 0.45;
/// With a radius of fewer scale heights than this, a low sun passes too little air to redden.
const SMALL_PLANET: f64 = 200.0;
/// What the ground is taken to give back to the air.
pub const GROUND_ALBEDO: f64 = 0.2;

/// An atmosphere's settings, for a planet of any size. [`Self::around`] fits them to one.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Looks)]
pub struct Air {
    /// Where the air ends: ten times the height over which it thins by e. On a small planet, at most
    /// 0.45 radii.
    #[setting(name = height, default = 80_000.0, range = 0..=1e8, slider = 0..=2e5, step = 1, unit = "m")]
    pub height_m: f64,
    /// Of the gas, which scatters by Rayleigh's law. Each density is a multiple of Earth's column.
    #[setting(default = 1.0, range = 0..=100, slider = 0..=5)]
    pub density: f64,
    /// Those that red, green and blue scatter as. The shortest colours the sky.
    #[setting(name = wavelengths, default = DVec3::new(660.0, 545.0, 450.0), range = 200..=2000, step = 1, unit = "nm")]
    pub wavelengths_nm: DVec3,
    /// How much the air veils the ground and objects. 1 is true to life; the sky is the same.
    #[setting(default = 0.7, range = 0..=1)]
    pub haze: f64,
    /// Of dust and droplets, which whiten the horizon and glare around the sun.
    #[setting(group = "Dust", default = 1.0, range = 0..=300, slider = 0..=30)]
    pub dust_density: f64,
    /// What dust scatters. It absorbs the rest.
    #[setting(default = DVec3::splat(0.95), color, range = 0..=1)]
    pub dust_color: DVec3,
    /// How high dust reaches, as a share of the gas's height.
    #[setting(default = 0.18, range = 0.05..=1)]
    pub dust_height: f64,
    /// How much dust scatters forwards. With 0 it scatters evenly.
    #[setting(default = 0.76, range = 0..=0.95)]
    pub dust_anisotropy: f64,
    /// Of a high layer that only absorbs, and keeps twilight blue.
    #[setting(group = "Ozone", default = 1.0, range = 0..=100, slider = 0..=10)]
    pub ozone_density: f64,
    /// What that layer absorbs.
    #[setting(default = DVec3::new(1.0, 0.85, 0.04), color, range = 0..=1)]
    pub ozone_color: DVec3,
}

impl Air {
    /// On a clear day.
    pub const EARTH: Self = Self::defaults();
    pub const MARS: Self = Self {
        height_m: 110_000.0,
        density: 0.04,
        dust_density: 11.0,
        dust_color: DVec3::new(0.96, 0.72, 0.48),
        dust_height: 1.0,
        dust_anisotropy: 0.6,
        ozone_density: 0.0,
        ..Self::EARTH
    };
    pub const THICK: Self = Self {
        height_m: 150_000.0,
        density: 2.5,
        dust_density: 30.0,
        dust_color: DVec3::new(0.98, 0.82, 0.5),
        dust_height: 0.6,
        dust_anisotropy: 0.6,
        ozone_color: DVec3::new(0.0, 0.25, 1.0),
        ozone_density: 8.0,
        ..Self::EARTH
    };
    pub const ALIEN: Self = Self {
        density: 0.9,
        wavelengths_nm: DVec3::new(680.0, 480.0, 500.0),
        dust_color: DVec3::new(0.95, 0.92, 0.9),
        ozone_color: DVec3::new(0.6, 0.1, 1.0),
        ozone_density: 1.5,
        ..Self::EARTH
    };
    /// Each with its name, in lower case.
    pub const PRESETS: [(&str, Self); 4] = [
        ("earth", Self::EARTH),
        ("mars", Self::MARS),
        ("thick", Self::THICK),
        ("alien", Self::ALIEN),
    ];

    /// `None` if there is no air to speak of.
    pub fn around(&self, radius_m: f64) -> Option<Medium> {
        let top_m = self.height_m.min(HIGHEST * radius_m);
        let is_there = self.density + self.dust_density + self.ozone_density > 0.0;
        let (gas_height_m, dust_height_m) = (top_m / TOP, self.dust_height * top_m / TOP);
        // What a grain absorbs it cannot scatter sideways, but it still diffracts it forwards.
        let absorbed = 1.0 - self.dust_color / self.dust_color.max_element().max(1e-9);
        (is_there && top_m > 1e-5 * radius_m).then(|| Medium {
            radius_m,
            top_m,
            gas_height_m,
            dust_height_m,
            gas: (550.0 / self.wavelengths_nm).powf(4.0)
                * (self.density * GAS_DEPTH / gas_height_m),
            dust: self.dust_density * DUST_DEPTH / dust_height_m,
            dust_albedo: self.dust_color,
            anisotropy: self.dust_anisotropy + (0.97 - self.dust_anisotropy) * absorbed,
            ozone: self.ozone_color
                * (self.ozone_density * OZONE_DEPTH / (OZONE_REACH * gas_height_m)),
        })
    }
}

/// Coefficients are per metre, where each part is densest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    /// The planet's. Heights are above it.
    pub radius_m: f64,
    pub top_m: f64,
    /// A scale height, over which the density falls by a factor of e. So is the dust's.
    pub gas_height_m: f64,
    pub dust_height_m: f64,
    /// Scattering, for red, green and blue.
    pub gas: DVec3,
    /// Extinction, of which `dust_albedo` is scattered and the rest absorbed.
    pub dust: f64,
    pub dust_albedo: DVec3,
    /// The dust's, as [`dust_phase`] takes it.
    pub anisotropy: DVec3,
    /// Absorption.
    pub ozone: DVec3,
}

/// The air at one height, per metre.
pub struct Sample {
    /// What the gas scatters.
    pub gas: DVec3,
    /// What dust scatters.
    pub dust: DVec3,
    /// All that is scattered or absorbed, by ozone too.
    pub extinction: DVec3,
}

impl Medium {
    /// `height_m` is above the radius. Below that, the air is as it is there.
    pub fn at(&self, height_m: f64) -> Sample {
        let height = height_m.max(0.0) / self.gas_height_m;
        let gas = self.gas * (-height).exp();
        let dust = self.dust * (-height_m.max(0.0) / self.dust_height_m).exp();
        let ozone = self.ozone * (1.0 - (height - OZONE_PEAK).abs() / OZONE_REACH).max(0.0);
        Sample { gas, dust: self.dust_albedo * dust, extinction: gas + dust + ozone }
    }

    /// The cosine of the horizon's zenith angle.
    pub fn horizon(&self, height_m: f64) -> f64 {
        -(height_m * (2.0 * self.radius_m + height_m)).sqrt() / (self.radius_m + height_m)
    }

    /// How many times a small planet's air is made to count on the way to a low sun.
    pub fn dusk_boost(&self) -> f64 {
        (SMALL_PLANET * self.gas_height_m / self.radius_m).max(1.0).powf(0.7)
    }
}

/// Rayleigh's phase function.
pub fn gas_phase(cosine: f64) -> f64 {
    3.0 / (16.0 * PI) * (1.0 + cosine * cosine)
}

/// That of Cornette and Shanks (1992), which is close to Mie's for haze.
pub fn dust_phase(cosine: f64, anisotropy: DVec3) -> DVec3 {
    let square = anisotropy * anisotropy;
    2.0 * gas_phase(cosine) * (1.0 - square)
        / ((2.0 + square) * (1.0 + square - 2.0 * cosine * anisotropy).powf(1.5))
}
