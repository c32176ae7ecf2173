//! Workloads that the criterion benches and the scoreboard share. Each gives Starloom and its
//! peer the same input and the same number of threads.

pub mod evolve;
pub mod gravity;
pub mod terrain;

/// One piece of work, done two ways. Each closure returns something that depends on all of it.
pub struct Contest {
    pub name: &'static str,
    pub workload: String,
    pub ours: Box<dyn FnMut() -> usize>,
    pub peer_name: &'static str,
    pub peer: Box<dyn FnMut() -> usize>,
}
