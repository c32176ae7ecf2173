//! What a planet builds while a worker makes its maps: the terrain that it had, or a plain globe.

use std::sync::Arc;

use starloom_jobs::{Priority, Task};
use starloom_terrain::{Field, Lattice};

use crate::workers;

#[derive(Default)]
pub struct Mapping {
    job: Option<(Arc<Lattice>, Task<()>)>,
}

impl Mapping {
    /// The lattice to build now. The maps wait until something `is_shown`, since they may take the
    /// only worker.
    pub fn choose(
        &mut self,
        wanted: &Arc<Lattice>,
        building: Option<&Arc<Lattice>>,
        is_shown: bool,
    ) -> Arc<Lattice> {
        self.job.take_if(|(known, _)| !Arc::ptr_eq(known, wanted) || wanted.field().is_ready());
        if wanted.field().is_ready() {
            return Arc::clone(wanted);
        }
        if is_shown && self.job.is_none() {
            let lattice = Arc::clone(wanted);
            // Its site is found too, or the first script to ask for it would drop a frame.
            let work = move || _ = (lattice.field().maps(), lattice.field().dry_site());
            let task = workers::spawner().map(|pool| pool.spawn(Priority::Visible, work));
            self.job = task.map(|task| (Arc::clone(wanted), task));
        }
        let placeholder = || {
            let field = Field::new(&wanted.field().recipe().placeholder()).ok()?;
            Lattice::new(field, wanted.cell_m(0).max(1.0)).ok().map(Arc::new)
        };
        building.cloned().or_else(placeholder).unwrap_or_else(|| Arc::clone(wanted))
    }
}
