//! How much daylight reaches the camera, measured on a worker while it is under the ground.

use std::sync::Arc;
use std::time::Instant;

use glam::DVec3;
use starloom_jobs::{Priority, Task};
use starloom_terrain::Lattice;

use crate::schedule::workers;

/// It is measured again once the camera has moved this many voxels.
const MOVED_VOXELS: f64 = 0.7;
/// After a longer move between two measurements, the light changes at once.
const JUMP_VOXELS: f64 = 12.0;
/// The most that the share changes in a second.
const RATE: f64 = 0.9;

pub struct DaylightProbe {
    /// Where it was last measured, and on what.
    measured: Option<(DVec3, Arc<Lattice>)>,
    task: Option<Task<f64>>,
    has_jumped: bool,
    wanted: f64,
    daylight: f64,
    last_frame: Instant,
}

impl DaylightProbe {
    pub fn new() -> Self {
        let last_frame = Instant::now();
        Self {
            measured: None,
            task: None,
            has_jumped: true,
            wanted: 1.0,
            daylight: 1.0,
            last_frame,
        }
    }

    fn holds_for(&self, lattice: &Arc<Lattice>, eye: DVec3) -> bool {
        self.measured.as_ref().is_some_and(|(then, known)| {
            Arc::ptr_eq(known, lattice) && then.distance(eye) < MOVED_VOXELS * lattice.cell_m(0)
        })
    }

    fn is_buried(lattice: &Lattice, eye: DVec3) -> bool {
        let field = lattice.field();
        field.is_ready() && eye.length() < field.outer_radius_m() && field.density(eye) < 0.0
    }

    /// Returns the share of daylight, from 0 to 1. `eye` is in the planet's frame.
    pub fn follow(&mut self, lattice: &Arc<Lattice>, eye: Option<DVec3>) -> f64 {
        let step =
            RATE * std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64();
        let mut result = self.task.as_mut().and_then(Task::try_take).map(|it| it.unwrap_or(1.0));
        if result.is_none()
            && self.task.is_none()
            && let Some(eye) = eye.filter(|&eye| !self.holds_for(lattice, eye))
        {
            let before = self.measured.replace((eye, Arc::clone(lattice)));
            self.has_jumped =
                before.is_none_or(|(then, _)| then.distance(eye) > JUMP_VOXELS * lattice.cell_m(0));
            let pool = workers::spawner().filter(|_| Self::is_buried(lattice, eye));
            let lattice = Arc::clone(lattice);
            self.task =
                pool.map(|pool| pool.spawn(Priority::Visible, move || lattice.daylight(eye)));
            result = self.task.is_none().then_some(1.0);
        }
        if let Some(share) = result {
            (self.task, self.wanted) = (None, share);
            self.daylight = if self.has_jumped { share } else { self.daylight };
        }
        self.daylight = self.wanted.clamp(self.daylight - step, self.daylight + step);
        self.daylight
    }

    pub fn is_settled(&self, lattice: &Arc<Lattice>, eye: Option<DVec3>) -> bool {
        let is_known = |eye| {
            self.holds_for(lattice, eye) || self.wanted == 1.0 && !Self::is_buried(lattice, eye)
        };
        self.task.is_none() && self.daylight == self.wanted && eye.is_none_or(is_known)
    }
}
