//! Small patches of the finest surface, only where something may touch it.
//!
//! A physics engine takes several times longer to accept triangles than we take to make them, and
//! does it on the main thread. So colliders are tiles, each a sixty-fourth of a chunk.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::{DVec3, I64Vec3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};
use starloom_jobs::{JobFailed, Priority, Spawner, Task};

use crate::Lattice;
use crate::chunk::{WORKBENCH, Workbench};
use crate::lattice::{Block, Samples};
use crate::mesh::Mesh;

pub const TILE_CELLS: usize = 8;
/// Physics gains nothing from smaller triangles.
const MIN_CELL_M: f64 = 0.25;
/// Jolt has room for 10,240 bodies by default, and about a third of all tiles hold surface.
pub const MAX_TILES: usize = 8192;
/// Jolt refuses a shape that has only specks for triangles, as where ground grazes a tile's corner.
const SPECK_AREA_CELLS: f32 = 1e-3;
/// The most tiles along each side of one request.
const MAX_SPAN: i64 = 12;

/// A tile's address, in tiles from the planet's centre.
pub type TileKey = I64Vec3;

/// A box of tiles, ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    min: TileKey,
    max: TileKey,
}

impl Region {
    fn tiles(self) -> impl Iterator<Item = TileKey> {
        let Self { min, max } = self;
        (min.z..=max.z).flat_map(move |z| {
            (min.y..=max.y).flat_map(move |y| (min.x..=max.x).map(move |x| TileKey::new(x, y, z)))
        })
    }
}

pub enum TileStep {
    /// Three corners a triangle, in metres from `origin`.
    Add {
        key: TileKey,
        origin: DVec3,
        corners: Vec<Vec3>,
    },
    Remove(TileKey),
}

/// What stands on the ground, and collides as it does.
pub trait Solids: Send + Sync {
    /// Nothing reaches higher above the ground.
    fn height_m(&self) -> f64;

    /// Adds the triangles that touch a cube, in metres from its lowest corner.
    fn add_within(&self, origin: DVec3, width_m: f64, corners: &mut Vec<Vec3>);
}

enum Tile {
    Building(Task<Vec<Vec3>>),
    Empty,
    Solid,
}

/// Dropping it cancels its jobs.
pub struct TileStreamer {
    lattice: Arc<Lattice>,
    solids: Option<Arc<dyn Solids>>,
    solids_m: f64,
    spawner: Spawner,
    level: u8,
    regions: Vec<Region>,
    tiles: FxHashMap<TileKey, Tile>,
    building: VecDeque<TileKey>,
    unwanted: FxHashSet<TileKey>,
}

impl TileStreamer {
    pub fn new(lattice: Arc<Lattice>, spawner: Spawner) -> Self {
        let level = (0..).find(|&level| lattice.cell_m(level) >= MIN_CELL_M).unwrap_or(0);
        let (tiles, building, unwanted) = Default::default();
        let (solids, solids_m, regions) = Default::default();
        Self { lattice, solids, solids_m, spawner, level, regions, tiles, building, unwanted }
    }

    pub fn with_solids(self, solids: Arc<dyn Solids>) -> Self {
        Self { solids_m: solids.height_m(), solids: Some(solids), ..self }
    }

    /// How far above the ground there may be something to touch.
    pub fn solids_m(&self) -> f64 {
        self.solids_m
    }

    pub fn cell_m(&self) -> f64 {
        self.lattice.cell_m(self.level)
    }

    fn tile_m(&self) -> f64 {
        self.cell_m() * TILE_CELLS as f64
    }

    /// The tiles within `reach_m` of a point, or as many of them as one request may have.
    pub fn region_around(&self, centre: DVec3, reach_m: f64) -> Region {
        const FARTHEST: f64 = (1u64 << 40) as f64;
        let reach_m = reach_m.min(self.tile_m() * (MAX_SPAN - 1) as f64 / 2.0);
        let tile = |point: DVec3| {
            (point / self.tile_m()).floor().map(|x| x.clamp(-FARTHEST, FARTHEST)).as_i64vec3()
        };
        Region { min: tile(centre - reach_m), max: tile(centre + reach_m) }
    }

    /// Every tile of `region` has been handed over, or holds no surface.
    pub fn covers(&self, region: Region) -> bool {
        region.tiles().all(|key| matches!(self.tiles.get(&key), Some(Tile::Empty | Tile::Solid)))
    }

