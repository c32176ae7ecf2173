//! One folder for each node, with the classes that belong to it.
//!
//! A node may import another, as long as that makes no cycle. Where it would, it asks the registry
//! for a role instead.

mod anchor;
mod crowd;
mod evolved;
mod galaxy;
mod gravity;
mod origin;
pub mod planet;
mod sky;
mod system;
mod viewer;
