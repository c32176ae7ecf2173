//! Accelerations and potential energy, by the method that suits the number of bodies.

mod direct;
mod lanes;
mod precise;
mod sorted;
mod tree;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use fearless_simd::{Level, dispatch};
use glam::DVec3;
use starloom_jobs::ComputeHandle;
use starloom_settings::{Limit, OutOfRange};

use crate::fork::Fork;
use direct::Direct;
use precise::Quantity;
pub use precise::Source;
use sorted::{Sorted, TOTAL_MASS};
use tree::{Block, Walk};

/// The Newtonian constant of gravitation (CODATA 2018).
pub const G: f64 = 6.6743e-11;
/// The range of [`Law::gravitational_constant`].
pub const GRAVITATIONAL_CONSTANT: Limit = Limit::new("gravitational_constant", 0.0, 1e30);
/// The range of [`Law::softening`].
pub const SOFTENING: Limit = Limit::new("softening", 0.0, 1e30);
/// The range of [`Law::tolerance`].
pub const TOLERANCE: Limit = Limit::new("tolerance", 1e-5, 1e-2);

/// Up to this many bodies with mass, direct summation is in `f64`.
pub const PRECISE_UP_TO: usize = 256;
/// From this many bodies with mass, the automatic method is the tree.
pub const TREE_FROM: usize = 2000;
/// The processor's inverse root errs by up to 1e-3 in one pull. Finer tolerances refine it, and so
/// does direct summation of too few bodies for the errors to average out.
const REFINE_BELOW: f64 = 5e-4;
const REFINE_UP_TO: usize = 4096;
/// Potential energy is exact up to this many bodies with mass.
const EXACT_ENERGY_UP_TO: usize = 20_000;
/// A body with more than this share of all mass pulls in `f64`, whatever the method.
const DOMINANT_SHARE: f64 = 0.02;
/// Waking other threads costs about as much as this many pairs in `f64`.
const PARALLEL_FROM_PAIRS: usize = 40_000;
/// The least unit of length. Its reciprocal must fit an `f32`.
const SHORTEST_M: f64 = 1e-30;

/// How the pulls of all bodies are summed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::VariantArray, strum::VariantNames)]
pub enum Method {
    /// Direct, until [`TREE_FROM`] bodies have mass.
    #[default]
    Automatic,
    /// Every pair, at a cost that grows as their number squared.
    Direct,
    /// Far bodies pull in groups, to within about [`Law::tolerance`].
    Tree,
}

/// The force law, and how closely to follow it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Law {
    /// It sets the units: with [`G`] they are SI.
    pub gravitational_constant: f64,
    /// Plummer's: a body at distance d pulls as one at √(d² + softening²).
    pub softening: f64,
    pub method: Method,
    /// About the median relative error of the tree's accelerations.
    pub tolerance: f64,
}

impl Default for Law {
    fn default() -> Self {
        Self {
            gravitational_constant: G,
            softening: 0.0,
            method: Method::Automatic,
            tolerance: 1.5e-3,
        }
    }
}

impl Law {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), OutOfRange> {
        GRAVITATIONAL_CONSTANT.check(self.gravitational_constant)?;
        SOFTENING.check(self.softening)?;
        TOLERANCE.check(self.tolerance).map(|_| ())
    }

    fn uses_tree(&self, sources: usize) -> bool {
        self.method == Method::Tree || (self.method == Method::Automatic && sources >= TREE_FROM)
    }

    /// About how many nanoseconds one evaluation takes on one slow core. It is a formula and not a
    /// measurement, so that what follows from it is the same on every machine.
    pub fn cost_ns(&self, sources: usize, bodies: usize) -> f64 {
        let per_body = match sources as f64 {
            _ if self.uses_tree(sources) => 600.0,
            few if sources <= PRECISE_UP_TO => 15.0 + 2.5 * few,
            many => 100.0 + 0.5 * many,
        };
        100.0 + per_body * bodies as f64
    }
}

