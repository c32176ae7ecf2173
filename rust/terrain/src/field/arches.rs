//! Winding fins of rock with windows worn through them.
//!
//! Noise that is strong enough to make arches by chance also leaves rocks in mid-air. Here a
//! window's roof is a share of the fin's height, so every span reaches a pier.

use fearless_simd::prelude::*;
use starloom_space::Seed;

use starloom_noise::lanes::{Points, fma, smooth_max};
use starloom_noise::{Fractal, Spectrum};

/// No arch is taller than this many amplitudes.
pub(super) const TALLEST: f64 = 2.0;
/// The rest are in amplitudes too.
const HALF_THICKNESS: f32 = 0.17;
const SPAN: f64 = 3.0;
const ROUGHNESS: f32 = 0.1;
const ROUNDING: f32 = 0.15;
/// A window's roof, as a share of the fin's height.
const ROOF: f32 = 0.7;

#[derive(Clone, Debug)]
pub(super) struct Arches {
    /// Fins follow its zeros.
    paths: Fractal,
    /// Positive where there is a window.
    windows: Fractal,
    weathering: Fractal,
    /// The wavelength of `paths`, in amplitudes.
    spacing: f32,
}

impl Arches {
    /// `size_m` is the amplitude.
    pub fn new(seed: Seed, spectrum: Spectrum, size_m: f64) -> Self {
        let part = |purpose, wavelength_m, octaves| {
            Fractal::new(
                seed.named(purpose),
                Spectrum { wavelength_m, octaves, lacunarity: 2.3, persistence: 0.4, ..spectrum },
            )
        };
        Self {
            paths: part("paths", spectrum.wavelength_m, 2),
            windows: part("windows", SPAN * size_m, 1),
            weathering: part("weathering", 0.5 * size_m, 2),
            spacing: (spectrum.wavelength_m / size_m) as f32,
        }
    }

    pub fn octaves(&self) -> usize {
        self.paths.octaves() + self.windows.octaves() + self.weathering.octaves()
    }

    /// About the distance to the nearest arch. It and `altitude` are in amplitudes.
    #[inline(always)]
    pub fn distance<S: Simd>(
        &self,
        simd: S,
        at: &Points<S>,
        ground: &Points<S>,
        altitude: S::f32s,
        strength: S::f32s,
    ) -> S::f32s {
        let absence = fma(strength, -1.0, 1.0);
        let window = self.windows.sum(simd, ground);
        let top = fma(window, 0.45, 1.0) * strength - absence * 0.5;
        let closed = fma(window, -3.5, 1.0).max(0.0);
        let roof = top.max(0.0) * ROOF * fma(-closed, closed, 1.0) - absence;
        let side = fma(self.paths.sum(simd, ground).abs(), 0.7 * self.spacing, -HALF_THICKNESS);
        let rounding = S::f32s::splat(simd, ROUNDING);
        let outline = smooth_max::<S>(altitude - top, roof - altitude, rounding);
        fma(
            self.weathering.sum(simd, at),
            ROUGHNESS,
            smooth_max::<S>(fma(altitude.max(0.0), 0.05, side), outline, rounding),
        )
    }
}
