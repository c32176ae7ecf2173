//! A sea, and the waves that both scripts and shaders read.
//!
//! Each wave is a plane wave in space, cut by the sphere, so there is no seam and no pole. It fades
//! where it would run straight up.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec3, DVec4};
use starloom_settings::OutOfRange;
use starloom_space::{Seed, sphere};

use crate::{check_ranges, smoothstep};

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Water,
    /// It lights what is near, and its waves are slow.
    Lava,
    /// Frozen all over, with no waves.
    Ice,
}

/// What lies at the planet's radius, at any size. [`Self::around`] fits it to one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sea {
    pub kind: Kind,
    pub deep_color: DVec3,
    /// What white sand looks like through a quarter of the clarity.
    pub shallow_color: DVec3,
    /// Light that has passed through half of this is left with `shallow_color`.
    pub clarity_m: f64,
    /// From trough to crest, of the higher waves.
    pub wave_height_m: f64,
    /// Of the longest wave.
    pub wave_length_m: f64,
    /// How much the shore has, from 0 to 4.
    pub foam: f64,
    /// How brightly lava shines, from 0 to 16.
    pub glow: f64,
    /// How far it reaches: 0 is not at all, and 1 the equator.
    pub pack_ice: f64,
}

impl Sea {
    /// An ocean, with pack ice beyond 72° of latitude.
    pub const WATER: Self = Self {
        kind: Kind::Water,
        deep_color: DVec3::new(0.003, 0.017, 0.045),
        shallow_color: DVec3::new(0.04, 0.48, 0.56),
        clarity_m: 24.0,
        wave_height_m: 0.7,
        wave_length_m: 22.0,
        foam: 1.0,
        glow: 0.0,
        pack_ice: 0.2,
    };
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

    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), OutOfRange> {
        check_ranges(&[
            ("deep_color", self.deep_color.as_ref(), 0.0, 1.0),
            ("shallow_color", self.shallow_color.as_ref(), 0.0, 1.0),
            ("clarity", &[self.clarity_m], 0.01, 1000.0),
            ("wave_height", &[self.wave_height_m], 0.0, 50.0),
            ("wave_length", &[self.wave_length_m], 0.5, 1000.0),
            ("foam", &[self.foam], 0.0, 4.0),
            ("glow", &[self.glow], 0.0, 16.0),
            ("pack_ice", &[self.pack_ice], 0.0, 1.0),
        ])
    }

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
