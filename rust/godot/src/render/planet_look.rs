//! One planet's materials, and the uniforms that set them where the planet is drawn.

use std::sync::Arc;

use godot::classes::{Material, ShaderMaterial};
use godot::prelude::*;
use starloom_space::pose::Placement;
use starloom_terrain::views::View;
use starloom_terrain::{Lattice, Recipe};

use super::detail_textures;
use super::map_picture::MapPicture;
use super::shaders::{self, material_of};
use super::sky_textures::SkyTextures;
use super::uniforms::Uniforms;
use crate::properties::Property;
use crate::resources::Appearance;
use crate::values::convert::{narrow, narrow_basis, pack_fours};

/// `starloom_anchor_wrapped` repeats after this, as in planet_space.gdshaderinc.
const WRAP_M: f64 = 2048.0;

fn shader_of(appearance: &Appearance) -> &'static str {
    match (appearance.map_view, appearance.scenery.bands) {
        (Some(_), _) => shaders::MAP,
        (_, Some(_)) => shaders::GAS,
        _ => shaders::TERRAIN,
    }
}

/// A material whose uniforms go straight to the renderer.
struct LitMaterial {
    material: Gd<ShaderMaterial>,
    rid: Rid,
    uniforms: Uniforms,
}

impl LitMaterial {
    fn new(material: Gd<ShaderMaterial>) -> Self {
        Self { rid: material.get_rid(), material, uniforms: Uniforms::default() }
    }

    fn set(&mut self, name: &'static str, value: impl ToGodot) {
        self.uniforms.set(self.rid, name, value);
    }
}

/// A chunk's part in a change of detail.
#[derive(Clone, Copy, PartialEq)]
pub enum Fade {
    Arriving,
    Leaving,
    Steady,
}

/// One planet's material.
pub struct PlanetLook {
    bundled: LitMaterial,
    /// The same for chunks that are arriving and leaving, where it is the terrain's. Between them
    /// they draw each pixel once. A material that can discard is slower, so it is theirs alone.
    fading: Vec<LitMaterial>,
    is_fading: bool,
    appearance: Option<Appearance>,
    has_textures: bool,
    /// The radius and the height of the peaks, as the material has them.
    size_m: [f64; 2],
    placement: Option<Placement>,
    pub sky_textures: SkyTextures,
    /// Whether the meshes that are shown have covers, and biomes.
    covering: [bool; 2],
    /// The share of daylight that reaches the camera.
    daylight: f64,
    map: Option<MapPicture>,
    /// Others that the sky lights as it does the ground.
    lit: Vec<LitMaterial>,
}

fn fading_pair() -> Vec<LitMaterial> {
    let make = |is_leaving: bool| {
        let mut lit = LitMaterial::new(material_of(shaders::FADING));
        lit.set("is_leaving", is_leaving);
        lit
    };
    [false, true].map(make).into()
}

impl PlanetLook {
    pub fn new() -> Self {
        Self {
            bundled: LitMaterial::new(material_of(shaders::TERRAIN)),
            fading: fading_pair(),
            is_fading: false,
            appearance: None,
            has_textures: false,
            size_m: [1.0; 2],
            placement: None,
            sky_textures: SkyTextures::default(),
            covering: [false; 2],
            daylight: 1.0,
            map: None,
            lit: Vec::new(),
        }
    }

    pub fn material(&self) -> Gd<Material> {
        let own = self.appearance.as_ref().and_then(|appearance| appearance.material.clone());
        own.unwrap_or_else(|| self.bundled())
    }

    /// Rivers and lakes have it, whatever the ground has.
    pub fn bundled(&self) -> Gd<Material> {
        self.bundled.material.clone().upcast()
    }

    /// Whether a change of detail can be faded: a user's material cannot.
    pub fn can_fade(&self) -> bool {
        !self.fading.is_empty() && self.appearance.as_ref().is_some_and(|it| it.material.is_none())
    }

    /// Those of a chunk's ground, and of its water.
    pub fn materials(&self, fade: Fade) -> [Gd<Material>; 2] {
        match self.fading.get(fade as usize).filter(|_| self.can_fade()) {
            Some(lit) => [(); 2].map(|()| lit.material.clone().upcast()),
            None => [self.material(), self.bundled()],
        }
    }

    /// The share of pixels that arriving chunks draw; `None` while no chunk arrives or leaves.
    pub fn set_fade(&mut self, share: Option<f64>) {
        self.placement.take_if(|_| !self.is_fading && share.is_some());
        self.is_fading = share.is_some();
        for (lit, share) in self.fading.iter_mut().filter_map(|lit| Some((lit, share?))) {
            lit.set("arrived", share);
        }
    }

    /// The bundled material, in each form that is being drawn.
    fn in_use(&mut self) -> impl Iterator<Item = &mut LitMaterial> {
        let count = if self.is_fading { self.fading.len() } else { 0 };
        std::iter::once(&mut self.bundled).chain(&mut self.fading[..count])
    }

    fn set_parameter(&mut self, name: &str, value: &Variant) {
        for lit in std::iter::once(&mut self.bundled).chain(&mut self.fading) {
            lit.material.set_shader_parameter(name, value);
        }
    }

    /// A new material, which is lit as the ground is for as long as it is held.
    pub fn lit_material(&mut self, shader: &'static str) -> Gd<ShaderMaterial> {
        let material = material_of(shader);
        self.lit.push(LitMaterial::new(material.clone()));
        material
    }

