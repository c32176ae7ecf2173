//! Colours and mipmaps for generated textures.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/checker.rs")]
//! ```

pub mod color;
pub mod mipmaps;
