//! Caves: trees of tunnels and chambers, each with a mouth in a hillside.
//!
//! Caves cut from noise would make every chunk under the ground hold surface, and most would have no
//! way in. So each is grown from its mouth, when first needed, and lies wholly in one cell of a grid
//! on the sphere. A point then needs only the cave of its own cell.

mod cells;
mod growth;
mod shape;

use std::sync::{Arc, Mutex, PoisonError};

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;
use starloom_edits::Block;
use starloom_noise::{Basis, Fractal, PointBatch, Spectrum};
use starloom_space::Seed;

use crate::{Field, Layer, LayerKind};
use cells::{Cell, Cells};
pub use shape::Cave;
use shape::Wall;

/// No cave's floor lies deeper under the ground.
pub(crate) const DEEPEST_M: f64 = 100.0;
/// Caves keep clear of the points of a grid this wide, so chunks with such cells need none of them.
pub(crate) const SPARED_M: f64 = 64.0;
/// On a smaller planet, caves shrink with the radius. Under a tenth of it, there are none.
const FULL_SIZE_RADIUS_M: f64 = 500.0;
const REMEMBERED_CAVES: usize = 4096;

/// The caves of one layer.
#[derive(Debug)]
struct Stratum {
    seed: Seed,
    /// The biome that it belongs to, if any.
    biome: Option<usize>,
    cells: Cells,
    coverage: f64,
    width_m: f64,
    length_m: f64,
    chambers: f64,
    walls: Fractal,
    known: Mutex<FxHashMap<Cell, Option<Arc<Cave>>>>,
}

impl Stratum {
    fn new(field: &Field, layer: &Layer, biome: Option<usize>) -> Self {
        let scale = (field.radius_m() / FULL_SIZE_RADIUS_M).min(1.0);
        let seed = field.seed().named("caves").child(layer.seed as u64);
        let width_m = layer.cave_width_m * scale;
        let spectrum = Spectrum {
            basis: Basis::Perlin,
            wavelength_m: 1.5 * width_m,
            octaves: 3,
            lacunarity: 2.1,
            persistence: 0.55,
        };
        Self {
            seed,
            biome,
            cells: Cells::new(field.radius_m(), layer.cave_spacing_m * scale),
            coverage: layer.coverage,
            width_m,
            length_m: layer.cave_length_m * scale,
            chambers: layer.cave_chambers,
            walls: Fractal::new(seed.named("walls"), spectrum),
            known: Mutex::default(),
        }
    }

    fn cave(&self, field: &Field, cell: Cell) -> Option<Arc<Cave>> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(cave) = known().get(&cell) {
            return cave.clone();
        }
        let cave = growth::grow(field, self, cell).map(Arc::new);
        let mut known = known();
        if known.len() >= REMEMBERED_CAVES {
            known.clear();
        }
        known.entry(cell).or_insert(cave).clone()
    }

    fn within(&self, field: &Field, bounds: [DVec3; 2]) -> impl Iterator<Item = Arc<Cave>> {
        let caves = self.cells.within(bounds).into_iter().filter_map(|cell| self.cave(field, cell));
        caves.filter(move |cave| cave.parts_within(bounds).next().is_some())
    }

    /// `near` has, for each of `points`, where its density is and the wall that it is near.
    fn hollow(
        &self,
        field: &Field,
        points: &PointBatch,
        near: &[(usize, Wall)],
        values: &mut [f32],
    ) {
        let mut noise = Vec::new();
        self.walls.sample(field.simd_level(), points, &mut noise);
        for (&(index, wall), noise) in near.iter().zip(noise) {
            values[index] = values[index].max(-wall.distance_m(noise, self.width_m) as f32);
        }
    }
}

/// All the caves of a planet.
#[derive(Debug)]
pub(crate) struct Caves(Vec<Stratum>);

/// Whether a cave may change this density.
fn is_shallow(density: f32) -> bool {
    (-1.3 * DEEPEST_M as f32..12.0).contains(&density)
}