    pub fn is_complete(&self) -> bool {
        self.has_textures
            && self.sky_textures.is_complete()
            && self.map.as_ref().is_none_or(MapPicture::is_done)
    }

    pub fn appearance(&self) -> Option<&Appearance> {
        self.appearance.as_ref()
    }

    /// The materials that the sky lights, each with its uniforms.
    pub fn lit(&mut self) -> impl Iterator<Item = (Rid, &mut Uniforms)> {
        self.lit.retain(|lit| lit.material.get_reference_count() > 1);
        let count = if self.is_fading { self.fading.len() } else { 0 };
        let all = std::iter::once(&mut self.bundled).chain(&mut self.fading[..count]);
        all.chain(&mut self.lit).map(|lit| (lit.rid, &mut lit.uniforms))
    }

    fn follow_map(&mut self, view: Option<View>, lattice: &Arc<Lattice>) {
        self.map.take_if(|map| !map.is_of(lattice, view));
        self.map = self.map.take().or_else(|| MapPicture::start(lattice, view?));
        if let Some(texture) = self.map.as_mut().and_then(MapPicture::poll) {
            self.set_parameter("picture", &texture.to_variant());
        }
    }

    /// Returns whether [`Self::material`] or [`Self::bundled`] is now another one.
    pub fn update(&mut self, appearance: Appearance, lattice: &Arc<Lattice>) -> bool {
        let is_known = self.appearance.as_ref() == Some(&appearance);
        let before = (!is_known).then(|| (self.material(), self.bundled()));
        if shader_of(&appearance) != self.appearance.as_ref().map_or(shaders::TERRAIN, shader_of) {
            self.bundled = LitMaterial::new(material_of(shader_of(&appearance)));
            self.fading =
                if shader_of(&appearance) == shaders::TERRAIN { fading_pair() } else { Vec::new() };
            self.has_textures = false;
        }
        self.sky_textures.update(&appearance.scenery, appearance.seed, lattice);
        self.follow_map(appearance.map_view, lattice);
        if !self.has_textures
            && let Some(textures) = detail_textures::poll()
        {
            self.has_textures = true;
            self.set_parameter("detail_strength", &1.0.to_variant());
            textures
                .iter()
                .for_each(|(name, texture)| self.set_parameter(name, &texture.to_variant()));
        }
        let Some(before) = before else { return false };
        if let Some(bands) = appearance.scenery.bands {
            let colors = [bands.zone_color, bands.belt_color, bands.storm_color, bands.pole_color];
            let style = [
                bands.count,
                bands.turbulence,
                bands.storminess,
                appearance.seed.named("bands").unit(),
            ];
            self.set_parameter(
                "band_colors",
                &pack_fours(colors.map(|color| color.extend(1.0))).to_variant(),
            );
            self.set_parameter(
                "band_style",
                &Vector4::from_array(style.map(|part| part as f32)).to_variant(),
            );
        }
        let palette = appearance.palette;
        for (name, color) in [
            ("shore_color", palette.shore_color),
            ("lowland_color", palette.lowland_color),
            ("dry_color", palette.dry_color),
            ("highland_color", palette.highland_color),
            ("cliff_color", palette.cliff_color),
            ("peak_color", palette.peak_color),
        ] {
            self.set_parameter(name, &Color::from_plain(color).to_variant());
        }
        for (name, number) in [
            ("peak_line", palette.peak_line),
            ("polar_caps", palette.polar_caps),
            ("cliff_angle", palette.cliff_angle),
        ] {
            self.set_parameter(name, &number.to_variant());
        }
        (self.appearance, self.placement) = (Some(appearance), None);
        (self.material(), self.bundled()) != before
    }

    /// Says which ground the meshes that are shown are of.
    pub fn set_ground(&mut self, recipe: &Recipe, peak_elevation_m: f64) {
        let size_m = [recipe.radius_m, peak_elevation_m];
        let covering = [recipe.needs_maps(), !recipe.biomes.is_empty()];
        if (self.size_m, self.covering) != (size_m, covering) {
            (self.size_m, self.covering, self.placement) = (size_m, covering, None);
        }
    }

    pub fn daylight(&self) -> f64 {
        self.daylight
    }

    pub fn set_daylight(&mut self, share: f64) {
        self.placement.take_if(|_| self.daylight != share);
        self.daylight = share;
    }

    /// Tells the shader where the planet is. The values go straight to the renderer, so they are
    /// never saved into a user's material.
    pub fn place(&mut self, placement: Placement) {
        if self.placement.replace(placement) == Some(placement) {
            return;
        }
        let own = self.appearance.as_ref().and_then(|appearance| appearance.material.clone());
        let own = own.and_then(|material| material.try_cast::<ShaderMaterial>().ok());
        let to_planet = placement.pose.inverse();
        let anchor = to_planet.transform_point3(placement.about);
        let uniforms = [
            ("has_waters", self.covering[0].to_variant()),
            ("has_biomes", self.covering[1].to_variant()),
            ("starloom_daylight", self.daylight.to_variant()),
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
        for lit in self.in_use() {
            uniforms.iter().for_each(|(name, value)| lit.set(name, value.clone()));
        }
        // The first two are the bundled material's own. A user's may be shared, so all is set again.
        if let Some(mut lit) = own.map(LitMaterial::new) {
            uniforms[2..].iter().for_each(|(name, value)| lit.set(name, value.clone()));
        }
    }
}
