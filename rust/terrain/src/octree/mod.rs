//! Which chunks to show, and how to get from one closed surface to the next.

mod focus;
mod mend;
mod speeds;
mod streamer;
mod tree;

pub use focus::{DETAIL, Focus, Viewer};
pub use speeds::SpeedMeter;
pub use streamer::{Step, Streamer};
pub use tree::{MAX_CHUNKS, Octree, Plan};
