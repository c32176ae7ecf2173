//! What steers an evolution, and its limits.

use starloom_settings::Limit;

use crate::{Shape, ShapeError};

/// What a user asks of an evolution. [`Self::check`] holds the limits.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub seed: i64,
    pub population_size: i64,
    /// With 0, the population is purely random.
    pub max_epochs: i64,
    /// Control points along each side of a shape: an even number from 8 to 32.
    pub grid_size: i64,
    /// Bumps that make a random shape from a sphere.
    pub mutations: i64,
    /// `F` in `base + F (a − b)`.
    pub scale_factor: f64,
    /// The chance that a control point comes from the mutant.
    pub crossover_rate: f64,
    /// How often a mutation or a crossover is tried before its fallback.
    pub attempts: i64,
    /// With the paper's fitness, the share of trials that slide down its slope.
    pub descent_rate: f64,
    /// The share of the others that terraform their parent. With both at 0, all are as in the paper.
    pub terraform_rate: f64,
    /// What a shape gains in selection for each mean radius to the shape most like it.
    pub diversity_weight: f64,
    /// Refuses a trial that comes too near to another shape.
    pub niching: bool,
    /// How many of the most alike are replaced by random shapes, and after how many epochs.
    pub immigrants: i64,
    pub immigration_interval: i64,
    /// It ends once diversity is lower.
    pub min_diversity: f64,
    /// It ends once the mean has gained less than `stall_threshold` in each of this many epochs. 0 is never.
    pub stall_epochs: i64,
    pub stall_threshold: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            seed: 0,
            population_size: 12,
            max_epochs: 100,
            grid_size: Shape::USUAL_SIZE as i64,
            mutations: 120,
            scale_factor: 0.5,
            crossover_rate: 0.9,
            attempts: 3,
            descent_rate: 0.6,
            terraform_rate: 0.5,
            diversity_weight: 0.02,
            niching: true,
            immigrants: 0,
            immigration_interval: 10,
            min_diversity: 0.0,
            stall_epochs: 0,
            stall_threshold: 1e-4,
        }
    }
}

impl Settings {
    /// Returns the sphere that all shapes start from.
    pub fn check(&self) -> Result<Shape, ShapeError> {
        Limit::check_all([
            ("population_size", self.population_size as f64, 4.0, 256.0),
            ("max_epochs", self.max_epochs as f64, 0.0, 1e9),
            (
                "grid_size",
                self.grid_size as f64,
                crate::spline::GRID_SIZE.min,
                crate::spline::GRID_SIZE.max,
            ),
            ("mutations", self.mutations as f64, 1.0, 1e5),
            ("scale_factor", self.scale_factor, 0.0, 2.0),
            ("crossover_rate", self.crossover_rate, 0.0, 1.0),
            ("attempts", self.attempts as f64, 1.0, 100.0),
            ("descent_rate", self.descent_rate, 0.0, 1.0),
            ("terraform_rate", self.terraform_rate, 0.0, 1.0),
            ("diversity_weight", self.diversity_weight, 0.0, 1.0),
            ("immigrants", self.immigrants as f64, 0.0, (self.population_size / 2) as f64),
            ("immigration_interval", self.immigration_interval as f64, 1.0, 1e9),
            ("min_diversity", self.min_diversity, 0.0, 10.0),
            ("stall_epochs", self.stall_epochs as f64, 0.0, 1e9),
            ("stall_threshold", self.stall_threshold, 0.0, 1.0),
        ])?;
        Shape::sphere(self.grid_size as usize)
    }
}
