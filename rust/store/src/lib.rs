//! Save files: planets' edits and a game's small values, in one SQLite file.
//!
//! A [`Save`] is an open file with a thread that writes to it. A [`Ledger`] keeps one planet's edits,
//! in memory and in a save. Nothing leaves memory until it is durable, and no failure changes a file.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/save.rs")]
//! ```

mod error;
mod file;
mod handle;
mod header;
mod ledger;
mod membership;
mod outbox;
mod save;
mod schema;
mod shared;
mod tables;

pub use error::{Cause, SaveError};
pub use ledger::{Address, Ledger, Terrain};
pub use save::{Save, close_all};
pub use schema::FORMAT;
