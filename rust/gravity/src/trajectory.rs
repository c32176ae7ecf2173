//! Where the followed bodies will go, worked out in the background.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec3;
use starloom_jobs::{ComputeHandle, Priority, Spawner, Task};
use starloom_settings::Limit;

use crate::frames::primary_of;
use crate::playback::Moment;
use crate::{Bodies, BodyId, GravityError, Integrator, Rules, Solver, World};

/// The range of [`Request::duration_s`].
pub const DURATION_S: Limit = Limit::new("trajectory_duration", 0.0, 1e30);
/// Only this many of the array bodies pull on a prediction: the heaviest.
const ARRAY_SOURCES: usize = 64;
/// A prediction ends early after this much work, or this many points.
const MOST_NS: f64 = 1.5e8;
const MOST_POINTS: usize = 100_000;
const FEWEST_STEPS: f64 = 512.0;
/// A path gets a point whenever it has turned by this many radians.
const BEND: f64 = 0.02;
/// With no orbit to go by.
const FALLBACK_DURATION_S: f64 = 10.0;

/// All that a prediction needs, so that a worker can make it alone.
#[derive(Clone)]
pub struct Request {
    /// Where the paths start.
    pub moment: Moment,
    /// Its array bodies pull too.
    pub arrays: Arc<World>,
    pub rules: Rules,
    /// 0: one turn of the slowest orbit; of those around `relative_to`, if there are any.
    pub duration_s: f64,
    pub relative_to: Option<BodyId>,
}

/// A path for each followed body, with more points where it bends.
#[derive(Clone, Debug, Default)]
pub struct Prediction {
    /// From where `relative_to` is at each time, if there is one.
    pub paths: Vec<(BodyId, Vec<DVec3>)>,
    pub relative_to: Option<BodyId>,
    /// Less than was asked for, if that was too much work.
    pub duration_s: f64,
}

fn extend(path: &mut Vec<DVec3>, point: DVec3) -> bool {
    // The last point is provisional, until the path turns at it.
    if let [.., anchor, last] = &mut path[..]
        && (*last - *anchor).normalize_or_zero().distance((point - *last).normalize_or_zero())
            < BEND
    {
        *last = point;
        return false;
    }
    path.push(point);
    true
}

impl Request {
    fn natural_duration_s(&self, bodies: &Bodies) -> f64 {
        let turns = self.moment.bodies.iter().filter_map(|(_, body)| {
            let (id, primary) = primary_of(body, bodies.iter())?;
            let parameter = self.rules.law.gravitational_constant * (body.mass + primary.mass);
            let (distance, speed) = (
                body.position.distance(primary.position),
                body.velocity.distance(primary.velocity),
            );
            let axis = (2.0 / distance - speed * speed / parameter).recip();
            let period = TAU * (axis.powi(3) / parameter).sqrt();
            let turn_s =
                if axis > 0.0 && axis < 20.0 * distance { period } else { TAU * distance / speed };
            turn_s.is_finite().then_some((Some(id) == self.relative_to, turn_s))
        });
        turns
            .max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .map_or(FALLBACK_DURATION_S, |(_, turn_s)| turn_s)
    }

    /// Works it out on the calling thread. [`Predictor`] does so on a worker.
    pub fn predict(&self) -> Prediction {
        let (mut bodies, arrays) = (Bodies::default(), self.arrays.bodies());
        for index in arrays.heaviest(ARRAY_SOURCES, arrays.array_len()) {
            bodies.put(arrays.ids[index], arrays.get(index));
        }
        self.moment.bodies.iter().for_each(|&(id, body)| bodies.put(id, body));
        let duration_s =
            if self.duration_s > 0.0 { self.duration_s } else { self.natural_duration_s(&bodies) };
        let paths = self.moment.bodies.iter().map(|(id, _)| (*id, Vec::new())).collect();
        let mut prediction = Prediction { paths, relative_to: self.relative_to, duration_s: 0.0 };

        let mut points = 0;
        let mut record = |world: &World| {
            let position =
                |id| world.bodies().index_of(id).map(|index| world.bodies().positions[index]);
            let Some(centre) = self.relative_to.map_or(Some(DVec3::ZERO), position) else {
                return false;
            };
            for (id, path) in &mut prediction.paths {
                points +=
                    usize::from(position(*id).is_some_and(|point| extend(path, point - centre)));
            }
            prediction.duration_s = world.time_s;
            points < MOST_POINTS
        };
        let rules = Rules {
            integrator: Integrator::Automatic,
            max_step_s: duration_s / FEWEST_STEPS,
            ..self.rules
        };
        let world = World::new(bodies);
        record(&world);
        // A body that runs away ends the paths, which are good up to there.
        let _ = world.advance(
            &mut Solver::new(ComputeHandle::default()),
            &rules,
            duration_s,
            |progress| record(progress.world) && progress.cost_ns < MOST_NS,
        );
        prediction
    }
}

/// Works on one request at a time. Of those that come meanwhile, only the latest is kept.
#[derive(Default)]
pub struct Predictor {
    running: Option<Task<Prediction>>,
    waiting: Option<Request>,
}

impl Predictor {
    /// Replaces any request that still waits. It starts in a later [`Self::poll`].
    pub fn request(&mut self, request: Request) {
        self.waiting = Some(request);
    }

    /// Whether nothing waits, runs, or is still to be polled.
    pub fn is_idle(&self) -> bool {
        self.running.is_none() && self.waiting.is_none()
    }

    /// A prediction, if one has been finished since the last call. Never waits.
    pub fn poll(&mut self, pool: &Spawner) -> Option<Result<Prediction, GravityError>> {
        let result = self.running.as_mut().and_then(Task::try_take);
        if result.is_some() || self.running.is_none() {
            self.running = self
                .waiting
                .take()
                .map(|request| pool.spawn(Priority::Visible, move || request.predict()));
        }
        Some(result?.map_err(GravityError::from))
    }
}
