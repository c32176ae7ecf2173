//! Threads that share one large computation, where a [`crate::Pool`] runs many small ones.
//!
//! They are apart from the pool so that a step of a million bodies never holds up the ground.

use std::sync::{Arc, Weak};
use std::thread::JoinHandle;

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::Task;

/// Owns the threads. Dropping it joins them, once their jobs have ended.
pub struct ComputePool {
    pool: Option<Arc<ThreadPool>>,
    threads: Vec<JoinHandle<()>>,
}

/// Lends a compute pool's threads without keeping them alive. The default has none.
#[derive(Clone, Default)]
pub struct ComputeHandle(Weak<ThreadPool>);

impl ComputePool {
    /// Starts `count` threads, and at least one.
    pub fn new(count: usize) -> Result<Self, ThreadPoolBuildError> {
        let mut threads = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(count.max(1)).spawn_handler(|thread| {
            let named =
                std::thread::Builder::new().name(format!("starloom-calc{}", thread.index()));
            threads.push(named.spawn(|| thread.run())?);
            Ok(())
        });
        Ok(Self { pool: Some(Arc::new(builder.build()?)), threads })
    }

    pub fn handle(&self) -> ComputeHandle {
        ComputeHandle(self.pool.as_ref().map(Arc::downgrade).unwrap_or_default())
    }
}

impl Drop for ComputePool {
    fn drop(&mut self) {
        self.pool = None;
        // Jobs catch their own panics, so there is nothing to report.
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl ComputeHandle {
    /// `None` once the threads are gone, or if there never were any.
    pub fn pool(&self) -> Option<Arc<ThreadPool>> {
        self.0.upgrade()
    }

    /// With no threads, `work` is done at once.
    pub fn spawn<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Task<T> {
        let (task, run) = Task::new(work);
        match self.pool() {
            Some(pool) => pool.spawn_fifo(run),
            None => run(),
        }
        task
    }
}
