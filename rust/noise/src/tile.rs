//! Up to `N` vectors of points, taken through one octave after another in short passes.

use fearless_simd::prelude::*;
use glam::DMat3;

use crate::grid::{Grid, Place};
use crate::lanes::{Points, Turned};
use crate::perlin::{self, Corners};
use crate::{Basis, simplex};

pub(crate) struct Tile<S: Simd, const N: usize> {
    count: usize,
    turned: [Turned<S>; N],
    /// Around them all.
    bounds: [[f64; 3]; 2],
    places: [[Place<S>; 3]; N],
    edges: [[S::f32s; 4]; N],
}

#[inline(always)]
fn fractions<S: Simd>([x, y, z]: &[Place<S>; 3]) -> [S::f32s; 3] {
    [x.fraction, y.fraction, z.fraction]
}

impl<S: Simd, const N: usize> Tile<S, N> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = S::f32s::splat(simd, 0.0);
        let place = Place { keys: [zero.to_bits(); 2], fraction: zero };
        let (turned, places, edges) = ([Turned::zero(simd); N], [[place; 3]; N], [[zero; 4]; N]);
        Self { count: 0, turned, bounds: [[0.0; 3]; 2], places, edges }
    }

    #[inline(always)]
    pub fn fill(&mut self, simd: S, points: &[Points<S>], to_lattice: &DMat3) {
        self.count = points.len().min(N);
        let mut min = [S::f64s::splat(simd, f64::MAX); 3];
        let mut max = [S::f64s::splat(simd, f64::MIN); 3];
        for (turned, points) in self.turned.iter_mut().zip(points) {
            *turned = points.turned(to_lattice);
            for (axis, [even, odd]) in turned.0.into_iter().enumerate() {
                (min[axis], max[axis]) =
                    (min[axis].min(even.min(odd)), max[axis].max(even.max(odd)));
            }
        }
        for axis in 0..3 {
            self.bounds[0][axis] = min[axis].reduce_min();
            self.bounds[1][axis] = max[axis].reduce_max();
        }
    }

    /// Places all points. If they share a cell, it returns that cell's gradients, and sets no keys.
    #[inline(always)]
    fn place(&mut self, simd: S, grid: &Grid, may_share: bool) -> Option<[[S::f32s; 3]; 8]> {
        let all = self.places.iter_mut().zip(&self.turned).take(self.count);
        if !(N > 1 && may_share && grid.holds(&self.bounds)) {
            for (places, turned) in all {
                *places = grid.places(simd, turned);
            }
            return None;
        }
        for (places, turned) in all {
            for (axis, place) in places.iter_mut().enumerate() {
                place.fraction = grid.place(simd, turned, axis).fraction;
            }
        }
        let first = grid.places(simd, &self.turned[0]);
        let mut gradients = [fractions(&first); 8];
        for (corner, gradient) in gradients.iter_mut().enumerate() {
            *gradient = Corners::Hashed(&first).gradient(simd, corner);
        }
        Some(gradients)
    }

    /// Hands `add` each of `sums` with the octave's value there.
    #[inline(always)]
    pub fn octave<T>(
        &mut self,
        simd: S,
        (basis, grid): (Basis, &Grid),
        sums: &mut [T],
        mut add: impl FnMut(&mut T, S::f32s),
    ) {
        let known = self.place(simd, grid, basis == Basis::Perlin);
        if basis == Basis::Simplex {
            for (sum, places) in sums.iter_mut().zip(&self.places) {
                add(sum, simplex::simplex(simd, places));
            }
            return;
        }
        let all = self.edges.iter_mut().zip(&self.places).take(self.count);
        if let Some(gradients) = &known {
            for (edges, places) in all {
                *edges = perlin::edges(simd, fractions(places), Corners::Known(gradients));
            }
        } else {
            for (edges, places) in all {
                *edges = perlin::edges(simd, fractions(places), Corners::Hashed(places));
            }
        }
        for ((sum, edges), places) in sums.iter_mut().zip(&self.edges).zip(&self.places) {
            add(sum, perlin::blend::<S>(*edges, fractions(places)));
        }
    }

    /// The same with [`perlin::three`].
    #[inline(always)]
    pub fn three<T>(
        &mut self,
        simd: S,
        grid: &Grid,
        sums: &mut [T],
        mut add: impl FnMut(&mut T, [S::f32s; 3]),
    ) {
        let known = self.place(simd, grid, true);
        let all = sums.iter_mut().zip(&self.places);
        if let Some(gradients) = &known {
            for (sum, places) in all {
                add(sum, perlin::three(simd, fractions(places), Corners::Known(gradients)));
            }
        } else {
            for (sum, places) in all {
                add(sum, perlin::three(simd, fractions(places), Corners::Hashed(places)));
            }
        }
    }
}
