//! Differential evolution of shapes.
//!
//! Each random choice follows from the seed, the epoch and the shape's place, and selection runs in that
//! order. So the result is the same on any number of threads. Work is shared on the current rayon pool.

mod breeding;
mod settings;

use rayon::prelude::*;
use starloom_space::Seed;

use crate::{Fitness, Shape, ShapeError};
use breeding::Breeding;
pub use settings::Settings;

/// With niching, no two shapes come nearer than this share of the starting diversity.
const NICHE: f64 = 0.6;

type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Rates a batch of shapes. Lower is better.
pub trait Judge {
    /// A finite number for each shape, in their order. An error ends the step.
    fn rate(&mut self, shapes: &[Shape]) -> Result<Vec<f64>, String>;

    /// Whether it is the paper's fitness, whose slope is known.
    fn is_strangeness(&self) -> bool {
        false
    }
}

impl Judge for Fitness {
    fn rate(&mut self, shapes: &[Shape]) -> Result<Vec<f64>, String> {
        // One that is too tangled to have a volume is as bad as any can be.
        Ok(shapes
            .par_iter()
            .map(|shape| shape.estimate().map_or(1.0, |it| it.get(*self)))
            .collect())
    }

    fn is_strangeness(&self) -> bool {
        *self == Self::Strangeness
    }
}

impl<F: Fn(&Shape) -> f64 + Sync> Judge for F {
    fn rate(&mut self, shapes: &[Shape]) -> Result<Vec<f64>, String> {
        Ok(shapes.par_iter().map(&*self).collect())
    }
}

/// Why a [`Judge`]'s ratings could not be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum FitnessError {
    #[error("the fitness function failed: {0}")]
    Failed(String),
    #[error("the fitness function gave {0}, but must give a finite number")]
    NotFinite(f64),
    #[error("the fitness function gave {0} numbers for {1} shapes")]
    Count(usize, usize),
}

/// Which of its settings ended an evolution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It reached [`Settings::max_epochs`].
    Epochs,
    /// It fell below [`Settings::min_diversity`].
    Diversity,
    /// The mean hardly improved for [`Settings::stall_epochs`].
    Stall,
}

/// The population after one epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    /// 0 is the random population.
    pub epoch: i64,
    /// The lowest rating.
    pub best: f64,
    pub mean: f64,
    /// The mean, over all shapes, of the [distance](Shape::distance) to the one most like it.
    pub diversity: f64,
}

/// One shape of the population.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    pub shape: Shape,
    /// As its judge gave it. NaN before the first epoch.
    pub rating: f64,
}

/// A population of shapes, which [`Self::step`] improves an epoch at a time.
pub struct Evolution {
    settings: Settings,
    sphere: Shape,
    members: Vec<Member>,
    stats: Option<Stats>,
    starting_diversity: f64,
    stalled_epochs: i64,
}

fn ratings(judge: &mut dyn Judge, shapes: &[Shape]) -> Result<Vec<f64>, FitnessError> {
    let ratings = judge.rate(shapes).map_err(FitnessError::Failed)?;
    match ratings.iter().find(|rating| !rating.is_finite()) {
        _ if ratings.len() != shapes.len() => Err(FitnessError::Count(ratings.len(), shapes.len())),
        Some(&bad) => Err(FitnessError::NotFinite(bad)),
        None => Ok(ratings),
    }
}

impl Evolution {
    /// It has no shapes until its first step.
    pub fn new(settings: Settings) -> Result<Self, ShapeError> {
        let sphere = settings.check()?;
        Ok(Self {
            settings,
            sphere,
            members: Vec::new(),
            stats: None,
            starting_diversity: 0.0,
            stalled_epochs: 0,
        })
    }

    /// Each keeps its place from epoch to epoch.
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The [`Stats::diversity`] of the random population; 0 until that is made.
    pub fn starting_diversity(&self) -> f64 {
        self.starting_diversity
    }

    /// Why it is over. `None` while it should go on.
    pub fn ending(&self) -> Option<Ending> {
        let (stats, settings) = (self.stats?, &self.settings);
        let endings = [
            (stats.epoch >= settings.max_epochs, Ending::Epochs),
            (stats.diversity < settings.min_diversity, Ending::Diversity),
            (
                settings.stall_epochs > 0 && self.stalled_epochs >= settings.stall_epochs,
                Ending::Stall,
            ),
        ];
        endings.into_iter().find_map(|(is_met, ending)| is_met.then_some(ending))
    }

    /// Steps until it ends.
    pub fn run(&mut self, judge: &mut dyn Judge) -> Result<Ending, FitnessError> {
        loop {
            match self.ending() {
                Some(ending) => return Ok(ending),
                None => _ = self.step(judge, &|| false)?,
            }
        }
    }

