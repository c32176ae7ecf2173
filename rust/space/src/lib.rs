//! Exact positions, frames, seeds and hashes. Units are metres, kilograms and seconds.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/seeds.rs")]
//! ```

pub mod color;
pub mod depth;
pub mod horizon;
mod limit;
pub mod mipmaps;
pub mod quantity;
mod seed;
mod shared;
mod simd;
pub mod sphere;

pub use limit::{Limit, OutOfRange};
pub use seed::Seed;
pub use shared::Shared;
pub use simd::{SimdLevel, simd_levels};

/// From 0 at `from` to 1 at `to`, level at both.
#[inline]
pub fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
