//! Changes to a planet's ground, kept as the list of what was done.
//!
//! Changed voxels would cost memory by the cubic metre, and would need resampling for each level of
//! detail. An [`Edit`] is some thirty bytes whatever its size, and is a function of position that
//! every level reads alike. A [`Journal`] files edits by place, and hands out [`Edits`]: its state at
//! one moment, for workers to read.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/dig.rs")]
//! ```

mod block;
mod brush;
pub mod bytes;
pub mod cell;
mod edit;
mod error;
mod grid;
mod index;
mod journal;
mod paint;
mod recent;
mod snapshot;
mod stamp;

pub use block::Block;
pub use brush::{Brush, SIZE_M, Shape};
pub use bytes::Identity;
pub use edit::{Action, Edit, REACH_IN_RADII};
pub use error::EditError;
pub use grid::Memo;
pub use index::{Archive, Archived};
pub use journal::{Journal, Tier};
pub use paint::paint;
pub use snapshot::Edits;
pub use stamp::Stamp;
