//! Direct summation in `f64`.

use fearless_simd::prelude::*;
use glam::DVec3;

/// Points nearer than the root of this are one point, and exert no force on each other.
const SAME_POINT: f64 = 1e-120;

/// A point mass that pulls in `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    pub position: DVec3,
    pub mass: f64,
}

/// What is summed over the sources, with G = 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Acceleration,
    /// Σ m / r, in the x of each result.
    Depth,
}

impl Source {
    /// The acceleration at `point`, with G = 1 and Plummer softening.
    pub fn pull(&self, point: DVec3, softening: f64) -> DVec3 {
        let offset = self.position - point;
        let square = offset.length_squared() + softening * softening;
        if square > SAME_POINT {
            offset * (self.mass / (square * square.sqrt()))
        } else {
            DVec3::ZERO
        }
    }

    /// m / r at `point`.
    pub fn depth(&self, point: DVec3, softening: f64) -> f64 {
        let square = self.position.distance_squared(point) + softening * softening;
        if square > SAME_POINT { self.mass / square.sqrt() } else { 0.0 }
    }
}

/// Adds what `sources` give at `points` to `out`. A source at a point itself gives nothing.
#[inline(always)]
pub fn add<S: Simd>(
    simd: S,
    quantity: Quantity,
    sources: &[Source],
    softening: f64,
    points: &[DVec3],
    out: &mut [DVec3],
) {
    let zero = S::f64s::splat(simd, 0.0);
    for (points, out) in points.chunks(S::f64s::LEN).zip(out.chunks_mut(S::f64s::LEN)) {
        let (mut at, mut sum) = ([zero; 3], [zero; 3]);
        for lane in 0..S::f64s::LEN {
            let point = points[lane.min(points.len() - 1)];
            [at[0][lane], at[1][lane], at[2][lane]] = point.to_array();
        }
        for &Source { position, mass } in sources {
            let away = [at[0] - position.x, at[1] - position.y, at[2] - position.z];
            let plain = away[0].mul_add(away[0], away[1].mul_add(away[1], away[2] * away[2]));
            let (square, is_apart) = (plain + softening * softening, plain.simd_gt(SAME_POINT));
            if quantity == Quantity::Depth {
                sum[0] += is_apart.select(S::f64s::splat(simd, mass) / square.sqrt(), zero);
            } else {
                let weight = S::f64s::splat(simd, -mass) / (square * square.sqrt());
                let weight = is_apart.select(weight, zero);
                for axis in 0..3 {
                    sum[axis] = weight.mul_add(away[axis], sum[axis]);
                }
            }
        }
        for (lane, out) in out.iter_mut().enumerate() {
            *out += DVec3::new(sum[0][lane], sum[1][lane], sum[2][lane]);
        }
    }
}
