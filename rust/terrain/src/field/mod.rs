//! The density field: negative in rock, and about metres near the surface.
//!
//! `density(p) = |p| - radius - heights(p on the sphere) - overhangs(p)`, joined with any arches.
//! Every level of detail reads this one function with all its octaves, so neighbours always agree.

mod arches;
mod craters;
mod kernel;
mod land;
mod layer;
mod maps;
pub(crate) mod march;
mod octaves;
mod queries;
mod recent;
mod relief;
mod rivers;
mod site;
mod warp;

use std::sync::{Arc, OnceLock};

use fearless_simd::{Level, dispatch, prelude::*};
use glam::DVec3;
use starloom_geology::biomes::Habitats;
use starloom_geology::{Spots, Waters};
use starloom_space::{Generator, Seed};

use crate::recipe::{Recipe, RecipeError};
pub use land::Land;
use layer::SizedLayer;
pub use maps::{Maps, Place};
pub use rivers::River;
use starloom_noise::lanes::Points;
use starloom_noise::{Basis, Fractal, PointBatch, Scratch, Spectrum};
use warp::Warp;

/// Heights and overhangs are cut off at these shares of the radius, so that a planet is bounded
/// and keeps a core whatever its layers are.
const LOWEST: f64 = -0.7;
const HIGHEST: f64 = 0.75;
const OVERHANG: f64 = 0.25;

/// An immutable planet shape, cheap to build and safe to share between threads. If it needs
/// [`Maps`], the first question about its ground makes them, and others wait for that.
#[derive(Clone, Debug)]
pub struct Field {
    serial: u64,
    generator: Generator,
    seed: Seed,
    radius_m: f64,
    recipe: Recipe,
    layers: Vec<SizedLayer>,
    /// Each biome that has layers, with them.
    biome_layers: Vec<(usize, Vec<SizedLayer>)>,
    habitats: Habitats,
    needs_maps: bool,
    maps: Arc<OnceLock<Maps>>,
    warp: Warp,
    spurs: Fractal,
    clearings: Fractal,
    /// No overhang adds or removes more than this.
    overhang_m: f64,
    dryness: Fractal,
    dry_site: OnceLock<DVec3>,
    level: Level,
}

/// Biomes' shares sum to one, so together they add no more than the one that adds most.
fn bound_m(
    layers: &[SizedLayer],
    biome_layers: &[(usize, Vec<SizedLayer>)],
    bound_m: fn(&SizedLayer) -> f64,
) -> f64 {
    let sum = |layers: &[SizedLayer]| layers.iter().map(bound_m).sum::<f64>();
    sum(layers) + biome_layers.iter().map(|(_, layers)| sum(layers)).fold(0.0, f64::max)
}

impl Field {
    /// Uses the best instruction set of this CPU.
    pub fn new(recipe: &Recipe) -> Result<Self, RecipeError> {
        Self::for_generator(Generator::V1, recipe)
    }

    /// As [`Self::new`], by the rules of a generator.
    pub fn for_generator(generator: Generator, recipe: &Recipe) -> Result<Self, RecipeError> {
        Self::build(generator, recipe, Level::new())
    }

    /// As [`Self::new`], with this instruction set. Densities are the same on all of them.
    pub fn with_level(recipe: &Recipe, level: Level) -> Result<Self, RecipeError> {
        Self::build(Generator::V1, recipe, level)
    }

