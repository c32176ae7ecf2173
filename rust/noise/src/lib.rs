//! Gradient noise in SIMD lanes that stays smooth at any distance from the origin.
//!
//! An `f32` cannot place a point on Earth to better than half a metre. So positions stay `f64`,
//! and each octave turns them into an integer cell and an `f32` fraction (see [`Grid`]). A value
//! depends on its point alone: not on its lane, its batch or the instruction set.

mod grid;
pub mod lanes;
mod perlin;
mod simplex;

use fearless_simd::{Level, dispatch, prelude::*};
use glam::DMat3;
use starloom_space::Seed;

pub use grid::Grid;
pub use lanes::PointBatch;
use lanes::{Points, fma};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Basis {
    #[default]
    Perlin,
    Simplex,
}

/// The octaves of a [`Fractal`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spectrum {
    pub basis: Basis,
    /// Of the first octave.
    pub wavelength_m: f64,
    pub octaves: u32,
    pub lacunarity: f64,
    pub persistence: f64,
}

#[derive(Clone, Debug)]
struct Octave {
    grid: Grid,
    weight: f32,
}

/// A sum of octaves. The first has weight 1, and lies within about ±1.
#[derive(Clone, Debug)]
pub struct Fractal {
    basis: Basis,
    /// Turns the lattice, so that no two fractals line up. For simplex noise it skews too.
    to_lattice: DMat3,
    octaves: Vec<Octave>,
}

/// No single octave of either basis exceeds this.
pub const OCTAVE_BOUND: f64 = 2.2;

impl Fractal {
    pub fn new(seed: Seed, spectrum: Spectrum) -> Self {
        let rotation = seed.named("rotation").rotation();
        let to_lattice = match spectrum.basis {
            Basis::Perlin => rotation,
            Basis::Simplex => simplex::SKEW * rotation,
        };
        let (mut wavelength_m, mut weight) = (spectrum.wavelength_m, 1.0);
        let octaves = (0..spectrum.octaves)
            .map(|index| {
                let grid = Grid::new(seed.child(index.into()), wavelength_m);
                let octave = Octave { grid, weight: weight as f32 };
                wavelength_m /= spectrum.lacunarity;
                weight *= spectrum.persistence;
                octave
            })
            .collect();
        Self { basis: spectrum.basis, to_lattice, octaves }
    }

    pub fn octaves(&self) -> usize {
        self.octaves.len()
    }

    /// No value is larger in magnitude.
    pub fn bound(&self) -> f64 {
        self.octaves.iter().map(|octave| f64::from(octave.weight) * OCTAVE_BOUND).sum()
    }

    /// Replaces `values` with the sum at each point.
    pub fn sample(&self, level: Level, points: &PointBatch, values: &mut Vec<f32>) {
        dispatch!(level, simd => points.map(simd, values, #[inline(always)] |at| self.sum(simd, at)));
    }

    #[inline(always)]
    fn octave<S: Simd>(&self, simd: S, octave: &Octave, at: &Points<S>) -> S::f32s {
        match self.basis {
            Basis::Perlin => perlin::perlin(simd, &octave.grid, at),
            Basis::Simplex => simplex::simplex(simd, &octave.grid, at),
        }
    }

    /// Fractional Brownian motion.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S, at: &Points<S>) -> S::f32s {
        simd.vectorize(
            #[inline(always)]
            || {
                let at = at.turned(&self.to_lattice);
                let mut sum = S::f32s::splat(simd, 0.0);
                for octave in &self.octaves {
                    sum = fma(self.octave(simd, octave, &at), octave.weight, sum);
                }
                sum
            },
        )
    }

    /// Three sums of Perlin noise, whatever the basis, for about the cost of one and a half.
    #[inline(always)]
    pub fn three_sums<S: Simd>(&self, simd: S, at: &Points<S>) -> [S::f32s; 3] {
        simd.vectorize(
            #[inline(always)]
            || {
                let at = at.turned(&self.to_lattice);
                let mut sums = [S::f32s::splat(simd, 0.0); 3];
                for octave in &self.octaves {
                    let values = perlin::three(simd, &octave.grid, &at);
                    for axis in 0..3 {
                        sums[axis] = fma(values[axis], octave.weight, sums[axis]);
                    }
                }
                sums
            },
        )
    }

    /// A ridged multifractal (Musgrave, 1994), from 0 upwards: each octave is folded into crests,
    /// and is as strong as the ground under it is high, so peaks are rough and valleys smooth.
    #[inline(always)]
    pub fn ridges<S: Simd>(&self, simd: S, at: &Points<S>) -> S::f32s {
        const FOLD: f32 = 1.35;
        const FEEDBACK: f32 = 1.1;
        const VALLEY_ROUGHNESS: f32 = 0.22;
        simd.vectorize(
            #[inline(always)]
            || {
                let at = at.turned(&self.to_lattice);
                let mut sum = S::f32s::splat(simd, 0.0);
                let mut strength = S::f32s::splat(simd, 1.0);
                let mut total = 0.0;
                for octave in &self.octaves {
                    let crest = fma(self.octave(simd, octave, &at).abs(), -FOLD, 1.0).max(0.0);
                    sum = fma(crest * crest * strength, octave.weight, sum);
                    total += octave.weight;
                    let relative = sum * (1.0 / total);
                    strength = fma(relative, FEEDBACK, VALLEY_ROUGHNESS).min(1.0);
                }
                sum * 0.6
            },
        )
    }
}
