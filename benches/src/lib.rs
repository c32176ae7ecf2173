//! Workloads that the criterion benches and the scoreboard share. Each runs on one thread, and
//! gives Starloom and its peer the same samples.

pub mod terrain;

/// One piece of work, done two ways. Each closure returns something that depends on all of it.
pub struct Contest {
    pub name: &'static str,
    pub workload: String,
    pub ours: Box<dyn FnMut() -> usize>,
    pub peer_name: &'static str,
    pub peer: Box<dyn FnMut() -> usize>,
}
