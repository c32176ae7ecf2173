//! The cells of one octave: which cell holds a point, where in it, and each corner's gradient.

use fearless_simd::{prelude::*, u8x16};
use starloom_space::Seed;

use super::lanes::{Turned, fma, truncated};

/// Added to a smaller `f64`, this leaves that number's integer part in the low bits.
const INTEGER_MAGIC: f64 = (3u64 << 51) as f64;
/// One cell, in fixed point.
const ONE: u32 = 1 << 24;
/// From each `f64` of a block: the two bytes with its cell, twice, in both of its words.
const CELL_BYTES: [u8; 16] = [3, 4, 3, 4, 3, 4, 3, 4, 11, 12, 11, 12, 11, 12, 11, 12];
/// Hashes are two independent 16-bit halves, which multiply at twice the speed of one word.
const AXIS_MULTIPLIERS: [u32; 3] = [0x8da7_b343, 0xd8b5_386d, 0x6b1b_e59f];
const MIXER: u32 = 0x9e35_6c4b;

/// A coordinate becomes a fixed-point number: 24 bits of fraction, and 16 of cell, so the pattern
/// repeats after 65,536 cells. Points may be up to 2²⁷ cells from the origin.
#[derive(Clone, Debug)]
pub struct Grid {
    scale: f64,
    offsets: [f64; 3],
}

/// Where points lie along one axis.
#[derive(Clone, Copy)]
pub struct Place<S: Simd> {
    /// This axis's share of the hash, for the cell's lower and upper face.
    pub keys: [S::u32s; 2],
    /// In `[0, 1)`.
    pub fraction: S::f32s,
}

#[inline(always)]
fn halves<S: Simd>(simd: S, word: u32) -> S::u16s {
    S::u32s::splat(simd, word).bitcast()
}

impl Grid {
    /// The seed shifts the cells, so that no two octaves line up.
    pub fn new(seed: Seed, cell_m: f64) -> Self {
        Self {
            scale: truncated(f64::from(ONE) / cell_m),
            offsets: [0, 1, 2].map(|axis| INTEGER_MAGIC + (seed.child(axis).bits() >> 24) as f64),
        }
    }

    /// Whether these corners of a box, in the lattice's axes, are in one cell.
    #[inline(always)]
    pub(crate) fn holds(&self, [min, max]: &[[f64; 3]; 2]) -> bool {
        let cell = |at: f64, axis: usize| (at * self.scale + self.offsets[axis]).to_bits() >> 24;
        (0..3).all(|axis| cell(min[axis], axis) == cell(max[axis], axis))
    }

    /// A coordinate's product with the scale is exact, so it does not matter whether the CPU fuses
    /// the multiplication and the addition.
    #[inline(always)]
    pub fn place<S: Simd>(&self, simd: S, at: &Turned<S>, axis: usize) -> Place<S> {
        let [even, odd] = at.0[axis];
        let even = even.mul_add(self.scale, self.offsets[axis]).to_bits();
        let odd = odd.mul_add(self.scale, self.offsets[axis]).to_bits();
        let fraction: S::i32s = (merged::<S>(even, odd << 32) & (ONE - 1)).bitcast();

        let order = S::u8s::block_splat(u8x16::load_array(simd, CELL_BYTES));
        let cells = merged::<S>(
            even.swizzle_dyn_within_blocks(order),
            odd.swizzle_dyn_within_blocks(order),
        );
        let multiplier = halves(simd, AXIS_MULTIPLIERS[axis]);
        let lower = cells.bitcast::<S::u16s>() * multiplier;
        Place {
            keys: [lower.bitcast(), (lower + multiplier).bitcast()],
            fraction: S::f32s::float_from(fraction) * (1.0 / ONE as f32),
        }
    }

    /// [`Self::place`] along x, y and z.
    #[inline(always)]
    pub fn places<S: Simd>(&self, simd: S, at: &Turned<S>) -> [Place<S>; 3] {
        [self.place(simd, at, 0), self.place(simd, at, 1), self.place(simd, at, 2)]
    }
}

/// The lower words of `even`, between the upper ones of `odd`.
#[inline(always)]
fn merged<S: Simd>(even: S::u64s, odd: S::u64s) -> S::u32s {
    let lower = u64::from(u32::MAX);
    ((even & lower) | (odd & !lower)).bitcast()
}

/// The gradient of the corner whose three keys, XORed, are `key`.
///
/// Each byte of the hash keeps one random bit, and is made into the top byte of a float. So the
/// word, shifted by a byte at a time, reads as three numbers near ±3 or ±6: one of 16 gradients.
#[inline(always)]
pub(super) fn gradient<S: Simd>(simd: S, key: S::u32s) -> [S::f32s; 3] {
    let hash: S::u32s = (key.bitcast::<S::u16s>() * halves(simd, MIXER)).bitcast();
    let word = (hash & 0x8080_8080) | 0x4040_4040;
    [S::f32s::from_bits(word), S::f32s::from_bits(word << 8), S::f32s::from_bits(word << 16)]
}

/// The offset `(x, y, z)` times that gradient.
#[inline(always)]
pub(super) fn gradient_dot<S: Simd>(
    simd: S,
    key: S::u32s,
    x: S::f32s,
    y: S::f32s,
    z: S::f32s,
) -> S::f32s {
    let [gx, gy, gz] = gradient(simd, key);
    fma(gz, z, fma(gy, y, gx * x))
}
