//! Save files: planets' edits and a game's small values, in one SQLite file.
//!
//! A [`Save`] is an open file with a thread that writes to it. A [`EditLog`] keeps one planet's edits,
//! in memory and in a save. Nothing leaves memory until it is durable, and no failure changes a file.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/save.rs")]
//! ```

mod edit_log;
mod error;
mod file;
mod handle;
mod header;
mod membership;
mod outbox;
mod save;
mod schema;
mod shared;
mod tables;

/// Its name in the first release.
pub use edit_log::EditLog as Ledger;
pub use edit_log::{Address, EditLog, Terrain};
pub use error::{Cause, SaveError};
pub use save::{Save, close_all};
pub use schema::FORMAT;
