//! The field of far sources near a centre, as a Taylor series of Σ m / r to the fourth order.
//!
//! Its derivatives are those of m (d² + ε²)^-1/2, so they hold with Plummer softening too.

use fearless_simd::prelude::*;
use glam::DVec3;

use crate::force::lanes::{self, Frame, Points};
use crate::force::precise::Quantity;
use crate::force::sorted::Sorted;

const ORDER: usize = 4;
const TERMS: usize = 35;

/// Where the derivative of these orders in x, y and z is kept.
const fn term([x, y, z]: [usize; 3]) -> usize {
    let (all, rest) = (x + y + z, y + z);
    all * (all + 1) * (all + 2) / 6 + rest * (rest + 1) / 2 + z
}

/// As [`term`], with the orders given along `axis` and the two after it.
const fn turned(axis: usize, orders: [usize; 3]) -> usize {
    term([orders[(3 - axis) % 3], orders[(4 - axis) % 3], orders[(5 - axis) % 3]])
}

/// The terms along each line of the table that runs along each axis, and how many there are.
const LINES: [[([usize; ORDER + 1], usize); 10]; 3] = {
    let mut lines = [[([0; ORDER + 1], 0); 10]; 3];
    let mut index = 0;
    while index < 3 * 16 * 5 {
        let (axis, first, second, along) = (index / 80, index / 20 % 4, index / 5 % 4, index % 5);
        let across = first + second;
        if across < ORDER && along + across <= ORDER {
            let line = &mut lines[axis][across * (across + 1) / 2 + second];
            line.0[along] = turned(axis, [along, first, second]);
            line.1 = along + 1;
        }
        index += 1;
    }
    lines
};

#[derive(Clone)]
pub struct Local {
    centre: DVec3,
    derivatives: [f64; TERMS],
}

impl Local {
    pub const ZERO: Self = Self { centre: DVec3::ZERO, derivatives: [0.0; TERMS] };

    pub fn pull_at_centre(&self) -> DVec3 {
        DVec3::from_slice(&self.derivatives[1..4])
    }

    /// The same series about another centre.
    #[inline(always)]
    pub fn moved_to(&self, centre: DVec3) -> Self {
        let (mut derivatives, step) = (self.derivatives, centre - self.centre);
        macro_rules! shift {
            ($axis:literal: $($line:literal)*) => {
                let powers = [step[$axis], step[$axis] / 2.0, step[$axis] / 3.0, step[$axis] / 4.0];
                $(
                    let (terms, count) = LINES[$axis][$line];
                    for low in 0..count - 1 {
                        let mut sum = derivatives[terms[count - 1]];
                        for order in (low..count - 1).rev() {
                            sum = derivatives[terms[order]] + sum * powers[order - low];
                        }
                        derivatives[terms[low]] = sum;
                    }
                )*
            };
        }
        shift!(0: 0 1 2 3 4 5 6 7 8 9);
        shift!(1: 0 1 2 3 4 5 6 7 8 9);
        shift!(2: 0 1 2 3 4 5 6 7 8 9);
        Self { centre, derivatives }
    }

