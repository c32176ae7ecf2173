//! Threads that run the most urgent job first.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use crate::Task;

/// Jobs of one priority run in the order of their arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Something is held still until it is done.
    Urgent,
    /// The viewer sees that it is missing.
    Visible,
    /// It improves what is already shown.
    Refinement,
}

#[derive(Default)]
struct Queue {
    jobs: BTreeMap<(Priority, u64), Box<dyn FnOnce() + Send>>,
    arrivals: u64,
    closed: bool,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    wake: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        loop {
            let idle = |queue: &mut Queue| queue.jobs.is_empty() && !queue.closed;
            let woken = self.wake.wait_while(self.lock(), idle);
            let next = woken.unwrap_or_else(PoisonError::into_inner).jobs.pop_first();
            let Some((_, job)) = next else { return };
            job();
        }
    }
}

/// Adds jobs to a [`Pool`], from any thread. After the pool is gone, they never run.
#[derive(Clone)]
pub struct Spawner(Arc<Shared>);

impl Spawner {
    /// Queues `work`. Dropping the task before it starts cancels it.
    pub fn spawn<T: Send + 'static>(
        &self,
        priority: Priority,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Task<T> {
        let (task, run) = Task::new(work);
        let mut queue = self.0.lock();
        if !queue.closed {
            queue.arrivals += 1;
            let place = (priority, queue.arrivals);
            queue.jobs.insert(place, Box::new(run));
            self.0.wake.notify_one();
        }
        task
    }

    /// All that workers have taken up, cancelled ones included.
    pub fn started(&self) -> u64 {
        let queue = self.0.lock();
        queue.arrivals - queue.jobs.len() as u64
    }

    /// Jobs that have not started, cancelled ones included.
    pub fn queued(&self) -> usize {
        self.0.lock().jobs.len()
    }
}

/// Owns the threads. Dropping it discards waiting jobs and joins the running ones.
pub struct Pool {
    spawner: Spawner,
    workers: Vec<JoinHandle<()>>,
}

impl Pool {
    /// Starts `threads` workers, and at least one.
    pub fn new(threads: usize) -> std::io::Result<Self> {
        let mut pool = Self { spawner: Spawner(Arc::default()), workers: Vec::new() };
        for index in 0..threads.max(1) {
            let shared = Arc::clone(&pool.spawner.0);
            let builder = std::thread::Builder::new().name(format!("starloom-{index}"));
            pool.workers.push(builder.spawn(move || shared.work())?);
        }
        Ok(pool)
    }

    /// Every core but one, which is left for the main thread.
    pub fn spare_cores() -> usize {
        std::thread::available_parallelism().map_or(1, |cores| (cores.get() - 1).max(1))
    }

    pub fn spawner(&self) -> Spawner {
        self.spawner.clone()
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let discarded = {
            let mut queue = self.spawner.0.lock();
            queue.closed = true;
            std::mem::take(&mut queue.jobs)
        };
        drop(discarded);
        self.spawner.0.wake.notify_all();
        for worker in self.workers.drain(..) {
            // Jobs catch their own panics, so there is nothing to report.
            let _ = worker.join();
        }
    }
}
