//! Moving bodies through time.

mod collisions;
mod integrator;
mod pace;

use glam::DVec3;
use starloom_settings::{Limit, OutOfRange};

use crate::bodies::POSITION;
use crate::force::Source;
use crate::fork::Fork;
use crate::{Bodies, GravityError, Law, Solver};
pub use collisions::Merger;
pub use integrator::Integrator;
use integrator::Scheme;

/// The range of a step in [`World::after_steps`]. A negative one goes back in time.
pub const STEP_S: Limit = Limit::new("dt", -1e30, 1e30);
/// The range of the count in [`World::after_steps`].
pub const STEP_COUNT: Limit = Limit::new("count", 0.0, 1e8);
/// The range of [`Rules::max_step_s`].
pub const MAX_STEP_S: Limit = Limit::new("max_step", 0.0, 1e30);
/// A span is halved at most this many times.
const DEEPEST: u32 = 40;
/// What a step costs beside its forces, and for each body in the search for collisions.
const STEP_NS: f64 = 300.0;
const COLLISION_NS: f64 = 300.0;

/// All that decides how a world moves, beside its bodies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rules {
    pub law: Law,
    pub integrator: Integrator,
    /// Whether bodies that touch become one.
    pub merges: bool,
    /// The longest step that [`World::advance`] takes. 0: no limit.
    pub max_step_s: f64,
}

impl Rules {
    /// Names the first setting that is out of range, the law's included.
    pub fn check(&self) -> Result<(), OutOfRange> {
        self.law.check().and(MAX_STEP_S.check(self.max_step_s).map(|_| ()))
    }
}

/// All bodies at one time. Advancing it gives a new one, so an error leaves it as it was.
#[derive(Clone, Debug, Default)]
pub struct World {
    pub time_s: f64,
    bodies: Bodies,
    accelerations: Vec<DVec3>,
    /// The law that the accelerations follow, while they are up to date.
    accelerated_by: Option<Law>,
    sources: usize,
}

/// What [`World::advance`] tells its caller after each step.
pub struct Progress<'a> {
    pub world: &'a World,
    /// The share of the span that is done.
    pub share: f64,
    /// Those of this step alone.
    pub mergers: Vec<Merger>,
    /// Of all steps so far, as [`World::step_cost_ns`] counts.
    pub cost_ns: f64,
}

impl World {
    /// At time zero. The bodies are not checked.
    pub fn new(bodies: Bodies) -> Self {
        Self { sources: bodies.sources(), bodies, ..Self::default() }
    }

    pub fn bodies(&self) -> &Bodies {
        &self.bodies
    }

