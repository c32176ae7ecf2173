//! Perlin noise: eight corner gradients, blended by the quintic of Perlin (2002).

use fearless_simd::prelude::*;

use super::grid::{Grid, gradient, gradient_dot};
use super::lanes::{Points, fma};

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

#[inline(always)]
pub(super) fn perlin<S: Simd>(simd: S, grid: &Grid, at: &Points<S>) -> S::f32s {
    let (x, y, z) = (grid.place(simd, at, 0), grid.place(simd, at, 1), grid.place(simd, at, 2));
    let (u, v, w) = (fade::<S>(x.fraction), fade::<S>(y.fraction), fade::<S>(z.fraction));
    let dx = [x.fraction, x.fraction - 1.0];
    let dy = [y.fraction, y.fraction - 1.0];
    let dz = [z.fraction, z.fraction - 1.0];

    let mut faces = [S::f32s::splat(simd, 0.0); 2];
    for k in 0..2 {
        let mut edges = faces;
        for j in 0..2 {
            let key = y.keys[j] ^ z.keys[k];
            let lower = gradient_dot(simd, key ^ x.keys[0], dx[0], dy[j], dz[k]);
            let upper = gradient_dot(simd, key ^ x.keys[1], dx[1], dy[j], dz[k]);
            edges[j] = lerp::<S>(lower, upper, u);
        }
        faces[k] = lerp::<S>(edges[0], edges[1], v);
    }
    lerp::<S>(faces[0], faces[1], w) * GAIN
}

/// Three noises from one lattice: each reads a corner's gradient with its axes in another order.
#[inline(always)]
pub(super) fn three<S: Simd>(simd: S, grid: &Grid, at: &Points<S>) -> [S::f32s; 3] {
    let (x, y, z) = (grid.place(simd, at, 0), grid.place(simd, at, 1), grid.place(simd, at, 2));
    let (u, v, w) = (fade::<S>(x.fraction), fade::<S>(y.fraction), fade::<S>(z.fraction));
    let dx = [x.fraction, x.fraction - 1.0];
    let dy = [y.fraction, y.fraction - 1.0];
    let dz = [z.fraction, z.fraction - 1.0];
    let (us, vs, ws) = ([-u + 1.0, u], [-v + 1.0, v], [(-w + 1.0) * GAIN, w * GAIN]);

    let mut sums = [S::f32s::splat(simd, 0.0); 3];
    for k in 0..2 {
        for j in 0..2 {
            let (key, share) = (y.keys[j] ^ z.keys[k], vs[j] * ws[k]);
            for i in 0..2 {
                let ([a, b, c], share) = (gradient(simd, key ^ x.keys[i]), us[i] * share);
                let (x, y, z) = (dx[i] * share, dy[j] * share, dz[k] * share);
                sums[0] = fma(c, z, fma(b, y, fma(a, x, sums[0])));
                sums[1] = fma(a, z, fma(c, y, fma(b, x, sums[1])));
                sums[2] = fma(b, z, fma(a, y, fma(c, x, sums[2])));
            }
        }
    }
    sums
}