    /// Asks for these regions, the most important first, and for nothing else.
    pub fn request(&mut self, regions: &[Region]) {
        if self.regions == regions {
            return;
        }
        self.regions = regions.to_vec();
        let (mut wanted, tile_m) = (FxHashSet::default(), self.tile_m());
        for key in regions.iter().flat_map(|region| region.tiles()) {
            if wanted.len() < MAX_TILES && wanted.insert(key) {
                self.unwanted.remove(&key);
                self.tiles.entry(key).or_insert_with(|| {
                    let (lattice, level) = (Arc::clone(&self.lattice), self.level);
                    let solids = self.solids.clone();
                    self.building.push_back(key);
                    Tile::Building(self.spawner.spawn(Priority::Urgent, move || {
                        let mut corners = ground_within(&lattice, level, key);
                        if let Some(solids) = solids {
                            solids.add_within(key.as_dvec3() * tile_m, tile_m, &mut corners);
                        }
                        corners
                    }))
                });
            }
        }
        self.tiles.retain(|key, tile| {
            if !wanted.contains(key) && matches!(tile, Tile::Solid) {
                self.unwanted.insert(*key);
            }
            wanted.contains(key) || matches!(tile, Tile::Solid)
        });
        self.building.retain(|key| wanted.contains(key));
    }

    /// The next thing to do, if it is ready. A tile whose job failed counts as empty.
    pub fn next_step(&mut self) -> Result<Option<TileStep>, JobFailed> {
        // Removing is cheap and goes first, so the number of tiles stays bounded.
        if let Some(&key) = self.unwanted.iter().next() {
            self.unwanted.remove(&key);
            self.tiles.remove(&key);
            return Ok(Some(TileStep::Remove(key)));
        }
        while let Some(&key) = self.building.front() {
            let Some(Tile::Building(task)) = self.tiles.get_mut(&key) else { break };
            let Some(result) = task.try_take() else { break };
            self.building.pop_front();
            self.tiles.insert(key, Tile::Empty);
            let corners = result?;
            if !corners.is_empty() {
                self.tiles.insert(key, Tile::Solid);
                return Ok(Some(TileStep::Add {
                    key,
                    origin: key.as_dvec3() * self.tile_m(),
                    corners,
                }));
            }
        }
        Ok(None)
    }
}

/// A tile's triangles, three corners each, in metres from its lowest corner.
///
/// For so few samples, subdividing from the top as chunks do would cost more than it saves.
pub fn ground_within(lattice: &Lattice, level: u8, key: TileKey) -> Vec<Vec3> {
    const SIDE: usize = TILE_CELLS + 1;
    WORKBENCH.with_borrow_mut(|Workbench { sampler, samples, mesher, .. }| {
        let first = key * TILE_CELLS as i64;
        sampler.sample_field(
            lattice,
            Block { level: level + 2, min: first / 4, size: [3; 3] },
            samples,
        );
        if lattice.survey().is_clear(level + 2, &samples.values) {
            return Vec::new();
        }
        sampler.sample_field(lattice, Block { level, min: first, size: [SIDE; 3] }, samples);
        // The mesher's padding serves only normals, which a collider has none of.
        let mut padded = Samples { size: [SIDE + 2; 3], values: vec![0.0; (SIDE + 2).pow(3)] };
        for (row, values) in samples.values.chunks(SIDE).enumerate() {
            let start = padded.index([1, 1 + row % SIDE, 1 + row / SIDE]);
            padded.values[start..start + SIDE].copy_from_slice(values);
        }
        let mut mesh = Mesh::default();
        mesher.mesh(lattice.field().level(), &padded, &mut mesh);
        let area = |triangle: &[u32]| {
            let [a, b, c] = [0, 1, 2].map(|corner| mesh.positions[triangle[corner] as usize]);
            0.5 * (b - a).cross(c - a).length()
        };
        if mesh.indices.chunks(3).all(|triangle| area(triangle) < SPECK_AREA_CELLS) {
            return Vec::new();
        }
        let cell_m = lattice.cell_m(level) as f32;
        mesh.indices.iter().map(|&index| mesh.positions[index as usize] * cell_m).collect()
    })
}
