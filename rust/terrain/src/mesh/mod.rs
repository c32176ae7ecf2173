//! Marching cubes, with Transvoxel cells (Lengyel, 2010) towards finer neighbours.

pub(crate) mod attributes;
mod packed;
mod regular;
mod transition;

use glam::Vec3;

use crate::lattice::Samples;
pub use crate::lattice::face::Face;
pub use packed::PackedMesh;
pub use regular::Mesher;

/// Vertices sit on a grid this fine along their edge, and never on its ends. So their
/// coordinates are exact in `f32`, equal in every chunk, and no triangle has zero area.
pub(crate) const EDGE_STEPS: f32 = 4096.0;
const END_GAP_STEPS: f32 = 2.0;

/// Triangles, clockwise seen from the air, as Godot wants them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub indices: Vec<u32>,
}

impl Mesh {
    /// How many there are.
    pub fn triangles(&self) -> usize {
        self.indices.len() / 3
    }

    /// Drops the triangles from index `first` on that have two corners in one place.
    fn drop_collapsed(&mut self, first: usize) {
        for triangle in self.indices.split_off(first).chunks_exact(3) {
            let [a, b, c] = [0, 1, 2].map(|corner| self.positions[triangle[corner] as usize]);
            if a != b && b != c && c != a {
                self.indices.extend(triangle);
            }
        }
    }

    pub(crate) fn push_vertex(&mut self, position: Vec3, normal: Vec3) -> u32 {
        self.positions.push(position);
        self.normals.push(normal);
        self.positions.len() as u32 - 1
    }
}

/// How far along the edge from sample `index` the surface crosses, and its normal there.
#[inline(always)]
fn crossing(samples: &Samples, index: usize, axis: usize) -> (f32, Vec3) {
    let strides = samples.strides();
    let values = &samples.values[..];
    let gradient =
        |at: usize| Vec3::from_array(strides.map(|step| values[at + step] - values[at - step]));
    let end = index + strides[axis];
    let exact = values[index] / (values[index] - values[end]);
    let steps =
        ((exact * EDGE_STEPS + 0.5) as i32 as f32).clamp(END_GAP_STEPS, EDGE_STEPS - END_GAP_STEPS);
    let t = steps / EDGE_STEPS;
    let normal = gradient(index) * (1.0 - t) + gradient(end) * t;
    (t, normal.normalize_or(Vec3::AXES[axis] * values[end].signum()))
}
