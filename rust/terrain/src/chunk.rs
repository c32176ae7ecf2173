//! One cube of the octree: its address, and its mesh ready for upload.

use std::cell::RefCell;

use glam::{DVec3, I64Vec3, IVec3, Vec2, Vec3};
use starloom_space::horizon::Patch;

use crate::cover::{Cover, Covers};
use crate::lattice::{Block, Lattice, Sampler, Samples};
use crate::marks::{self, Mark};
use crate::mesh::{Face, Mesh, Mesher, PackedMesh};
use starloom_noise::PointBatch;

/// Cells along each side of a chunk.
pub const CELLS: usize = starloom_edits::cell::VOXELS as usize;

/// The address of a cube that is [`CELLS`] cells of its level wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChunkKey {
    /// 0 is the finest.
    pub level: u8,
    /// In chunks of this level, from the planet's centre.
    pub index: IVec3,
}

impl ChunkKey {
    /// `point` is in the planet's frame.
    pub fn containing(lattice: &Lattice, level: u8, point: DVec3) -> Self {
        Self { level, index: (point / (lattice.cell_m(level) * CELLS as f64)).floor().as_ivec3() }
    }

    /// The eight chunks that meet at the centre and hold the whole planet.
    pub fn roots(lattice: &Lattice) -> impl Iterator<Item = Self> + use<> {
        let above = Self { level: lattice.root_level() + 1, index: IVec3::ZERO };
        above.children().map(|child| Self { index: child.index - 1, ..child })
    }

    /// The cube of the next coarser level that holds it.
    pub fn parent(self) -> Self {
        Self { level: self.level + 1, index: self.index >> 1 }
    }

    /// Its eighths, with x changing fastest. Its level must be above 0.
    pub fn children(self) -> impl Iterator<Item = Self> {
        (0..8).map(move |i| Self {
            level: self.level - 1,
            index: self.index * 2 + IVec3::new(i & 1, i >> 1 & 1, i >> 2),
        })
    }

    /// The cube of the same level beyond that face.
    pub fn neighbour(mut self, face: Face) -> Self {
        self.index[face.axis] += if face.upper { 1 } else { -1 };
        self
    }

    /// Its lowest, in cells of its level from the planet's centre.
    pub fn first_cell(self) -> I64Vec3 {
        self.index.as_i64vec3() * CELLS as i64
    }

    /// Along each side. It doubles with each level.
    pub fn width_m(self, lattice: &Lattice) -> f64 {
        lattice.cell_m(self.level) * CELLS as f64
    }

    /// The lowest corner, in the planet's frame.
    pub fn origin(self, lattice: &Lattice) -> DVec3 {
        self.first_cell().as_dvec3() * lattice.cell_m(self.level)
    }

    /// The lowest and the highest corner, in the planet's frame.
    pub fn bounds(self, lattice: &Lattice) -> [DVec3; 2] {
        [self.origin(lattice), self.origin(lattice) + self.width_m(lattice)]
    }

    /// The finer samples that a seam on this face reads.
    pub(crate) fn slab(self, face: Face) -> Block {
        let mut slab = Block::padded(self.level - 1, self.first_cell() * 2, 2 * CELLS);
        slab.min[face.axis] += if face.upper { 2 * CELLS as i64 } else { 0 };
        slab.size[face.axis] = 3;
        slab
    }
}

/// Where a chunk's triangles are, in the planet's frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
    /// For testing against a horizon.
    pub patch: Patch,
    /// No point of any triangle is nearer to the centre.
    pub lowest_radius_m: f64,
}

/// The surface within one cube, with all that drawing it needs.
#[derive(Clone, Debug, PartialEq)]
pub struct Chunk {
    pub key: ChunkKey,
    /// Its lowest corner, in the planet's frame.
    pub origin: DVec3,
    /// In metres from `origin`.
    pub mesh: Mesh,
    /// For each vertex: metres above the planet's radius, and dryness.
    pub uvs: Vec<Vec2>,
    /// Empty on a planet without maps.
    pub covers: Vec<Cover>,
    /// Empty where no cave or edit has left any.
    pub marks: Vec<Mark>,
    /// The mesh with its UVs, covers and marks, as Godot takes it.
    pub packed: PackedMesh,
    /// The surface of its rivers and lakes.
    pub water: Option<PackedMesh>,
    pub bounds: Bounds,
}

/// A thread's buffers.
#[derive(Default)]
pub(crate) struct Workbench {
    pub sampler: Sampler,
    pub samples: Samples,
    pub mesher: Mesher,
    points: PointBatch,
    dryness: Vec<f32>,
}

thread_local! {
    pub(crate) static WORKBENCH: RefCell<Workbench> = RefCell::default();
}

