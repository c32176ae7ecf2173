//! Running a world in a game's fixed ticks, without ever holding up a frame.
//!
//! A cheap tick is computed on the spot. Otherwise the compute pool computes a batch of ticks while the
//! batch before it is shown. Which of the two happens, and every step's length, follows from a
//! cost formula and not from a clock: a slow machine shows the same motion, only later.

mod batch;
mod timeline;

use std::collections::VecDeque;
use std::sync::Arc;

use glam::DVec3;
use starloom_jobs::ComputeHandle;
use starloom_settings::OutOfRange;

use crate::bodies::{FIRST_FOLLOWED, RADIUS, check_length};
use crate::{Bodies, Body, BodyId, GravityError, Merger, Rules, Solver, World};
use batch::{Batch, Job, Order};
pub use timeline::Moment;
use timeline::{Edit, Key, Timeline};

/// A tick that costs more than this goes to the compute pool.
const ON_THE_SPOT_NS: f64 = 1e6;
/// A batch ends early after this much work, so that changes of the rules take hold soon.
const LONGEST_BATCH_NS: f64 = 3e8;
/// A step that costs more than this is given up when the rules change.
const LONGEST_WAIT_NS: f64 = 2e9;
const FEWEST_TICKS: u64 = 4;
/// A batch has this many times as long as one step should need.
const SLACK: f64 = 1.5;

/// No tick asks for more steps than this. No machine takes as many, and a span can be divided only so far.
const MOST_STEPS: f64 = 4e6;

/// A world and its clock, which [`Self::tick`] moves on.
pub struct Playback {
    solver: Solver,
    /// The worlds at both ends of the batch that is shown, and the ticks at which they are.
    ends: [Arc<World>; 2],
    end_ticks: [f64; 2],
    /// Counts the changes of `ends`.
    revision: u64,
    /// Not yet made to the last end, which a job is reading.
    pending: Vec<Edit>,
    job: Option<Job>,
    timeline: Timeline,
    /// The tick before, and this one. They are equal while the clock stands.
    ticks: [f64; 2],
    now: Moment,
    mergers: VecDeque<(f64, Merger)>,
    /// How far the batch that is shown moves the clock in a tick.
    each_tick_s: f64,
    is_behind: bool,
}

impl Playback {
    /// With no bodies, at time zero.
    pub fn new(compute_pool: ComputeHandle) -> Self {
        Self {
            solver: Solver::new(compute_pool),
            ends: Default::default(),
            end_ticks: [0.0; 2],
            revision: 0,
            pending: Vec::new(),
            job: None,
            timeline: Timeline::new(0.0, Moment::default()),
            ticks: [0.0; 2],
            now: Moment::default(),
            mergers: VecDeque::new(),
            each_tick_s: 0.0,
            is_behind: false,
        }
    }

    /// The latest world that is computed, which on the compute pool is up to a batch ahead of the clock.
    pub fn world(&mut self) -> &Arc<World> {
        for edit in self.pending.drain(..) {
            edit.apply(Arc::make_mut(&mut self.ends[1]));
        }
        &self.ends[1]
    }

    /// The world at this tick if that is known, as it is without arrays. Otherwise the latest.
    pub fn current(&mut self) -> Arc<World> {
        if self.ticks[1] >= self.end_ticks[1] || self.ends[1].bodies().array_len() > 0 {
            return Arc::clone(self.world());
        }
        Arc::new(self.now.with_arrays(Bodies::default()))
    }

    /// One for each body of [`Self::current`].
    pub fn accelerations(&mut self, rules: &Rules) -> Vec<DVec3> {
        self.current().accelerations_now(&mut self.solver, &rules.law)
    }

    /// Kinetic plus potential, of [`Self::current`].
    pub fn energy(&mut self, rules: &Rules) -> f64 {
        self.current().energy(&mut self.solver, &rules.law)
    }

    /// The followed bodies at this tick.
    pub fn now(&self) -> &Moment {
        &self.now
    }

    fn tick_at(&self, fraction: f64) -> f64 {
        self.ticks[0] + fraction.clamp(0.0, 1.0) * (self.ticks[1] - self.ticks[0])
    }

    /// The followed bodies at `fraction` of the way from the tick before to this one.
    pub fn moment(&self, fraction: f64) -> Moment {
        self.timeline.at(self.tick_at(fraction))
    }

