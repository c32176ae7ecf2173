//! A mesh as a glTF 2.0 model.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::Vec3;
use gltf_json::accessor::{ComponentType, GenericComponentType, Type};
use gltf_json::buffer::{Target, View};
use gltf_json::material::{PbrBaseColorFactor, PbrMetallicRoughness, StrengthFactor};
use gltf_json::mesh::{Mode, Primitive, Semantic};
use gltf_json::validation::Checked::Valid;
use gltf_json::{Accessor, Buffer, Index, Material, Mesh, Node, Root, Scene};

/// The colour of a model that has none of its own.
const ROCK: [f32; 4] = [0.35, 0.3, 0.26, 1.0];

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

/// A model's description, and the bytes of its one buffer.
#[derive(Default)]
struct Document {
    root: Root,
    data: Vec<u8>,
}

impl Document {
    /// Appends a list to the buffer, with its view and its accessor.
    fn add_list(
        &mut self,
        words: impl Iterator<Item = u32>,
        count: usize,
        (component, shape, target): (ComponentType, Type, Target),
    ) -> Index<Accessor> {
        let start = self.data.len();
        self.data.extend(words.flat_map(u32::to_le_bytes));
        let view = self.root.push(View {
            buffer: Index::new(0),
            byte_offset: Some(start.into()),
            byte_length: (self.data.len() - start).into(),
            byte_stride: None,
            target: Some(Valid(target)),
            name: None,
            extensions: None,
            extras: Default::default(),
        });
        self.root.push(Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(shape),
            min: None,
            max: None,
            normalized: false,
            sparse: None,
            name: None,
            extensions: None,
            extras: Default::default(),
        })
    }

    fn add_vectors(&mut self, vectors: &[Vec3]) -> Index<Accessor> {
        let words = vectors.iter().flat_map(Vec3::to_array).map(f32::to_bits);
        self.add_list(words, vectors.len(), (ComponentType::F32, Type::Vec3, Target::ArrayBuffer))
    }

    /// glTF requires their bounds.
    fn add_positions(&mut self, positions: &[Vec3]) -> Index<Accessor> {
        let index = self.add_vectors(positions);
        let (accessor, all) = (&mut self.root.accessors[index.value()], positions.iter().copied());
        accessor.min = Some(all.clone().fold(Vec3::MAX, Vec3::min).to_array().into());
        accessor.max = Some(all.fold(Vec3::MIN, Vec3::max).to_array().into());
        index
    }

    fn add_triangles(&mut self, triangles: &[[u32; 3]]) -> Index<Accessor> {
        let layout = (ComponentType::U32, Type::Scalar, Target::ElementArrayBuffer);
        self.add_list(triangles.iter().flatten().copied(), 3 * triangles.len(), layout)
    }

    fn add_material(&mut self, color: [f32; 4]) -> Index<Material> {
        let pbr_metallic_roughness = PbrMetallicRoughness {
            base_color_factor: PbrBaseColorFactor(color),
            metallic_factor: StrengthFactor(0.0),
            ..Default::default()
        };
        self.root.push(Material { pbr_metallic_roughness, ..Default::default() })
    }

    /// Makes the default scene, whose one node shows `primitive`.
    fn add_scene(&mut self, primitive: Primitive) {
        let mesh = self.root.push(Mesh {
            primitives: vec![primitive],
            weights: None,
            name: None,
            extensions: None,
            extras: Default::default(),
        });
        let node = Node { name: Some("World".into()), mesh: Some(mesh), ..Default::default() };
        let nodes = vec![self.root.push(node)];
        let scene = Scene { nodes, name: None, extensions: None, extras: Default::default() };
        self.root.scene = Some(self.root.push(scene));
    }

    fn encode(self, form: Form) -> Vec<u8> {
        let Self { mut root, data } = self;
        let uri = (form == Form::Text).then(|| {
            format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(&data))
        });
        root.asset.generator = Some("Starloom".into());
        root.push(Buffer {
            byte_length: data.len().into(),
            uri,
            name: None,
            extensions: None,
            extras: Default::default(),
        });
        let mut text =
            root.to_vec().expect("a document whose values are all valid has a JSON form");
        if form == Form::Text {
            return text;
        }
        text.resize(text.len().next_multiple_of(4), b' ');
        let [total, texts, datas] = [28 + text.len() + data.len(), text.len(), data.len()]
            .map(|it| (it as u32).to_le_bytes());
        [&b"glTF\x02\0\0\0"[..], &total, &texts, b"JSON", &text, &datas, b"BIN\0", &data].concat()
    }
}

impl Model<'_> {
    /// The whole file.
    pub fn encode(&self, form: Form) -> Vec<u8> {
        let mut document = Document::default();
        let mut attributes = BTreeMap::from([
            (Valid(Semantic::Positions), document.add_positions(self.positions)),
            (Valid(Semantic::Normals), document.add_vectors(self.normals)),
        ]);
        let has_colors = !self.colors.is_empty();
        if has_colors {
            attributes.insert(Valid(Semantic::Colors(0)), document.add_vectors(self.colors));
        }
        let primitive = Primitive {
            attributes,
            indices: Some(document.add_triangles(self.triangles)),
            material: Some(document.add_material(if has_colors { [1.0; 4] } else { ROCK })),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: Default::default(),
        };
        document.add_scene(primitive);
        document.encode(form)
    }
}