impl Chunk {
    /// `seams` has the [`Face::bit`] of each side whose neighbours are one level finer.
    pub fn build(lattice: &Lattice, key: ChunkKey, seams: u8) -> Self {
        WORKBENCH.with_borrow_mut(|bench| {
            let mut mesh = Mesh::default();
            let block = Block::padded(key.level, key.first_cell(), CELLS);
            bench.sampler.sample(lattice, block, &mut bench.samples);
            bench.mesher.mesh(lattice.field().simd_level(), &bench.samples, &mut mesh);
            let mut marks = Vec::new();
            marks::add(lattice, (key, block), &bench.sampler, &mesh, 0, &mut marks);

            for face in Face::all().filter(|face| seams & face.bit() != 0) {
                let (slab, first) = (key.slab(face), mesh.positions.len());
                bench.sampler.sample(lattice, slab, &mut bench.samples);
                bench.mesher.add_seam(face, &bench.samples, &mut mesh);
                marks::add(lattice, (key, slab), &bench.sampler, &mesh, first, &mut marks);
            }
            if marks.iter().all(|mark| mark.uv2() == [0.0; 2]) {
                marks.clear();
            } else {
                marks.resize(mesh.positions.len(), Mark::default());
            }

            let mut chunk = Self {
                key,
                origin: key.origin(lattice),
                mesh,
                uvs: Vec::new(),
                packed: PackedMesh::default(),
                water: None,
                covers: Vec::new(),
                marks,
                bounds: Bounds::default(),
            };
            chunk.describe_vertices(lattice, bench);
            if seams != 0 {
                bench.mesher.make_room_for_seams(seams, &mut chunk.mesh);
            }
            let cell_m = lattice.cell_m(key.level);
            chunk.mesh.positions.iter_mut().for_each(|position| *position *= cell_m as f32);
            chunk.measure(cell_m);
            let mut covers = Covers::new(lattice.field(), &bench.points, &chunk.uvs, cell_m);
            covers.drain_where_changed(&chunk.marks);
            chunk.packed = PackedMesh::new(&chunk.mesh, &chunk.uvs, &covers.covers, &chunk.marks);
            chunk.water = covers.water(&chunk, cell_m);
            chunk.covers = covers.covers;
            chunk
        })
    }

    /// Fills `uvs`, while positions are still in cells and on their edges.
    fn describe_vertices(&mut self, lattice: &Lattice, bench: &mut Workbench) {
        let (field, cell_m) = (lattice.field(), lattice.cell_m(self.key.level));
        let regular_vertices = bench.mesher.regular_vertices;
        bench.points.clear();
        self.uvs.extend(self.mesh.positions.iter().enumerate().map(|(index, in_cells)| {
            bench.points.push(self.origin + in_cells.as_dvec3() * cell_m);
            // A long edge cuts under the sphere, so elevation is taken between the edge's ends.
            // Otherwise coasts seen from orbit would show the grid.
            let edges_per_cell = if index < regular_vertices { 1.0 } else { 2.0 };
            let in_edges = in_cells * edges_per_cell;
            let start = in_edges.as_ivec3().as_vec3();
            let end = Vec3::select(in_edges.cmpgt(start), start + 1.0, start);
            let radius_m = |at: Vec3| {
                (self.origin + at.as_dvec3() * cell_m / f64::from(edges_per_cell)).length()
            };
            let t = f64::from((in_edges - start).max_element());
            Vec2::new(
                (radius_m(start) * (1.0 - t) + radius_m(end) * t - field.radius_m()) as f32,
                0.0,
            )
        }));
        field.dryness(&bench.points, &mut bench.dryness);
        self.uvs.iter_mut().zip(&bench.dryness).for_each(|(uv, &dryness)| uv.y = dryness);
    }

    fn measure(&mut self, cell_m: f64) {
        let (mut min, mut max) = (DVec3::MAX, DVec3::MIN);
        let (mut lowest_squared, mut highest_squared) = (f64::MAX, 0.0);
        for position in &self.mesh.positions {
            let point = self.origin + position.as_dvec3();
            (min, max) = (min.min(point), max.max(point));
            lowest_squared = point.length_squared().min(lowest_squared);
            highest_squared = point.length_squared().max(highest_squared);
        }
        if self.mesh.positions.is_empty() {
            return;
        }
        let middle = min.midpoint(max);
        let sine = middle.distance(max) / middle.length();
        let patch = Patch {
            axis: middle.normalize_or(DVec3::Y),
            spread: if sine < 1.0 { libm::asin(sine) } else { std::f64::consts::PI },
            highest_radius_m: f64::sqrt(highest_squared),
        };
        // A triangle fits in a ball of one cell's radius, so it sags by no more than this.
        let lowest_radius_m = (lowest_squared - cell_m * cell_m).max(0.0).sqrt();
        self.bounds = Bounds { min, max, patch, lowest_radius_m };
    }
}
