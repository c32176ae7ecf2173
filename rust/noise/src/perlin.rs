//! Perlin noise: eight corner gradients, blended by the quintic of Perlin (2002).

use fearless_simd::prelude::*;

use super::grid::{Place, gradient};
use super::lanes::fma;

/// Brings the standard deviation to 0.3.
const GAIN: f32 = 0.192;

#[inline(always)]
fn fade<S: Simd>(t: S::f32s) -> S::f32s {
    t * t * t * fma(fma(t, 6.0, -15.0), t, 10.0)
}

#[inline(always)]
fn lerp<S: Simd>(from: S::f32s, to: S::f32s, t: S::f32s) -> S::f32s {
    fma(to - from, t, from)
}

/// Where a cell's gradients come from.
#[derive(Clone, Copy)]
pub(super) enum Corners<'a, S: Simd> {
    Hashed(&'a [Place<S>; 3]),
    /// All points are in one cell, as they are for the long octaves of near ground.
    Known(&'a [[S::f32s; 3]; 8]),
}

impl<S: Simd> Corners<'_, S> {
    /// Bits 0, 1 and 2 of `corner` are its x, y and z.
    #[inline(always)]
    pub fn gradient(self, simd: S, corner: usize) -> [S::f32s; 3] {
        match self {
            Self::Hashed([x, y, z]) => {
                gradient(simd, y.keys[corner >> 1 & 1] ^ z.keys[corner >> 2] ^ x.keys[corner & 1])
            }
            Self::Known(gradients) => gradients[corner],
        }
    }
}

/// The slope of each corner's plane times the offset from it, blended along x.
#[inline(always)]
pub(super) fn edges<S: Simd>(
    simd: S,
    [x, y, z]: [S::f32s; 3],
    corners: Corners<S>,
) -> [S::f32s; 4] {
    let (dx, dy, dz, u) = ([x, x - 1.0], [y, y - 1.0], [z, z - 1.0], fade::<S>(x));
    let mut edges = [x; 4];
    for (edge, blend) in edges.iter_mut().enumerate() {
        let mut ends = dx;
        for (i, end) in ends.iter_mut().enumerate() {
            let [a, b, c] = corners.gradient(simd, 2 * edge + i);
            *end = fma(c, dz[edge >> 1], fma(b, dy[edge & 1], a * dx[i]));
        }
        *blend = lerp::<S>(ends[0], ends[1], u);
    }
    edges
}

#[inline(always)]
pub(super) fn blend<S: Simd>([a, b, c, d]: [S::f32s; 4], [_, y, z]: [S::f32s; 3]) -> S::f32s {
    let v = fade::<S>(y);
    lerp::<S>(lerp::<S>(a, b, v), lerp::<S>(c, d, v), fade::<S>(z)) * GAIN
}

/// Three noises from one lattice: each reads a corner's gradient with its axes in another order.
#[inline(always)]
pub(super) fn three<S: Simd>(
    simd: S,
    [x, y, z]: [S::f32s; 3],
    corners: Corners<S>,
) -> [S::f32s; 3] {
    let (u, v, w) = (fade::<S>(x), fade::<S>(y), fade::<S>(z));
    let (dx, dy, dz) = ([x, x - 1.0], [y, y - 1.0], [z, z - 1.0]);
    let (us, vs, ws) = ([-u + 1.0, u], [-v + 1.0, v], [(-w + 1.0) * GAIN, w * GAIN]);

    let mut sums = [S::f32s::splat(simd, 0.0); 3];
    for k in 0..2 {
        for j in 0..2 {
            let share = vs[j] * ws[k];
            for i in 0..2 {
                let ([a, b, c], share) = (corners.gradient(simd, 4 * k + 2 * j + i), us[i] * share);
                let (x, y, z) = (dx[i] * share, dy[j] * share, dz[k] * share);
                sums[0] = fma(c, z, fma(b, y, fma(a, x, sums[0])));
                sums[1] = fma(a, z, fma(c, y, fma(b, x, sums[1])));
                sums[2] = fma(b, z, fma(a, y, fma(c, x, sums[2])));
            }
        }
    }
    sums
}
