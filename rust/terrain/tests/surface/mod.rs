//! An independent look at a set of chunks: welds them by position and counts unmatched edges.

use std::collections::HashMap;

use glam::{DVec3, I64Vec3};
use starloom_terrain::{Chunk, ChunkKey};

pub type Shown = HashMap<ChunkKey, Chunk>;

pub fn triangles(chunk: &Chunk) -> impl Iterator<Item = [DVec3; 3]> {
    let corner = |index: u32| chunk.origin + chunk.mesh.positions[index as usize].as_dvec3();
    chunk.mesh.indices.chunks(3).map(move |t| [corner(t[0]), corner(t[1]), corner(t[2])])
}

/// Edges that are not used equally often in both directions. Corners must match to the bit.
pub fn open_edges(triangles: impl Iterator<Item = [DVec3; 3]>) -> usize {
    let mut balance: rustc_hash::FxHashMap<[I64Vec3; 2], i32> = Default::default();
    for triangle in triangles {
        let corners =
            triangle.map(|p| I64Vec3::from_array((p + 0.0).to_array().map(|x| x.to_bits() as i64)));
        for side in 0..3 {
            let (a, b) = (corners[side], corners[(side + 1) % 3]);
            let (edge, sign) = if a.to_array() < b.to_array() { ([a, b], 1) } else { ([b, a], -1) };
            let count = balance.entry(edge).or_default();
            *count += sign;
            if *count == 0 {
                balance.remove(&edge);
            }
        }
    }
    balance.len()
}

/// By the divergence theorem; positive for clockwise triangles seen from outside.
pub fn volume(triangles: impl Iterator<Item = [DVec3; 3]>) -> f64 {
    triangles.map(|[a, b, c]| a.dot((c - a).cross(b - a)) / 6.0).sum()
}
