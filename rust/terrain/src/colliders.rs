//! Small patches of the finest surface, only where something may touch it.
//!
//! A physics engine takes several times longer to accept triangles than we take to make them, and
//! does it on the main thread. So colliders are tiles, each a sixty-fourth of a chunk.

use std::collections::VecDeque;
use std::sync::Arc;

use glam::{DVec3, I64Vec3, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};
use starloom_edits::Edit;
use starloom_jobs::{JobFailed, Priority, Spawner, Task};
use starloom_space::Seed;

use crate::Lattice;
use crate::chunk::{WORKBENCH, Workbench};
use crate::lattice::{Block, Samples};
use crate::mesh::Mesh;

/// Cells along each side of a tile.
pub const TILE_CELLS: usize = 8;
/// Physics gains nothing from smaller triangles.
const MIN_CELL_M: f64 = 0.25;
/// Jolt has room for 10,240 bodies by default, and about a third of all tiles hold surface.
pub const MAX_TILES: usize = 8192;
/// Jolt refuses a shape that has only specks for triangles, as where ground grazes a tile's corner.
const SPECK_AREA_CELLS: f32 = 1e-3;
/// The most tiles along each side of one request.
const MAX_SPAN: i64 = 12;
/// After more edits at once, building every tile again is quicker than asking which they touch.
const MAX_EDITS_TRACED: usize = 64;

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

/// One change to what the physics engine holds.
pub enum TileStep {
    /// Three corners a triangle, in metres from `origin`. It replaces any earlier tile of its key.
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

    /// Nothing reaches farther aside from its foot.
    fn reach_m(&self) -> f64;

    /// Adds the triangles that touch a cube, in metres from its lowest corner.
    fn add_within(&self, lattice: &Lattice, origin: DVec3, width_m: f64, corners: &mut Vec<Vec3>);
}

#[derive(Default)]
struct Tile {
    /// Until it is done, what was handed over before stays in use.
    building: Option<Task<Built>>,
    /// A hash of the triangles that were handed over; [`EMPTY`] for none.
    handed_over: Option<u64>,
}

type Built = (Vec<Vec3>, u64);
const EMPTY: u64 = 0;

impl Tile {
    fn is_solid(&self) -> bool {
        self.handed_over.is_some_and(|hash| hash != EMPTY)
    }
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
    is_full: bool,
}

impl TileStreamer {
    /// Nothing is built until [`Self::request`].
    pub fn new(lattice: Arc<Lattice>, spawner: Spawner) -> Self {
        let level = (0..).find(|&level| lattice.cell_m(level) >= MIN_CELL_M).unwrap_or(0);
        let (tiles, building, unwanted) = Default::default();
        let (solids, solids_m, regions, is_full) = Default::default();
        Self {
            lattice,
            solids,
            solids_m,
            spawner,
            level,
            regions,
            tiles,
            building,
            unwanted,
            is_full,
        }
    }

    /// Adds their triangles to each tile that is built from now on.
    pub fn with_solids(self, solids: Arc<dyn Solids>) -> Self {
        Self { solids_m: solids.height_m(), solids: Some(solids), ..self }
    }

    /// How far above the ground there may be something to touch.
    pub fn solids_m(&self) -> f64 {
        self.solids_m
    }

    /// That of its triangles: the finest of the lattice that is at least 0.25 m.
    pub fn cell_m(&self) -> f64 {
        self.lattice.cell_m(self.level)
    }

    /// The width of a tile.
    pub fn tile_m(&self) -> f64 {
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
        region.tiles().all(|key| self.tiles.get(&key).is_some_and(|it| it.handed_over.is_some()))
    }

    /// Whether the last request reached [`MAX_TILES`], so that its last regions get none.
    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// Whether every tile that has been asked for, and is within [`MAX_TILES`], has been handed over.
    pub fn has_all(&self) -> bool {
        self.tiles.iter().all(|(key, it)| it.handed_over.is_some() || self.unwanted.contains(key))
    }

    /// Whether any tile that has been handed over is being built again.
    pub fn is_mending(&self) -> bool {
        let mut tiles = self.building.iter().filter_map(|key| self.tiles.get(key));
        tiles.any(|tile| tile.handed_over.is_some())
    }

    /// With the edits that were last set, which some tiles may still lack.
    pub fn lattice(&self) -> &Arc<Lattice> {
        &self.lattice
    }

    /// Builds again what the new edits of a lattice that [continues](Lattice::continues) its own touch.
    pub fn set_lattice(&mut self, lattice: Arc<Lattice>) {
        let before = std::mem::replace(&mut self.lattice, lattice);
        let (edits, tile_m) = (self.lattice.edits(), self.tile_m());
        let is_flood = edits.count_changes_since(before.edits()) > MAX_EDITS_TRACED;
        let changes = if is_flood { Vec::new() } else { edits.changes_since(before.edits()) };
        let aside_m = self.solids.as_ref().map_or(0.0, |solids| solids.reach_m()) + 0.87 * tile_m;
        let mut stale = Vec::new();
        for &key in self.tiles.keys().filter(|_| is_flood || !changes.is_empty()) {
            let block = ground_block(self.level, key);
            let voxel_m = self.lattice.cell_m(0);
            let is_cut = |edit: &Arc<Edit>| {
                edit.shapes_ground() && block.part_within(edit.reach(voxel_m), voxel_m).is_some()
            };
            // A plant that goes takes its triangles out of the tiles above its foot.
            let is_under = |edit: &Arc<Edit>| {
                let (foot, middle) = (edit.brush().centre(), (key.as_dvec3() + 0.5) * tile_m);
                let up = foot.normalize_or_zero();
                let nearest = foot + up * (middle - foot).dot(up).clamp(0.0, self.solids_m);
                self.solids_m > 0.0 && nearest.distance(middle) < aside_m + edit.brush().outer_m()
            };
            if is_flood || changes.iter().any(is_cut) {
                stale.push((Priority::Visible, key));
            } else if changes.iter().any(is_under) {
                stale.push((Priority::Refinement, key));
            }
        }
        stale.into_iter().for_each(|(priority, key)| self.build(priority, key));
    }

