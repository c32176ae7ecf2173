//! One cube of the octree: its mesh, ready for upload.

use std::cell::RefCell;

use glam::{DVec3, Vec2, Vec3};
use starloom_space::horizon::Patch;

use crate::cover::{Cover, Covers};
pub use crate::lattice::chunk_key::{CELLS, ChunkKey};
use crate::lattice::{Block, Lattice, Sampler, Samples};
use crate::marks::{self, Mark};
use crate::mesh::{Face, Mesh, Mesher, PackedMesh};
use starloom_noise::PointBatch;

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
            chunk.water = covers.water(chunk.origin, &chunk.mesh, &chunk.uvs, &chunk.marks, cell_m);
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