    fn build(generator: Generator, recipe: &Recipe, level: Level) -> Result<Self, RecipeError> {
        recipe.check()?;
        let (seed, radius_m) = (Seed::new(recipe.seed), recipe.radius_m);
        let finest_m = octaves::finest_wavelength_m(radius_m);
        let layers = SizedLayer::list(recipe, &recipe.layers, finest_m)?;
        let mut biome_layers = Vec::new();
        for (index, biome) in recipe.biomes.iter().enumerate() {
            let sized = SizedLayer::list(recipe, &biome.layers, finest_m)
                .map_err(|cause| RecipeError::within(format!("biome {index}"), cause))?;
            biome_layers.extend((!sized.is_empty()).then_some((index, sized)));
        }
        let overhang_m =
            bound_m(&layers, &biome_layers, SizedLayer::overhang_m).min(OVERHANG * radius_m);
        let spectrum = Spectrum {
            basis: Basis::Perlin,
            wavelength_m: 0.6 * radius_m,
            octaves: octaves::useful_octaves(0.6 * radius_m, 2.7, 16, 8.0 * finest_m),
            lacunarity: 2.7,
            persistence: 0.68,
        };
        let dryness = Fractal::new(seed.named("dryness"), spectrum);
        Ok(Self {
            serial: recent::serial(),
            generator,
            seed,
            radius_m,
            recipe: recipe.clone(),
            layers,
            biome_layers,
            habitats: Habitats::new(recipe.biomes.iter().map(|biome| biome.habitat)),
            needs_maps: recipe.needs_maps(),
            maps: Arc::default(),
            warp: Warp::new(seed.named("warp"), maps::cell_m(recipe), finest_m),
            spurs: kernel::spurs(seed, Waters::valley_for(maps::cell_m(recipe)), finest_m),
            clearings: land::clearings(seed, radius_m),
            overhang_m,
            dryness,
            dry_site: OnceLock::new(),
            level,
        })
    }

    /// The version of the rules that it reads its recipe by.
    pub fn generator(&self) -> Generator {
        self.generator
    }

    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// The root of all the planet's randomness, from its recipe's number.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// Of the sphere that elevations are measured from, which is the level of any sea.
    pub fn radius_m(&self) -> f64 {
        self.radius_m
    }

    /// The instruction set that it is evaluated with, and no level of detail.
    pub fn simd_level(&self) -> Level {
        self.level
    }

    /// No rock lies farther from the centre.
    pub fn outer_radius_m(&self) -> f64 {
        let heights = bound_m(&self.layers, &self.biome_layers, SizedLayer::highest_m);
        self.radius_m + heights.min(HIGHEST * self.radius_m) + self.overhang_m
    }

    /// Replaces `values` with the density at each point.
    pub fn densities(&self, points: &PointBatch, values: &mut Vec<f32>) {
        self.evaluate(points, values, true);
    }

    /// At a point of the planet's frame. Many are far cheaper in one [`Self::densities_at`].
    pub fn density(&self, point: DVec3) -> f32 {
        self.densities_at([point])[0]
    }

    /// One for each point of the planet's frame, without caves and edits.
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
        let (batch, mut count) = (PointBatch::from_iter([point]), 0);
        dispatch!(self.level, simd => {
            batch.map(simd, &mut Vec::new(), |at, _| count = self.count_octaves(simd, at));
        });
        count
    }

    fn count_octaves<S: Simd>(&self, simd: S, at: &[Points<S>]) -> usize {
        let scratch = Scratch::new(simd);
        let (mut column, mut count) = (self.column(simd, &scratch, at), 0);
        if let Some(maps) = self.ground_maps() {
            let mut spots = Spots::default();
            self.locate(simd, maps, &column, &mut spots);
            column.tectonic = maps.tectonic(simd, &spots);
            count += self.warp.octaves();
        }
        for (index, layer) in self.layers.iter().enumerate() {
            count += layer.octaves(simd, &column);
            if index == 0 {
                column.first = layer.values(simd, &column);
            }
        }
        count
    }

    fn evaluate(&self, points: &PointBatch, values: &mut Vec<f32>, with_overhangs: bool) {
        let Some(point) = points.only() else {
            return self.compute(points, values, with_overhangs);
        };
        let value = recent::answer((self.serial, point, with_overhangs), || {
            self.compute(points, values, with_overhangs);
            values[0]
        });
        values.clear();
        values.push(value);
    }

    fn compute(&self, points: &PointBatch, values: &mut Vec<f32>, with_overhangs: bool) {
        let (maps, mut spots) = (self.ground_maps(), Spots::default());
        dispatch!(self.level, simd => {
            let scratch = Scratch::new(simd);
            points.map(simd, values, #[inline(always)] |at, out| {
                let mapped = maps.map(|maps| (maps, &mut spots));
                self.kernel(simd, &scratch, mapped, at, with_overhangs, out);
            });
        });
    }
}
