//! What makes ground visible: meshes, the material with its uniforms, and a sun to fall back on.

mod shaders;
mod sun;
mod textures;

use glam::{DAffine3, DVec3};
use godot::classes::mesh::{ArrayFormat, PrimitiveType};
use godot::classes::{ArrayMesh, Material, RenderingServer, ShaderMaterial};
use godot::obj::EngineBitfield;
use godot::prelude::*;
use starloom_sky::Scenery;
use starloom_space::Seed;
use starloom_terrain::mesh::PackedMesh;

use crate::convert::{narrow, narrow_basis, pack_fours};
use crate::settings::Colors;
use crate::sky::{Holdings, Uniforms};
use shaders::{GAS_SHADER, SHADER};
pub use shaders::{load_shaders, material_of};
pub use sun::{FallbackSun, SHADOW_DISTANCE_M};

/// `starloom_anchor_wrapped` repeats after this, as in planet_space.gdshaderinc.
const WRAP_M: f64 = 2048.0;
const FORMAT_VERSION_2: u64 = 1 << 35;

/// Lets go of all that planets share.
pub fn close() {
    textures::release();
    shaders::release();
}

/// Through the property that scene files use, so every later Godot reads it.
pub fn upload(packed: &PackedMesh) -> Gd<ArrayMesh> {
    let contents = ArrayFormat::VERTEX
        | ArrayFormat::NORMAL
        | ArrayFormat::TANGENT
        | ArrayFormat::TEX_UV
        | ArrayFormat::INDEX;
    let [min, max] = [packed.min, packed.max].map(|corner| Vector3::from_array(corner.to_array()));
    let surface: VarDictionary = vdict! {
        "format" => (contents.ord() | FORMAT_VERSION_2) as i64,
        "primitive" => PrimitiveType::TRIANGLES,
        "vertex_count" => packed.vertex_count as i64,
        "vertex_data" => &PackedByteArray::from(&packed.vertices[..]),
        "attribute_data" => &PackedByteArray::from(&packed.uvs[..]),
        "index_count" => packed.index_count as i64,
        "index_data" => &PackedByteArray::from(&packed.indices[..]),
        "aabb" => Aabb::new(min, max - min),
    };
    let mut mesh = ArrayMesh::new_gd();
    mesh.set("_surfaces", &varray![&surface].to_variant());
    mesh
}

#[derive(Clone, PartialEq)]
pub struct Appearance {
    pub seed: Seed,
    pub colors: Colors,
    /// Sized for the planet.
    pub scenery: Scenery,
    /// The user's, in place of the bundled one.
    pub material: Option<Gd<Material>>,
}

/// Where a planet is drawn: at its pose, scaled about a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placement {
    pub pose: DAffine3,
    pub scale: f64,
    /// In the scene's frame.
    pub about: DVec3,
}

impl Placement {
    pub fn unscaled(pose: DAffine3) -> Self {
        Self { pose, scale: 1.0, about: DVec3::ZERO }
    }

    /// The scene transform of something whose origin is at `origin` in the planet's frame.
    pub fn of(&self, origin: DVec3) -> DAffine3 {
        let translation =
            self.about + (self.pose.transform_point3(origin) - self.about) * self.scale;
        DAffine3 { matrix3: self.pose.matrix3 * self.scale, translation }
    }
}

/// One planet's material.
pub struct Look {
    bundled: Gd<ShaderMaterial>,
    appearance: Option<Appearance>,
    has_textures: bool,
    /// What the material was last told.
    size_m: [f64; 2],
    placement: Option<Placement>,
    pub holdings: Holdings,
    /// What the sky has told the bundled material.
    pub sky_uniforms: Uniforms,
}

impl Look {
    pub fn new() -> Self {
        let bundled = material_of(SHADER);
        Self {
            bundled,
            appearance: None,
            has_textures: false,
            size_m: [1.0; 2],
            placement: None,
            holdings: Holdings::default(),
            sky_uniforms: Uniforms::default(),
        }
    }

