//! Point masses in `f32` lanes, and the pull of a list of them.
//!
//! Lanes hold offsets from a nearby centre, in units of about the size of what is being pulled.
//! So nothing overflows, and it does not matter how far from the origin the bodies are.

use std::ops::Range;

use fearless_simd::{f32x8, f64x4, mask32x8, prelude::*};
use glam::{DVec3, Vec3};

use super::sorted::Sorted;

/// Offsets are good to 2^-24 units. Between points nearer than this, 2^-12, that is too coarse.
pub const CLOSEST: f32 = 1.0 / 4096.0;
/// The least softening, 2^-21. It keeps a body's pull on itself at zero instead of NaN.
const FLOOR: f32 = CLOSEST / 512.0;
/// Where lanes with no body in them are.
const NOWHERE: f32 = 4096.0;

/// The processor's estimate of 1 / √x: 12 bits or better.
#[inline(always)]
pub fn estimate_inverse_root<S: Simd>(simd: S, value: S::f32s) -> S::f32s {
    #[cfg(target_arch = "x86_64")]
    macro_rules! try_level {
        ($as_level:ident, $level:ident, $vector:ident, $raw:ident, |$x:ident| $body:expr) => {
            if let Some(token) = simd.level().$as_level()
                && S::f32s::LEN == fearless_simd::$vector::<S>::LEN
            {
                fearless_simd::kernel!(
                    #[inline(always)]
                    fn estimate(_token: $level, $x: $raw) -> $raw {
                        $body
                    }
                );
                let lanes = fearless_simd::$vector::from_slice(token, value.as_slice());
                let roots: fearless_simd::$vector<_> =
                    estimate(token, lanes.into()).simd_into(token);
                return S::f32s::from_slice(simd, roots.as_slice());
            }
        };
    }
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;
        try_level!(as_avx512, Avx512, f32x16, __m512, |x| _mm512_rsqrt14_ps(x));
        try_level!(as_avx2, Avx2, f32x8, __m256, |x| _mm256_rsqrt_ps(x));
        try_level!(as_sse2, Sse2, f32x4, __m128, |x| _mm_rsqrt_ps(x));
    }
    S::f32s::splat(simd, 1.0) / value.sqrt()
}

/// `square` to the power of -3/2, to 12 bits. With `REFINE`, 2/3 of it, to 21 bits, by one step of
/// Newton's method.
#[inline(always)]
pub fn inverse_cube<S: Simd, const REFINE: bool>(simd: S, square: S::f32s) -> S::f32s {
    if REFINE {
        let root = estimate_inverse_root(simd, square);
        root * root * root * (-square).mul_add(root * root, 5.0 / 3.0)
    } else {
        estimate_inverse_root(simd, square * square * square)
    }
}

/// From `at` to one vector of points.
#[inline(always)]
pub fn offsets<S: Simd>(simd: S, [x, y, z, _]: [&[f32]; 4], at: Vec3) -> [S::f32s; 3] {
    [
        S::f32s::from_slice(simd, x) - at.x,
        S::f32s::from_slice(simd, y) - at.y,
        S::f32s::from_slice(simd, z) - at.z,
    ]
}

#[inline(always)]
pub fn square<S: Simd>([x, y, z]: [S::f32s; 3], softness: S::f32s) -> S::f32s {
    x.mul_add(x, y.mul_add(y, z.mul_add(z, softness)))
}

/// A centre and a unit of length.
#[derive(Clone, Copy)]
pub struct Frame {
    pub centre: DVec3,
    pub per_metre: f64,
}

impl Frame {
    #[inline(always)]
    pub fn offset(&self, point: DVec3) -> Vec3 {
        ((point - self.centre) * self.per_metre).as_vec3()
    }

    /// Of the first eight `coordinates` along `axis`.
    #[inline(always)]
    pub fn offsets<S: Simd>(&self, simd: S, axis: usize, coordinates: &[f64]) -> f32x8<S> {
        let low = (f64x4::from_slice(simd, &coordinates[..4]) - self.centre[axis]) * self.per_metre;
        let high =
            (f64x4::from_slice(simd, &coordinates[4..8]) - self.centre[axis]) * self.per_metre;
        simd.narrow_f64x4(low, high)
    }

    /// The square of `softening`, in units.
    pub fn softness(&self, softening: f64) -> f32 {
        ((softening * self.per_metre) as f32).max(FLOOR).powi(2)
    }
}

/// A list of point masses: x, y, z and mass.
#[derive(Default)]
pub struct Points {
    columns: [Vec<f32>; 4],
    count: usize,
}

