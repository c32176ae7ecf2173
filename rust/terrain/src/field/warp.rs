//! The distortion through which maps are read. It hides their cells, frays coasts and the borders
//! of biomes, and makes rivers meander.

use fearless_simd::{Level, dispatch, prelude::*};
use glam::DVec3;
use starloom_noise::lanes::{Points, TILE};
use starloom_noise::{Basis, Fractal, PointBatch, Scratch, Spectrum};
use starloom_space::Seed;

use super::octaves::useful_octaves;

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
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        scratch: &Scratch<S>,
        ground: &mut [Points<S>],
        radius_m: f64,
    ) {
        for stage in &self.0 {
            bend(simd, scratch, stage, ground, radius_m);
        }
    }

    /// The points that [`Self::apply`] takes to these. Each stage is undone by iteration.
    pub fn undo(&self, level: Level, mut points: Vec<DVec3>, radius_m: f64) -> Vec<DVec3> {
        let (mut bent, mut values) = (Vec::new(), Vec::new());
        for stage in self.0.iter().rev() {
            let wanted = points.clone();
            for _ in 0..60 {
                let batch: PointBatch = points.iter().copied().collect();
                bent.clear();
                dispatch!(level, simd => batch.map(simd, &mut values, #[inline(always)] |at, out| {
                    let mut points = at.to_vec();
                    bend(simd, &Scratch::new(simd), stage, &mut points, radius_m);
                    for (points, out) in points.iter().zip(out) {
                        bent.extend_from_slice(&points.unpacked()[..out.as_slice().len()]);
                    }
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
fn bend<S: Simd>(
    simd: S,
    scratch: &Scratch<S>,
    (noise, strength_m): &Stage,
    at: &mut [Points<S>],
    radius_m: f64,
) {
    let mut sums = [[S::f32s::splat(simd, 0.0); 3]; TILE];
    noise.three_sums(simd, scratch, at, &mut sums[..at.len()]);
    for (points, sums) in at.iter_mut().zip(&sums) {
        for (axis, &sum) in sums.iter().enumerate() {
            points.displace(axis, sum * *strength_m);
        }
        *points = points.on_sphere(simd, radius_m).0;
    }
}