    /// The worlds that array bodies are drawn between, and how far between them `fraction` is.
    pub fn ends(&self, fraction: f64) -> (&[Arc<World>; 2], f64) {
        let [start, end] = self.end_ticks;
        (
            &self.ends,
            if end > start {
                ((self.tick_at(fraction) - start) / (end - start)).max(0.0)
            } else {
                1.0
            },
        )
    }

    /// Rises whenever the worlds of [`Self::ends`] are replaced.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// How far the last tick moved the clock.
    pub fn achieved_s(&self) -> f64 {
        self.each_tick_s * (self.ticks[1] - self.ticks[0])
    }

    /// Whether the clock runs slower than it was asked to.
    pub fn is_behind(&self) -> bool {
        self.is_behind
    }

    /// The next merger that the clock has passed.
    pub fn next_merger(&mut self) -> Option<Merger> {
        self.mergers.pop_front_if(|(tick, _)| *tick <= self.ticks[1]).map(|(_, merger)| merger)
    }

    /// Adds or changes a followed body, at this tick.
    pub fn put(&mut self, id: BodyId, body: Body) -> Result<(), OutOfRange> {
        body.check().map(|()| self.edit(id, Some(body)))
    }

    /// Takes a followed body out, at this tick. `id` is at least [`FIRST_FOLLOWED`].
    pub fn remove(&mut self, id: BodyId) {
        self.edit(id, None);
    }

    fn edit(&mut self, id: BodyId, after: Option<Body>) {
        debug_assert!(id >= FIRST_FOLLOWED);
        let edit = Edit { id, time_s: self.now.time_s, before: self.now.get(id), after };
        self.now.apply(&edit);
        self.timeline.apply_after(f64::NEG_INFINITY, &edit);
        self.job.iter_mut().for_each(|job| job.edits.push(edit));
        self.pending.push(edit);
        if self.job.is_none() {
            self.world();
        }
    }

    /// Replaces the array bodies.
    pub fn set_arrays(&mut self, bodies: Bodies) {
        let world = self.now.with_arrays(bodies);
        let now = self.ticks[1];
        self.mergers.retain(|(tick, _)| *tick <= now);
        self.restart(world);
    }

    /// One for each array body. After an error nothing has changed.
    pub fn set_radii(&mut self, radii: &[f64]) -> Result<(), GravityError> {
        let current = self.current();
        check_length("radii", radii.len(), 1, current.bodies().array_len())?;
        for (&id, &radius) in current.bodies().ids.iter().zip(radii) {
            RADIUS.check(radius).map_err(|cause| GravityError::Body { id, cause })?;
        }
        let mut world = World::clone(&current);
        world.edit(|bodies| bodies.radii[..radii.len()].copy_from_slice(radii));
        self.restart(world);
        Ok(())
    }

    /// Goes on from `world` at once, and drops the work that was ahead of it.
    fn restart(&mut self, world: World) {
        self.mergers.retain(|(_, merger)| world.bodies().index_of(merger.absorbed).is_none());
        let tick = self.end_ticks[1];
        (self.job, self.ticks, self.end_ticks) = (None, [tick; 2], [tick; 2]);
        self.pending.clear();
        self.now = Moment::of(&world);
        self.timeline = Timeline::new(tick, self.now.clone());
        // At the last tick the first end has no say, so it need not be a second copy.
        self.ends = [Arc::default(), Arc::new(world)];
        self.revision += 1;
    }

    /// Takes `count` steps of `step_s` at once. After an error nothing has changed.
    pub fn step(&mut self, rules: &Rules, step_s: f64, count: i64) -> Result<(), GravityError> {
        let start = self.current();
        let (world, mergers) = start.after_steps(&mut self.solver, rules, step_s, count)?;
        self.mergers.retain(|(_, merger)| start.bodies().index_of(merger.absorbed).is_none());
        self.restart(world);
        self.mergers.extend(mergers.into_iter().map(|merger| (self.ticks[1], merger)));
        Ok(())
    }

