//! Runs plans on workers, and hands their chunks over in an order that never opens a hole.
//!
//! All chunks that are shown have the same edits, or their borders would not meet. A few new edits
//! go ahead of the plans in flight, as a mend. Others wait for a plan of their own.

use std::collections::VecDeque;
use std::sync::Arc;

use starloom_edits::Edits;
use starloom_jobs::{JobFailed, Priority, Spawner, Task};

use super::mend::{self, Leaves};
use super::{Focus, Octree, Viewer};
use crate::{Chunk, ChunkKey, Lattice};

/// Workers build one plan while the main thread uploads the one before.
const PLANS_IN_FLIGHT: usize = 2;
/// A mend is chosen on the main thread and uploaded within one frame, so it is kept small.
const MEND_EDITS: usize = 32;
const MEND_CHUNKS: usize = 16;
const MEND_REACH_VOXELS: f64 = 40.0;

/// One change to what is drawn. They must be carried out in their order.
pub enum Step {
    /// Upload this chunk, and keep it hidden. One with no triangles only displaces its forerunner.
    Stage(Box<Chunk>),
    /// Within one frame, remove these chunks and show all that are staged.
    Swap { retire: Vec<ChunkKey> },
    /// Within one frame, show these in place of their forerunners. What is staged stays staged.
    Mend(Vec<Chunk>),
}

struct Batch {
    builds: VecDeque<Task<Chunk>>,
    /// All that it builds, handed over or not.
    planned: Vec<(ChunkKey, u8)>,
    retire: Vec<ChunkKey>,
    /// What is shown after it.
    leaves: Leaves,
    edits: Edits,
    is_last: bool,
}

struct Planned {
    tree: Box<Octree>,
    batch: Batch,
}

struct Mend {
    builds: Vec<Task<Chunk>>,
    built: Vec<Chunk>,
    edits: Edits,
}

/// Dropping it cancels its jobs.
pub struct Streamer {
    /// With the edits of the latest plan or mend.
    lattice: Arc<Lattice>,
    wanted: Edits,
    spawner: Spawner,
    /// Away on a worker while `planning`.
    tree: Option<Box<Octree>>,
    planning: Option<Task<Planned>>,
    batches: VecDeque<Batch>,
    mend: Option<Mend>,
    shown: Leaves,
    shown_edits: Edits,
    /// What the latest plan was for.
    focus: Option<Focus>,
    reached_focus: bool,
}

fn build(
    (spawner, priority): (&Spawner, Priority),
    lattice: &Arc<Lattice>,
    (key, seams): (ChunkKey, u8),
) -> Task<Chunk> {
    let lattice = Arc::clone(lattice);
    spawner.spawn(priority, move || Chunk::build(&lattice, key, seams))
}

impl Streamer {
    /// Nothing is planned until [`Self::follow`].
    pub fn new(lattice: Arc<Lattice>, spawner: Spawner) -> Self {
        Self {
            wanted: lattice.edits().clone(),
            shown_edits: lattice.edits().clone(),
            lattice,
            spawner,
            tree: Some(Box::default()),
            planning: None,
            batches: VecDeque::new(),
            mend: None,
            shown: Leaves::default(),
            focus: None,
            reached_focus: false,
        }
    }

    /// With the edits of the latest plan or mend, which may not be shown yet.
    pub fn lattice(&self) -> &Arc<Lattice> {
        &self.lattice
    }

    /// They must [continue](Edits::continues) those that it has.
    pub fn set_edits(&mut self, edits: &Edits) {
        self.wanted = edits.clone();
    }

    /// Those of the chunks that have been swapped in.
    pub fn shown_edits(&self) -> &Edits {
        &self.shown_edits
    }

    fn has_planned_for(&self, viewers: &[Viewer], detail: f64) -> bool {
        self.reached_focus
            && self.wanted == *self.lattice.edits()
            && self.focus.as_ref().is_some_and(|focus| focus.serves(&self.lattice, viewers, detail))
    }

    /// Every chunk that these viewers need has been handed over.
    pub fn is_settled(&self, viewers: &[Viewer], detail: f64) -> bool {
        self.batches.is_empty() && self.mend.is_none() && self.has_planned_for(viewers, detail)
    }

    /// All the plans that may be in flight together fall short of what the viewers need.
    pub fn is_behind(&self) -> bool {
        self.batches.len() >= PLANS_IN_FLIGHT && self.batches.iter().all(|batch| !batch.is_last)
    }

