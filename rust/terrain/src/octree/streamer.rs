//! Runs plans on workers, and hands their chunks over in an order that never opens a hole.

use std::collections::VecDeque;
use std::sync::Arc;

use starloom_jobs::{JobFailed, Priority, Spawner, Task};

use super::{Focus, Octree, Viewer};
use crate::{Chunk, ChunkKey, Lattice};

/// Workers build one plan while the main thread uploads the one before.
const PLANS_IN_FLIGHT: usize = 2;

pub enum Step {
    /// Upload this chunk, and keep it hidden. One with no triangles only displaces its forerunner.
    Stage(Box<Chunk>),
    /// Within one frame, remove these chunks and show all that are staged.
    Swap { retire: Vec<ChunkKey> },
}

struct Batch {
    builds: VecDeque<Task<Chunk>>,
    retire: Vec<ChunkKey>,
}

struct Planned {
    tree: Box<Octree>,
    batch: Batch,
    is_last: bool,
}

/// Dropping it cancels its jobs.
pub struct Streamer {
    lattice: Arc<Lattice>,
    spawner: Spawner,
    /// Away on a worker while `planning`.
    tree: Option<Box<Octree>>,
    planning: Option<Task<Planned>>,
    batches: VecDeque<Batch>,
    /// What the latest plan was for.
    focus: Option<Focus>,
    reached_focus: bool,
}

impl Streamer {
    pub fn new(lattice: Arc<Lattice>, spawner: Spawner) -> Self {
        let tree = Some(Box::default());
        Self {
            lattice,
            spawner,
            tree,
            planning: None,
            batches: VecDeque::new(),
            focus: None,
            reached_focus: false,
        }
    }

    pub fn lattice(&self) -> &Arc<Lattice> {
        &self.lattice
    }

    fn has_planned_for(&self, viewers: &[Viewer], detail: f64) -> bool {
        self.reached_focus
            && self.focus.as_ref().is_some_and(|focus| focus.serves(&self.lattice, viewers, detail))
    }

    /// Every chunk that these viewers need has been handed over.
    pub fn is_settled(&self, viewers: &[Viewer], detail: f64) -> bool {
        self.batches.is_empty() && self.has_planned_for(viewers, detail)
    }

    /// Chunks planned and not yet handed over.
    pub fn pending_chunks(&self) -> usize {
        self.batches.iter().map(|batch| batch.builds.len()).sum()
    }

    /// Call once a frame. Without `may_grow`, detail is only ever taken away.
    pub fn follow(
        &mut self,
        viewers: &[Viewer],
        detail: f64,
        may_grow: bool,
    ) -> Result<(), JobFailed> {
        if let Some(result) = self.planning.as_mut().and_then(Task::try_take) {
            self.planning = None;
            let planned = result?;
            self.tree = Some(planned.tree);
            self.batches.push_back(planned.batch);
            self.reached_focus = planned.is_last;
        }
        if self.batches.len() >= PLANS_IN_FLIGHT || self.has_planned_for(viewers, detail) {
            return Ok(());
        }
        let Some(mut tree) = self.tree.take() else { return Ok(()) };
        // A planet's first shape comes before any other planet's detail.
        let priority = if self.focus.is_none() { Priority::Visible } else { Priority::Refinement };
        let focus = Focus::new(&self.lattice, viewers, detail);
        (self.focus, self.reached_focus) = (Some(focus.clone()), false);
        let (lattice, spawner) = (Arc::clone(&self.lattice), self.spawner.clone());
        self.planning = Some(self.spawner.spawn(Priority::Visible, move || {
            let plan = tree.plan(&lattice, &focus, may_grow);
            let builds = plan.build.into_iter().map(|(key, seams)| {
                let lattice = Arc::clone(&lattice);
                spawner.spawn(priority, move || Chunk::build(&lattice, key, seams))
            });
            Planned {
                batch: Batch { builds: builds.collect(), retire: plan.retire },
                tree,
                is_last: plan.is_last,
            }
        }));
        Ok(())
    }

    /// The next step is a [`Step::Swap`].
    pub fn is_swap_due(&self) -> bool {
        self.batches.front().is_some_and(|batch| batch.builds.is_empty())
    }

    /// The next thing to do, if it is ready. After an error the streamer must be dropped.
    pub fn next_step(&mut self) -> Result<Option<Step>, JobFailed> {
        let Some(batch) = self.batches.front_mut() else { return Ok(None) };
        let Some(build) = batch.builds.front_mut() else {
            return Ok(self.batches.pop_front().map(|batch| Step::Swap { retire: batch.retire }));
        };
        let Some(chunk) = build.try_take().transpose()? else { return Ok(None) };
        batch.builds.pop_front();
        Ok(Some(Step::Stage(Box::new(chunk))))
    }
}
