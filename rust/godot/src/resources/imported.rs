//! Users' images and meshes as plain data: read once, and again when they change.

use std::sync::{Mutex, MutexGuard, PoisonError};

use glam::{Vec2, Vec3, Vec4};
use godot::classes::base_material_3d::{Flags, TextureParam, Transparency};
use godot::classes::image::Format;
use godot::classes::mesh::{ArrayType, PrimitiveType};
use godot::classes::{ArrayMesh, BaseMaterial3D, Image, Mesh, Texture2D};
use godot::obj::IndexEnum;
use godot::prelude::*;
use starloom_geology::Heightmap;
use starloom_life::models::foliage::Picture;
use starloom_life::models::{Model, Vertex};
use starloom_settings::Shared;

use crate::values::convert::from_color;

/// Every near plant draws all of its mesh.
const MAX_TRIANGLES: usize = 100_000;
/// A material's texture is shrunk to this for the plant's far pictures.
const PICTURE_SIZE: i32 = 64;

/// `None` while there is nothing to read yet.
type Outcome<T> = Result<Option<Shared<T>>, String>;

/// Several threads may read one resource at once.
pub struct Imported<T>(Mutex<Option<Outcome<T>>>);

impl<T> Default for Imported<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Imported<T> {
    /// Puts `source` into `slot`. `on_change` must call [`Self::forget`].
    pub fn replace<R: Inherits<Resource>>(
        &self,
        slot: &mut Option<Gd<R>>,
        source: Option<Gd<R>>,
        on_change: &Callable,
    ) {
        if let Some(old) = std::mem::replace(slot, source) {
            old.upcast::<Resource>().call("disconnect", vslice!["changed", on_change.clone()]);
        }
        if let Some(new) = slot.clone() {
            new.upcast::<Resource>().call("connect", vslice!["changed", on_change.clone()]);
        }
        self.forget();
    }

    fn slot(&self) -> MutexGuard<'_, Option<Outcome<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn forget(&self) {
        self.slot().take();
    }

    pub fn get(&self, read: impl FnOnce() -> Result<Option<T>, String>) -> Outcome<T> {
        let known = self.slot().clone();
        let known = known.unwrap_or_else(|| Ok(read()?.map(Shared::new)));
        *self.slot() = Some(known.clone());
        known
    }
}

/// A copy, uncompressed and without mipmaps.
fn plain_copy(image: &Gd<Image>, format: Format) -> Option<Gd<Image>> {
    let mut copy = Image::new_gd();
    copy.copy_from(image);
    if copy.is_empty() || copy.is_compressed() && copy.decompress() != godot::global::Error::OK {
        return None;
    }
    copy.clear_mipmaps();
    // Godot reads this one only through a conversion of its own.
    if copy.get_format() == Format::RGBE9995 {
        copy.convert(Format::RGBF);
    }
    copy.convert(format);
    Some(copy)
}

/// `None` while a texture has no pixels yet, as one of noise does at first.
pub fn image_of(source: &Gd<Resource>) -> Result<Option<Gd<Image>>, String> {
    match source.clone().try_cast::<Texture2D>() {
        Ok(texture) => Ok(texture.get_image()),
        Err(other) => other.try_cast().map(Some).map_err(|other| {
            format!("heightmap is a {}, but must be an Image or a Texture2D", other.get_class())
        }),
    }
}

/// From the red channel.
pub fn heightmap_of(image: &Gd<Image>) -> Result<Heightmap, String> {
    let width = image.get_width() as usize;
    Heightmap::check_size(width, image.get_height() as usize)?;
    let copy = plain_copy(image, Format::RF).ok_or(
        "the heightmap is compressed in a way that this build of Godot cannot undo: import it as \
         an Image, or as lossless",
    )?;
    let heightmap = Heightmap::new(width, copy.get_data().to_float32_array().to_vec())?;
    heightmap.warning().inspect(|warning| godot_warn!("TerrainLayer: {warning}."));
    Ok(heightmap)
}

