//! A planet's ground, from a seed to triangles, with no engine.
//!
//! [`Recipe`] → [`Field`] → [`Lattice`], which adds caves and edits → [`Chunk`]. An
//! [`octree::Streamer`] keeps a closed set of chunks around viewers, and a
//! [`colliders::TileStreamer`] keeps small patches under bodies.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/chunk.rs")]
//! ```

pub mod caves;
pub mod chunk;
pub mod colliders;
pub mod cover;
pub mod culling;
pub mod detail;
pub mod export;
pub mod field;
pub mod footing;
pub mod lattice;
pub mod marks;
pub mod mesh;
pub mod octree;
pub mod palette;
pub mod presets;
pub mod recipe;
pub mod views;
pub mod whole;

pub use chunk::{Chunk, ChunkKey};
pub use field::Field;
pub use lattice::Lattice;
pub use presets::Preset;
pub use recipe::{Biome, Layer, LayerKind, Recipe, RecipeError};
pub use starloom_simd::{SimdLevel, simd_levels};
