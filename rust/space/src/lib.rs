//! Exact positions, frames, seeds and hashes. Units are metres, kilograms and seconds.

pub mod depth;
pub mod horizon;
mod limit;
pub mod mipmaps;
pub mod quantity;
mod seed;
mod simd;
pub mod sphere;

pub use limit::{Limit, OutOfRange};
pub use seed::Seed;
pub use simd::{SimdLevel, simd_levels};
