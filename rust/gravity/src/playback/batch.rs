//! The steps of one tick or several, computed in one go, here or on the compute pool.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use starloom_jobs::{ComputeHandle, Task};

use super::timeline::{Edit, Key, Moment};
use crate::{GravityError, Merger, Rules, Solver, World};

/// After this many steps, a batch keeps ever fewer of its moments.
const MOMENTS: f64 = 512.0;

#[derive(Clone, Copy)]
pub struct Order {
    pub rules: Rules,
    pub span_s: f64,
    /// That the span should take to show.
    pub ticks: f64,
    /// The batch ends early once it has cost this much.
    pub most_ns: f64,
}

pub struct Batch {
    pub world: World,
    /// The share of the span that was reached, and that at which each of the others happened.
    pub share: f64,
    pub keys: Vec<Key>,
    pub mergers: Vec<(f64, Merger)>,
}

impl Order {
    pub fn carry_out(
        &self,
        start: &World,
        solver: &mut Solver,
        is_wanted: impl Fn() -> bool,
    ) -> Result<Batch, GravityError> {
        let (mut share, mut keys, mut mergers) = (0.0, Vec::<Key>::new(), Vec::new());
        let world = start.advance(solver, &self.rules, self.span_s, |progress| {
            let (before, last) = (
                std::mem::replace(&mut share, progress.share),
                keys.last().map_or(0.0, |key| key.at),
            );
            let goes_on = share < 1.0 && progress.cost_ns < self.most_ns && is_wanted();
            if !goes_on || share - last >= share / MOMENTS {
                keys.push(Key {
                    at: share,
                    moment: Moment::of(progress.world),
                    follows_gap: last < before,
                });
            }
            mergers.extend(progress.mergers.into_iter().map(|merger| (share, merger)));
            goes_on
        })?;
        Ok(Batch { world, share, keys, mergers })
    }
}

pub type Outcome = Result<Batch, GravityError>;

/// A batch on the compute pool. Dropping it stops the work.
pub struct Job {
    pub order: Order,
    /// Until it was found done.
    pub ticks_taken: f64,
    /// Made since it started.
    pub edits: Vec<Edit>,
    task: Task<(Solver, Outcome)>,
    outcome: Option<Outcome>,
    is_dropped: Arc<AtomicBool>,
}

impl Job {
    pub fn start(
        compute_pool: &ComputeHandle,
        order: Order,
        start: Arc<World>,
        mut solver: Solver,
    ) -> Self {
        let is_dropped = solver.abandon_flag();
        let flag = Arc::clone(&is_dropped);
        let task = compute_pool.spawn(move || {
            let outcome = order.carry_out(&start, &mut solver, || !flag.load(Ordering::Relaxed));
            (solver, outcome)
        });
        Self { order, ticks_taken: 0.0, edits: Vec::new(), task, outcome: None, is_dropped }
    }

    /// Call once a tick. Gives the solver back when it is done.
    pub fn poll(&mut self) -> Option<Solver> {
        self.outcome.is_none().then(|| self.ticks_taken += 1.0)?;
        let (solver, outcome) = match self.task.try_take()? {
            Ok((solver, outcome)) => (Some(solver), outcome),
            Err(failure) => (None, Err(failure.into())),
        };
        // The solver goes on to other work.
        (self.outcome, self.is_dropped) = (Some(outcome), Arc::default());
        solver
    }

    pub fn take(&mut self) -> Option<Outcome> {
        self.outcome.take()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.is_dropped.store(true, Ordering::Relaxed);
    }
}