    /// Changes the bodies, and forgets the accelerations that were kept for them.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Bodies) -> R) -> R {
        let result = change(&mut self.bodies);
        (self.accelerated_by, self.sources) = (None, self.bodies.sources());
        result
    }

    /// As [`Self::edit`], in a time that does not grow with the arrays, which must stay as they are.
    pub fn edit_followed(&mut self, change: impl FnOnce(&mut Bodies)) {
        let first = self.bodies.array_len();
        let sources =
            |bodies: &Bodies| bodies.masses[first..].iter().filter(|&&mass| mass > 0.0).count();
        self.sources -= sources(&self.bodies);
        change(&mut self.bodies);
        self.sources += sources(&self.bodies);
        self.accelerated_by = None;
    }

    /// One for each body. They are kept until the bodies or the law change.
    pub fn accelerations(&mut self, solver: &mut Solver, law: &Law) -> &[DVec3] {
        if self.accelerated_by.replace(*law) != Some(*law) {
            self.accelerations.resize(self.bodies.len(), DVec3::ZERO);
            solver.accelerate(
                law,
                &self.bodies.masses,
                &self.bodies.positions,
                &mut self.accelerations,
            );
        }
        &self.accelerations
    }

    /// As [`Self::accelerations`], for a world that is shared.
    pub fn accelerations_now(&self, solver: &mut Solver, law: &Law) -> Vec<DVec3> {
        if self.accelerated_by == Some(*law) {
            return self.accelerations.clone();
        }
        let mut out = vec![DVec3::ZERO; self.bodies.len()];
        solver.accelerate(law, &self.bodies.masses, &self.bodies.positions, &mut out);
        out
    }

    /// Kinetic plus [potential](Solver::potential_energy).
    pub fn energy(&self, solver: &mut Solver, law: &Law) -> f64 {
        self.bodies.kinetic_energy()
            + solver.potential_energy(law, &self.bodies.masses, &self.bodies.positions)
    }

    /// Summed over the array bodies, in `f64`.
    pub fn gravity_of_arrays_at(&self, law: &Law, point: DVec3) -> DVec3 {
        let sources =
            self.bodies.masses[..self.bodies.array_len()].iter().zip(&self.bodies.positions);
        let pulls =
            sources.map(|(&mass, &position)| Source { position, mass }.pull(point, law.softening));
        law.gravitational_constant * pulls.sum::<DVec3>()
    }

    fn scheme(&self, rules: &Rules) -> Scheme {
        rules.integrator.scheme(self.sources, self.bodies.len())
    }

    /// About how long a step takes on one slow core. See [`Law::cost_ns`].
    pub fn step_cost_ns(&self, rules: &Rules) -> f64 {
        let count = self.bodies.len();
        let collisions = if rules.merges { COLLISION_NS * count as f64 } else { 0.0 };
        STEP_NS
            + self.scheme(rules).evaluations() as f64
                * (collisions + rules.law.cost_ns(self.sources, count))
    }

    /// The longest step that loses no orbit.
    pub fn safe_step_s(&self, rules: &Rules) -> f64 {
        let step_s =
            self.scheme(rules).longest_share * pace::time_scale_s(&rules.law, &self.bodies);
        if rules.max_step_s > 0.0 { step_s.min(rules.max_step_s) } else { step_s }
    }

    /// After an error the world is half moved, and of no use.
    fn take_step(
        &mut self,
        solver: &mut Solver,
        rules: &Rules,
        step_s: f64,
    ) -> Result<Vec<Merger>, GravityError> {
        let mut mergers = Vec::new();
        for &(kick, drift) in self.scheme(rules).stages {
            self.accelerations(solver, &rules.law);
            let Bodies { positions, velocities, ids, .. } = &mut self.bodies;
            let bodies = positions.iter_mut().zip(velocities).zip(&self.accelerations);
            for (index, ((position, velocity), acceleration)) in bodies.enumerate() {
                *velocity += acceleration * (kick * step_s);
                *position += *velocity * (drift * step_s);
                let limit = DVec3::splat(POSITION.max);
                if !(position.abs().cmple(limit) & velocity.abs().cmple(limit)).all() {
                    return Err(GravityError::Runaway(ids[index]));
                }
            }
            self.accelerated_by.take_if(|_| drift != 0.0);
            // Before the next kick, which would fling apart bodies that are inside each other.
            if rules.merges && drift != 0.0 {
                let (compute_pool, is_large) = (solver.crew(), self.bodies.len() > 2048);
                let merge =
                    |fork| self.edit(|bodies| collisions::merge(fork, bodies, drift * step_s));
                mergers.extend(Fork::within(compute_pool, is_large, merge));
            }
        }
        Ok(mergers)
    }

    /// The world after `count` steps of `step_s` each.
    pub fn after_steps(
        &self,
        solver: &mut Solver,
        rules: &Rules,
        step_s: f64,
        count: i64,
    ) -> Result<(Self, Vec<Merger>), GravityError> {
        rules.check()?;
        STEP_S.check(step_s)?;
        STEP_COUNT.check(count as f64)?;
        let (mut world, mut mergers) = (self.clone(), Vec::new());
        for _ in 0..if self.bodies.is_empty() { 0 } else { count } {
            mergers.extend(world.take_step(solver, rules, step_s)?);
        }
        world.time_s += step_s * count as f64;
        Ok((world, mergers))
    }

    /// The world after `span_s`, or after the step at which `goes_on` returns false.
    ///
    /// Steps are the span, halved until they are safe. So they stay equal, and keep the energy
    /// bounded, for as long as the system's pace stays within a factor of two.
    pub fn advance(
        &self,
        solver: &mut Solver,
        rules: &Rules,
        span_s: f64,
        mut goes_on: impl FnMut(Progress) -> bool,
    ) -> Result<Self, GravityError> {
        const WHOLE: u64 = 1 << DEEPEST;
        let (mut world, mut done, mut cost_ns) = (self.clone(), 0u64, 0.0);
        while done < WHOLE {
            let safe = (world.safe_step_s(rules) / span_s.abs() * WHOLE as f64) as u64;
            let parts = 1 << safe.max(1).ilog2().min((done | WHOLE).trailing_zeros());
            cost_ns += world.step_cost_ns(rules);
            let mergers = world.take_step(solver, rules, span_s * (parts as f64 / WHOLE as f64))?;
            done += parts;
            let share = done as f64 / WHOLE as f64;
            world.time_s = self.time_s + share * span_s;
            if !goes_on(Progress { world: &world, share, mergers, cost_ns }) {
                break;
            }
        }
        Ok(world)
    }
}
