//! Where things are, and what they grow from: places on a sphere, horizons, depth, and the seeds
//! of a generator. Units are metres, kilograms and seconds.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/seeds.rs")]
//! ```

pub mod depth;
mod generator;
pub mod horizon;
pub mod pose;
mod seed;
pub mod sphere;

pub use generator::{Generator, UnknownGenerator};
pub use seed::Seed;

// Version 0.1 had these here. New code takes them from their own crates.
#[doc(no_inline)]
pub use {
    starloom_settings::{Limit, OutOfRange, Shared, quantity},
    starloom_simd::{SimdLevel, simd_levels},
    starloom_texture::{color, mipmaps},
};

/// From 0 at `from` to 1 at `to`, level at both.
#[inline]
pub fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