    fn build(&mut self, priority: Priority, key: TileKey) {
        let (lattice, solids) = (Arc::clone(&self.lattice), self.solids.clone());
        let (level, tile_m) = (self.level, self.tile_m());
        let task = self.spawner.spawn(priority, move || {
            let mut corners = ground_within(&lattice, level, key);
            if let Some(solids) = solids {
                solids.add_within(&lattice, key.as_dvec3() * tile_m, tile_m, &mut corners);
            }
            let bits = corners.iter().flat_map(|corner| corner.to_array().map(f32::to_bits));
            let hash = bits.fold(Seed::new(0), |hash, bits| hash.child(bits.into())).bits() | 1;
            let hash = if corners.is_empty() { EMPTY } else { hash };
            (corners, hash)
        });
        if self.tiles.entry(key).or_default().building.replace(task).is_none() {
            self.building.push_back(key);
        }
    }

    /// Asks for these regions, the most important first, and for nothing else.
    pub fn request(&mut self, regions: &[Region]) {
        if self.regions == regions {
            return;
        }
        self.regions = regions.to_vec();
        let mut wanted = FxHashSet::default();
        for key in regions.iter().flat_map(|region| region.tiles()) {
            if wanted.len() < MAX_TILES && wanted.insert(key) {
                self.unwanted.remove(&key);
                if !self.tiles.contains_key(&key) {
                    self.build(Priority::Urgent, key);
                }
            }
        }
        self.is_full = wanted.len() == MAX_TILES;
        self.tiles.retain(|key, tile| {
            if !wanted.contains(key) && tile.is_solid() {
                self.unwanted.insert(*key);
            }
            wanted.contains(key) || tile.is_solid()
        });
        self.building.retain(|key| self.tiles.contains_key(key));
    }

    /// The next thing to do, if it is ready. A tile whose job failed counts as empty.
    pub fn next_step(&mut self) -> Result<Option<TileStep>, JobFailed> {
        // Removing is cheap and goes first, so the number of tiles stays bounded.
        if let Some(&key) = self.unwanted.iter().next() {
            self.unwanted.remove(&key);
            self.tiles.remove(&key);
            self.building.retain(|other| *other != key);
            return Ok(Some(TileStep::Remove(key)));
        }
        let mut next = 0;
        while let Some(&key) = self.building.get(next) {
            let tile = self.tiles.entry(key).or_default();
            let Some(result) = tile.building.as_mut().and_then(Task::try_take) else {
                // New tiles are built in their order. Those that are built again may overtake.
                if tile.handed_over.is_none() {
                    break;
                }
                next += 1;
                continue;
            };
            self.building.remove(next);
            tile.building = None;
            let before = *tile.handed_over.get_or_insert(EMPTY);
            let (corners, hash) = result?;
            tile.handed_over = Some(hash);
            if hash != before {
                let origin = key.as_dvec3() * self.tile_m();
                let is_gone = corners.is_empty();
                return Ok(Some(if is_gone {
                    TileStep::Remove(key)
                } else {
                    TileStep::Add { key, origin, corners }
                }));
            }
        }
        Ok(None)
    }
}

fn ground_block(level: u8, key: TileKey) -> Block {
    Block { level, min: key * TILE_CELLS as i64, size: [TILE_CELLS + 1; 3] }
}

/// A tile's triangles, three corners each, in metres from its lowest corner.
///
/// For so few samples, subdividing from the top as chunks do would cost more than it saves.
pub fn ground_within(lattice: &Lattice, level: u8, key: TileKey) -> Vec<Vec3> {
    const SIDE: usize = TILE_CELLS + 1;
    WORKBENCH.with_borrow_mut(|Workbench { sampler, samples, mesher, .. }| {
        let block = ground_block(level, key);
        sampler.sample_field(
            lattice,
            Block { level: level + 2, min: block.min / 4, size: [3; 3] },
            samples,
        );
        let bounds = block.bounds(lattice.cell_m(0));
        if lattice.survey().clearance_m(level + 2, &samples.values) != 0.0
            && !lattice.caves().may_cut(lattice.field(), bounds)
            && !lattice.edits().within(bounds).iter().any(|edit| edit.may_cut(bounds))
        {
            return Vec::new();
        }
        sampler.sample_field(lattice, block, samples);
        sampler.carve(lattice, block, samples);
        // The mesher's padding serves only normals, which a collider has none of.
        let mut padded = Samples { size: [SIDE + 2; 3], values: vec![0.0; (SIDE + 2).pow(3)] };
        for (row, values) in samples.values.chunks(SIDE).enumerate() {
            let start = padded.index([1, 1 + row % SIDE, 1 + row / SIDE]);
            padded.values[start..start + SIDE].copy_from_slice(values);
        }
        let mut mesh = Mesh::default();
        mesher.mesh(lattice.field().simd_level(), &padded, &mut mesh);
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