/// Computes forces, and keeps its buffers from one call to the next.
///
/// Masses must be finite and not negative, and coordinates within ±1e36. Results are the same on
/// any number of threads.
pub struct Solver {
    level: Level,
    compute_pool: ComputeHandle,
    /// The sources that pull in `f64`.
    exact: Vec<Source>,
    /// The other sources, and the bodies that are not among those.
    sets: [Sorted; 2],
    blocks: Vec<Block>,
    results: Vec<DVec3>,
    is_abandoned: Arc<AtomicBool>,
}

impl Solver {
    /// With no compute pool, all work is done by the calling thread.
    pub fn new(compute_pool: ComputeHandle) -> Self {
        let (exact, sets, blocks, results, is_abandoned) = Default::default();
        Self { level: Level::new(), compute_pool, exact, sets, blocks, results, is_abandoned }
    }

    /// Uses this instruction set, in place of the CPU's best.
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Setting this cuts a long sum short, and leaves the solver and its results of no use.
    pub(crate) fn abandon_flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.is_abandoned)
    }

    /// The threads that share its larger sums.
    pub fn crew(&self) -> &ComputeHandle {
        &self.compute_pool
    }

    /// Overwrites `out` with each body's acceleration. The three slices are equally long.
    pub fn accelerate(
        &mut self,
        law: &Law,
        masses: &[f64],
        positions: &[DVec3],
        out: &mut [DVec3],
    ) {
        self.sum(Quantity::Acceleration, law, (masses, positions), out);
    }

    /// Exact up to 20,000 bodies with mass. Above that, the tree's, to about 1e-4.
    pub fn potential_energy(&mut self, law: &Law, masses: &[f64], positions: &[DVec3]) -> f64 {
        let pairs = masses.iter().copied().zip(positions.iter().copied());
        let (masses, positions): (Vec<f64>, Vec<DVec3>) =
            pairs.filter(|&(mass, _)| mass > 0.0).unzip();
        let mut depths = vec![DVec3::ZERO; masses.len()];
        let share = if masses.len() > EXACT_ENERGY_UP_TO {
            let law = Law { method: Method::Tree, tolerance: law.tolerance.min(1e-3), ..*law };
            self.sum(Quantity::Depth, &law, (&masses, &positions), &mut depths);
            0.5
        } else {
            self.take_exact((&masses, &positions), 0.0, law.gravitational_constant);
            self.sum_later_depths(law.softening, &positions, &mut depths);
            1.0
        };
        -share * masses.iter().zip(depths).map(|(mass, depth)| mass * depth.x).sum::<f64>()
    }

    /// Sorts the bodies and builds their tree, as the tree method does first. Returns its blocks.
    pub fn build_tree(&mut self, masses: &[f64], positions: &[DVec3]) -> usize {
        let (scale, [sources, _]) = (TOTAL_MASS / masses.iter().sum::<f64>(), &mut self.sets);
        Fork::within(&self.compute_pool, true, |fork| {
            sources.fill(fork, (masses, positions), |mass| mass > 0.0, scale);
            if sources.len() > 0 {
                tree::build(fork, sources, &mut self.blocks);
            }
        });
        self.blocks.len()
    }

    fn take_exact(&mut self, (masses, positions): (&[f64], &[DVec3]), above: f64, factor: f64) {
        let heavy = masses.iter().zip(positions).filter(|&(&mass, _)| mass > above);
        self.exact.clear();
        self.exact.extend(heavy.map(|(&mass, &position)| Source { position, mass: mass * factor }));
    }

    /// Each body's depth in the wells of those after it.
    fn sum_later_depths(&self, softening: f64, positions: &[DVec3], out: &mut [DVec3]) {
        Fork::within(&self.compute_pool, positions.len().pow(2) > PARALLEL_FROM_PAIRS, |fork| {
            fork.pieces(out, 32, |start, out| {
                let end = start + out.len();
                let (later, points) = (&self.exact[end..], &positions[start..end]);
                dispatch!(self.level, simd => precise::add(simd, Quantity::Depth, later, softening, points, out));
                for (index, out) in (start..).zip(out) {
                    let within = self.exact[index + 1..end].iter();
                    out.x += within.map(|source| source.depth(positions[index], softening)).sum::<f64>();
                }
            });
        });
    }

    fn sum(
        &mut self,
        quantity: Quantity,
        law: &Law,
        bodies: (&[f64], &[DVec3]),
        out: &mut [DVec3],
    ) {
        let (masses, positions) = bodies;
        let sources = masses.iter().filter(|&&mass| mass > 0.0).count();
        let all_exact = sources <= PRECISE_UP_TO && !law.uses_tree(sources);
        let heaviest_rest =
            if all_exact { 0.0 } else { DOMINANT_SHARE * masses.iter().sum::<f64>() };
        self.take_exact(bodies, heaviest_rest, law.gravitational_constant);

        if all_exact && sources * masses.len() <= PARALLEL_FROM_PAIRS {
            out.fill(DVec3::ZERO);
            return dispatch!(self.level, simd => precise::add(simd, quantity, &self.exact, law.softening, positions, out));
        }
        Fork::within(
            &self.compute_pool.clone(),
            sources * masses.len() > PARALLEL_FROM_PAIRS,
            |fork| {
                if self.exact.len() < sources {
                    self.sum_in_lanes(
                        fork,
                        quantity,
                        law,
                        bodies,
                        heaviest_rest,
                        law.uses_tree(sources),
                        out,
                    );
                } else {
                    out.fill(DVec3::ZERO);
                }
                if !self.exact.is_empty() {
                    fork.pieces(out, (8192 / self.exact.len()).next_multiple_of(8).max(8), |start, out| {
                    let points = &positions[start..start + out.len()];
                    dispatch!(self.level, simd => precise::add(simd, quantity, &self.exact, law.softening, points, out));
                });
                }
            },
        );
    }

    /// Sets `out` to what the bodies of mass up to `heaviest` give.
    #[expect(clippy::too_many_arguments, reason = "the second half of `sum`")]
    fn sum_in_lanes(
        &mut self,
        fork: Fork,
        quantity: Quantity,
        law: &Law,
        bodies: (&[f64], &[DVec3]),
        heaviest: f64,
        uses_tree: bool,
        out: &mut [DVec3],
    ) {
        let is_source = |mass: f64| mass > 0.0 && mass <= heaviest;
        let total: f64 = bodies.0.iter().filter(|&&mass| is_source(mass)).sum();
        let (level, Law { softening, tolerance, .. }) = (self.level, *law);
        self.sets[0].fill(fork, bodies, is_source, (TOTAL_MASS / total).min(f64::MAX));
        self.sets[1].fill(fork, bodies, |mass| !is_source(mass), 0.0);
        let sources = &self.sets[0];
        let refines = tolerance < REFINE_BELOW || (!uses_tree && sources.len() <= REFINE_UP_TO);
        if uses_tree {
            tree::build(fork, sources, &mut self.blocks);
        }
        for pulled in self.sets.iter().filter(|set| set.len() > 0) {
            let (blocks, results) = (&self.blocks[..], &mut self.results);
            let direct = Direct {
                level,
                fork,
                sources,
                softening,
                refines,
                is_abandoned: &self.is_abandoned,
            };
            results.resize(results.len().max(pulled.len()), DVec3::ZERO);
            let results = &mut results[..pulled.len()];
            if uses_tree {
                Walk {
                    level,
                    fork,
                    blocks,
                    sources,
                    pulled,
                    quantity,
                    softening,
                    tolerance,
                    refines,
                }
                .run(results);
            } else {
                results.fill(DVec3::ZERO);
                if std::ptr::eq(pulled, sources) {
                    direct.pull_sources(results);
                } else {
                    direct.pull_others(pulled, results);
                }
            }
            pulled.scatter(results, law.gravitational_constant * total / TOTAL_MASS, out);
        }
    }
}