    /// Moves the clock by `span_s`, or by as much as is computed, in a tick of `tick_s` of real time.
    /// After an error the world stands where it was.
    pub fn tick(&mut self, rules: &Rules, span_s: f64, tick_s: f64) -> Result<(), GravityError> {
        self.ticks[0] = self.ticks[1];
        self.timeline.forget_before(self.ticks[0]);
        if span_s == 0.0 {
            self.is_behind = false;
            return Ok(());
        }
        // One step can take minutes, and new rules must not wait for it.
        self.job.take_if(|job| {
            job.order.rules != *rules
                && self.ends[1].step_cost_ns(&job.order.rules) > LONGEST_WAIT_NS
        });
        // What was computed for a far faster clock would take it on for years.
        let is_too_fast = |each_s: f64| each_s.abs() > 2.0 * span_s.abs();
        self.job.take_if(|job| is_too_fast(job.order.span_s / job.order.ticks));
        let is_ahead = self.ticks[1] < self.end_ticks[1] && is_too_fast(self.each_tick_s);
        if is_ahead && self.ends[1].bodies().array_len() == 0 {
            self.restart(self.now.with_arrays(Bodies::default()));
        }
        if let Some(solver) = self.job.as_mut().and_then(Job::poll) {
            self.solver = solver;
        }
        if self.ticks[1] >= self.end_ticks[1] {
            self.fetch_batch(rules, span_s, tick_s)?;
        }
        if self.ticks[1] < self.end_ticks[1] {
            // Array bodies are known only at the ends of a batch, so theirs is shown more slowly.
            let is_slowed = is_too_fast(self.each_tick_s);
            let step = if is_slowed { (span_s / self.each_tick_s).abs() } else { 1.0 };
            self.ticks[1] = (self.ticks[1] + step).min(self.end_ticks[1]);
            self.now = self.timeline.at(self.ticks[1]);
        }
        Ok(())
    }

    fn fetch_batch(&mut self, rules: &Rules, span_s: f64, tick_s: f64) -> Result<(), GravityError> {
        let span_s =
            span_s.abs().min(MOST_STEPS * self.ends[1].safe_step_s(rules)).copysign(span_s);
        let is_cheap = |world: &World, most_ns: f64| {
            let step_ns = world.step_cost_ns(rules);
            step_ns <= most_ns && step_ns * span_s.abs() / world.safe_step_s(rules) <= most_ns
        };
        if let Some(mut job) = self.job.take() {
            let Some(outcome) = job.take() else {
                self.is_behind |=
                    job.ticks_taken > job.order.ticks.min(LONGEST_WAIT_NS / (1e9 * tick_s));
                self.job = Some(job);
                return Ok(());
            };
            self.show(outcome?, &job.order, job.ticks_taken);
            job.edits.iter().for_each(|edit| self.timeline.apply_after(self.ticks[1], edit));
            self.pending = std::mem::take(&mut job.edits);
            // The margin keeps a world on the edge from changing sides at every tick.
            if is_cheap(self.world(), 0.5 * ON_THE_SPOT_NS) {
                return Ok(());
            }
        } else if is_cheap(self.world(), ON_THE_SPOT_NS) {
            let order = Order { rules: *rules, span_s, ticks: 1.0, most_ns: 3.0 * ON_THE_SPOT_NS };
            let batch = order.carry_out(&self.ends[1], &mut self.solver, || true)?;
            self.show(batch, &order, 1.0);
            return Ok(());
        }
        let needed = SLACK * self.ends[1].step_cost_ns(rules) / (1e9 * tick_s);
        let ticks = (needed.ceil() as u64).clamp(FEWEST_TICKS, 1 << 20).next_power_of_two() as f64;
        let order =
            Order { rules: *rules, span_s: span_s * ticks, ticks, most_ns: LONGEST_BATCH_NS };
        let compute_pool = self.solver.crew().clone();
        let solver = std::mem::replace(&mut self.solver, Solver::new(compute_pool.clone()));
        self.job = Some(Job::start(&compute_pool, order, Arc::clone(&self.ends[1]), solver));
        Ok(())
    }

    /// A batch that took longer to compute than it covers is shown as slowly, so the next one
    /// arrives as it ends, and the motion stays smooth.
    fn show(&mut self, batch: Batch, order: &Order, ticks_taken: f64) {
        let (start, covered) = (self.ticks[1], batch.share * order.ticks);
        let length = covered.ceil().max(ticks_taken);
        self.is_behind = length > covered;
        let tick_of = |share: f64| start + length * (share / batch.share);
        batch
            .keys
            .into_iter()
            .for_each(|key| self.timeline.push(Key { at: tick_of(key.at), ..key }));
        self.each_tick_s = batch.share * order.span_s / length;
        self.mergers
            .extend(batch.mergers.into_iter().map(|(share, merger)| (tick_of(share), merger)));
        self.end_ticks = [start, start + length];
        self.ends.swap(0, 1);
        let old = std::mem::replace(&mut self.ends[1], Arc::new(batch.world));
        // Giving a million bodies' memory back takes milliseconds.
        if let Some(pool) = self.solver.crew().pool().filter(|_| order.ticks > 1.0) {
            pool.spawn_fifo(move || drop(old));
        }
        self.revision += 1;
    }
}
