//! What makes ground visible: meshes, the material with its uniforms, and a sun to fall back on.

mod map_picture;
mod mesh;
mod shaders;
mod sun;
mod textures;
mod uniforms;

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::classes::{Material, ShaderMaterial};
use godot::prelude::*;
use starloom_sky::Scenery;
use starloom_space::Seed;
use starloom_terrain::views::View;
use starloom_terrain::{Lattice, Recipe};

use crate::convert::{narrow, narrow_basis, pack_fours};
use crate::settings::Colors;
use crate::sky::Holdings;
use map_picture::MapPicture;
pub use map_picture::image_of;
pub use mesh::upload;
pub use shaders::{BIRD_SHADER, EVOLVED_SHADER, GRASS_SHADER, IMPOSTOR_SHADER, PLANT_SHADER};
use shaders::{FADING_SHADER, GAS_SHADER, MAP_SHADER, SHADER};
pub use shaders::{load_life_shaders, load_shaders, material_of};
pub use sun::{FallbackSun, SHADOW_DISTANCE_M};
pub use textures::poll as detail_textures;
pub use uniforms::Uniforms;

/// `starloom_anchor_wrapped` repeats after this, as in planet_space.gdshaderinc.
const WRAP_M: f64 = 2048.0;

/// Lets go of all that planets share.
pub fn close() {
    textures::release();
    shaders::release();
}

#[derive(Clone, PartialEq)]
pub struct Appearance {
    pub seed: Seed,
    pub colors: Colors,
    /// Sized for the planet.
    pub scenery: Scenery,
    /// The user's, in place of the bundled one.
    pub material: Option<Gd<Material>>,
    pub map_view: Option<View>,
}

impl Appearance {
    /// A map takes the place of the material, and nothing lies over it.
    pub fn showing(self, map_view: Option<View>) -> Self {
        match map_view {
            Some(_) => Self { scenery: Scenery::default(), material: None, map_view, ..self },
            None => self,
        }
    }

    fn shader(&self) -> &'static str {
        match (self.map_view, self.scenery.bands) {
            (Some(_), _) => MAP_SHADER,
            (_, Some(_)) => GAS_SHADER,
            _ => SHADER,
        }
    }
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

/// A material, and what it has been told straight through the renderer.
struct Told {
    material: Gd<ShaderMaterial>,
    rid: Rid,
    uniforms: Uniforms,
}

impl Told {
    fn new(material: Gd<ShaderMaterial>) -> Self {
        Self { rid: material.get_rid(), material, uniforms: Uniforms::default() }
    }

    fn tell(&mut self, name: &'static str, value: impl ToGodot) {
        self.uniforms.set(self.rid, name, value);
    }
}

/// A chunk's part in a change of detail.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Arriving,
    Leaving,
    Steady,
}

/// One planet's material.
pub struct Look {
    bundled: Told,
    /// The same for chunks that are arriving and leaving, where it is the terrain's. Between them
    /// they draw each pixel once. A material that can discard is slower, so it is theirs alone.
    fading: Vec<Told>,
    is_fading: bool,
    appearance: Option<Appearance>,
    has_textures: bool,
    /// What the material was last told.
    size_m: [f64; 2],
    placement: Option<Placement>,
    pub holdings: Holdings,
    /// Whether the meshes that are shown have covers, and biomes.
    covering: [bool; 2],
    /// The share of daylight that reaches the camera.
    daylight: f64,
    map: Option<MapPicture>,
    /// Others that the sky lights as it does the ground.
    lit: Vec<Told>,
}

fn fading_pair() -> Vec<Told> {
    let make = |is_leaving: bool| {
        let mut told = Told::new(material_of(FADING_SHADER));
        told.tell("is_leaving", is_leaving);
        told
    };
    [false, true].map(make).into()
}

impl Look {
    pub fn new() -> Self {
        Self {
            bundled: Told::new(material_of(SHADER)),
            fading: fading_pair(),
            is_fading: false,
            appearance: None,
            has_textures: false,
            size_m: [1.0; 2],
            placement: None,
            holdings: Holdings::default(),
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
    pub fn materials(&self, phase: Phase) -> [Gd<Material>; 2] {
        match self.fading.get(phase as usize).filter(|_| self.can_fade()) {
            Some(told) => [(); 2].map(|()| told.material.clone().upcast()),
            None => [self.material(), self.bundled()],
        }
    }

    /// The share of pixels that arriving chunks draw; `None` while no chunk arrives or leaves.
    pub fn set_fade(&mut self, share: Option<f64>) {
        self.placement.take_if(|_| !self.is_fading && share.is_some());
        self.is_fading = share.is_some();
        for (told, share) in self.fading.iter_mut().filter_map(|told| Some((told, share?))) {
            told.tell("arrived", share);
        }
    }

    /// The bundled material, in each form that is being drawn.
    fn in_use(&mut self) -> impl Iterator<Item = &mut Told> {
        let count = if self.is_fading { self.fading.len() } else { 0 };
        std::iter::once(&mut self.bundled).chain(&mut self.fading[..count])
    }

    fn set_parameter(&mut self, name: &str, value: &Variant) {
        for told in std::iter::once(&mut self.bundled).chain(&mut self.fading) {
            told.material.set_shader_parameter(name, value);
        }
    }

    /// A new material, which is lit as the ground is for as long as it is held.
    pub fn lit_material(&mut self, shader: &'static str) -> Gd<ShaderMaterial> {
        let material = material_of(shader);
        self.lit.push(Told::new(material.clone()));
        material
    }

    pub fn is_complete(&self) -> bool {
        self.has_textures
            && self.holdings.is_complete()
            && self.map.as_ref().is_none_or(MapPicture::is_done)
    }

    pub fn appearance(&self) -> Option<&Appearance> {
        self.appearance.as_ref()
    }

    /// The materials that the sky lights, each with what it has been told.
    pub fn lit(&mut self) -> impl Iterator<Item = (Rid, &mut Uniforms)> {
        self.lit.retain(|told| told.material.get_reference_count() > 1);
        let count = if self.is_fading { self.fading.len() } else { 0 };
        let all = std::iter::once(&mut self.bundled).chain(&mut self.fading[..count]);
        all.chain(&mut self.lit).map(|told| (told.rid, &mut told.uniforms))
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
        if appearance.shader() != self.appearance.as_ref().map_or(SHADER, Appearance::shader) {
            self.bundled = Told::new(material_of(appearance.shader()));
            self.fading = if appearance.shader() == SHADER { fading_pair() } else { Vec::new() };
            self.has_textures = false;
        }
        self.holdings.update(&appearance.scenery, appearance.seed, lattice);
        self.follow_map(appearance.map_view, lattice);
        if !self.has_textures
            && let Some(textures) = textures::poll()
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
        appearance.colors.uniforms().for_each(|(name, value)| self.set_parameter(name, &value));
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
        for told in self.in_use() {
            uniforms.iter().for_each(|(name, value)| told.tell(name, value.clone()));
        }
        // The first two are the bundled material's own. A user's may be shared, so all is told again.
        if let Some(mut told) = own.map(Told::new) {
            uniforms[2..].iter().for_each(|(name, value)| told.tell(name, value.clone()));
        }
    }
}
