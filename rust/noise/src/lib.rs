//! Gradient noise in SIMD lanes that stays smooth at any distance from the origin.
//!
//! An `f32` cannot place a point on Earth to better than half a metre. So positions stay `f64`,
//! and each octave turns them into an integer cell and an `f32` fraction (see [`Grid`]). A value
//! depends on its point alone: not on its lane, its batch or the instruction set.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/far_out.rs")]
//! ```

mod grid;
pub mod lanes;
mod perlin;
mod simplex;
mod tile;

use std::cell::RefCell;

use fearless_simd::{Level, dispatch, prelude::*};
use glam::DMat3;
use starloom_space::Seed;

pub use grid::{Grid, Place};
pub use lanes::PointBatch;
use lanes::{Points, TILE, fma};
use tile::Tile;

/// Room for one sum at a time. Clearing it costs as much as an octave, so a batch shares one.
pub struct Scratch<S: Simd>(RefCell<Tile<S, TILE>>);

impl<S: Simd> Scratch<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self(RefCell::new(Tile::new(simd)))
    }
}

/// The gradient noise that each octave is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray, strum::VariantNames)]
pub enum Basis {
    /// On a lattice of cubes.
    #[default]
    Perlin,
    /// On a lattice of tetrahedra.
    Simplex,
}

/// The octaves of a [`Fractal`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spectrum {
    pub basis: Basis,
    /// Of the first octave.
    pub wavelength_m: f64,
    pub octaves: u32,
    /// Each octave's wavelength is that of the one before, over this.
    pub lacunarity: f64,
    /// Each octave's weight is that of the one before, times this.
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
    /// The seed turns the lattice, and shifts each octave. `spectrum` is not checked.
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

    /// How many it sums.
    pub fn octaves(&self) -> usize {
        self.octaves.len()
    }

    /// No value is larger in magnitude.
    pub fn bound(&self) -> f64 {
        self.octaves.iter().map(|octave| f64::from(octave.weight) * OCTAVE_BOUND).sum()
    }

    /// Replaces `values` with the sum at each point.
    pub fn sample(&self, level: Level, points: &PointBatch, values: &mut Vec<f32>) {
        dispatch!(level, simd => {
            let mut tile = Tile::<_, TILE>::new(simd);
            points.map(simd, values, #[inline(always)] |at, sums| self.sum_in(simd, &mut tile, at, sums));
        });
    }

    /// Fractional Brownian motion, at up to a [`TILE`] of vectors.
    #[inline(always)]
    pub fn sums<S: Simd>(
        &self,
        simd: S,
        scratch: &Scratch<S>,
        at: &[Points<S>],
        sums: &mut [S::f32s],
    ) {
        simd.vectorize(
            #[inline(always)]
            || match at {
                [at] => sums[0] = self.sum(simd, at),
                _ => self.sum_in(simd, &mut scratch.0.borrow_mut(), at, sums),
            },
        );
    }

    /// The same at one vector.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S, at: &Points<S>) -> S::f32s {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut sum = [S::f32s::splat(simd, 0.0)];
                self.sum_in(simd, &mut Tile::<S, 1>::new(simd), &[*at], &mut sum);
                sum[0]
            },
        )
    }

    #[inline(always)]
    fn sum_in<S: Simd, const N: usize>(
        &self,
        simd: S,
        tile: &mut Tile<S, N>,
        at: &[Points<S>],
        sums: &mut [S::f32s],
    ) {
        tile.fill(simd, at, &self.to_lattice);
        sums.fill(S::f32s::splat(simd, 0.0));
        for Octave { grid, weight } in &self.octaves {
            tile.octave(
                simd,
                (self.basis, grid),
                sums,
                #[inline(always)]
                |sum, value| *sum = fma(value, *weight, *sum),
            );
        }
    }

    /// Three sums of Perlin noise, whatever the basis, for about the cost of two.
    #[inline(always)]
    pub fn three_sums<S: Simd>(
        &self,
        simd: S,
        scratch: &Scratch<S>,
        at: &[Points<S>],
        sums: &mut [[S::f32s; 3]],
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let tile = &mut *scratch.0.borrow_mut();
                tile.fill(simd, at, &self.to_lattice);
                sums.fill([S::f32s::splat(simd, 0.0); 3]);
                for Octave { grid, weight } in &self.octaves {
                    tile.three(
                        simd,
                        grid,
                        sums,
                        #[inline(always)]
                        |sums, values| {
                            for axis in 0..3 {
                                sums[axis] = fma(values[axis], *weight, sums[axis]);
                            }
                        },
                    );
                }
            },
        );
    }

    /// A ridged multifractal (Musgrave, 1994), from 0 upwards: each octave is folded into crests,
    /// and is as strong as the ground under it is high, so peaks are rough and valleys smooth.
    #[inline(always)]
    pub fn ridges<S: Simd>(
        &self,
        simd: S,
        scratch: &Scratch<S>,
        at: &[Points<S>],
        heights: &mut [S::f32s],
    ) {
        const FOLD: f32 = 1.35;
        const FEEDBACK: f32 = 1.1;
        const VALLEY_ROUGHNESS: f32 = 0.22;
        simd.vectorize(
            #[inline(always)]
            || {
                let tile = &mut *scratch.0.borrow_mut();
                tile.fill(simd, at, &self.to_lattice);
                let zero = S::f32s::splat(simd, 0.0);
                let (mut all, mut total) = ([(zero, zero + 1.0); TILE], 0.0);
                for Octave { grid, weight } in &self.octaves {
                    total += weight;
                    tile.octave(
                        simd,
                        (self.basis, grid),
                        &mut all[..at.len()],
                        #[inline(always)]
                        |(sum, strength), value| {
                            let crest = fma(value.abs(), -FOLD, 1.0).max(0.0);
                            *sum = fma(crest * crest * *strength, *weight, *sum);
                            let relative = *sum * (1.0 / total);
                            *strength = fma(relative, FEEDBACK, VALLEY_ROUGHNESS).min(1.0);
                        },
                    );
                }
                for (height, (sum, _)) in heights.iter_mut().zip(&all) {
                    *height = *sum * 0.6;
                }
            },
        );
    }
}
