//! Hands Godot meshes.

use godot::classes::ArrayMesh;
use godot::classes::mesh::{ArrayCustomFormat, ArrayFormat, ArrayType, PrimitiveType};
use godot::obj::{EngineBitfield, EngineEnum};
use godot::prelude::*;
use starloom_terrain::mesh::PackedMesh;

const FORMAT_VERSION_2: u64 = 1 << 35;

/// One that a worker has packed. It goes through the property that scene files use, so every
/// later Godot reads it.
pub fn upload(packed: &PackedMesh) -> Gd<ArrayMesh> {
    let contents = ArrayFormat::VERTEX
        | ArrayFormat::NORMAL
        | ArrayFormat::TANGENT
        | ArrayFormat::TEX_UV
        | ArrayFormat::INDEX;
    let floats = (ArrayCustomFormat::RGBA_FLOAT.ord() as u64) << ArrayFormat::CUSTOM0_SHIFT.ord();
    let covers = (ArrayFormat::COLOR | ArrayFormat::CUSTOM0).ord() | floats;
    let covers = if packed.has_covers { covers } else { 0 };
    let marks = if packed.has_marks { ArrayFormat::TEX_UV2.ord() } else { 0 };
    let [min, max] = [packed.min, packed.max].map(|corner| Vector3::from_array(corner.to_array()));
    let surface: VarDictionary = vdict! {
        "format" => (contents.ord() | covers | marks | FORMAT_VERSION_2) as i64,
        "primitive" => PrimitiveType::TRIANGLES,
        "vertex_count" => packed.vertex_count as i64,
        "vertex_data" => &PackedByteArray::from(&packed.vertices[..]),
        "attribute_data" => &PackedByteArray::from(&packed.attributes[..]),
        "index_count" => packed.index_count as i64,
        "index_data" => &PackedByteArray::from(&packed.indices[..]),
        "aabb" => Aabb::new(min, max - min),
    };
    let mut mesh = ArrayMesh::new_gd();
    mesh.set("_surfaces", &varray![&surface].to_variant());
    mesh
}

/// From plain arrays, which is several times slower.
pub fn add_surface(
    mesh: &mut Gd<ArrayMesh>,
    primitive: PrimitiveType,
    parts: &[(ArrayType, Variant)],
) {
    let mut arrays = VarArray::new();
    arrays.resize(ArrayType::MAX.ord() as usize, &Variant::nil());
    parts.iter().for_each(|(kind, part)| arrays.set(kind.ord() as usize, part));
    mesh.add_surface_from_arrays(primitive, &arrays);
}