    /// Adds `sources`, which are offsets in a `frame` with the same centre.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, frame: &Frame, softening: f64, sources: &mut Points) {
        let zero = S::f32s::splat(simd, 0.0);
        let (mut sums, softness) = ([zero; TERMS], zero + frame.softness(softening));
        for [x, y, z, mass] in lanes::vectors::<S>(sources.padded::<S>(0)) {
            let d = [
                S::f32s::from_slice(simd, x),
                S::f32s::from_slice(simd, y),
                S::f32s::from_slice(simd, z),
            ];
            let squares = [d[0] * d[0], d[1] * d[1], d[2] * d[2]];
            let square = squares[0] + squares[1] + (squares[2] + softness);
            let estimate = lanes::estimate_inverse_root(simd, square);
            let root = estimate * (square * estimate).mul_add(estimate * -0.5, 1.5);
            let inverse = root * root;
            // g[n] = (2n - 1)!! m / r^(2n + 1)
            let g0 = S::f32s::from_slice(simd, mass) * root;
            let g1 = g0 * inverse;
            let g2 = g1 * (inverse * 3.0);
            let g3 = g2 * (inverse * 5.0);
            let g4 = g3 * (inverse * 7.0);
            sums[0] += g0;
            sums[term([1, 1, 1])] = (g3 * d[0]).mul_add(d[1] * d[2], sums[term([1, 1, 1])]);
            macro_rules! along {
                ($a:literal, $b:literal, $c:literal) => {
                    let (aa, bb) = (squares[$a], squares[$b]);
                    let (ab, bc, ca) = (d[$a] * d[$b], d[$b] * d[$c], d[$c] * d[$a]);
                    let (third, fourth) = (g3.mul_sub(aa, g2), g4.mul_sub(aa, g3));
                    let odd = fourth - (g3 + g3);
                    for (orders, factor, other) in [
                        (const { turned($a, [1, 0, 0]) }, g1, d[$a]),
                        (const { turned($a, [1, 1, 0]) }, g2, ab),
                        (const { turned($a, [3, 0, 0]) }, third - (g2 + g2), d[$a]),
                        (const { turned($a, [2, 1, 0]) }, third, d[$b]),
                        (const { turned($a, [2, 0, 1]) }, third, d[$c]),
                        (const { turned($a, [3, 1, 0]) }, odd, ab),
                        (const { turned($a, [3, 0, 1]) }, odd, ca),
                        (const { turned($a, [2, 1, 1]) }, fourth, bc),
                    ] {
                        sums[orders] = factor.mul_add(other, sums[orders]);
                    }
                    sums[const { turned($a, [2, 0, 0]) }] += g2.mul_sub(aa, g1);
                    sums[const { turned($a, [2, 2, 0]) }] += fourth.mul_sub(bb, third);
                    sums[const { turned($a, [4, 0, 0]) }] += odd.mul_sub(aa, third * 3.0);
                };
            }
            along!(0, 1, 2);
            along!(1, 2, 0);
            along!(2, 0, 1);
        }
        let mut scale = 1.0;
        for order in 0..=ORDER {
            scale *= frame.per_metre;
            let terms = term([order, 0, 0])..term([order + 1, 0, 0]);
            for (derivative, sum) in self.derivatives[terms.clone()].iter_mut().zip(&sums[terms]) {
                *derivative += f64::from(sum.reduce_sum()) * scale;
            }
        }
    }

    /// Adds the series' value at the bodies from `first` on to `out`.
    #[inline(always)]
    pub fn evaluate<S: Simd>(
        &self,
        simd: S,
        quantity: Quantity,
        bodies: &Sorted,
        first: usize,
        out: &mut [DVec3],
    ) {
        if quantity == Quantity::Depth {
            for (place, out) in (first..).zip(out) {
                out.x += self.depth_at(bodies.position(place));
            }
            return;
        }
        let width = S::f64s::LEN;
        for (start, out) in (first..).step_by(width).zip(out.chunks_mut(width)) {
            let mut d = [S::f64s::splat(simd, 0.0); 3];
            for (axis, offset) in d.iter_mut().enumerate() {
                *offset = S::f64s::from_slice(simd, &bodies.axes[axis][start..start + width])
                    - self.centre[axis];
            }
            let [x, y, z] = d;
            let [xx, yy, zz] = [x * x * 0.5, y * y * 0.5, z * z * 0.5];
            let third = 1.0 / 3.0;
            let mut sums = [1, 2, 3].map(|index| S::f64s::splat(simd, self.derivatives[index]));
            macro_rules! add {
                ($($x:literal $y:literal $z:literal: $power:expr),*) => {$(
                    let power = $power;
                    sums[0] = power.mul_add(self.derivatives[const { term([$x + 1, $y, $z]) }], sums[0]);
                    sums[1] = power.mul_add(self.derivatives[const { term([$x, $y + 1, $z]) }], sums[1]);
                    sums[2] = power.mul_add(self.derivatives[const { term([$x, $y, $z + 1]) }], sums[2]);
                )*};
            }
            add!(1 0 0: x, 0 1 0: y, 0 0 1: z);
            add!(2 0 0: xx, 0 2 0: yy, 0 0 2: zz, 1 1 0: x * y, 0 1 1: y * z, 1 0 1: x * z);
            add!(3 0 0: xx * x * third, 0 3 0: yy * y * third, 0 0 3: zz * z * third, 1 1 1: x * y * z);
            add!(2 1 0: xx * y, 2 0 1: xx * z, 1 2 0: yy * x, 0 2 1: yy * z, 1 0 2: zz * x, 0 1 2: zz * y);
            for (lane, out) in out.iter_mut().enumerate() {
                *out += DVec3::new(sums[0][lane], sums[1][lane], sums[2][lane]);
            }
        }
    }

    #[inline(never)]
    fn depth_at(&self, point: DVec3) -> f64 {
        self.moved_to(point).derivatives[0]
    }
}
