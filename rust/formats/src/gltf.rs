//! A mesh as a glTF 2.0 model.

use glam::Vec3;
use serde_json::{Value, json};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;

/// Borrowed triangles, with a normal for each position.
pub struct Model<'a> {
    pub positions: &'a [Vec3],
    pub normals: &'a [Vec3],
    /// Linear. Empty for plain rock.
    pub colors: &'a [Vec3],
    /// Anticlockwise from outside.
    pub triangles: &'a [[u32; 3]],
}

/// The two kinds of glTF file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A `.glb` file.
    Binary,
    /// With its data within it.
    Text,
}

impl Form {
    /// By its extension, in any letter case. The error is a message for the user.
    pub fn of_path(path: &str) -> Result<Self, String> {
        match path.to_lowercase().rsplit_once('.') {
            Some((_, "glb")) => Ok(Self::Binary),
            Some((_, "gltf")) => Ok(Self::Text),
            _ => Err(format!("path is \"{path}\", but must end in .glb or .gltf")),
        }
    }
}

impl Model<'_> {
    fn buffer(&self) -> Vec<u8> {
        let vectors = self.positions.iter().chain(self.normals).chain(self.colors);
        let floats = vectors.flat_map(Vec3::to_array).map(f32::to_bits);
        floats.chain(self.triangles.iter().flatten().copied()).flat_map(u32::to_le_bytes).collect()
    }

    fn document(&self) -> Value {
        let (count, corners) = (self.positions.len(), 3 * self.triangles.len());
        let (names, tint): (&[&str], _) = match self.colors {
            [] => (&["POSITION", "NORMAL"], [0.35, 0.3, 0.26, 1.0]),
            _ => (&["POSITION", "NORMAL", "COLOR_0"], [1.0; 4]),
        };
        let (mut attributes, mut accessors, mut views) = (json!({}), Vec::new(), Vec::new());
        for (index, &name) in names.iter().enumerate() {
            attributes[name] = json!(index);
            accessors.push(json!({ "bufferView": index, "componentType": FLOAT, "count": count, "type": "VEC3" }));
            views.push(
                json!({ "buffer": 0, "byteOffset": 12 * count * index, "byteLength": 12 * count }),
            );
        }
        let positions = || self.positions.iter().copied();
        accessors[0]["min"] = json!(positions().fold(Vec3::MAX, Vec3::min).to_array());
        accessors[0]["max"] = json!(positions().fold(Vec3::MIN, Vec3::max).to_array());
        let (last, start) = (names.len(), 12 * count * names.len());
        accessors.push(json!({ "bufferView": last, "componentType": UNSIGNED_INT, "count": corners, "type": "SCALAR" }));
        views.push(json!({ "buffer": 0, "byteOffset": start, "byteLength": 4 * corners }));
        json!({
            "asset": { "version": "2.0", "generator": "Starloom" },
            "scene": 0,
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "name": "World", "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": attributes, "indices": last, "material": 0 }] }],
            "materials": [{ "pbrMetallicRoughness": { "baseColorFactor": tint, "metallicFactor": 0.0 } }],
            "accessors": accessors,
            "bufferViews": views,
            "buffers": [{ "byteLength": start + 4 * corners }],
        })
    }

    /// The whole file.
    pub fn encode(&self, form: Form) -> Vec<u8> {
        use base64::prelude::{BASE64_STANDARD, Engine};
        let (mut document, data) = (self.document(), self.buffer());
        if form == Form::Text {
            let uri =
                format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(data));
            document["buffers"][0]["uri"] = json!(uri);
            return document.to_string().into_bytes();
        }
        let mut text = document.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let [total, texts, datas] = [28 + text.len() + data.len(), text.len(), data.len()]
            .map(|it| (it as u32).to_le_bytes());
        [&b"glTF\x02\0\0\0"[..], &total, &texts, b"JSON", &text, &datas, b"BIN\0", &data].concat()
    }
}
