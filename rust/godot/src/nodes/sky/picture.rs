//! Collects what one camera has around it in this picture, and lights the planets' materials.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use glam::DMat3;
use godot::classes::environment::ToneMapper;
use godot::classes::{Camera3D, DirectionalLight3D, Environment};
use godot::prelude::*;
use starloom_sky::Scenery;
use starloom_sky::block::Block;
use starloom_sky::sun::Sun;
use starloom_sky::view::{Eye, Planet, ViewLighting};
use starloom_space::pose::Placement;
use starloom_terrain::Lattice;

use super::environment::Options;
use super::lights::plain_sun;
use super::star::StarSphere;
use crate::nodes::gravity::NBodyWorld;
use crate::registry::{Registry, Viewers, roles};
use crate::render::{PlanetLook, Uniforms, is_renderer, sky_textures};
use crate::resources::Appearance;
use crate::values::convert::{narrow, pack_fours, widen};
use crate::values::{ancestor, exact};
use crate::{registry, schedule};

/// Light is pressed into the screen's range from here on, unless Godot's own tone mapping does that.
const KNEE: f64 = 0.5;
/// A 24-bit depth buffer is good to half a metre out to the root of this times the near plane.
const PRECISE_DEPTH_M: f64 = 8e6;

/// A planet whose ground has been placed for this picture.
pub struct SkyPlanet {
    pub node: Gd<Node3D>,
    pub look: Rc<RefCell<PlanetLook>>,
    pub lattice: Arc<Lattice>,
    pub placement: Placement,
    /// How far from the camera its ground is drawn.
    pub far_m: f64,
    pub wave_time_s: f64,
}

/// What every shader of a sky is given.
pub struct SkySettings {
    pub options: Options,
    pub environment: Option<Gd<Environment>>,
    eye: Eye,
}

pub struct Picture {
    pub settings: SkySettings,
    pub camera: Gd<Camera3D>,
    pub lighting: ViewLighting,
    /// The suns of `lighting`, each with its node.
    pub suns: Vec<(Gd<DirectionalLight3D>, Sun)>,
    /// Whether anything can lie in front of what is solid.
    pub has_veils: bool,
    /// Whether points of light, and a galaxy, are drawn before the sky and show through it.
    pub has_points: bool,
    pub has_galaxy: bool,
    pub stars_from_scene: DMat3,
}

impl SkySettings {
    fn new(registry: &Registry, camera: Option<&Gd<Camera3D>>) -> Self {
        let of_world = || {
            let world = registry.world()?;
            world.get_environment().or_else(|| world.get_fallback_environment())
        };
        let position = camera.map(|camera| widen(camera.get_camera_transform().origin));
        let position = position.filter(|it| it.is_finite()).unwrap_or_default();
        let (options, mut eye) =
            (Options::of(registry), Eye::new(position, schedule::frame().clock_s));
        (eye.exposure, eye.adapts) = (options.exposure, options.auto_exposure);
        if let Some(camera) = camera {
            let precise_m = (PRECISE_DEPTH_M * f64::from(camera.get_near())).sqrt();
            let precise_m = if is_renderer("forward_plus") { f64::MAX } else { precise_m };
            eye.far_sea_m = precise_m.min(0.45 * f64::from(camera.get_far()));
        }
        let environment = camera.and_then(|camera| camera.get_environment()).or_else(of_world);
        Self { options, environment, eye }
    }

    pub fn set_uniforms(&self, material: Rid, uniforms: &mut Uniforms) {
        let is_linear =
            self.environment.as_ref().is_none_or(|own| own.get_tonemapper() == ToneMapper::LINEAR);
        uniforms.set(material, "sky_anchor", narrow(self.eye.position));
        uniforms.set(material, "sky_steps", self.options.steps);
        uniforms.set(material, "sky_knee", if is_linear { KNEE } else { 6e4 });
        sky_textures::give_textures(material, uniforms);
    }

    fn light(&self, look: &mut PlanetLook, block: Block, sun: Option<&Gd<DirectionalLight3D>>) {
        let (packed, towards) = (pack_fours(block), sun.map(|light| exact::pose(light).z_axis));
        let is_added =
            sun.is_some_and(|light| light.has_shadow() && is_renderer("gl_compatibility"));
        for (material, uniforms) in look.lit() {
            self.set_uniforms(material, uniforms);
            uniforms.set(material, "sky_bodies", packed.clone());
            uniforms.set(material, "sky_sun_light", narrow(towards.unwrap_or_default()));
            uniforms.set(material, "sky_sun_is_added", is_added);
        }
    }
}

