//! What caves and edits have left at each vertex of a chunk: how deep it lies, and its paint.

use glam::{UVec3, Vec3};

use crate::lattice::chunk_key::ChunkKey;
use crate::lattice::{Block, Lattice, Sampler, Samples};
use crate::mesh::Mesh;
pub use crate::mesh::attributes::Mark;

/// Ground is bare once it has moved this far, or turned by this much.
pub(crate) const SKIN_M: f32 = 0.25;
const CUT_COSINE: f32 = 0.85;

/// Marks the vertices from `first` on, which were made from the block that `sampler` last gave.
/// They are still in cells. It adds nothing if nothing was carved there.
pub(crate) fn add(
    lattice: &Lattice,
    (key, block): (ChunkKey, Block),
    Sampler { uncarved, unedited, edits, .. }: &Sampler,
    mesh: &Mesh,
    first: usize,
    marks: &mut Vec<Mark>,
) {
    if uncarved.values.is_empty() {
        return;
    }
    let positions = &mesh.positions[first..];
    let (origin, cell_m) = (key.origin(lattice), lattice.cell_m(key.level));
    let points: Vec<_> = positions.iter().map(|at| origin + at.as_dvec3() * cell_m).collect();
    let paints = starloom_edits::paint(edits, &points, lattice.cell_m(0));
    let steps = 1 << (key.level - block.level);
    let corner = (key.first_cell() * steps - block.min).as_vec3();
    marks.resize(first, Mark::default());
    marks.extend(positions.iter().enumerate().map(|(index, &in_cells)| {
        let at = corner + in_cells * steps as f32;
        let depth_m = -interpolate(uncarved, at);
        let hollowed_m =
            if unedited.values.is_empty() { depth_m } else { depth_m + interpolate(unedited, at) };
        // Rounding moves a vertex of untouched ground by less than this.
        let depth_m = if depth_m.abs() < 0.01 * cell_m as f32 { 0.0 } else { depth_m };
        // A cut that passes through the generated ground's level is still a cut there.
        let is_cut = || {
            let rise =
                |axis: Vec3| interpolate(uncarved, at + axis) - interpolate(uncarved, at - axis);
            let natural = Vec3::from_array(Vec3::AXES.map(rise)).normalize_or_zero();
            natural.dot(mesh.normals[first + index]) < CUT_COSINE
        };
        let is_level = depth_m.abs() < SKIN_M && !unedited.values.is_empty();
        let depth_m = if is_level && is_cut() { SKIN_M } else { depth_m };
        let paint = paints.get(index).copied().unwrap_or_default();
        Mark { depth_m, is_in_cave: depth_m > 0.0 && hollowed_m > 0.25 * depth_m, paint }
    }));
}

/// Between the samples around a point that is counted from the first.
fn interpolate(samples: &Samples, at: Vec3) -> f32 {
    let last = UVec3::from_array(samples.size.map(|size| size as u32 - 2));
    let low = at.as_uvec3().min(last);
    let (part, first) = (at - low.as_vec3(), samples.index(low.to_array().map(|at| at as usize)));
    let mix = |a: f32, b: f32, share: f32| a + (b - a) * share;
    let along_x = |at: usize| mix(samples.values[at], samples.values[at + 1], part.x);
    let [_, row, slab] = samples.strides();
    let along_y = |at: usize| mix(along_x(at), along_x(at + row), part.y);
    mix(along_y(first), along_y(first + slab), part.z)
}
