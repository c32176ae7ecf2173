//! A whole small planet as one mesh.

use rustc_hash::FxHashMap;
use starloom_settings::Limit;

use crate::lattice::Sampler;
use crate::mesh::{EDGE_STEPS, Mesh, PackedMesh};
use crate::{Chunk, ChunkKey, Field, Lattice};

/// Cells across the planet's diameter.
pub const RESOLUTION: Limit = Limit::new("resolution", 4.0, 256.0);

/// One level of detail, with no seams and no octree to keep.
#[derive(Clone, Debug, Default)]
pub struct WholePlanet {
    /// Welded and closed, in metres from the centre.
    pub mesh: Mesh,
    /// With the UVs of [`Chunk::uvs`].
    pub packed: PackedMesh,
    /// Above the radius. About a hundredth of the ground is higher.
    pub peak_elevation_m: f64,
}

impl WholePlanet {
    /// `resolution` is at least that of [`RESOLUTION`].
    pub fn build(field: Field, resolution: u32) -> Self {
        let voxel_m = 2.0 * field.radius_m() / f64::from(resolution);
        let lattice = Lattice::with_exact_voxel(field, voxel_m);
        let peak_elevation_m = lattice.survey().peak_elevation_m;
        let mut whole = Self { peak_elevation_m, ..Self::default() };
        let mut sampler = Sampler::default();
        let (mut whole_uvs, mut whole_covers) = (Vec::new(), Vec::new());
        let mut welded = FxHashMap::default();
        let mut open: Vec<ChunkKey> = ChunkKey::roots(&lattice).collect();
        while let Some(key) = open.pop() {
            if key.level > 0 {
                open.extend(sampler.occupied_children(&lattice, key));
                continue;
            }
            let Chunk { mesh, uvs, covers, origin, .. } = Chunk::build(&lattice, key, 0);
            for &index in &mesh.indices {
                let index = index as usize;
                let point = origin + mesh.positions[index].as_dvec3();
                let on_grid = (point / voxel_m * f64::from(EDGE_STEPS)).round().as_i64vec3();
                let vertex = *welded.entry(on_grid).or_insert_with(|| {
                    whole_uvs.push(uvs[index]);
                    whole_covers.extend(covers.get(index));
                    whole.mesh.push_vertex(point.as_vec3(), mesh.normals[index])
                });
                whole.mesh.indices.push(vertex);
            }
        }
        whole.packed = PackedMesh::new(&whole.mesh, &whole_uvs, &whole_covers, &[]);
        whole
    }
}
