//! The one pool that all nodes share. It starts on first use and is joined before Godot exits.

use std::sync::{Mutex, PoisonError};

use godot::global::godot_error;
use starloom_jobs::{Pool, Spawner};

enum State {
    Unused,
    Running(Pool),
    Stopped,
}

static STATE: Mutex<State> = Mutex::new(State::Unused);

/// `None` while Godot exits, or if the system gives us no thread.
pub fn spawner() -> Option<Spawner> {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    if matches!(*state, State::Unused) {
        *state = Pool::new(Pool::spare_cores()).map(State::Running).unwrap_or_else(|error| {
            godot_error!("Starloom cannot start its worker threads: {error}");
            State::Stopped
        });
    }
    match &*state {
        State::Running(pool) => Some(pool.spawner()),
        _ => None,
    }
}

pub fn stop() {
    *STATE.lock().unwrap_or_else(PoisonError::into_inner) = State::Stopped;
}
