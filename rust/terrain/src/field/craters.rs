//! Craters of every size, found through a spatial hash.
//!
//! Each size class is a grid in which a cell may hold one ball, wholly inside it. Where the sphere
//! cuts that ball there is a crater. A sample reads one cell a class, however many craters exist.

use fearless_simd::prelude::*;
use glam::DMat3;
use starloom_space::Seed;

use super::octaves::{finest_wavelength_m, useful_octaves};
use crate::recipe::Layer;
use starloom_noise::Grid;
use starloom_noise::lanes::{Points, fma, smooth_max, smooth_min};

const CLASS_RATIO: f64 = std::f64::consts::SQRT_2;
/// The smallest and largest ball, in cells.
const BALL_RADII: (f32, f32) = (0.25, 0.45);
/// Where the rim stands, as a share of the distance at which the ejecta end.
const RIM_AT: f32 = 0.6;
/// Depth over cell size of a simple bowl, a fifth as deep as it is wide.
const SIMPLE_DEPTH: f64 = 0.11;
/// Beyond simple bowls, depth grows only as this power of the width (Pike, 1977).
const COMPLEX_EXPONENT: f64 = 0.3;

#[derive(Clone, Debug)]
struct SizeClass {
    grid: Grid,
    /// The chance that a cell holds a ball.
    chance: f32,
    /// In amplitudes.
    depth: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Craters {
    rotation: DMat3,
    inverse_radius: f32,
    classes: Vec<SizeClass>,
    rim_height: f32,
    floor: f32,
    smoothness: f32,
}

#[inline(always)]
fn mix<S: Simd>(key: S::u32s) -> S::u32s {
    let key = (key ^ (key >> 16)) * 0x7feb_352d;
    (key ^ (key >> 15)) * 0x846c_a68b
}

/// Ten bits of `hash`, from `shift` up, in `[0, 1)`.
#[inline(always)]
fn unit<S: Simd>(hash: S::u32s, shift: u32) -> S::f32s {
    S::f32s::float_from(((hash >> shift) & 1023).bitcast::<S::i32s>()) * (1.0 / 1024.0)
}

impl Craters {
    pub fn new(seed: Seed, layer: &Layer, cell_m: f64, amplitude_m: f64, radius_m: f64) -> Self {
        let finest_m = 3.0 * finest_wavelength_m(radius_m);
        let count = useful_octaves(cell_m, CLASS_RATIO, 2 * layer.octaves as u32, finest_m);
        let size = |class: u32| libm::pow(CLASS_RATIO, -f64::from(class));
        // Cells already multiply as size⁻², so the chance supplies the rest of the power law.
        let excess = 2.0 - layer.crater_size_exponent;
        let commonest = if excess < 0.0 { size(count.saturating_sub(1)) } else { 1.0 };
        let classes = (0..count)
            .map(|class| SizeClass {
                grid: Grid::new(seed.child(class.into()), cell_m * size(class)),
                chance: (layer.crater_density * libm::pow(size(class) / commonest, excess)) as f32,
                depth: libm::pow(size(class), COMPLEX_EXPONENT)
                    .min(SIMPLE_DEPTH * cell_m * size(class) / amplitude_m)
                    as f32,
            })
            .collect();
        Self {
            rotation: seed.named("rotation").rotation(),
            inverse_radius: (1.0 / radius_m) as f32,
            classes,
            rim_height: layer.crater_rim_height as f32,
            floor: layer.crater_floor as f32,
            smoothness: layer.crater_smoothness as f32,
        }
    }

    /// No height is larger in magnitude.
    pub fn bound(&self) -> f64 {
        self.classes.iter().map(|class| 1.3 * f64::from(class.depth)).sum()
    }

    /// Height in depths, at `x` rim radii from the middle: a bowl, cut by a floor and by ejecta.
    #[inline(always)]
    fn profile<S: Simd>(&self, simd: S, x: S::f32s, smoothness: S::f32s) -> S::f32s {
        let bowl = fma(x * x, 1.0 + self.rim_height, -1.0);
        let floor = S::f32s::splat(simd, self.floor - 1.0);
        let inside = smooth_max::<S>(bowl, floor, smoothness);
        let to_edge = (fma(x, -RIM_AT, 1.0) * (1.0 / (1.0 - RIM_AT))).max(0.0);
        // The blend narrows to nothing at the edge, so a crater ends at exactly zero.
        smooth_min::<S>(inside, to_edge * to_edge * self.rim_height, smoothness * to_edge.min(1.0))
    }

    #[inline(always)]
    pub fn height<S: Simd>(&self, simd: S, ground: &Points<S>) -> S::f32s {
        let at = ground.turned(&self.rotation);
        let zero = S::f32s::splat(simd, 0.0);
        let mut up = [zero; 3];
        for (axis, part) in up.iter_mut().enumerate() {
            *part = at.rounded(axis) * self.inverse_radius;
        }
        let mut sum = zero;
        for class in &self.classes {
            let places = class.grid.places(simd, &at);
            let position = mix::<S>(places[0].keys[0] ^ places[1].keys[0] ^ places[2].keys[0]);
            let traits = mix::<S>(position);
            let ball = fma(unit::<S>(traits, 0), BALL_RADII.1 - BALL_RADII.0, BALL_RADII.0);
            let (mut distance_squared, mut rise) = (zero, zero);
            for axis in 0..3 {
                let centre =
                    fma(unit::<S>(position, 2 + 10 * axis as u32), fma(ball, -2.0, 1.0), ball);
                let offset = places[axis].fraction - centre;
                distance_squared = fma(offset, offset, distance_squared);
                rise = fma(offset, up[axis], rise);
            }
            let draw = S::f32s::float_from((mix::<S>(traits) >> 8).bitcast::<S::i32s>());
            let within = distance_squared.simd_lt(ball * ball)
                & draw.simd_lt(class.chance * (1 << 24) as f32);
            if !within.any_true() {
                continue;
            }
            let reach = fma(-rise, rise, ball * ball).max(1e-9).sqrt();
            let x = fma(-rise, rise, distance_squared).max(0.0).sqrt() / (reach * RIM_AT);
            // Most craters are old: shallow and rounded.
            let age = unit::<S>(traits, 22).sqrt();
            let depth = reach * (class.depth / BALL_RADII.1) * fma(age, -0.8, 1.0);
            let height = self.profile(simd, x, fma(age, 1.5, 0.5) * self.smoothness) * depth;
            sum += within.select(height, zero);
        }
        sum
    }
}
