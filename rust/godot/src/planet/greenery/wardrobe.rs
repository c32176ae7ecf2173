//! The meshes, textures and materials of one planet's life.

use glam::{DVec3, Vec3};
use godot::classes::image::Format;
use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::classes::{ArrayMesh, Image, Material, Mesh, QuadMesh, ShaderMaterial, Texture2DArray};
use godot::obj::IndexEnum;
use godot::prelude::*;
use starloom_life::garden::{Layer, MAX_EYES, View};
use starloom_life::models::{Kit, Model, Vertex, small};
use starloom_life::{Life, Stratum};

use crate::convert::{narrow, pack_vectors};
use crate::look::Uniforms;
use crate::look::{self, Look};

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
    let mut arrays = VarArray::new();
    arrays.resize(ArrayType::MAX.ord() as usize, &Variant::nil());
    for (kind, array) in [
        (ArrayType::VERTEX, vectors(|vertex| vertex.position)),
        (ArrayType::NORMAL, vectors(|vertex| vertex.normal)),
        (
            ArrayType::COLOR,
            model.vertices.iter().map(color).collect::<PackedColorArray>().to_variant(),
        ),
        (ArrayType::TEX_UV, pairs(|vertex| vertex.uv.into()).to_variant()),
        (ArrayType::TEX_UV2, pairs(|at| [at.picture.into(), at.is_leaf.into()]).to_variant()),
        (ArrayType::INDEX, indices.to_variant()),
    ] {
        arrays.set(kind.to_index(), &array);
    }
    let mut mesh = ArrayMesh::new_gd();
    mesh.add_surface_from_arrays(PrimitiveType::TRIANGLES, &arrays);
    mesh.upcast()
}

/// A mesh with the material that replaces its own, if any does.
pub type Outfit = (Gd<Mesh>, Option<Gd<Material>>);

/// What the materials are told in each picture. All is in the scene's frame.
pub struct Moment {
    /// Meshes are drawn around these.
    pub eyes: Vec<DVec3>,
    pub wind: DVec3,
}

#[derive(Default)]
pub struct Wardrobe {
    /// The layers of the next texture.
    images: Array<Gd<Image>>,
    foliage: Variant,
    /// For each stratum.
    impostors: [Option<Outfit>; 3],
    shapes: [Vec<Outfit>; 3],
    /// Straight and bent.
    tufts: Option<[Outfit; 2]>,
    bird: Option<Outfit>,
    materials: Vec<(Gd<ShaderMaterial>, Layer, Uniforms)>,
}

impl Wardrobe {
    fn material(
        &mut self,
        look: &mut Look,
        shader: &'static str,
        layer: Layer,
    ) -> Gd<ShaderMaterial> {
        let material = look.lit_material(shader);
        self.materials.push((material.clone(), layer, Uniforms::default()));
        material
    }

    /// Puts a layer before the others of the next texture. All at once would take a whole frame.
    pub fn stock(&mut self, size: usize, bytes: &[u8]) {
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

    /// The kit's pictures must be in stock.
    pub fn equip(&mut self, look: &mut Look, stratum: Stratum, kit: Kit) {
        let [mut near, mut far] = [look::PLANT_SHADER, look::IMPOSTOR_SHADER]
            .map(|shader| self.material(look, shader, Layer::Of(stratum)));
        near.set_shader_parameter("foliage", &self.foliage);
        far.set_shader_parameter("views", &self.layered());
        far.set_shader_parameter("is_leafy", &(stratum != Stratum::Rocks).to_variant());
        let outfit = |model: &Model| {
            let own = model.source.and_then(InstanceId::try_from_i64);
            match own.and_then(|id| Gd::try_from_instance_id(id).ok()) {
                Some(mesh) => (mesh, None),
                None => (upload(model), Some(near.clone().upcast())),
            }
        };
        self.shapes[stratum as usize] = kit.models.iter().map(outfit).collect();
        self.impostors[stratum as usize] = Some((QuadMesh::new_gd().upcast(), Some(far.upcast())));
    }

    pub fn impostor(&self, stratum: Stratum) -> Option<Outfit> {
        self.impostors[stratum as usize].clone()
    }

    pub fn shape(&self, stratum: Stratum, shape: usize) -> Option<Outfit> {
        self.shapes[stratum as usize].get(shape).cloned()
    }

    pub fn tuft(&mut self, look: &mut Look, is_bent: bool) -> Option<Outfit> {
        if self.tufts.is_none() {
            let material = Some(self.material(look, look::GRASS_SHADER, Layer::Grass).upcast());
            self.tufts =
                Some([false, true].map(|bent| (upload(&small::tuft(bent)), material.clone())));
        }
        Some(self.tufts.as_ref()?[usize::from(is_bent)].clone())
    }

    pub fn bird(&mut self, look: &mut Look) -> Outfit {
        let new = || (upload(&small::bird()), Some(look.lit_material(look::BIRD_SHADER).upcast()));
        self.bird.get_or_insert_with(new).clone()
    }

    pub fn tell(&mut self, life: &Life, view: &View, moment: &Moment) {
        let eyes: PackedVector3Array =
            moment.eyes.iter().copied().cycle().take(MAX_EYES).map(narrow).collect();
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
            uniforms.set(material, "life_reach", narrow(reach));
            uniforms.set(material, "life_wind", narrow(moment.wind * f64::from(!is_stiff)));
        }
    }
}
