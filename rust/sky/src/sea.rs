//! A sea, and the waves that both scripts and shaders read.
//!
//! Each wave is a plane wave in space, cut by the sphere, so there is no seam and no pole. It fades
//! where it would run straight up.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec3, DVec4};
use starloom_settings::Settings;
use starloom_space::{Seed, sphere};

use crate::smoothstep;

/// How many are summed, here and in the shaders.
pub const WAVES: usize = 8;
/// Each wave is this much shorter than the one before, and as much lower.
const SHORTENING: f64 = 0.76;
/// On a small planet the longest wave, and the clarity, are at most these shares of the radius.
const LONGEST: f64 = 0.012;
const CLEAREST: f64 = 0.014;
/// Waves are at most this share of their length high.
const STEEPEST: f64 = 0.1;
/// Waves die down over this many radians of latitude, towards the pack ice.
const ICE_MARGIN: f64 = 0.04;

/// What a sea is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::VariantNames)]
pub enum Kind {
    Water,
    /// It lights what is near, and its waves are slow.
    Lava,
    /// Frozen all over, with no waves.
    Ice,
}

/// What lies at the planet's radius, at any size. [`Self::around`] fits it to one.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Looks)]
pub struct Sea {
    /// What it is made of. For colours that suit that, start from a preset.
    #[setting(default = Kind::Water, choices = Kind)]
    pub kind: Kind,
    /// Of deep water, of lava's crust, or of bare ice.
    #[setting(default = DVec3::new(0.003, 0.017, 0.045), color, range = 0..=1)]
    pub deep_color: DVec3,
    /// Of white sand under a quarter of the clarity, of molten lava, or of snow on ice.
    #[setting(default = DVec3::new(0.04, 0.48, 0.56), color, range = 0..=1)]
    pub shallow_color: DVec3,
    /// About how deep the bed can be seen.
    #[setting(name = clarity, default = 24.0, range = 0.01..=1000, slider = 0.01..=100, unit = "m")]
    pub clarity_m: f64,
    /// From trough to crest. It counts up to a tenth of the length.
    #[setting(group = "Surface", name = wave_height, default = 0.7, range = 0..=50, slider = 0..=5, unit = "m")]
    pub wave_height_m: f64,
    /// Of the longest waves.
    #[setting(name = wave_length, default = 22.0, range = 0.5..=1000, slider = 0.5..=100, step = 0.1, unit = "m")]
    pub wave_length_m: f64,
    /// How much foam the shore has.
    #[setting(default = 1.0, range = 0..=4)]
    pub foam: f64,
    /// How brightly lava shines.
    #[setting(default = 0.0, range = 0..=16)]
    pub glow: f64,
    /// How far water is frozen from the poles: 0 is not at all, and 1 to the equator.
    #[setting(default = 0.2, range = 0..=1)]
    pub pack_ice: f64,
}

impl Sea {
    /// An ocean, with pack ice beyond 72° of latitude.
    pub const WATER: Self = Self::defaults();
    /// A dark crust, and an orange glow.
    pub const LAVA: Self = Self {
        kind: Kind::Lava,
        deep_color: DVec3::new(0.02, 0.016, 0.015),
        shallow_color: DVec3::new(1.0, 0.16, 0.012),
        wave_height_m: 0.3,
        glow: 1.0,
        pack_ice: 0.0,
        ..Self::WATER
    };
    /// Pale blue, and frozen from pole to pole.
    pub const ICE: Self = Self {
        kind: Kind::Ice,
        deep_color: DVec3::new(0.16, 0.33, 0.46),
        shallow_color: DVec3::new(0.74, 0.8, 0.86),
        ..Self::WATER
    };
    /// Each with its name, in lower case.
    pub const PRESETS: [(&str, Self); 3] =
        [("water", Self::WATER), ("lava", Self::LAVA), ("ice", Self::ICE)];

    /// As it is on a planet of this radius.
    pub fn around(&self, radius_m: f64) -> Self {
        let wave_length_m = self.wave_length_m.min(LONGEST * radius_m);
        let wave_height_m = self.wave_height_m * wave_length_m / self.wave_length_m;
        Self {
            clarity_m: self.clarity_m.min(CLEAREST * radius_m),
            wave_length_m,
            wave_height_m: wave_height_m.min(STEEPEST * wave_length_m),
            ..*self
        }
    }

    /// Per metre.
    pub fn extinction(&self) -> DVec3 {
        -self.shallow_color.clamp(DVec3::splat(1e-3), DVec3::splat(0.99)).map(f64::ln)
            * (2.0 / self.clarity_m)
    }

    /// The ragged latitude, in radians, beyond which it is frozen.
    pub fn ice_edge(&self) -> f64 {
        match self.kind {
            Kind::Ice => -1.0,
            Kind::Water if self.pack_ice > 0.0 => FRAC_PI_2 * (1.0 - self.pack_ice),
            _ => 2.0 * FRAC_PI_2,
        }
    }

    /// From 1 on the open sea, to 0 where it is frozen.
    pub fn openness(&self, up: DVec3) -> f64 {
        smoothstep(0.0, ICE_MARGIN, self.ice_edge() - starloom_space::sphere::ragged_latitude(up))
    }

    /// The longest wave's amplitude. The others add up to three times as much.
    pub fn amplitude_m(&self, up: DVec3) -> f64 {
        0.42 * self.wave_height_m * self.openness(up)
    }

    /// Each wave's vector, and its phase at `point` of the planet's frame.
    pub fn waves(&self, point: DVec3, time_s: f64) -> [DVec4; WAVES] {
        let pace = if self.kind == Kind::Lava { 0.15 } else { 1.0 };
        let mut number = TAU / self.wave_length_m * SHORTENING;
        std::array::from_fn(|index| {
            number /= SHORTENING;
            let vector = sphere::spiral_point(index * 5 % WAVES, 2 * WAVES) * number;
            // Deep water's dispersion, under Earth's gravity.
            let phase = vector.dot(point) - pace * (9.81 * number).sqrt() * time_s
                + TAU * Seed::new(index as i64).unit();
            vector.extend(phase.rem_euclid(TAU))
        })
    }

    /// How far the surface is above sea level, in the direction `up` from the centre.
    pub fn height_m(&self, radius_m: f64, up: DVec3, time_s: f64) -> f64 {
        let mut amplitude_m = self.amplitude_m(up) / SHORTENING;
        let height = |wave: DVec4| {
            amplitude_m *= SHORTENING;
            let sine = libm::sin(wave.w);
            // The second harmonic sharpens the crests, as in Stokes's waves.
            amplitude_m
                * (1.0 - wave.truncate().normalize().dot(up).powi(2))
                * (sine + 0.4 * sine * sine - 0.2)
        };
        self.waves(up * radius_m, time_s).map(height).iter().sum()
    }
}