    /// Makes the random population, or else one epoch. After an error, the shapes are those before it.
    /// Once `is_stopped`, it leaves out what work it can.
    pub fn step(&mut self, judge: &mut dyn Judge, is_stopped: Stop) -> Result<Stats, FitnessError> {
        let epoch = self.stats.map_or(0, |stats| stats.epoch + 1);
        let seed = Seed::new(self.settings.seed).child(epoch as u64);
        if epoch == 0 {
            let shapes =
                self.random_shapes(seed, self.settings.population_size as usize, is_stopped);
            self.members =
                shapes.iter().map(|it| Member { shape: it.clone(), rating: f64::NAN }).collect();
            self.members
                .iter_mut()
                .zip(ratings(judge, &shapes)?)
                .for_each(|(it, rating)| it.rating = rating);
            self.starting_diversity = self.diversity();
        } else {
            if epoch % self.settings.immigration_interval == 0 && self.settings.immigrants > 0 {
                self.immigrate(judge, seed.named("immigrants"), is_stopped)?;
            }
            self.select(judge, seed, is_stopped)?;
        }
        let all = || self.members.iter().map(|member| member.rating);
        let mean = all().sum::<f64>() / self.members.len() as f64;
        let stats = Stats {
            epoch,
            best: all().fold(f64::MAX, f64::min),
            mean,
            diversity: self.diversity(),
        };
        let is_stalled =
            self.stats.is_some_and(|before| before.mean - mean < self.settings.stall_threshold);
        self.stalled_epochs = if is_stalled { self.stalled_epochs + 1 } else { 0 };
        Ok(*self.stats.insert(stats))
    }

    fn random_shapes(&self, seed: Seed, count: usize, is_stopped: Stop) -> Vec<Shape> {
        let random = |index: usize| {
            let bumps = (0..self.settings.mutations as u64).take_while(|_| !is_stopped());
            bumps.fold(self.sphere.clone(), |shape, bump| {
                shape.terraformed(seed.child(index as u64).child(bump), 1)
            })
        };
        (0..count).into_par_iter().map(random).collect()
    }

    /// From `shape` to the member that is most like it, leaving out the one at `place`.
    fn nearest(&self, shape: &Shape, place: usize) -> f64 {
        let others = self.members.iter().enumerate().filter(|&(index, _)| index != place);
        others.map(|(_, other)| shape.distance(&other.shape)).fold(f64::MAX, f64::min)
    }

    fn diversity(&self) -> f64 {
        let each =
            self.members.iter().enumerate().map(|(place, it)| self.nearest(&it.shape, place));
        each.sum::<f64>() / self.members.len() as f64
    }

    /// The worse of the two that are most alike goes, then of the next two, and so on.
    fn immigrate(
        &mut self,
        judge: &mut dyn Judge,
        seed: Seed,
        is_stopped: Stop,
    ) -> Result<(), FitnessError> {
        let shapes = self.random_shapes(seed, self.settings.immigrants as usize, is_stopped);
        let (ratings, members) = (ratings(judge, &shapes)?, &self.members);
        let pairs = (0..members.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut pairs: Vec<_> =
            pairs.map(|(a, b)| (members[a].shape.distance(&members[b].shape), a, b)).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut leaving = Vec::new();
        for (_, a, b) in pairs {
            if !leaving.contains(&a) && !leaving.contains(&b) {
                leaving.push(if members[a].rating >= members[b].rating { a } else { b });
            }
        }
        for (place, (shape, rating)) in leaving.into_iter().zip(shapes.into_iter().zip(ratings)) {
            self.members[place] = Member { shape, rating };
        }
        Ok(())
    }

    /// Diversity is rewarded, but never at the cost of the best shape.
    fn wins(&self, trial: &Member, place: usize) -> bool {
        let (parent, weight) = (&self.members[place], self.settings.diversity_weight);
        // Its distance to the others differs from its parent's by no more than they are apart.
        if trial.rating - weight * trial.shape.distance(&parent.shape) > parent.rating {
            return false;
        }
        let [new, old] = [trial, parent].map(|member| self.nearest(&member.shape, place));
        let is_best = self.members.iter().all(|other| parent.rating <= other.rating);
        let is_crowding = self.settings.niching && new < old.min(NICHE * self.starting_diversity);
        trial.rating - weight * new < parent.rating - weight * old
            && !is_crowding
            && !(is_best && trial.rating > parent.rating)
    }

    fn select(
        &mut self,
        judge: &mut dyn Judge,
        seed: Seed,
        is_stopped: Stop,
    ) -> Result<(), FitnessError> {
        let shapes: Vec<&Shape> = self.members.iter().map(|member| &member.shape).collect();
        let may_descend = judge.is_strangeness();
        let breed = |parent: usize| match is_stopped() {
            true => shapes[parent].clone(),
            false => Breeding { settings: &self.settings, shapes: &shapes, parent, may_descend }
                .trial(seed.child(parent as u64)),
        };
        let trials: Vec<Shape> = (0..shapes.len()).into_par_iter().map(breed).collect();
        let ratings = ratings(judge, &trials)?;
        let trials =
            trials.into_par_iter().zip(ratings).map(|(shape, rating)| Member { shape, rating });
        let is_chosen = |(place, trial): &(usize, Member)| {
            self.wins(trial, *place) && trial.shape.check().is_ok()
        };
        for (place, trial) in trials.enumerate().filter(is_chosen).collect::<Vec<_>>() {
            // Others have been replaced since it was chosen.
            if self.wins(&trial, place) {
                self.members[place] = trial;
            }
        }
        Ok(())
    }
}