fn planet_of(look: &PlanetLook, placement: Placement, radius_m: f64) -> Option<Planet<'_>> {
    let Appearance { seed, scenery, material, .. } = look.appearance()?;
    let mut planet = Planet::new(placement, radius_m, *seed, scenery);
    (planet.tables, planet.weather_layers) =
        (look.sky_textures.tables(), look.sky_textures.weather_layers());
    (planet.has_own_material, planet.openness) = (material.is_some(), look.daylight());
    Some(planet)
}

impl SkyPlanet {
    fn plain<'a>(&self, look: &'a PlanetLook, clock_s: f64) -> Option<Planet<'a>> {
        let mut planet = planet_of(look, self.placement, self.lattice.field().radius_m())?;
        (planet.solid_m, planet.drawn_far_m) = (self.lattice.field().outer_radius_m(), self.far_m);
        let time_of = |world| NBodyWorld::clock(&world).map(|(time_s, _)| time_s);
        planet.wave_time_s = self.wave_time_s;
        planet.weather_time_s = ancestor(&self.node).and_then(time_of).unwrap_or(clock_s);
        Some(planet)
    }
}

impl Picture {
    /// `None` if there is no sky to draw: with no camera, or only planets that are wholly the user's.
    pub fn of(registry: &Registry, mut planets: Vec<SkyPlanet>) -> Option<Self> {
        planets.retain(|it| it.node.is_instance_valid() && it.node.is_visible_in_tree());
        let mut stars = registry.members::<StarSphere>();
        stars.retain(|star| star.is_visible_in_tree());
        let galaxy = registry
            .playing::<roles::Backdrop, Node3D>()
            .into_iter()
            .find(|it| it.is_visible_in_tree());
        let first = planets.first().map(|planet| planet.node.clone());
        let first = first.or_else(|| Some(stars.first()?.clone().upcast())).or(galaxy.clone())?;
        let camera = Some(Viewers::of(&first)).filter(Viewers::want_visuals)?.camera;
        let settings = SkySettings::new(registry, camera.as_ref());
        let eye = settings.eye.position;

        let mut suns: Vec<_> = stars.iter().filter_map(|star| star.bind().sun(eye)).collect();
        // Between the stars, a light of the scene's is only a lamp.
        if suns.is_empty() && !planets.is_empty() {
            suns.extend(plain_sun(registry, eye));
        }
        let looks: Vec<_> = planets.iter().map(|planet| planet.look.borrow()).collect();
        let plain =
            planets.iter().zip(&looks).map(|(it, look)| it.plain(look, settings.eye.time_s));
        let plain = plain.collect::<Option<Vec<_>>>()?;
        let lighting =
            ViewLighting::new(&settings.eye, &Vec::from_iter(suns.iter().map(|it| it.1)), &plain);
        let has_scenery = plain.iter().any(|planet| *planet.scenery != Scenery::default());
        let has_sky =
            galaxy.is_some() || !stars.is_empty() || plain.iter().any(|it| !it.has_own_material);
        drop(looks);
        for (planet, &(block, sun)) in planets.iter().zip(&lighting.planets) {
            settings.light(&mut planet.look.borrow_mut(), block, sun.map(|at| &suns[at].0));
        }

        let around = lighting.home.map_or(&first, |home| &planets[home].node);
        let system = ancestor::<NBodyWorld>(around).map(|it| exact::pose(it.upcast_ref()).matrix3);
        Some(Self {
            camera: camera.filter(|_| has_sky || has_scenery)?,
            has_veils: has_scenery || stars.iter().any(|star| star.bind().fills_view_from(eye)),
            has_points: galaxy.is_some() || stars.iter().any(|star| star.bind().has_point),
            has_galaxy: galaxy.is_some(),
            stars_from_scene: system.unwrap_or_default().transpose(),
            settings,
            lighting,
            suns,
        })
    }
}

/// Lights a planet in one mesh, which has no sky of its own, and may be scaled.
pub fn light_alone(node: &Gd<Node3D>, look: &mut PlanetLook, radius_m: f64, placement: Placement) {
    let registry = registry::of(node);
    let settings = SkySettings::new(&registry, Viewers::of(node).camera.as_ref());
    let (mut eye, centre) = (settings.eye, placement.pose.translation);
    let (light, sun) = plain_sun(&registry, eye.position).unzip();
    (eye.position, eye.far_sea_m) = (centre + (eye.position - centre) / placement.scale, 0.0);
    let planet = planet_of(look, Placement::unscaled(placement.pose), radius_m);
    if let Some(block) = planet.map(|planet| planet.block(&eye, sun.as_ref(), 1.0)) {
        settings.light(look, block, light.as_ref());
    }
}
