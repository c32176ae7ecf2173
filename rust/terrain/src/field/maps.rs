//! A planet's maps: made once, on whichever thread first needs them.

use std::sync::Arc;

use fearless_simd::{dispatch, prelude::*};
use glam::{DVec3, Vec3};
use starloom_geology::{Geology, Grid, Plates, RainMap, Spot, Spots, Tectonics, Waters, Weather};
use starloom_noise::{PointBatch, Scratch};

use super::Field;
use super::layer::{Column, SizedLayer, TECTONIC_UNIT_M, Values, in_lanes};
use super::relief::Relief;
use crate::recipe::Recipe;

/// What is known of a whole planet, with a value for each cell of `grid`.
#[derive(Debug)]
pub struct Maps {
    pub grid: Grid,
    pub plates: Plates,
    /// The layers, as far as cells resolve them; as on Earth.
    pub heights_m: Vec<f32>,
    pub weather: Weather,
    pub waters: Waters,
    /// In amplitudes, each with its slope.
    relief: Vec<(f32, Vec3)>,
}

/// Where a point of the ground lies on the maps.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub up: DVec3,
    pub spot: Spot,
}

impl RainMap for Maps {
    fn rain_mm_at(&self, up: DVec3) -> f64 {
        self.grid.locate(up).blend(&self.weather.rain_mm)
    }
}

fn geology_of(recipe: &Recipe) -> Geology {
    recipe.geology.unwrap_or(Geology { rivers: 0.0, ..Geology::EARTH })
}

pub(super) fn cell_m(recipe: &Recipe) -> f64 {
    Grid::spacing_of(geology_of(recipe).cells(recipe.radius_m)) * recipe.radius_m
}

impl Maps {
    fn new(field: &Field) -> Self {
        let (recipe, seed) = (&field.recipe, field.seed.named("maps"));
        let geology = geology_of(recipe);
        let grid = Grid::new(geology.cells(recipe.radius_m));
        let Tectonics { plates, heights_m: mut relief } = Tectonics::new(&grid, seed, &geology);
        relief.iter_mut().for_each(|height| *height /= TECTONIC_UNIT_M as f32);
        let heights_m = field.coarse_heights_m(&grid, &relief);
        let weather = Weather::new(&grid, seed, &recipe.climate, &heights_m, recipe.has_sea);
        let size = [recipe.radius_m, recipe.shrink()];
        let waters = Waters::new(&grid, &heights_m, &weather, recipe.has_sea, geology.rivers, size);
        let sloped = |cell: usize| (relief[cell], grid.slope(&relief, cell).as_vec3());
        let relief = (0..grid.cells()).map(sloped).collect();
        Self { grid, plates, heights_m, weather, waters, relief }
    }

    #[inline(always)]
    pub(super) fn tectonic<S: Simd>(&self, simd: S, spots: &Spots) -> Values<S> {
        let mut heights = [0.0; Spots::MOST];
        spots.curved(&self.grid, &self.relief, &mut heights);
        in_lanes(simd, &heights, spots.count / S::f32s::LEN)
    }
}

impl Field {
    /// Makes them, or waits for the thread that does: half a second for an Earth.
    pub fn maps(&self) -> &Maps {
        self.maps.get_or_init(|| Maps::new(self))
    }

    /// Whether [`Self::maps`] answers at once.
    pub fn has_maps(&self) -> bool {
        self.maps.get().is_some()
    }

    /// Whether questions about the ground are answered at once.
    pub fn is_ready(&self) -> bool {
        !self.needs_maps || self.has_maps()
    }

    /// Takes over the maps of `other`, if they would be the same.
    pub fn sharing_maps(mut self, other: &Self) -> Self {
        let mapped = |field: &Self| Recipe { biomes: Vec::new(), ..field.recipe.clone() };
        if self.generator == other.generator && mapped(&self) == mapped(other) {
            self.maps = Arc::clone(&other.maps);
        }
        self
    }

    pub(crate) fn ground_maps(&self) -> Option<&Maps> {
        self.needs_maps.then(|| self.maps())
    }

    fn coarse_heights_m(&self, grid: &Grid, relief: &[f32]) -> Vec<f32> {
        let finest_m = 2.0 * grid.spacing() * self.radius_m;
        let layers =
            SizedLayer::list(&self.recipe, &self.recipe.layers, finest_m).unwrap_or_default();
        let (mut all, mut values) = (Vec::with_capacity(relief.len()), Vec::new());
        for (ups, relief) in grid.points().chunks(4096).zip(relief.chunks(4096)) {
            let points: PointBatch = ups.iter().map(|up| up * self.radius_m).collect();
            let mut relief = relief.iter().copied();
            dispatch!(self.level, simd => points.map(simd, &mut values, #[inline(always)] |at, out| {
                let scratch = Scratch::new(simd);
                self.coarse_heights(simd, &layers, self.column(simd, &scratch, at), &mut relief, out);
            }));
            all.extend(values.iter().map(|height_m| height_m / self.recipe.shrink() as f32));
        }
        all
    }

    #[inline(always)]
    fn coarse_heights<S: Simd>(
        &self,
        simd: S,
        layers: &[SizedLayer],
        mut column: Column<S>,
        tectonic: &mut impl Iterator<Item = f32>,
        out: &mut [S::f32s],
    ) {
        for lanes in &mut column.tectonic[..out.len()] {
            lanes.as_mut_slice().fill_with(|| tectonic.next().unwrap_or(0.0));
        }
        let relief = Relief::of(simd, layers, &mut column, true, false);
        for (out, &height) in out.iter_mut().zip(&relief.heights) {
            *out = self.bounded::<S>(height);
        }
    }

    /// Finds where a column's ground lies on the maps.
    #[inline(always)]
    pub(super) fn locate<S: Simd>(
        &self,
        simd: S,
        maps: &Maps,
        column: &Column<S>,
        spots: &mut Spots,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut warped = column.ground;
                let warped = &mut warped[..column.at.len()];
                self.warp.apply(simd, column.scratch, warped, self.radius_m);
                for (axis, ups) in spots.ups.iter_mut().enumerate() {
                    for (points, ups) in warped.iter().zip(ups.chunks_exact_mut(S::f32s::LEN)) {
                        for (half, ups) in ups.chunks_exact_mut(S::f64s::LEN).enumerate() {
                            (points.axes[axis][half] * self.radius_m.recip()).store_slice(ups);
                        }
                    }
                }
                spots.count = warped.len() * S::f32s::LEN;
                maps.grid.locate_all(spots);
            },
        );
    }

    /// Where the ground over or under each point lies on the maps.
    pub fn places_of(&self, points: &PointBatch) -> Vec<Place> {
        let (maps, mut all, mut values) = (self.maps(), Vec::new(), Vec::new());
        let mut spots = Spots::default();
        dispatch!(self.level, simd => {
            let scratch = Scratch::new(simd);
            points.map(simd, &mut values, #[inline(always)] |at, _| {
                self.locate(simd, maps, &self.column(simd, &scratch, at), &mut spots);
                for run in &spots.runs {
                    let place = |at: usize| Place { up: spots.up(at), spot: spots.spot(run, at) };
                    all.extend(run.range.clone().map(place));
                }
            });
        });
        all.truncate(values.len());
        all
    }

    /// The directions on the ground that lie at these directions on the maps.
    pub fn unwarped(&self, on_maps: &[DVec3]) -> Vec<DVec3> {
        let points = on_maps.iter().map(|up| up * self.radius_m).collect();
        self.warp.undo(self.level, points, self.radius_m).iter().map(|at| at.normalize()).collect()
    }
}
