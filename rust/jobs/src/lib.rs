//! The worker pool: priorities, cancellation and results.
//!
//! A frame may never wait for work, and work that nobody wants any more should not run. So a
//! [`Task`] is polled, and dropping it cancels its job.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/pool.rs")]
//! ```

mod compute_pool;
mod pool;
mod task;

pub use compute_pool::{ComputeHandle, ComputePool};
/// Their names in the first release.
pub use compute_pool::{ComputeHandle as CrewHandle, ComputePool as Crew};
pub use pool::{Pool, Priority, Spawner};
pub use task::{JobFailed, Task};
