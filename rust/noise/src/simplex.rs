//! Simplex noise: the four corners of a tetrahedron, each fading to nothing at radius² 0.5.

use fearless_simd::prelude::*;
use glam::DMat3;

use super::grid::{Place, gradient_dot};
use super::lanes::fma;

/// Brings the standard deviation to 0.3.
const GAIN: f32 = 10.1;
/// Stretches the lattice so that features are as wide as those of Perlin noise.
const WIDTH: f64 = 0.62;
const UNSKEW: f32 = 1.0 / 6.0;

/// Adds a third of `x + y + z` to each axis, which turns the tetrahedra into sixths of cubes.
pub(super) const SKEW: DMat3 = {
    let (own, other) = (WIDTH * 4.0 / 3.0, WIDTH / 3.0);
    DMat3::from_cols_array(&[own, other, other, other, own, other, other, other, own])
};

/// The contribution of the corner that is `rank` steps from the cell's origin, along `steps`.
#[inline(always)]
fn corner<S: Simd>(
    simd: S,
    places: &[Place<S>; 3],
    offsets: &[S::f32s; 3],
    steps: [S::mask32s; 3],
    rank: f32,
) -> S::f32s {
    let mut key = S::u32s::splat(simd, 0);
    let mut to = *offsets;
    for axis in 0..3 {
        key ^= steps[axis].select(places[axis].keys[1], places[axis].keys[0]);
        let back = S::f32s::splat(simd, rank * UNSKEW);
        to[axis] += steps[axis].select(back - 1.0, back);
    }
    let [x, y, z] = to;
    let falloff = fma(-z, z, fma(-y, y, fma(-x, x, 0.5))).max(0.0);
    let squared = falloff * falloff;
    squared * squared * gradient_dot(simd, key, x, y, z)
}

#[inline(always)]
pub(super) fn simplex<S: Simd>(simd: S, places: &[Place<S>; 3]) -> S::f32s {
    let (x, y, z) = (places[0].fraction, places[1].fraction, places[2].fraction);
    let unskew = (x + y + z) * UNSKEW;
    let offsets = [x - unskew, y - unskew, z - unskew];

    let (xy, yz, xz) = (x.simd_ge(y), y.simd_ge(z), x.simd_ge(z));
    let largest = [xy & xz, !xy & yz, !(xz | yz)];
    let two_largest = [xy | xz, !xy | yz, !(xz & yz)];
    let (none, all) = (S::mask32s::splat(simd, false), S::mask32s::splat(simd, true));
    let sum = corner(simd, places, &offsets, [none; 3], 0.0)
        + corner(simd, places, &offsets, largest, 1.0)
        + corner(simd, places, &offsets, two_largest, 2.0)
        + corner(simd, places, &offsets, [all; 3], 3.0);
    sum * GAIN
}
