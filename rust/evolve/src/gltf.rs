//! A mesh as a glTF 2.0 model.

use glam::Vec3;
use serde_json::{Value, json};

use crate::Mesh;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;

fn buffer(mesh: &Mesh) -> Vec<u8> {
    let floats =
        mesh.positions.iter().chain(&mesh.normals).flat_map(Vec3::to_array).map(f32::to_bits);
    floats.chain(mesh.triangles.iter().flatten().copied()).flat_map(u32::to_le_bytes).collect()
}

fn document(mesh: &Mesh) -> Value {
    let (count, corners) = (mesh.positions.len(), 3 * mesh.triangles.len());
    let min = mesh.positions.iter().copied().fold(Vec3::MAX, Vec3::min).to_array();
    let max = mesh.positions.iter().copied().fold(Vec3::MIN, Vec3::max).to_array();
    json!({
        "asset": { "version": "2.0", "generator": "Starloom" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "World", "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1 }, "indices": 2, "material": 0 }] }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorFactor": [0.35, 0.3, 0.26, 1.0], "metallicFactor": 0.0 } }],
        "accessors": [
            { "bufferView": 0, "componentType": FLOAT, "count": count, "type": "VEC3", "min": min, "max": max },
            { "bufferView": 1, "componentType": FLOAT, "count": count, "type": "VEC3" },
            { "bufferView": 2, "componentType": UNSIGNED_INT, "count": corners, "type": "SCALAR" },
        ],
        "bufferViews": [
            { "buffer": 0, "byteLength": 12 * count },
            { "buffer": 0, "byteOffset": 12 * count, "byteLength": 12 * count },
            { "buffer": 0, "byteOffset": 24 * count, "byteLength": 4 * corners },
        ],
        "buffers": [{ "byteLength": 24 * count + 4 * corners }],
    })
}

/// A `.glb` file.
pub fn binary(mesh: &Mesh) -> Vec<u8> {
    let (mut text, data) = (document(mesh).to_string().into_bytes(), buffer(mesh));
    text.resize(text.len().next_multiple_of(4), b' ');
    let [total, texts, datas] =
        [28 + text.len() + data.len(), text.len(), data.len()].map(|it| (it as u32).to_le_bytes());
    [&b"glTF\x02\0\0\0"[..], &total, &texts, b"JSON", &text, &datas, b"BIN\0", &data].concat()
}

/// A `.gltf` file, with its data within it.
pub fn text(mesh: &Mesh) -> Vec<u8> {
    use base64::prelude::{BASE64_STANDARD, Engine};
    let mut document = document(mesh);
    let data = BASE64_STANDARD.encode(buffer(mesh));
    document["buffers"][0]["uri"] = json!(format!("data:application/octet-stream;base64,{data}"));
    document.to_string().into_bytes()
}