impl Caves {
    pub fn new(field: &Field) -> Self {
        let recipe = field.recipe();
        let biomes = recipe.biomes.iter().enumerate();
        let own = biomes.flat_map(|(index, it)| it.layers.iter().map(move |it| (it, Some(index))));
        let layers = recipe.layers.iter().map(|layer| (layer, None)).chain(own);
        let has_room = field.radius_m() >= 0.1 * FULL_SIZE_RADIUS_M;
        let layers = layers.filter(|(layer, _)| has_room && layer.kind == LayerKind::Caves);
        Self(layers.map(|(layer, biome)| Stratum::new(field, layer, biome)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Differs if the caves do.
    pub fn hash(&self) -> u64 {
        let hash = |hash: Seed, it: &Stratum| {
            let numbers = [it.cells.width_m(), it.coverage, it.width_m, it.length_m, it.chambers];
            let hash = hash.child(it.seed.bits()).child(it.biome.map_or(0, |at| at as u64 + 1));
            numbers.iter().fold(hash, |hash, number| hash.child(number.to_bits()))
        };
        self.0.iter().fold(Seed::new(0), hash).bits()
    }

    pub fn may_cut(&self, field: &Field, bounds: [DVec3; 2]) -> bool {
        self.0.iter().any(|stratum| stratum.within(field, bounds).next().is_some())
    }

    /// Turns the field's densities at `points` into those with caves.
    pub fn carve(&self, field: &Field, points: &[DVec3], densities: &mut [f32]) {
        for stratum in &self.0 {
            let (mut batch, mut near, mut last) = (PointBatch::default(), Vec::new(), None);
            for (index, &point) in
                points.iter().enumerate().filter(|(i, _)| is_shallow(densities[*i]))
            {
                let cell = stratum.cells.containing(point);
                last.take_if(|(known, _)| *known != cell);
                let (_, cave) = last.get_or_insert_with(|| (cell, stratum.cave(field, cell)));
                let Some(cave) = cave else { continue };
                if let Some(wall) = cave.wall(point, cave.parts_within([point; 2])) {
                    batch.push(point);
                    near.push((index, wall));
                }
            }
            stratum.hollow(field, &batch, &near, densities);
        }
    }

    /// The same for a block, and to the same bits. `keep` is called before any value changes.
    pub fn carve_block(
        &self,
        field: &Field,
        (block, voxel_m): (Block, f64),
        values: &mut [f32],
        mut keep: impl FnMut(&[f32]),
    ) {
        let step_m = block.step_m(voxel_m);
        if step_m >= SPARED_M {
            return;
        }
        let bounds = block.bounds(voxel_m);
        let is_spared = |at: I64Vec3| {
            let twos = (at.x | at.y | at.z).trailing_zeros().min(16);
            step_m * f64::from(1u32 << twos) >= SPARED_M
        };
        for stratum in &self.0 {
            for cave in stratum.within(field, bounds) {
                let parts: Vec<_> = cave.parts_within(bounds).collect();
                let (mut batch, mut near) = (PointBatch::default(), Vec::new());
                let mut is_seen = vec![false; values.len()];
                for [low, high] in
                    parts.iter().filter_map(|it| block.part_within(it.bounds, voxel_m))
                {
                    let rows = (low.z..=high.z).flat_map(|z| (low.y..=high.y).map(move |y| (y, z)));
                    for at in
                        rows.flat_map(|(y, z)| (low.x..=high.x).map(move |x| I64Vec3::new(x, y, z)))
                    {
                        let index = block.index(at);
                        if std::mem::replace(&mut is_seen[index], true) || is_spared(block.min + at)
                        {
                            continue;
                        }
                        let point = (block.min + at).as_dvec3() * step_m;
                        let around = parts.iter().copied().filter(|part| part.touches([point; 2]));
                        if let Some(wall) = cave.wall(point, around) {
                            batch.push(point);
                            near.push((index, wall));
                        }
                    }
                }
                if !near.is_empty() {
                    keep(values);
                    stratum.hollow(field, &batch, &near, values);
                }
            }
        }
    }

    /// The cave whose mouth is nearest to a unit direction, within `reach_m` along the ground.
    pub fn nearest(&self, field: &Field, up: DVec3, reach_m: f64) -> Option<Arc<Cave>> {
        let here = up * field.radius_m();
        let distance_m = |cave: &Cave| (cave.mouth().normalize() * field.radius_m()).distance(here);
        let mut best: Option<(f64, Arc<Cave>)> = None;
        for stratum in &self.0 {
            let gap_m = |cell| stratum.cells.point(cell, [0.5; 2]).distance(up) * field.radius_m();
            let cells = stratum.cells.within([here - reach_m, here + reach_m]).into_iter();
            let mut cells: Vec<(f64, Cell)> = cells.map(|cell| (gap_m(cell), cell)).collect();
            cells.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (gap_m, cell) in cells {
                let most_m = best.as_ref().map_or(reach_m, |(best_m, _)| *best_m);
                if gap_m > most_m + stratum.cells.width_m() {
                    break;
                }
                let cave = stratum.cave(field, cell).map(|cave| (distance_m(&cave), cave));
                best = cave.filter(|(distance_m, _)| *distance_m < most_m).or(best);
            }
        }
        best.map(|(_, cave)| cave)
    }

    /// The widest spacing of any layer.
    pub fn spacing_m(&self) -> f64 {
        self.0.iter().map(|stratum| stratum.cells.width_m()).fold(0.0, f64::max)
    }
}
