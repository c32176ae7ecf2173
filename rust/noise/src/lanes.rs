//! `f64` points, as many at a time as the CPU has `f32` lanes.

use fearless_simd::prelude::*;
use glam::{DMat3, DVec3};

/// The most `f32` lanes of any instruction set.
pub const MAX_LANES: usize = 16;
/// Kernels take up to this many vectors at once. Short passes over them keep a CPU busier than one
/// long chain of dependent instructions does.
pub const TILE: usize = 16;

/// An `f64` has 53 significant bits. A grid's scale gets this many, and a coordinate the rest.
const SCALE_BITS: u32 = 13;

/// `scale`, cut so that its product with a coordinate from [`Points::turned`] is exact.
pub(crate) fn truncated(scale: f64) -> f64 {
    f64::from_bits(scale.to_bits() & (u64::MAX << (53 - SCALE_BITS)))
}

/// `a × b + c`, rounded once on every instruction set, in software where there is no such
/// instruction.
#[inline(always)]
pub fn fma<S: Simd, V: SimdFloat<S>>(a: V, b: impl SimdInto<V, S>, c: impl SimdInto<V, S>) -> V {
    a.mul_add_precise(b, c)
}

/// Rises smoothly from 0 to 1 as `t` does, and is flat outside.
#[inline(always)]
pub fn ease<S: Simd>(t: S::f32s) -> S::f32s {
    let t = t.max(0.0).min(1.0);
    t * t * fma(t, -2.0, 3.0)
}

/// The polynomial smooth minimum: `min(a, b)`, rounded where they are within `width`.
#[inline(always)]
pub fn smooth_min<S: Simd>(a: S::f32s, b: S::f32s, width: S::f32s) -> S::f32s {
    let overlap = (width - (a - b).abs()).max(0.0);
    a.min(b) - overlap * overlap / fma(width, 4.0, 1e-9)
}

/// `max(a, b)`, rounded as [`smooth_min`] is.
#[inline(always)]
pub fn smooth_max<S: Simd>(a: S::f32s, b: S::f32s, width: S::f32s) -> S::f32s {
    -smooth_min::<S>(-a, -b, width)
}

/// `axes[axis][half]`: two `f64` vectors fill one `f32` vector.
#[derive(Clone, Copy)]
pub struct Points<S: Simd> {
    pub axes: [[S::f64s; 2]; 3],
}

/// Points in a lattice's axes, from [`Points::turned`]. One half has the even lanes, and one the odd.
#[derive(Clone, Copy)]
pub struct Turned<S: Simd>(pub(crate) [[S::f64s; 2]; 3]);

impl<S: Simd> Turned<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self(Points::zero(simd).axes)
    }

    /// One coordinate as `f32`, with the lanes back in their order.
    #[inline(always)]
    pub fn rounded(&self, axis: usize) -> S::f32s {
        let [even, odd] = self.0[axis];
        even.zip_low(odd).narrow(even.zip_high(odd))
    }
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { axes: [[S::f64s::splat(simd, 0.0); 2]; 3] }
    }

    /// The points times `matrix`, cut to 40 significant bits: 8 µm at Earth's radius.
    #[inline(always)]
    pub fn turned(&self, matrix: &DMat3) -> Turned<S> {
        let [x, y, z] = self.axes;
        let mut axes = self.axes;
        for (axis, halves) in axes.iter_mut().enumerate() {
            let row = matrix.row(axis);
            for half in 0..2 {
                let exact = x[half] * row.x + y[half] * row.y + z[half] * row.z;
                halves[half] = S::f64s::from_bits(exact.to_bits() & (u64::MAX << SCALE_BITS));
            }
            *halves = [halves[0].unzip_low(halves[1]), halves[0].unzip_high(halves[1])];
        }
        Turned(axes)
    }

    /// Moves each point along one axis. The sum stays in `f64`.
    #[inline(always)]
    pub fn displace(&mut self, axis: usize, offset: S::f32s) {
        let (low, high) = offset.widen();
        self.axes[axis][0] += low;
        self.axes[axis][1] += high;
    }

    /// One by one, for what has no SIMD form. Those past the CPU's lanes are zero.
    #[inline(always)]
    pub fn unpacked(&self) -> [DVec3; MAX_LANES] {
        let mut points = [DVec3::ZERO; MAX_LANES];
        for (half, points) in points.chunks_exact_mut(S::f64s::LEN).take(2).enumerate() {
            let [x, y, z] = self.axes.map(|halves| halves[half]);
            for (lane, point) in points.iter_mut().enumerate() {
                *point = DVec3::new(x[lane], y[lane], z[lane]);
            }
        }
        points
    }

    /// The points moved onto the sphere of `radius_m`, and how far above it they were.
    #[inline(always)]
    pub fn on_sphere(&self, simd: S, radius_m: f64) -> (Self, S::f32s) {
        let [x, y, z] = self.axes;
        let mut axes = self.axes;
        let mut heights = x;
        for half in 0..2 {
            let length = (x[half] * x[half] + y[half] * y[half] + z[half] * z[half]).sqrt();
            let scale = S::f64s::splat(simd, radius_m) / length.max(1e-100);
            for halves in &mut axes {
                halves[half] *= scale;
            }
            heights[half] = length - radius_m;
        }
        (Self { axes }, heights[0].narrow(heights[1]))
    }
}

