//! A mesh in the bytes that Godot keeps on the GPU and in its own files (array format 2).
//!
//! Given plain arrays, Godot makes these on the main thread, at several times the cost of the
//! upload itself.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::Mesh;
use super::attributes::{Cover, Mark};

/// A surface's buffers, ready for upload, and the box around its positions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PackedMesh {
    pub vertex_count: usize,
    pub index_count: usize,
    /// All positions as `f32`; then each vertex's normal and tangent, as two `u16` each.
    pub vertices: Vec<u8>,
    /// For each vertex: its [`Cover::ground`] if it has covers, two `f32` of UV,
    /// [`Mark::uv2`] if it has marks, and [`Cover::words`] as a custom array.
    pub attributes: Vec<u8>,
    pub has_covers: bool,
    pub has_marks: bool,
    /// `u16` for up to 65,536 vertices, and `u32` beyond.
    pub indices: Vec<u8>,
    pub min: Vec3,
    pub max: Vec3,
}

/// A direction as a point of the unit square, by unfolding an octahedron (Meyer et al., 2010).
#[inline(always)]
fn octahedral(direction: Vec3) -> Vec2 {
    let point = direction / direction.abs().element_sum();
    let flat =
        if point.z >= 0.0 { point.xy() } else { (1.0 - point.yx().abs()).copysign(point.xy()) };
    flat * 0.5 + 0.5
}

impl PackedMesh {
    /// `covers` and `marks` may be empty.
    pub fn new(mesh: &Mesh, uvs: &[Vec2], covers: &[Cover], marks: &[Mark]) -> Self {
        let vertex_count = mesh.positions.len();
        let mut vertices = vec![0; 20 * vertex_count];
        let (positions, normals) = vertices.split_at_mut(12 * vertex_count);
        for (out, position) in positions.chunks_exact_mut(12).zip(&mesh.positions) {
            out.copy_from_slice(position.to_array().map(f32::to_le_bytes).as_flattened());
        }
        for (out, &normal) in normals.chunks_exact_mut(8).zip(&mesh.normals) {
            // Godot wants a tangent with each normal. The upper half of its range means right-handed.
            let tangent = octahedral(normal.any_orthonormal_vector()) * Vec2::new(1.0, 0.5)
                + Vec2::new(0.0, 0.5);
            let both = Vec4::from((octahedral(normal), tangent)) * 65535.0 + 0.5;
            let mut words = both.as_u16vec4().to_array();
            // To Godot this tangent marks a compressed mesh. The corner beside it is the same direction.
            if words[2..] == [0, u16::MAX] {
                words[2] = u16::MAX;
            }
            out.copy_from_slice(words.map(u16::to_le_bytes).as_flattened());
        }
        let indices = if vertex_count <= 1 << 16 {
            mesh.indices.iter().flat_map(|&index| (index as u16).to_le_bytes()).collect()
        } else {
            mesh.indices.iter().flat_map(|index| index.to_le_bytes()).collect()
        };
        let mut attributes = Vec::with_capacity(8 * vertex_count + size_of_val(covers));
        for (index, uv) in uvs.iter().enumerate() {
            let cover = covers.get(index);
            if let Some(cover) = cover {
                attributes.extend_from_slice(&cover.ground);
            }
            attributes.extend_from_slice(uv.to_array().map(f32::to_le_bytes).as_flattened());
            if let Some(mark) = marks.get(index) {
                attributes.extend_from_slice(mark.uv2().map(f32::to_le_bytes).as_flattened());
            }
            if let Some(cover) = cover {
                attributes.extend_from_slice(cover.words().as_flattened());
            }
        }
        Self {
            vertex_count,
            index_count: mesh.indices.len(),
            vertices,
            attributes,
            has_covers: !covers.is_empty(),
            has_marks: !marks.is_empty(),
            indices,
            min: mesh.positions.iter().copied().fold(Vec3::MAX, Vec3::min),
            max: mesh.positions.iter().copied().fold(Vec3::MIN, Vec3::max),
        }
    }
}

#[cfg(test)]
mod tests {
    use starloom_space::Seed;

    use super::*;

    fn decoded(point: Vec2) -> Vec3 {
        let z = 1.0 - point.abs().element_sum();
        (point - Vec2::splat((-z).max(0.0)).copysign(point)).extend(z).normalize()
    }

    #[test]
    fn godot_reads_every_normal_back_with_a_tangent_across_it() {
        let parts = [-1.0, -1e-6, -0.0, 0.0, 1e-6, 1.0];
        let axes = (0..216).map(|i| Vec3::new(parts[i % 6], parts[i / 6 % 6], parts[i / 36]));
        let random = (0..5000).map(|i| Seed::new(i).direction().as_vec3());
        let normals: Vec<Vec3> = axes.filter_map(Vec3::try_normalize).chain(random).collect();
        let mesh = Mesh { positions: normals.clone(), normals, ..Mesh::default() };
        let packed = PackedMesh::new(&mesh, &[], &[], &[]);
        for (bytes, normal) in
            packed.vertices[12 * mesh.normals.len()..].chunks(8).zip(&mesh.normals)
        {
            let [x, y, u, v] = [0, 2, 4, 6]
                .map(|at| f32::from(u16::from_le_bytes([bytes[at], bytes[at + 1]])) / 65535.0);
            // Its shaders take a tangent of (0, 1) to mean that the normal is an axis and an angle.
            assert!(u > 0.0 || v < 1.0, "{normal}");
            assert!(decoded(2.0 * Vec2::new(x, y) - 1.0).distance(*normal) < 1e-3, "{normal}");
            let tangent = decoded(2.0 * Vec2::new(u, 2.0 * v - 1.0) - 1.0);
            assert!(v > 0.5 && tangent.dot(*normal).abs() < 1e-3, "{normal}");
        }
    }
}
