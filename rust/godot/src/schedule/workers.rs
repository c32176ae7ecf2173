//! The threads that all nodes share. They start on first use and are joined before Godot exits.

use std::fmt::Display;
use std::sync::{Mutex, OnceLock, PoisonError};

use godot::classes::WorkerThreadPool;
use godot::prelude::*;
use starloom_jobs::{ComputeHandle, ComputePool, Pool, Spawner};

use super::project_settings::WORKER_THREADS;

enum State<T> {
    Unused,
    Running(T),
    Stopped,
}

static POOL: Mutex<State<Pool>> = Mutex::new(State::Unused);
static COMPUTE_POOL: Mutex<State<ComputePool>> = Mutex::new(State::Unused);

/// The project setting is read once, when the first threads start.
static COUNT: OnceLock<usize> = OnceLock::new();

fn wanted_count() -> usize {
    match WORKER_THREADS.checked() as usize {
        0 => Pool::spare_cores(),
        count => count,
    }
}

/// How many threads the pool has; 0 until it has started.
pub fn count() -> usize {
    if_started().and(COUNT.get().copied()).unwrap_or(0)
}

/// As [`spawner`], without starting any thread.
pub fn if_started() -> Option<Spawner> {
    match &*POOL.lock().unwrap_or_else(PoisonError::into_inner) {
        State::Running(pool) => Some(pool.spawner()),
        _ => None,
    }
}

fn lend<T, E: Display, R>(
    state: &Mutex<State<T>>,
    start: fn(usize) -> Result<T, E>,
    handle: fn(&T) -> R,
) -> Option<R> {
    let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
    if matches!(*state, State::Unused) {
        *state =
            start(*COUNT.get_or_init(wanted_count)).map(State::Running).unwrap_or_else(|error| {
                godot_error!("Starloom cannot start its worker threads: {error}");
                State::Stopped
            });
    }
    match &*state {
        State::Running(threads) => Some(handle(threads)),
        _ => None,
    }
}

/// `None` while Godot exits, or if the system gives us no thread.
pub fn spawner() -> Option<Spawner> {
    lend(&POOL, Pool::new, Pool::spawner)
}

/// For steps of gravity. Where there are no threads, its work is done by the caller.
pub fn compute_pool() -> ComputeHandle {
    lend(&COMPUTE_POOL, ComputePool::new, ComputePool::handle).unwrap_or_default()
}

pub fn stop() {
    *POOL.lock().unwrap_or_else(PoisonError::into_inner) = State::Stopped;
    *COMPUTE_POOL.lock().unwrap_or_else(PoisonError::into_inner) = State::Stopped;
}

/// Godot 4.6 never finishes quitting if tasks of low priority are queued in its own pool, as the
/// pipelines of our shaders are for a while after they are first used. That queue keeps its order.
pub fn drain_engine_queue() {
    let mut pool = WorkerThreadPool::singleton();
    let last = pool.add_task(&Callable::from_sync_fn("starloom_last_task", |_| ()));
    pool.wait_for_task_completion(last);
}
