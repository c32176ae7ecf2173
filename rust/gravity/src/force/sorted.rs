//! A set of bodies in Morton order, as the `f32` kernels read it.

use std::ops::Range;

use fearless_simd::prelude::*;
use glam::DVec3;

use super::precise::Source;
use crate::bounds::Bounds;
use crate::fork::Fork;
use crate::morton::Order;

/// Masses are scaled to this sum, 2^56. It is as high as the kernels can take, which leaves the
/// most room for light bodies.
pub const TOTAL_MASS: f64 = (1u64 << 56) as f64;
/// A vector may be loaded from any body on.
const PADDING: usize = 16;
const PIECE: usize = 8192;

#[derive(Default)]
pub struct Sorted {
    pub order: Order,
    pub axes: [Vec<f64>; 3],
    pub masses: Vec<f32>,
    /// Bodies that were folded into another at the very same point, and that other.
    twins: Vec<(usize, usize)>,
}

impl Sorted {
    /// Takes the bodies whose mass is `wanted`, and multiplies their masses by `mass_scale`.
    pub fn fill(
        &mut self,
        fork: Fork,
        (masses, positions): (&[f64], &[DVec3]),
        wanted: impl Fn(f64) -> bool,
        mass_scale: f64,
    ) {
        let indices = &mut self.order.indices;
        indices.clear();
        indices.reserve_exact(masses.iter().filter(|&&mass| wanted(mass)).count());
        indices
            .extend((0..).zip(masses).filter(|&(_, &mass)| wanted(mass)).map(|(index, _)| index));
        self.order.sort(fork, positions);

        let count = self.len();
        let [x, y, z] = self.axes.each_mut().map(|axis| {
            axis.resize(count + PADDING, 0.0);
            axis.chunks_mut(PIECE)
        });
        self.masses.resize(count + PADDING, 0.0);
        let pieces = self.order.indices.chunks(PIECE).zip(self.masses.chunks_mut(PIECE));
        let pieces = pieces.zip(x.zip(y).zip(z));
        fork.only_if(count > PIECE).map(pieces, |((indices, scaled), ((x, y), z))| {
            for (place, &index) in indices.iter().enumerate() {
                [x[place], y[place], z[place]] = positions[index as usize].to_array();
                scaled[place] = (masses[index as usize] * mass_scale) as f32;
            }
        });
        self.fold_twins();
    }

    /// However many bodies share a point, they then cost as one.
    fn fold_twins(&mut self) {
        self.twins.clear();
        let is_twin =
            |sorted: &Self, a: usize, b: usize| sorted.axes.iter().all(|axis| axis[a] == axis[b]);
        let Some(first) = (1..self.len()).find(|&place| is_twin(self, place, place - 1)) else {
            return;
        };
        let mut last = first - 1;
        let mut mass = f64::from(self.masses[last]);
        for place in first..self.len() {
            let Order { indices, .. } = &self.order;
            if is_twin(self, place, last) {
                self.twins.push((indices[place] as usize, indices[last] as usize));
            } else {
                (last, mass) = (last + 1, 0.0);
                self.order.indices[last] = indices[place];
                self.order.depths[last] = self.order.depths[place];
                self.axes.iter_mut().for_each(|axis| axis[last] = axis[place]);
            }
            mass += f64::from(self.masses[place]);
            self.masses[last] = mass as f32;
        }
        self.order.indices.truncate(last + 1);
    }

    pub fn len(&self) -> usize {
        self.order.indices.len()
    }

    #[inline(always)]
    pub fn position(&self, place: usize) -> DVec3 {
        DVec3::new(self.axes[0][place], self.axes[1][place], self.axes[2][place])
    }

    #[inline(always)]
    pub fn source(&self, place: usize) -> Source {
        Source { position: self.position(place), mass: self.masses[place].into() }
    }

    /// `range` must not be empty.
    #[inline(always)]
    pub fn bounds<S: Simd>(&self, simd: S, range: Range<usize>) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        for axis in 0..3 {
            let values = &self.axes[axis][range.clone()];
            let mut low = S::f64s::splat(simd, values[0]);
            let mut high = low;
            let vectors = values.chunks_exact(S::f64s::LEN);
            for &value in vectors.remainder() {
                (low, high) = (low.min(value), high.max(value));
            }
            for vector in vectors {
                let vector = S::f64s::from_slice(simd, vector);
                (low, high) = (low.min(vector), high.max(vector));
            }
            (bounds.min[axis], bounds.max[axis]) = (low.reduce_min(), high.reduce_max());
        }
        bounds
    }

    /// Writes `results`, which are in sorted order, to the bodies that they belong to.
    pub fn scatter(&self, results: &[DVec3], factor: f64, out: &mut [DVec3]) {
        for (&index, &result) in self.order.indices.iter().zip(results) {
            out[index as usize] = result * factor;
        }
        self.twins.iter().for_each(|&(twin, other)| out[twin] = out[other]);
    }
}