impl Points {
    pub fn clear(&mut self) {
        self.count = 0;
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn get(&self, index: usize) -> (Vec3, f32) {
        let [x, y, z, mass] = self.columns.each_ref().map(|column| column[index]);
        (Vec3::new(x, y, z), mass)
    }

    #[cold]
    fn grow(&mut self) {
        self.columns.iter_mut().for_each(|column| column.resize(2 * self.count + 1024, 0.0));
    }

    /// Keeps the first `count` lanes.
    #[inline(always)]
    fn push<S: Simd>(&mut self, vectors: [f32x8<S>; 4], count: usize) {
        if self.count + 8 > self.columns[0].len() {
            self.grow();
        }
        let start = self.count;
        for (column, vector) in self.columns.iter_mut().zip(vectors) {
            vector.store_slice(&mut column[start..start + 8]);
        }
        self.count = start + count;
    }

    /// Adds the lanes whose bit is set in `chosen`.
    #[inline(always)]
    pub fn push_chosen<S: Simd>(&mut self, simd: S, [x, y, z, mass]: [f32x8<S>; 4], chosen: u8) {
        let mask = mask32x8::from_bitmask(simd, chosen.into());
        let packed = [x.compress(mask), y.compress(mask), z.compress(mask), mass.compress(mask)];
        self.push(packed, chosen.count_ones() as usize);
    }

    #[inline(always)]
    pub fn push_bodies<S: Simd>(
        &mut self,
        simd: S,
        frame: &Frame,
        bodies: &Sorted,
        range: Range<usize>,
    ) {
        let mut start = range.start;
        while start < range.end {
            let eight = start..start + 8;
            let vectors = [
                frame.offsets(simd, 0, &bodies.axes[0][eight.clone()]),
                frame.offsets(simd, 1, &bodies.axes[1][eight.clone()]),
                frame.offsets(simd, 2, &bodies.axes[2][eight.clone()]),
                f32x8::from_slice(simd, &bodies.masses[eight]),
            ];
            self.push(vectors, (range.end - start).min(8));
            start += 8;
        }
    }

    /// The columns, filled up with massless points to whole vectors, and `extra` more.
    #[inline(always)]
    pub fn padded<S: Simd>(&mut self, extra: usize) -> [&[f32]; 4] {
        let filling = (1 + extra) * S::f32s::LEN;
        if self.count + filling > self.columns[0].len() {
            self.grow();
        }
        for (column, value) in self.columns.iter_mut().zip([NOWHERE, 0.0, 0.0, 0.0]) {
            column[self.count..self.count + filling].fill(value);
        }
        let (end, [x, y, z, mass]) =
            (self.count.next_multiple_of(S::f32s::LEN) + extra * S::f32s::LEN, &self.columns);
        [&x[..end], &y[..end], &z[..end], &mass[..end]]
    }
}

/// One vector after another from each of four columns.
#[inline(always)]
pub fn vectors<S: Simd>(columns: [&[f32]; 4]) -> impl Iterator<Item = [&[f32]; 4]> {
    let [x, y, z, mass] = columns;
    let width = S::f32s::LEN;
    let zipped = x.chunks_exact(width).zip(y.chunks_exact(width)).zip(z.chunks_exact(width));
    zipped.zip(mass.chunks_exact(width)).map(|(((x, y), z), mass)| [x, y, z, mass])
}

/// Bodies that a list of points pulls on.
pub struct Pulled<'a> {
    pub bodies: &'a Sorted,
    pub range: Range<usize>,
    pub frame: Frame,
    pub softening: f64,
    /// Whether each of them is in the list itself.
    pub are_listed: bool,
}

impl Pulled<'_> {
    /// Writes the accelerations to `out`. Returns false if a point was too close for them to count.
    #[inline(always)]
    pub fn pull<S: Simd, const REFINE: bool>(
        &self,
        simd: S,
        points: &mut Points,
        out: &mut [DVec3],
    ) -> bool {
        let (columns, zero) = (points.padded::<S>(0), S::f32s::splat(simd, 0.0));
        let softness = S::f32s::splat(simd, self.frame.softness(self.softening));
        let factor = self.frame.per_metre.powi(2) * if REFINE { 1.5 } else { 1.0 };
        let own =
            if self.are_listed { estimate_inverse_root(simd, softness)[0].powi(2) } else { 0.0 };
        let (limit, mut is_crowded) = (own + 1.0 / (CLOSEST * CLOSEST), false);
        for (place, out) in self.range.clone().zip(out) {
            let at = self.frame.offset(self.bodies.position(place));
            // The acceleration, and Σ 1 / r², which a close point stands out in.
            let (mut sums, mut crowding) = ([zero; 3], zero);
            for vector in vectors::<S>(columns) {
                let (offsets, mass) =
                    (offsets(simd, vector, at), S::f32s::from_slice(simd, vector[3]));
                let square = square::<S>(offsets, softness);
                let root = estimate_inverse_root(simd, square);
                let weight = if REFINE {
                    inverse_cube::<S, true>(simd, square) * mass
                } else {
                    root * root * (root * mass)
                };
                for axis in 0..3 {
                    sums[axis] = weight.mul_add(offsets[axis], sums[axis]);
                }
                crowding += root * root;
            }
            let [x, y, z] = sums;
            *out = Vec3::new(x.reduce_sum(), y.reduce_sum(), z.reduce_sum()).as_dvec3() * factor;
            is_crowded |= crowding.reduce_sum() > limit;
        }
        !is_crowded || softness[0] >= CLOSEST * CLOSEST
    }
}
