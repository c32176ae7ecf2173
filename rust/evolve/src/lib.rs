//! Worlds of strange shape, after Bollati's "Evolving Planets" (2025).
//!
//! A [`Shape`] is a closed spline of unit mean radius. An [`Evolution`] breeds shapes whose own gravity
//! is as far as it can be from pointing into the ground.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/mutate.rs")]
//! ```

mod descent;
pub mod evolution;
pub mod fitness;
mod grid;
mod ground;
pub mod intersection;
pub mod soundness;
mod spline;
mod terraform;
mod tree;

pub use evolution::{Ending, Evolution, Settings, Stats};
pub use fitness::{Fitness, Report, Survey};
pub use grid::{Grid, Mesh};
pub use ground::Ground;
pub use spline::{Frame, Shape, ShapeError};
pub use terraform::Bump;
pub use tree::Tree;
