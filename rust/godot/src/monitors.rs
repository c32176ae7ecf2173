//! Starloom's figures in Godot's debugger, and for [`Performance::get_custom_monitor`].

use godot::classes::Performance;
use godot::prelude::*;

use crate::nodes::planet::OctreePlanet;
use crate::schedule::workers;
use crate::{registry, schedule};

type Reading = fn() -> f64;

const MONITORS: [(&str, Reading); 6] = [
    ("starloom/frame_ms", || 1e3 * schedule::frame().last_cost.as_secs_f64()),
    ("starloom/upload_ms", || 1e3 * schedule::frame().last_uploads.as_secs_f64()),
    ("starloom/queued_jobs", || workers::if_started().map_or(0.0, |pool| pool.queued() as f64)),
    ("starloom/started_jobs", || workers::if_started().map_or(0.0, |pool| pool.started() as f64)),
    ("starloom/worker_threads", || workers::count() as f64),
    ("starloom/chunks", || {
        registry::everywhere().iter().map(OctreePlanet::count_chunks).sum::<usize>() as f64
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
