//! The seam between a chunk and a neighbour of twice its resolution.
//!
//! The coarse chunk draws its own vertices back from that face, and fills the strip with cells
//! whose outer side has the neighbour's vertices.

use glam::Vec3;
use rustc_hash::FxHashMap;
use transvoxel_data::transition_cell_data::{
    TRANSITION_CELL_CLASS, TRANSITION_CELL_DATA, TRANSITION_VERTEX_DATA,
};

use super::{Mesh, Mesher, crossing};
use crate::lattice::Samples;
use crate::lattice::face::Face;

/// The strip's width, in coarse cells.
const WIDTH: f32 = 0.4;
/// Each of a cell's nine fine samples' bit in the tables' case number.
const CASE_BITS: [usize; 9] = [0x01, 0x02, 0x04, 0x80, 0x100, 0x08, 0x40, 0x20, 0x10];
/// The fine samples that the tables' coarse corners, 9 to 12, coincide with.
const COARSE_CORNERS: [usize; 4] = [0, 2, 6, 8];

impl Mesher {
    /// Adds the seam on `face` to the mesh just made. `fine` has the face at twice the resolution,
    /// padded by one sample on every side, so it is three samples thick.
    pub fn add_seam(&self, face: Face, fine: &Samples, mesh: &mut Mesh) {
        let cells = self.corners - 1;
        let (across, along) = ((face.axis + 1) % 3, (face.axis + 2) % 3);
        let depth = if face.upper { cells } else { 0 };
        let place = |u: usize, v: usize, w: usize| {
            let mut point = [w; 3];
            (point[across], point[along]) = (u, v);
            point
        };
        let fine_index = |u: usize, v: usize| fine.index(place(u + 1, v + 1, 1));
        let mut fine_vertices = FxHashMap::default();

        for (u, v) in (0..cells).flat_map(|v| (0..cells).map(move |u| (2 * u, 2 * v))) {
            let in_rock =
                |&sample: &usize| fine.values[fine_index(u + sample % 3, v + sample / 3)] < 0.0;
            let code: usize = (0..9).filter(in_rock).map(|sample| CASE_BITS[sample]).sum();
            let class = TRANSITION_CELL_CLASS[code];
            let cell = &TRANSITION_CELL_DATA[usize::from(class & 0x7f)];

            let mut vertices = [0; 12];
            let edges = &TRANSITION_VERTEX_DATA[code][..cell.get_vertex_count().into()];
            for (vertex, ends) in vertices.iter_mut().zip(edges) {
                let ends = [usize::from(ends >> 4 & 15), usize::from(ends & 15)];
                let coarse = ends[0] >= 9;
                let [a, b] = ends.map(|end| if coarse { COARSE_CORNERS[end - 9] } else { end });
                let axis = if a / 3 == b / 3 { across } else { along };
                let (u, v) = (u + a.min(b) % 3, v + a.min(b) / 3);
                *vertex = if coarse {
                    self.vertex_on(place(u / 2, v / 2, depth), axis)
                } else {
                    *fine_vertices.entry((u, v, axis)).or_insert_with(|| {
                        let (t, normal) = crossing(fine, fine_index(u, v), axis);
                        let corner =
                            Vec3::from_array(place(u, v, 2 * depth).map(|step| step as f32));
                        mesh.push_vertex((corner + Vec3::AXES[axis] * t) * 0.5, normal)
                    })
                };
            }
            let reversed = (class & 0x80 != 0) == face.upper;
            for triangle in cell.vertex_index.chunks(3).take(cell.get_triangle_count().into()) {
                let order = if reversed { [2, 1, 0] } else { [0, 1, 2] };
                mesh.indices.extend(order.map(|corner| vertices[usize::from(triangle[corner])]));
            }
        }
    }

    /// Slides the vertices that came before any seam along the surface, away from the faces in `seams`.
    /// Those on any other face stay, because the chunk beyond has them too.
    pub fn make_room_for_seams(&self, seams: u8, mesh: &mut Mesh) {
        let cells = (self.corners - 1) as f32;
        for (position, normal) in
            mesh.positions.iter_mut().zip(&mesh.normals).take(self.regular_vertices)
        {
            if position.min_element() >= 1.0 && position.max_element() <= cells - 1.0 {
                continue;
            }
            let (mut shift, mut shared) = (Vec3::ZERO, false);
            for face in Face::all() {
                let (inward, gap) = if face.upper {
                    (-1.0, cells - position[face.axis])
                } else {
                    (1.0, position[face.axis])
                };
                if seams & face.bit() != 0 {
                    shift[face.axis] += inward * WIDTH * (1.0 - gap).max(0.0);
                } else {
                    shared |= gap == 0.0;
                }
            }
            if !shared {
                *position += shift.reject_from_normalized(*normal);
            }
        }
        // Where the strip narrows to nothing, a coarse vertex can fall on a fine one.
        mesh.drop_collapsed(self.regular_indices);
    }
}
