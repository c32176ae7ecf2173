//! Forces on a Plummer sphere of equal masses, beside `particular`. Both sides use every core.

use std::hint::black_box;
use std::time::Instant;

use glam::{DVec3, Vec3};
use particular::math::Vec3 as PeerVec3;
use particular::prelude::{ComputeMethod, PointMass, parallel};
use rayon::prelude::*;
use serde_json::{Value, json};
use starloom_gravity::{Bodies, Law, Method, Solver, sets};
use starloom_jobs::{ComputePool, Pool};
use starloom_simd::SimdLevel;

/// Errors are measured on this many bodies.
const SAMPLES: usize = 1000;
const PEER_THETA: f32 = 0.7;

pub struct Row {
    pub name: &'static str,
    bodies: usize,
    method: Method,
    /// The peer runs once in each, and Starloom three times.
    rounds: usize,
}

pub const ROWS: [Row; 3] = [
    Row { name: "direct_10k", bodies: 10_000, method: Method::Direct, rounds: 15 },
    Row { name: "tree_100k", bodies: 100_000, method: Method::Tree, rounds: 5 },
    Row { name: "tree_1m", bodies: 1_000_000, method: Method::Tree, rounds: 1 },
];

pub fn compute_pool(threads: usize) -> ComputePool {
    ComputePool::new(threads).expect("threads start")
}

/// The addon's defaults, in the units of the standard sets.
pub fn law(method: Method) -> Law {
    Law { gravitational_constant: 1.0, method, ..Law::default() }
}

/// The first bodies' accelerations, by a plain sum in `f64`. Bodies are in random order.
pub fn reference(bodies: &Bodies) -> Vec<DVec3> {
    let pull = |at: &DVec3| {
        let others = bodies.masses.iter().zip(&bodies.positions).filter(|(_, other)| *other != at);
        others.map(|(mass, other)| (other - at) * (mass / other.distance(*at).powi(3))).sum()
    };
    bodies.positions.par_iter().take(SAMPLES).map(pull).collect()
}

/// The median and the 99th percentile of the relative error.
pub fn errors(reference: &[DVec3], results: &[DVec3]) -> [f64; 2] {
    let error = |(truth, result): (&DVec3, &DVec3)| truth.distance(*result) / truth.length();
    let mut errors: Vec<f64> = reference.iter().zip(results).map(error).collect();
    errors.sort_by(f64::total_cmp);
    [errors[errors.len() / 2], errors[errors.len() * 99 / 100]]
}

pub fn time_ms<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64() * 1e3
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Row {
    /// Sorting and building the tree count on both sides.
    pub fn run(&self, level: SimdLevel) -> Value {
        let (bodies, law) = (sets::plummer(self.bodies, 1), law(self.method));
        let threads = [rayon::current_num_threads(), Pool::spare_cores()];
        let compute_pools = threads.map(compute_pool);
        let mut solvers = compute_pools
            .each_ref()
            .map(|compute_pool| Solver::new(compute_pool.handle()).with_level(level));
        let point = |(&mass, position): (&f64, &DVec3)| {
            PointMass::new(PeerVec3::from(position.as_vec3().to_array()), mass as f32)
        };
        let points: Vec<_> = bodies.masses.iter().zip(&bodies.positions).map(point).collect();
        let peer = || match self.method {
            Method::Tree => parallel::BarnesHut { theta: PEER_THETA }.compute(&points[..]),
            _ => parallel::BruteForceSIMD::<8>.compute(&points[..]),
        };

        let (mut ours, mut theirs) = (vec![DVec3::ZERO; self.bodies], Vec::new());
        let mut times_ms = [Vec::new(), Vec::new(), Vec::new()];
        for _ in 0..self.rounds {
            for (solver, times_ms) in solvers.iter_mut().zip(&mut times_ms) {
                let mut work =
                    || solver.accelerate(&law, &bodies.masses, &bodies.positions, &mut ours);
                times_ms.extend([(); 3].map(|()| time_ms(&mut work)));
            }
            times_ms[2].push(time_ms(|| theirs = peer()));
        }

        let reference = reference(&bodies);
        let theirs: Vec<DVec3> =
            theirs.iter().map(|v| Vec3::new(v.x, v.y, v.z).as_dvec3()).collect();
        let ([ours_ms, addon_ms, peer_ms], ours, theirs) =
            (times_ms.map(median), errors(&reference, &ours), errors(&reference, &theirs));
        let workload = format!(
            "{} threads; errors {:.1e} and {:.1e} against {:.1e} and {:.1e}; {addon_ms:.1} ms on the addon's {}",
            threads[0], ours[0], ours[1], theirs[0], theirs[1], threads[1],
        );
        json!({
            "name": self.name, "ours_ms": ours_ms, "peer": "particular", "peer_ms": peer_ms,
            "threads": threads[0], "workload": workload,
            "addon_threads": threads[1], "addon_ms": addon_ms,
            "ours_error_median": ours[0], "ours_error_p99": ours[1],
            "peer_error_median": theirs[0], "peer_error_p99": theirs[1],
        })
    }
}
