//! Hands Godot a mesh that a worker has packed.

use godot::classes::ArrayMesh;
use godot::classes::mesh::{ArrayCustomFormat, ArrayFormat, PrimitiveType};
use godot::obj::{EngineBitfield, EngineEnum};
use godot::prelude::*;
use starloom_terrain::mesh::PackedMesh;

const FORMAT_VERSION_2: u64 = 1 << 35;

/// Through the property that scene files use, so every later Godot reads it.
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