    /// Chunks planned and not yet handed over.
    pub fn pending_chunks(&self) -> usize {
        let mending = self.mend.iter().map(|mend| mend.builds.len() + mend.built.len());
        self.batches.iter().map(|batch| batch.builds.len()).chain(mending).sum()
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
            self.reached_focus = planned.batch.is_last;
            self.batches.push_back(planned.batch);
        }
        if self.wanted != *self.lattice.edits() {
            // A swap that is due goes first, or steady digging would hold it up for ever.
            if self.mend.is_some() || self.tree.is_none() || self.is_swap_due() {
                return Ok(());
            }
            self.start_mend();
        }
        if self.batches.len() >= PLANS_IN_FLIGHT || self.has_planned_for(viewers, detail) {
            return Ok(());
        }
        let Some(mut tree) = self.tree.take() else { return Ok(()) };
        let is_edited = self.wanted != *self.lattice.edits();
        // A planet's first shape comes before any other planet's detail.
        let usual = if self.focus.is_none() { Priority::Visible } else { Priority::Refinement };
        let priority = if is_edited { Priority::Urgent } else { usual };
        let focus = Focus::new(&self.lattice, viewers, detail);
        (self.focus, self.reached_focus) = (Some(focus.clone()), false);
        let before = self.lattice.edits().clone();
        self.lattice = Arc::new(self.lattice.with_edits(self.wanted.clone()));
        let (lattice, spawner) = (Arc::clone(&self.lattice), self.spawner.clone());
        self.planning = Some(self.spawner.spawn(priority.min(Priority::Visible), move || {
            tree.take_in(&lattice, &lattice.edits().changes_since(&before));
            let plan = tree.plan(&lattice, &focus, may_grow);
            let builds = plan.build.iter().map(|&leaf| build((&spawner, priority), &lattice, leaf));
            let batch = Batch {
                builds: builds.collect(),
                planned: plan.build,
                retire: plan.retire,
                leaves: tree.planned().clone(),
                edits: lattice.edits().clone(),
                is_last: plan.is_last,
            };
            Planned { batch, tree }
        }));
        Ok(())
    }

    /// Does nothing if the new edits need a plan.
    fn start_mend(&mut self) -> Option<()> {
        let before = self.lattice.edits();
        if *before != self.shown_edits || self.wanted.count_changes_since(before) > MEND_EDITS {
            return None;
        }
        let changes = self.wanted.changes_since(before);
        let widest_m = changes.iter().map(|edit| edit.brush().outer_m()).fold(0.0, f64::max);
        (widest_m <= MEND_REACH_VOXELS * self.lattice.cell_m(0)).then_some(())?;
        let touched = |leaves: &Leaves| mend::touched(&self.lattice, &changes, leaves);
        let shown = touched(&self.shown).filter(|shown| shown.len() <= MEND_CHUNKS)?;
        let later =
            self.batches.iter().map(|it| touched(&it.leaves)).collect::<Option<Vec<_>>>()?;

        self.lattice = Arc::new(self.lattice.with_edits(self.wanted.clone()));
        let build = |leaf| build((&self.spawner, Priority::Urgent), &self.lattice, leaf);
        let (builds, edits) = (shown.into_iter().map(build).collect(), self.wanted.clone());
        self.mend = Some(Mend { builds, built: Vec::new(), edits });
        for (batch, touched) in self.batches.iter_mut().zip(later) {
            let again = batch.planned.iter().filter(|(key, _)| touched.contains_key(key));
            batch.builds.extend(again.copied().map(build));
            batch.edits = self.wanted.clone();
        }
        Some(())
    }

    /// The next step is a [`Step::Swap`].
    pub fn is_swap_due(&self) -> bool {
        self.mend.is_none() && self.batches.front().is_some_and(|batch| batch.builds.is_empty())
    }

    /// The next thing to do, if it is ready. After an error the streamer must be dropped.
    pub fn next_step(&mut self) -> Result<Option<Step>, JobFailed> {
        if let Some(mend) = &mut self.mend {
            while let Some(chunk) = mend.builds.last_mut().and_then(Task::try_take) {
                mend.builds.pop();
                mend.built.push(chunk?);
            }
        }
        if let Some(mend) = self.mend.take_if(|mend| mend.builds.is_empty()) {
            self.shown_edits = mend.edits;
            return Ok(Some(Step::Mend(mend.built)));
        }
        if self.is_swap_due()
            && let Some(Batch { retire, leaves, edits, .. }) = self.batches.pop_front()
        {
            (self.shown, self.shown_edits) = (leaves, edits);
            return Ok(Some(Step::Swap { retire }));
        }
        let Some(batch) = self.batches.front_mut() else { return Ok(None) };
        let built = batch.builds.front_mut().and_then(Task::try_take);
        let Some(chunk) = built.transpose()? else { return Ok(None) };
        batch.builds.pop_front();
        Ok(Some(Step::Stage(Box::new(chunk))))
    }
}
