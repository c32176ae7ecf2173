//! Marching cubes over rows of sign bits: only cells that hold surface are ever visited.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use glam::Vec3;
use transvoxel_data::regular_cell_data::{
    REGULAR_CELL_CLASS, REGULAR_CELL_DATA, REGULAR_VERTEX_DATA,
};

use super::{Mesh, crossing};
use crate::lattice::Samples;

/// The triangles of one case, as edges numbered `3 × lower corner + axis`.
#[derive(Clone, Copy)]
struct Case {
    edges: [u8; 15],
    count: u8,
}

const CASES: [Case; 256] = {
    let mut cases = [Case { edges: [0; 15], count: 0 }; 256];
    let mut code = 0;
    while code < 256 {
        let class = &REGULAR_CELL_DATA[REGULAR_CELL_CLASS[code] as usize];
        let mut count = 0;
        while count < 15 && class.vertex_index[count as usize] != u8::MAX {
            count += 1;
        }
        let mut slot = 0;
        while slot < count as usize {
            let ends = REGULAR_VERTEX_DATA[code][class.vertex_index[slot] as usize];
            let (a, b) = ((ends >> 4) as u8 & 7, ends as u8 & 7);
            // The tables wind counter-clockwise.
            cases[code].edges[count as usize - 1 - slot] =
                3 * (a & b) + (a ^ b).trailing_zeros() as u8;
            slot += 1;
        }
        cases[code].count = count;
        code += 1;
    }
    cases
};

/// Buffers that are reused from chunk to chunk.
#[derive(Default)]
pub struct Mesher {
    /// Corners along each side of the last cube meshed.
    pub(super) corners: usize,
    /// The size of the last mesh, before any seam.
    pub(crate) regular_vertices: usize,
    pub(super) regular_indices: usize,
    /// Bit `x` of entry `y + corners × z` is set in rock.
    rock: Vec<u64>,
    /// The vertex on each edge, at `3 × corner + axis`. Stale where there is none.
    edge_vertices: Vec<u32>,
}

fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

impl Mesher {
    /// Replaces `mesh` with the surface in a padded cube of at most 62 cells. Positions are in cells.
    pub fn mesh(&mut self, level: Level, samples: &Samples, mesh: &mut Mesh) {
        self.corners = samples.size[0] - 2;
        assert!(self.corners < 64 && samples.size == [samples.size[0]; 3]);
        self.edge_vertices.resize(self.edge_vertices.len().max(3 * self.corners.pow(3)), 0);
        mesh.positions.clear();
        mesh.normals.clear();
        mesh.indices.clear();
        dispatch!(level, simd => {
            self.read_signs(simd, samples);
            self.place_vertices(samples, mesh);
            self.connect(mesh);
        });
        (self.regular_vertices, self.regular_indices) = (mesh.positions.len(), mesh.indices.len());
    }

    pub(super) fn vertex_on(&self, [x, y, z]: [usize; 3], axis: usize) -> u32 {
        self.edge_vertices[3 * (x + self.corners * (y + self.corners * z)) + axis]
    }

    #[inline(always)]
    fn read_signs<S: Simd>(&mut self, simd: S, samples: &Samples) {
        self.rock.clear();
        for z in 1..=self.corners {
            for y in 1..=self.corners {
                // Reading whole vectors runs into the next row, whose bits are masked off.
                let row =
                    &samples.values[samples.index([1, y, z])..][..self.corners.next_multiple_of(8)];
                let mut bits = 0;
                for (group, values) in row.chunks_exact(8).enumerate() {
                    bits |=
                        f32x8::from_slice(simd, values).simd_lt(0.0).to_bitmask() << (8 * group);
                }
                self.rock.push(bits & ((1 << self.corners) - 1));
            }
        }
    }

    #[inline(always)]
    fn place_vertices(&mut self, samples: &Samples, mesh: &mut Mesh) {
        let n = self.corners;
        for z in 0..n {
            for y in 0..n {
                let row = self.rock[y + n * z];
                let crossed = [
                    (row ^ (row >> 1)) & ((1 << (n - 1)) - 1),
                    if y + 1 < n { row ^ self.rock[y + 1 + n * z] } else { 0 },
                    if z + 1 < n { row ^ self.rock[y + n * (z + 1)] } else { 0 },
                ];
                self.place_along::<0>(crossed[0], y, z, samples, mesh);
                self.place_along::<1>(crossed[1], y, z, samples, mesh);
                self.place_along::<2>(crossed[2], y, z, samples, mesh);
            }
        }
    }

    #[inline(always)]
    fn place_along<const AXIS: usize>(
        &mut self,
        crossed: u64,
        y: usize,
        z: usize,
        samples: &Samples,
        mesh: &mut Mesh,
    ) {
        for x in set_bits(crossed) {
            let (t, normal) = crossing(samples, samples.index([x + 1, y + 1, z + 1]), AXIS);
            let mut position = Vec3::new(x as i32 as f32, y as i32 as f32, z as i32 as f32);
            position[AXIS] += t;
            let edge = 3 * (x + self.corners * (y + self.corners * z)) + AXIS;
            self.edge_vertices[edge] = mesh.push_vertex(position, normal);
        }
    }

    #[inline(always)]
    fn connect(&self, mesh: &mut Mesh) {
        let n = self.corners;
        let offsets: [usize; 32] = std::array::from_fn(|edge| {
            let corner = edge / 3;
            3 * ((corner & 1) + n * ((corner >> 1 & 1) + n * (corner >> 2 & 1))) + edge % 3
        });
        for z in 0..n - 1 {
            for y in 0..n - 1 {
                let first = y + n * z;
                let [a, b, c, d] =
                    [first, first + 1, first + n, first + n + 1].map(|row| self.rock[row]);
                let (any, all) = (a | b | c | d, a & b & c & d);
                for x in set_bits((any | any >> 1) & !(all & all >> 1) & ((1 << (n - 1)) - 1)) {
                    let code =
                        (a >> x & 3) | (b >> x & 3) << 2 | (c >> x & 3) << 4 | (d >> x & 3) << 6;
                    let case = &CASES[code as usize];
                    let vertices = &self.edge_vertices[3 * (x + n * first)..];
                    let edges = &case.edges[..usize::from(case.count)];
                    mesh.indices.extend(
                        edges.iter().map(|&edge| vertices[offsets[usize::from(edge & 31)]]),
                    );
                }
            }
        }
    }
}
