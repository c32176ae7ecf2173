//! Joins the vertices that a mesh has twice, as meshes for drawing do along their seams.

use std::collections::HashMap;

use glam::{DVec3, I64Vec3};

/// Vertices are one if they are this share of the mesh's size apart.
const TOLERANCE: f64 = 1e-6;

/// Collects a mesh's vertices, each place once.
pub struct Welder {
    cell_m: f64,
    indices: HashMap<I64Vec3, u32>,
    vertices: Vec<DVec3>,
}

impl Welder {
    /// For a mesh whose longest side is `size_m`.
    pub fn new(size_m: f64) -> Self {
        Self { cell_m: TOLERANCE * size_m, indices: HashMap::new(), vertices: Vec::new() }
    }

    /// The index of the vertex at `point`, which is added if there is none yet.
    pub fn add(&mut self, point: DVec3) -> u32 {
        let cell = (point / self.cell_m).round().as_i64vec3();
        let mut around = (0..27).map(|i| I64Vec3::new(i % 3, i / 3 % 3, i / 9) - 1);
        let known = around.find_map(|step| self.indices.get(&cell.saturating_add(step)).copied());
        known.unwrap_or_else(|| {
            self.vertices.push(point);
            *self.indices.entry(cell).or_insert(self.vertices.len() as u32 - 1)
        })
    }

    pub fn into_vertices(self) -> Vec<DVec3> {
        self.vertices
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_that_differ_by_rounding_are_one_even_across_a_cell() {
        let mut welder = Welder::new(1.0);
        let indices = [0.49e-6, 0.51e-6, 1e-4, 0.0].map(|x| welder.add(DVec3::X * x));
        assert_eq!((indices, welder.into_vertices().len()), ([0, 0, 1, 0], 2));
    }
}
