//! Starloom's figures in Godot's debugger, and for [`Performance::get_custom_monitor`].

use std::cell::Cell;
use std::time::Duration;

use godot::classes::Performance;
use godot::prelude::*;

use crate::planet::OctreePlanet;
use crate::stage::{self, Role};
use crate::workers;

/// What one frame took on the main thread.
#[derive(Clone, Copy, Default)]
pub struct Costs {
    pub all: Duration,
    pub uploads: Duration,
}

thread_local! {
    pub static LAST_FRAME: Cell<Costs> = Cell::default();
}

type Reading = fn() -> f64;

const MONITORS: [(&str, Reading); 5] = [
    ("starloom/frame_ms", || 1e3 * LAST_FRAME.get().all.as_secs_f64()),
    ("starloom/upload_ms", || 1e3 * LAST_FRAME.get().uploads.as_secs_f64()),
    ("starloom/queued_jobs", || workers::spawner().map_or(0.0, |pool| pool.queued() as f64)),
    ("starloom/started_jobs", || workers::spawner().map_or(0.0, |pool| pool.started() as f64)),
    ("starloom/chunks", || {
        stage::members(Role::Planet).iter().map(OctreePlanet::count_chunks).sum::<usize>() as f64
    }),
];

pub fn open() {
    for (name, read) in MONITORS {
        Performance::singleton()
            .add_custom_monitor(name, &Callable::from_fn(name, move |_| read()));
    }
}

pub fn close() {
    let mut performance = Performance::singleton();
    for (name, _) in MONITORS {
        if performance.has_custom_monitor(name) {
            performance.remove_custom_monitor(name);
        }
    }
}
