//! The density field: negative in rock, and about metres near the surface.
//!
//! `density(p) = |p| - radius - heights(p on the sphere) - overhangs(p)`, joined with any arches.
//! Every level of detail reads this one function with all its octaves, so neighbours always agree.

mod arches;
mod craters;
mod layer;
mod queries;
mod site;

use std::sync::OnceLock;

use fearless_simd::{Level, dispatch, prelude::*};
use glam::DVec3;
use starloom_space::Seed;

use crate::noise::lanes::Points;
use crate::noise::{Basis, Fractal, PointBatch, Spectrum};
use crate::recipe::{Recipe, RecipeError};
use layer::SizedLayer;
pub use queries::Hit;

/// Heights and overhangs are cut off at these shares of the radius, so that a planet is bounded
/// and keeps a core whatever its layers are.
const LOWEST: f64 = -0.7;
const HIGHEST: f64 = 0.75;
const OVERHANG: f64 = 0.25;

/// An immutable planet shape, cheap to build and safe to share between threads.
#[derive(Clone, Debug)]
pub struct Field {
    seed: Seed,
    radius_m: f64,
    layers: Vec<SizedLayer>,
    /// No overhang adds or removes more than this.
    overhang_m: f64,
    dryness: Fractal,
    dry_site: OnceLock<DVec3>,
    level: Level,
}

impl Field {
    /// Uses the best instruction set of this CPU.
    pub fn new(recipe: &Recipe) -> Result<Self, RecipeError> {
        Self::with_level(recipe, Level::new())
    }

    pub fn with_level(recipe: &Recipe, level: Level) -> Result<Self, RecipeError> {
        recipe.check()?;
        let (seed, radius_m) = (Seed::new(recipe.seed), recipe.radius_m);
        let layers = (0..recipe.layers.len())
            .map(|index| SizedLayer::new(recipe, index))
            .collect::<Result<Vec<_>, _>>()?;
        let overhang_m =
            layers.iter().map(SizedLayer::overhang_m).sum::<f64>().min(OVERHANG * radius_m);
        let spectrum = Spectrum {
            basis: Basis::Perlin,
            wavelength_m: 0.6 * radius_m,
            octaves: layer::useful_octaves(
                0.6 * radius_m,
                2.7,
                16,
                8.0 * layer::finest_wavelength_m(radius_m),
            ),
            lacunarity: 2.7,
            persistence: 0.68,
        };
        let dryness = Fractal::new(seed.named("dryness"), spectrum);
        Ok(Self { seed, radius_m, layers, overhang_m, dryness, dry_site: OnceLock::new(), level })
    }

    pub fn seed(&self) -> Seed {
        self.seed
    }

    pub fn radius_m(&self) -> f64 {
        self.radius_m
    }

    pub fn level(&self) -> Level {
        self.level
    }

    /// No rock lies farther from the centre.
    pub fn outer_radius_m(&self) -> f64 {
        let heights: f64 = self.layers.iter().map(SizedLayer::highest_m).sum();
        self.radius_m + heights.min(HIGHEST * self.radius_m) + self.overhang_m
    }

    /// Replaces `values` with the density at each point.
    pub fn densities(&self, points: &PointBatch, values: &mut Vec<f32>) {
        self.evaluate(points, values, true);
    }

    pub fn density(&self, point: DVec3) -> f32 {
        self.densities_at([point])[0]
    }

    pub fn densities_at(&self, points: impl IntoIterator<Item = DVec3>) -> Vec<f32> {
        let mut values = Vec::new();
        self.densities(&points.into_iter().collect(), &mut values);
        values
    }

    /// Replaces `values` with slow noise, about ±1, that materials use to vary the ground.
    pub fn dryness(&self, points: &PointBatch, values: &mut Vec<f32>) {
        self.dryness.sample(self.level, points, values);
    }

    /// How many octaves of noise the density at `point` takes, leaving out masked-off layers.
    pub fn octaves_at(&self, point: DVec3) -> usize {
        let mut values = Vec::new();
        let batch = PointBatch::from_iter([point]);
        dispatch!(self.level, simd => batch.map(simd, &mut values, |at| self.count_octaves(simd, at)));
        values[0] as usize
    }

    fn count_octaves<S: Simd>(&self, simd: S, at: &Points<S>) -> S::f32s {
        let (ground, _) = at.on_sphere(simd, self.radius_m);
        let mut first = S::f32s::splat(simd, 0.0);
        let mut count = 0;
        for (index, layer) in self.layers.iter().enumerate() {
            count += layer.octaves(simd, &ground, first);
            if index == 0 {
                first = layer.value(simd, at, &ground, first);
            }
        }
        S::f32s::splat(simd, count as f32)
    }

    fn evaluate(&self, points: &PointBatch, values: &mut Vec<f32>, with_overhangs: bool) {
        dispatch!(self.level, simd => {
            points.map(simd, values, #[inline(always)] |at| self.kernel(simd, at, with_overhangs))
        });
    }

    #[inline(always)]
    fn kernel<S: Simd>(&self, simd: S, at: &Points<S>, with_overhangs: bool) -> S::f32s {
        let (ground, above_sphere) = at.on_sphere(simd, self.radius_m);
        let zero = S::f32s::splat(simd, 0.0);
        let (mut first, mut height, mut overhang) = (zero, zero, zero);
        for (index, layer) in self.layers.iter().enumerate() {
            if layer.is_overhang() && !with_overhangs {
                continue;
            }
            let value = layer.value(simd, at, &ground, first);
            if layer.is_overhang() {
                overhang += value * layer.amplitude_m;
            } else {
                height += value * layer.amplitude_m;
                first = if index == 0 { value } else { first };
            }
        }
        let height =
            height.max((LOWEST * self.radius_m) as f32).min((HIGHEST * self.radius_m) as f32);
        let plain = above_sphere - height;
        let mut density = plain - overhang;
        if with_overhangs {
            for layer in &self.layers {
                density = layer.with_arches(simd, at, &ground, first, density);
            }
        }
        // Adding zero turns -0 into +0, on which instruction sets' `min` and `max` may differ.
        density.max(plain - self.overhang_m as f32).min(plain + self.overhang_m as f32) + 0.0
    }
}
