//! The distortion through which maps are read. It hides their cells, frays coasts and the borders
//! of biomes, and makes rivers meander.

use fearless_simd::{Level, dispatch, prelude::*};
use glam::DVec3;
use starloom_noise::lanes::Points;
use starloom_noise::{Basis, Fractal, PointBatch, Spectrum};
use starloom_space::Seed;

use super::layer::useful_octaves;

const LACUNARITY: f64 = 2.7;
const OCTAVES: u32 = 3;
/// In wavelengths. More would fold the map over itself.
const STRENGTH: f64 = 0.16;
const WIDEST_CELLS: f64 = 2.2;

/// Its noise, and the metres that it moves by.
type Stage = (Fractal, f32);

/// Stages from fine to coarse: one after another, they bend further than one could without a fold.
#[derive(Clone, Debug)]
pub(super) struct Warp(Vec<Stage>);

impl Warp {
    pub fn new(seed: Seed, cell_m: f64, finest_m: f64) -> Self {
        let stage = |index: u32| {
            let wavelength_m =
                WIDEST_CELLS * cell_m / libm::pow(LACUNARITY, (index * OCTAVES).into());
            let wanted = if index < 2 { OCTAVES } else { 1 };
            let octaves = useful_octaves(wavelength_m, LACUNARITY, wanted, 5.0 * finest_m);
            let (basis, lacunarity, persistence) = (Basis::Perlin, LACUNARITY, 1.0 / LACUNARITY);
            let spectrum = Spectrum { basis, wavelength_m, octaves, lacunarity, persistence };
            let noise = Fractal::new(seed.child(index.into()), spectrum);
            (octaves > 0).then_some((noise, (STRENGTH * wavelength_m) as f32))
        };
        Self([2, 1, 0].into_iter().filter_map(stage).collect())
    }

    pub fn octaves(&self) -> usize {
        self.0.iter().map(|(noise, _)| 3 * noise.octaves()).sum()
    }

    /// From the sphere of `radius_m` to the same.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, ground: &Points<S>, radius_m: f64) -> Points<S> {
        let mut warped = *ground;
        for stage in &self.0 {
            warped = bend(simd, stage, &warped, radius_m);
        }
        warped
    }

    /// The points that [`Self::apply`] takes to these. Each stage is undone by iteration.
    pub fn undo(&self, level: Level, mut points: Vec<DVec3>, radius_m: f64) -> Vec<DVec3> {
        let (mut bent, mut values) = (Vec::new(), Vec::new());
        for stage in self.0.iter().rev() {
            let wanted = points.clone();
            for _ in 0..60 {
                let batch: PointBatch = points.iter().copied().collect();
                bent.clear();
                dispatch!(level, simd => batch.map(simd, &mut values, #[inline(always)] |at| {
                    let zero = zero_like(simd);
                    bent.extend_from_slice(&bend(simd, stage, at, radius_m).unpacked()[..zero.as_slice().len()]);
                    zero
                }));
                for ((point, wanted), bent) in points.iter_mut().zip(&wanted).zip(&bent) {
                    *point = (*point + 0.7 * (wanted - bent)).normalize() * radius_m;
                }
            }
        }
        points
    }
}

#[inline(always)]
fn zero_like<S: Simd>(simd: S) -> S::f32s {
    S::f32s::splat(simd, 0.0)
}

#[inline(always)]
fn bend<S: Simd>(simd: S, (noise, strength_m): &Stage, at: &Points<S>, radius_m: f64) -> Points<S> {
    let mut bent = *at;
    for (axis, sum) in noise.three_sums(simd, at).into_iter().enumerate() {
        bent.displace(axis, sum * *strength_m);
    }
    bent.on_sphere(simd, radius_m).0
}
