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

mod brush;
pub mod bytes;
pub mod cell;
mod edit;
mod grid;
mod journal;
mod paint;
mod snapshot;
mod stamp;

pub use brush::{Brush, SIZE_M, Shape};
pub use bytes::Identity;
pub use edit::{Action, Edit, EditError, REACH_IN_RADII};
pub use grid::{Block, Memo};
pub use journal::{Archive, Archived, Journal, Tier};
pub use paint::paint;
pub use snapshot::Edits;
pub use stamp::Stamp;
