//! N-body gravity, with no engine: forces, motion, orbits and moving frames.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/year.rs")]
//! ```

pub mod bodies;
mod bounds;
pub mod fall;
pub mod force;
mod fork;
pub mod frames;
pub mod kepler;
pub mod morton;
pub mod motion;
pub mod playback;
pub mod polyhedron;
pub mod sets;
pub mod trajectory;

pub use bodies::{Bodies, Body, BodyId, GravityError};
pub use bounds::Bounds;
pub use force::{G, Law, Method, Solver};
pub use motion::{Integrator, Merger, Rules, World};
