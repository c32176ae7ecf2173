//! Exact positions, frames, seeds and hashes. Units are metres, kilograms and seconds.

pub mod depth;
pub mod horizon;
mod limit;
mod seed;
pub mod sphere;

pub use limit::{Limit, OutOfRange};
pub use seed::Seed;
