//! The meshes, textures and materials of one planet's life.

use glam::{DVec3, Vec3};
use godot::classes::image::Format;
use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::classes::{ArrayMesh, Image, Material, Mesh, QuadMesh, ShaderMaterial, Texture2DArray};
use godot::prelude::*;
use starloom_life::garden::{Layer, View};
use starloom_life::models::{Kit, Model, Vertex, small};
use starloom_life::{Life, Stratum};

use crate::render::{PlanetLook, Uniforms, add_surface, shaders};
use crate::values::convert::{narrow, pack_vectors};

fn upload(model: &Model) -> Gd<Mesh> {
    let vectors = |part: fn(&Vertex) -> Vec3| {
        pack_vectors(&model.vertices.iter().map(part).collect::<Vec<_>>()).to_variant()
    };
    let pairs = |part: fn(&Vertex) -> [f32; 2]| {
        model.vertices.iter().map(part).map(Vector2::from_array).collect::<PackedVector2Array>()
    };
    let color = |vertex: &Vertex| {
        let [r, g, b, a] = starloom_texture::color::rooted(vertex.color, vertex.openness);
        Color::from_rgba8(r, g, b, a)
    };
    let indices: PackedInt32Array = model.indices.iter().map(|&index| index as i32).collect();
    let parts = [
        (ArrayType::VERTEX, vectors(|vertex| vertex.position)),
        (ArrayType::NORMAL, vectors(|vertex| vertex.normal)),
        (
            ArrayType::COLOR,
            model.vertices.iter().map(color).collect::<PackedColorArray>().to_variant(),
        ),
        (ArrayType::TEX_UV, pairs(|vertex| vertex.uv.into()).to_variant()),
        (ArrayType::TEX_UV2, pairs(|at| [at.picture.into(), at.is_leaf.into()]).to_variant()),
        (ArrayType::INDEX, indices.to_variant()),
    ];
    let mut mesh = ArrayMesh::new_gd();
    add_surface(&mut mesh, PrimitiveType::TRIANGLES, &parts);
    mesh.upcast()
}

/// A mesh with the material that replaces its own, if any does.
pub type MeshAndMaterial = (Gd<Mesh>, Option<Gd<Material>>);

/// The uniforms that change from picture to picture. All is in the scene's frame.
pub struct PictureUniforms {
    /// Meshes are drawn around these.
    pub eyes: Vec<DVec3>,
    pub wind: DVec3,
}

#[derive(Default)]
pub struct PlantMeshes {
    /// The layers of the next texture.
    images: Array<Gd<Image>>,
    foliage: Variant,
    /// For each stratum.
    impostors: [Option<MeshAndMaterial>; 3],
    shapes: [Vec<MeshAndMaterial>; 3],
    /// Straight and bent.
    tufts: Option<[MeshAndMaterial; 2]>,
    bird: Option<MeshAndMaterial>,
    materials: Vec<(Gd<ShaderMaterial>, Layer, Uniforms)>,
}

impl PlantMeshes {
    fn material(
        &mut self,
        look: &mut PlanetLook,
        shader: &'static str,
        layer: Layer,
    ) -> Gd<ShaderMaterial> {
        let material = look.lit_material(shader);
        self.materials.push((material.clone(), layer, Uniforms::default()));
        material
    }

    /// Puts a layer before the others of the next texture. All at once would take a whole frame.
    pub fn add_layer(&mut self, size: usize, bytes: &[u8]) {
        let size = size as i32;
        let image = Image::create_from_data(size, size, true, Format::RGBA8, &bytes.into());
        image.iter().for_each(|image| self.images.push_front(image));
    }

    fn layered(&mut self) -> Variant {
        let mut texture = Texture2DArray::new_gd();
        texture.create_from_images(&std::mem::take(&mut self.images));
        texture.to_variant()
    }

    pub fn finish_foliage(&mut self) {
        self.foliage = self.layered();
    }

    /// The kit's pictures must have been added as layers.
    pub fn add_stratum(&mut self, look: &mut PlanetLook, stratum: Stratum, kit: Kit) {
        let [mut near, mut far] = [shaders::PLANT, shaders::IMPOSTOR]
            .map(|shader| self.material(look, shader, Layer::Of(stratum)));
        near.set_shader_parameter("foliage", &self.foliage);
        far.set_shader_parameter("views", &self.layered());
        far.set_shader_parameter("is_leafy", &(stratum != Stratum::Rocks).to_variant());
        let mesh_and_material = |model: &Model| {
            let own = model.source.and_then(InstanceId::try_from_i64);
            match own.and_then(|id| Gd::try_from_instance_id(id).ok()) {
                Some(mesh) => (mesh, None),
                None => (upload(model), Some(near.clone().upcast())),
            }
        };
        self.shapes[stratum as usize] = kit.models.iter().map(mesh_and_material).collect();
        self.impostors[stratum as usize] = Some((QuadMesh::new_gd().upcast(), Some(far.upcast())));
    }

    pub fn impostor(&self, stratum: Stratum) -> Option<MeshAndMaterial> {
        self.impostors[stratum as usize].clone()
    }

    pub fn shape(&self, stratum: Stratum, shape: usize) -> Option<MeshAndMaterial> {
        self.shapes[stratum as usize].get(shape).cloned()
    }

    pub fn tuft(&mut self, look: &mut PlanetLook, is_bent: bool) -> Option<MeshAndMaterial> {
        if self.tufts.is_none() {
            let material = Some(self.material(look, shaders::GRASS, Layer::Grass).upcast());
            self.tufts =
                Some([false, true].map(|bent| (upload(&small::tuft(bent)), material.clone())));
        }
        Some(self.tufts.as_ref()?[usize::from(is_bent)].clone())
    }

    pub fn bird(&mut self, look: &mut PlanetLook) -> MeshAndMaterial {
        let new = || (upload(&small::bird()), Some(look.lit_material(shaders::BIRD).upcast()));
        self.bird.get_or_insert_with(new).clone()
    }

    pub fn set_uniforms(&mut self, life: &Life, view: &View, picture: &PictureUniforms) {
        let eyes: PackedVector3Array = picture.eyes.iter().copied().map(narrow).collect();
        for (material, layer, uniforms) in &mut self.materials {
            let (near_m, is_stiff) = match *layer {
                Layer::Of(stratum) => {
                    (view.mesh_distance_m(life, stratum), stratum == Stratum::Rocks)
                }
                Layer::Grass => (0.0, false),
            };
            let reach = DVec3::new(near_m, view.distance_m(life, *layer), life.scale());
            let material = material.get_rid();
            uniforms.set(material, "life_eyes", eyes.clone());
            uniforms.set(material, "life_eye_count", eyes.len() as i32);
            uniforms.set(material, "life_reach", narrow(reach));
            uniforms.set(material, "life_wind", narrow(picture.wind * f64::from(!is_stiff)));
        }
    }
}
