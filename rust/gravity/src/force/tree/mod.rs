//! A Barnes-Hut octree with cell-to-cell expansions, whose cost grows about as the body count.

mod build;
mod local;
mod walk;

pub use build::{Block, build};
pub use walk::Walk;
