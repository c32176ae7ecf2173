//! Has a worker make a planet's maps, so that the main thread need not wait for them.

use std::sync::Arc;

use starloom_jobs::{Priority, Task};
use starloom_terrain::Lattice;

use crate::schedule::workers;

#[derive(Default)]
pub struct MapJob(Option<(Arc<Lattice>, Task<()>)>);

impl MapJob {
    /// The job for an earlier terrain is cancelled.
    pub fn follow(&mut self, wanted: &Arc<Lattice>, may_start: bool) {
        let is_ready = wanted.field().is_ready();
        self.0.take_if(|(known, _)| is_ready || !Arc::ptr_eq(known, wanted));
        if may_start && !is_ready && self.0.is_none() {
            let lattice = Arc::clone(wanted);
            // Its site is found too, or the first script to ask for it would drop a frame.
            let work = move || _ = (lattice.field().maps(), lattice.field().dry_site());
            let task = workers::spawner().map(|pool| pool.spawn(Priority::Visible, work));
            self.0 = task.map(|task| (Arc::clone(wanted), task));
        }
    }
}