/// Points stored axis by axis, to be evaluated together.
#[derive(Clone, Debug, Default)]
pub struct PointBatch {
    /// Each block is filled with its first point, so a partial one holds only real points.
    blocks: Vec<[[f64; MAX_LANES]; 3]>,
    len: usize,
}

impl PointBatch {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.len = 0;
    }

    /// Its point, if it has exactly one.
    pub fn only(&self) -> Option<DVec3> {
        (self.len == 1).then(|| DVec3::from_array(self.blocks[0].map(|axis| axis[0])))
    }

    #[inline]
    pub fn push(&mut self, point: DVec3) {
        let lane = self.len % MAX_LANES;
        self.len += 1;
        match self.blocks.last_mut() {
            Some([x, y, z]) if lane > 0 => (x[lane], y[lane], z[lane]) = point.into(),
            _ => self.blocks.push(point.to_array().map(|value| [value; MAX_LANES])),
        }
    }

    /// Replaces `values` with what `kernel` writes for each point. It gets a [`TILE`] at a time.
    #[inline(always)]
    pub fn map<S: Simd>(
        &self,
        simd: S,
        values: &mut Vec<f32>,
        mut kernel: impl FnMut(&[Points<S>], &mut [S::f32s]),
    ) {
        let (lanes, half) = (S::f32s::LEN, S::f64s::LEN);
        values.resize(self.len.next_multiple_of(lanes), 0.0);
        let (mut tile, mut results) =
            ([Points::zero(simd); TILE], [S::f32s::splat(simd, 0.0); TILE]);
        for (first, out) in (0..).step_by(TILE).zip(values.chunks_mut(TILE * lanes)) {
            let count = out.len() / lanes;
            for (index, points) in (first..).zip(&mut tile[..count]) {
                let block = &self.blocks[index * lanes / MAX_LANES];
                let first = index * lanes % MAX_LANES;
                for (halves, source) in points.axes.iter_mut().zip(block) {
                    halves[0] = S::f64s::from_slice(simd, &source[first..first + half]);
                    halves[1] = S::f64s::from_slice(simd, &source[first + half..first + lanes]);
                }
            }
            kernel(&tile[..count], &mut results[..count]);
            for (result, out) in results.iter().zip(out.chunks_exact_mut(lanes)) {
                result.store_slice(out);
            }
        }
        values.truncate(self.len);
    }
}

impl FromIterator<DVec3> for PointBatch {
    fn from_iter<I: IntoIterator<Item = DVec3>>(points: I) -> Self {
        let mut batch = Self::default();
        points.into_iter().for_each(|point| batch.push(point));
        batch
    }
}