    pub fn material(&self) -> Gd<Material> {
        let own = self.appearance.as_ref().and_then(|appearance| appearance.material.clone());
        own.unwrap_or_else(|| self.bundled.clone().upcast())
    }

    pub fn is_complete(&self) -> bool {
        self.has_textures && self.holdings.is_complete()
    }

    pub fn appearance(&self) -> Option<&Appearance> {
        self.appearance.as_ref()
    }

    /// The bundled material, if that is the one in use.
    pub fn bundled_rid(&self) -> Option<Rid> {
        self.appearance.as_ref()?.material.is_none().then(|| self.bundled.get_rid())
    }

    /// Returns whether [`Self::material`] is now another one.
    pub fn update(&mut self, appearance: Appearance, radius_m: f64) -> bool {
        let before = self.material();
        let is_gas = |appearance: &Appearance| appearance.scenery.bands.is_some();
        if is_gas(&appearance) != self.appearance.as_ref().is_some_and(is_gas) {
            self.bundled = material_of(if is_gas(&appearance) { GAS_SHADER } else { SHADER });
            (self.has_textures, self.sky_uniforms) = (false, Uniforms::default());
        }
        self.holdings.update(&appearance.scenery, appearance.seed, radius_m);
        if !self.has_textures
            && let Some(textures) = textures::poll()
        {
            self.has_textures = true;
            self.bundled.set_shader_parameter("detail_strength", &1.0.to_variant());
            textures.iter().for_each(|(name, texture)| {
                self.bundled.set_shader_parameter(*name, &texture.to_variant())
            });
        }
        if self.appearance.as_ref() == Some(&appearance) {
            return false;
        }
        if let Some(bands) = appearance.scenery.bands {
            let colors = [bands.zone_color, bands.belt_color, bands.storm_color, bands.pole_color];
            let style = [
                bands.count,
                bands.turbulence,
                bands.storminess,
                appearance.seed.named("bands").unit(),
            ];
            self.bundled.set_shader_parameter(
                "band_colors",
                &pack_fours(colors.map(|color| color.extend(1.0))).to_variant(),
            );
            self.bundled.set_shader_parameter(
                "band_style",
                &Vector4::from_array(style.map(|part| part as f32)).to_variant(),
            );
        }
        appearance
            .colors
            .uniforms()
            .for_each(|(name, value)| self.bundled.set_shader_parameter(name, &value));
        (self.appearance, self.placement) = (Some(appearance), None);
        self.material() != before
    }

    pub fn set_size(&mut self, radius_m: f64, peak_elevation_m: f64) {
        if self.size_m != [radius_m, peak_elevation_m] {
            (self.size_m, self.placement) = ([radius_m, peak_elevation_m], None);
        }
    }

    /// Tells the shader where the planet is. The values go straight to the renderer, so they are
    /// never saved into a user's material.
    pub fn place(&mut self, placement: Placement) {
        if self.placement.replace(placement) == Some(placement) {
            return;
        }
        let Ok(material) = self.material().try_cast::<ShaderMaterial>() else { return };
        let to_planet = placement.pose.inverse();
        let anchor = to_planet.transform_point3(placement.about);
        let uniforms = [
            ("starloom_radius", self.size_m[0].to_variant()),
            ("starloom_peak_elevation", self.size_m[1].to_variant()),
            ("starloom_planet_from_world", narrow_basis(to_planet.matrix3).to_variant()),
            ("starloom_metres_per_unit", placement.scale.recip().to_variant()),
            ("starloom_anchor_world", narrow(placement.about).to_variant()),
            ("starloom_anchor", narrow(anchor).to_variant()),
            (
                "starloom_anchor_wrapped",
                narrow(anchor - (anchor / WRAP_M).round() * WRAP_M).to_variant(),
            ),
        ];
        let mut renderer = RenderingServer::singleton();
        uniforms.iter().for_each(|(name, value)| {
            renderer.material_set_param(material.get_rid(), *name, value)
        });
    }
}
