//! What steers an evolution, and its limits.

use starloom_settings::Limit;

use crate::spline::GRID_SIZE;
use crate::{Shape, ShapeError};

/// What a user asks of an evolution. [`Self::check`] holds the limits.
#[derive(Clone, Debug, PartialEq, starloom_settings::Settings)]
#[settings(check = check_ranges)]
pub struct Settings {
    /// Every random choice follows from it.
    #[setting(default = 0)]
    pub seed: i64,
    /// How many shapes there are.
    #[setting(default = 12, range = 4..=256)]
    pub population_size: i64,
    /// With 0, the population is purely random.
    #[setting(default = 100, range = 0..=1e9)]
    pub max_epochs: i64,
    /// Control points along each side of a shape: an even number from 8 to 32.
    #[setting(default = Shape::USUAL_SIZE as i64, limit = GRID_SIZE)]
    pub grid_size: i64,
    /// The bumps that make a random shape from a sphere.
    #[setting(default = 120, range = 1..=1e5)]
    pub mutations: i64,
    /// How far a mutant lies from one shape, in differences of two others: `F` in `base + F (a − b)`.
    #[setting(default = 0.5, range = 0..=2)]
    pub scale_factor: f64,
    /// The chance that a control point comes from the mutant.
    #[setting(default = 0.9, range = 0..=1)]
    pub crossover_rate: f64,
    /// How often a mutation or a crossover is tried before its fallback.
    #[setting(default = 3, range = 1..=100)]
    pub attempts: i64,
    /// When breeding for strangeness, the share of trials that slide down its slope.
    #[setting(default = 0.6, range = 0..=1)]
    pub descent_rate: f64,
    /// The share of the other trials that terraform their parent. With this and [member descent_rate]
    /// at 0, it is plain DE/rand/1/bin.
    #[setting(default = 0.5, range = 0..=1)]
    pub terraform_rate: f64,
    /// What a shape gains in selection for each mean radius to the shape most like it.
    #[setting(default = 0.02, range = 0..=1)]
    pub diversity_weight: f64,
    /// Keeps shapes from coming nearer to each other than 0.6 of the starting diversity.
    #[setting(default = true)]
    pub niching: bool,
    /// How many of the most alike are replaced by random shapes at a time: at most half of them.
    #[setting(default = 0)]
    pub immigrants: i64,
    /// Epochs from one immigration to the next.
    #[setting(default = 10, range = 1..=1e9)]
    pub immigration_interval: i64,
    /// The run ends once diversity is lower.
    #[setting(default = 0.0, range = 0..=10)]
    pub min_diversity: f64,
    /// The run ends once the mean has gained less than [member stall_threshold] in each of this many
    /// epochs. 0 is never.
    #[setting(default = 0, range = 0..=1e9)]
    pub stall_epochs: i64,
    /// A smaller gain counts towards [member stall_epochs].
    #[setting(default = 1e-4, range = 0..=1)]
    pub stall_threshold: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self::defaults()
    }
}

impl Settings {
    /// Returns the sphere that all shapes start from.
    pub fn check(&self) -> Result<Shape, ShapeError> {
        self.check_ranges()?;
        let most = (self.population_size / 2) as f64;
        Limit::new("immigrants", 0.0, most).check(self.immigrants as f64)?;
        Shape::sphere(self.grid_size as usize)
    }
}