fn picture_of(material: &Gd<BaseMaterial3D>) -> Option<Picture> {
    let mut image =
        plain_copy(&material.get_texture(TextureParam::ALBEDO)?.get_image()?, Format::RGBA8)?;
    image.resize(PICTURE_SIZE, PICTURE_SIZE);
    let is_opaque = material.get_transparency() == Transparency::DISABLED;
    let texel = |&[r, g, b, a]: &[u8; 4]| {
        let color = starloom_texture::color::linear(u32::from_be_bytes([0, r, g, b]));
        color.extend(if is_opaque { 1.0 } else { f32::from(a) / 255.0 })
    };
    let texels = image.get_data().as_slice().as_chunks().0.iter().map(texel).collect();
    Some(Picture { size: PICTURE_SIZE as usize, texels })
}

/// With the albedo of standard materials. Under any other it is a dull green.
pub fn model_of(mesh: &Gd<Mesh>) -> Result<Model, String> {
    let (mut vertices, mut indices, mut pictures) = (Vec::new(), Vec::new(), Vec::new());
    let listed = mesh.clone().try_cast::<ArrayMesh>().ok();
    for surface in 0..mesh.get_surface_count() {
        let kind = listed.as_ref().map(|mesh| mesh.surface_get_primitive_type(surface));
        if kind.is_some_and(|kind| kind != PrimitiveType::TRIANGLES) {
            continue;
        }
        let arrays = mesh.surface_get_arrays(surface);
        let array = |kind: ArrayType| arrays.get(kind.to_index()).unwrap_or_default();
        let [positions, normals] = [ArrayType::VERTEX, ArrayType::NORMAL]
            .map(|kind| array(kind).try_to::<PackedVector3Array>().unwrap_or_default());
        let uvs = array(ArrayType::TEX_UV).try_to::<PackedVector2Array>().unwrap_or_default();
        let own = array(ArrayType::INDEX).try_to::<PackedInt32Array>().unwrap_or_default();
        let first = vertices.len() as u32;
        match own.as_slice() {
            [] => indices.extend((first..).take(positions.len())),
            own => indices.extend(own.iter().map(|&index| first.saturating_add(index as u32))),
        }
        if indices.len() > 3 * MAX_TRIANGLES {
            return Err(format!(
                "the mesh has over {MAX_TRIANGLES} triangles, which is the most allowed"
            ));
        }
        let material = mesh.surface_get_material(surface);
        let plain = material.as_ref().map_or(Vec3::splat(0.6), |_| Vec3::new(0.08, 0.13, 0.04));
        let material = material.and_then(|material| material.try_cast::<BaseMaterial3D>().ok());
        let albedo = material.as_ref().map_or(plain, |own| from_color(own.get_albedo()).as_vec3());
        let tints = material.as_ref().filter(|own| own.get_flag(Flags::ALBEDO_FROM_VERTEX_COLOR));
        let tints = tints.and_then(|_| array(ArrayType::COLOR).try_to::<PackedColorArray>().ok());
        let vertex = |(index, position): (usize, &Vector3)| {
            let tint = tints.as_ref().and_then(|tints| tints.get(index)).unwrap_or(Color::WHITE);
            Vertex {
                position: position.to_array().into(),
                normal: normals.get(index).map_or(Vec3::Y, |normal| normal.to_array().into()),
                color: albedo * Vec3::new(tint.r, tint.g, tint.b),
                openness: 1.0,
                uv: uvs.get(index).map_or(Vec2::ZERO, |uv| uv.to_array().into()),
                picture: pictures.len() as u8,
                is_leaf: false,
            }
        };
        vertices.extend(positions.as_slice().iter().enumerate().map(vertex));
        let white = || Picture { size: 1, texels: vec![Vec4::ONE] };
        pictures.push(material.as_ref().and_then(picture_of).unwrap_or_else(white));
    }
    Model::own(vertices, indices, pictures, mesh.instance_id().to_i64())
}
