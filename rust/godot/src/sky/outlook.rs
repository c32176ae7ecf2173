//! What one camera has around it in this picture: its bodies in order, and their light.

use glam::{DAffine3, DMat3, DVec3, DVec4};
use godot::classes::environment::ToneMapper;
use godot::classes::{Camera3D, Environment, RenderingServer, World3D};
use godot::prelude::*;
use starloom_sky::Scenery;
use starloom_sky::block::{Block, Lighting, Place, Planet};
use starloom_sky::daylight::{DAY_EXPOSURE, Daylight, NIGHT_LIGHT, NIGHT_SHARES, Spot};
use starloom_sky::sea::WAVES;

use super::space::Options;
use super::suns::Sun;
use super::{Contents, clock_s, holdings};
use crate::convert::{narrow, pack_fours, widen};
use crate::exact;
use crate::gravity::NBodyWorld;
use crate::look::Uniforms;
use crate::look::{Look, Placement};
use crate::planet::{Drawn, OctreePlanet, current_camera};

/// The composite's shader has room for this many. The smallest in the sky are left out.
pub const MOST_BODIES: usize = 8;
/// Stands for any distance, in a shader.
const FAR_M: f64 = 1e29;
/// Light is pressed into the screen's range from here on, unless Godot's own tone mapping does that.
const KNEE: f64 = 0.5;
/// A 24-bit depth buffer is good to half a metre out to the root of this times the near plane.
const PRECISE_DEPTH_M: f64 = 8e6;
/// Other bodies are brightened for the night by at most this much, or a moon would be a white disc.
const FAR_GAIN: f64 = 1.6;
/// A small star's disc, against white ground in its light.
const DISC_BRIGHTNESS: f64 = 120.0;
/// Below this angular radius, a star's disc gives way to its point of light, if it has one.
const LEAST_DISC_RAD: f64 = 4e-5;

pub struct Body {
    pub block: Block,
    /// Its order along any ray: see `depth::Extent::power`.
    power: f64,
    /// About its angular radius.
    size: f64,
    pub waves: Option<[DVec4; WAVES]>,
}

/// What every shader of a sky is told.
pub struct Shared {
    pub options: Options,
    pub environment: Option<Gd<Environment>>,
    anchor: DVec3,
}

/// What is drawn before the sky, and shows through it.
#[derive(Clone, Copy, Default)]
pub struct Behind {
    pub has_points: bool,
    pub has_galaxy: bool,
}

pub struct Outlook {
    pub behind: Behind,
    pub shared: Shared,
    pub camera: Gd<Camera3D>,
    pub bodies: Vec<Body>,
    /// Whether anything can lie in front of what is solid.
    pub has_veils: bool,
    /// Each with the colour that it has at the camera.
    pub suns: Vec<(Sun, DVec3)>,
    /// For ordinary materials: up, the direction of the sun, and the light from around.
    pub axes: [DVec3; 2],
    pub ambient: [DVec3; 4],
    /// The share of that which reaches a camera under the ground.
    pub daylight: f64,
    pub stars_from_scene: DMat3,
}

pub fn is_renderer(name: &str) -> bool {
    RenderingServer::singleton().get_current_rendering_method() == name
}

fn system_of(node: &Gd<Node>) -> Option<Gd<NBodyWorld>> {
    std::iter::successors(node.get_parent(), |node| node.get_parent())
        .find_map(|node| node.try_cast().ok())
}

impl Shared {
    fn new(world: Option<&Gd<World3D>>, camera: Option<&Gd<Camera3D>>, anchor: DVec3) -> Self {
        let of_world = || {
            world.and_then(|world| {
                world.get_environment().or_else(|| world.get_fallback_environment())
            })
        };
        let environment = camera.and_then(|camera| camera.get_environment()).or_else(of_world);
        Self { options: Options::of(world), environment, anchor }
    }

    pub fn tell(&self, material: Rid, uniforms: &mut Uniforms) {
        let is_linear =
            self.environment.as_ref().is_none_or(|own| own.get_tonemapper() == ToneMapper::LINEAR);
        uniforms.set(material, "sky_anchor", narrow(self.anchor));
        uniforms.set(material, "sky_steps", self.options.steps);
        uniforms.set(material, "sky_knee", if is_linear { KNEE } else { 6e4 });
        holdings::give_textures(material, uniforms);
    }

    /// Tells a planet's own material too.
    fn planet_block(
        &self,
        look: &mut Look,
        place: &Place,
        sun: Option<(&Sun, DVec3)>,
        gain: f64,
        far_sea_m: f64,
        weather_time_s: f64,
    ) -> Option<Block> {
        let appearance = look.appearance()?;
        let exposure = DAY_EXPOSURE * self.options.exposure * gain;
        let lighting = Lighting {
            towards_sun: sun.map_or(DVec3::Y, |(_, towards)| place.from_scene * towards),
            sunlight: sun.map_or(DVec3::ZERO, |(sun, _)| sun.color * exposure),
            // It grows as the eye adapts.
            night_light: NIGHT_LIGHT * self.options.exposure * (gain / 40.0).powf(0.4),
        };
        let planet = Planet {
            seed: appearance.seed,
            scenery: &appearance.scenery,
            air: look.holdings.tables().map(|(tables, layer)| (tables.medium(), *layer)),
            weather_layer: look.holdings.weather_layer(),
            rain_layer: look.holdings.rain_layer(),
            far_sea_m: if appearance.material.is_some() { FAR_M } else { far_sea_m },
            time_s: clock_s(),
            weather_time_s,
        };
        let block = place.planet(&planet, &lighting);
        let packed = pack_fours(block);
        let light = narrow(sun.map_or(DVec3::ZERO, |(sun, _)| exact::pose(&sun.light).z_axis));
        let is_added =
            sun.is_some_and(|(sun, _)| sun.light.has_shadow() && is_renderer("gl_compatibility"));
        for (material, uniforms) in look.lit() {
            self.tell(material, uniforms);
            uniforms.set(material, "sky_bodies", packed.clone());
            uniforms.set(material, "sky_sun_light", light);
            uniforms.set(material, "sky_sun_is_added", is_added);
        }
        Some(block)
    }
}

fn place_of(pose: DAffine3, eye: DVec3, radius_m: f64) -> Place {
    let from_scene = pose.matrix3.transpose();
    Place {
        from_scene,
        anchor: from_scene * (eye - pose.translation),
        radius_m,
        solid_m: radius_m,
        scale: 1.0,
        drawn_far_m: 0.0,
    }
}

impl Body {
    fn new(block: Block, place: &Place) -> Self {
        let distance_m = place.anchor.length().max(1e-9);
        Self {
            block,
            power: distance_m.powi(2) - place.radius_m.powi(2),
            size: place.radius_m / distance_m,
            waves: None,
        }
    }
}

impl Outlook {
    /// `None` if there is no sky to draw: with no camera, or only planets that are wholly the user's.
    pub fn of(world: &Gd<World3D>, contents: &Contents) -> Option<Self> {
        let Contents { planets, stars, galaxies } = contents;
        let first = planets.first().map(|drawn| drawn.planet.clone().upcast::<Node3D>());
        let first = first
            .or_else(|| Some(stars.first()?.clone().upcast()))
            .or_else(|| galaxies.first().cloned())?;
        let has_galaxy = !galaxies.is_empty();
        let behind = Behind {
            has_galaxy,
            has_points: has_galaxy || stars.iter().any(|star| star.bind().has_point),
        };
        let camera = current_camera(&first);
        let eye = camera.as_ref().map(|camera| widen(camera.get_camera_transform().origin));
        let eye = eye.filter(|eye| eye.is_finite()).unwrap_or_default();
        let shared = Shared::new(Some(world), camera.as_ref(), eye);
        let mut suns = Sun::all(Some(world), stars, eye);
        // Between the stars, a light of the scene's is only a lamp.
        suns.retain(|sun| sun.is_star || !planets.is_empty());
        let sun_at =
            |point: DVec3| Sun::brightest(&suns, point).map(|sun| (sun, sun.towards(point)));

        let radii = |drawn: &&Drawn| {
            eye.distance(drawn.placement.pose.translation)
                / drawn.planet.bind().radius_and_gravity().0
        };
        let home = planets.iter().min_by(|a, b| radii(a).total_cmp(&radii(b)));
        let centre = home.map_or(eye, |home| home.placement.pose.translation);
        let axes = [
            (eye - centre).normalize_or(DVec3::Y),
            sun_at(centre).map_or(DVec3::Y, |(_, towards)| towards),
        ];
        let daylight = home.and_then(|home| {
            OctreePlanet::with_look(&home.planet, |look, lattice| {
                let radius_m = lattice.field().radius_m();
                Daylight::at(&Spot {
                    radius_m,
                    altitude_m: eye.distance(centre) - radius_m,
                    sun: axes[0].dot(axes[1]).clamp(-1.0, 1.0),
                    tables: look.holdings.tables().map(|(tables, _)| tables),
                    clouds: look
                        .appearance()
                        .and_then(|appearance| appearance.scenery.clouds.as_ref()),
                    sea: look.appearance().and_then(|appearance| appearance.scenery.sea.as_ref()),
                })
            })
        });
        let daylight = daylight.unwrap_or(Daylight::SPACE);
        let open =
            home.and_then(|home| OctreePlanet::with_look(&home.planet, |look, _| look.daylight()));
        let open = open.unwrap_or(1.0);
        let gain = if shared.options.auto_exposure { daylight.gain } else { 1.0 };

        let far_sea_m = camera.as_ref().map_or(0.0, |camera| {
            let precise_m = if is_renderer("forward_plus") {
                f64::MAX
            } else {
                (PRECISE_DEPTH_M * f64::from(camera.get_near())).sqrt()
            };
            precise_m.min(0.45 * f64::from(camera.get_far()))
        });
        let (mut bodies, mut has_sky, mut has_veils) =
            (Vec::new(), has_galaxy || !stars.is_empty(), false);
        for drawn in planets {
            let is_home = home.is_some_and(|home| home.planet == drawn.planet);
            let system = system_of(&drawn.planet.clone().upcast());
            let system_s = system.and_then(|system| {
                NBodyWorld::with_simulation(&system, |simulation| simulation.shown.time_s)
            });
            let Placement { pose, scale, .. } = drawn.placement;
            let body = OctreePlanet::with_look(&drawn.planet, |look, lattice| {
                let field = lattice.field();
                let (solid_m, drawn_far_m) = (field.outer_radius_m(), drawn.far_m.min(FAR_M));
                let place =
                    Place { solid_m, scale, drawn_far_m, ..place_of(pose, eye, field.radius_m()) };
                let (gain, far_sea_m) =
                    if is_home { (gain, far_sea_m) } else { (gain.min(FAR_GAIN), 0.0) };
                let block = shared.planet_block(
                    look,
                    &place,
                    sun_at(pose.translation),
                    gain,
                    far_sea_m,
                    system_s.unwrap_or_else(clock_s),
                )?;
                let appearance = look.appearance()?;
                has_sky |= appearance.material.is_none();
                has_veils |= appearance.scenery != Scenery::default();
                let waves = appearance
                    .scenery
                    .sea
                    .filter(|_| is_home)
                    .map(|sea| sea.waves(place.anchor, clock_s()));
                Some(Body { waves, ..Body::new(block, &place) })
            });
            bodies.extend(body.flatten());
        }
        let exposure = DAY_EXPOSURE * shared.options.exposure * gain;
        for sun in suns.iter().filter(|sun| sun.color != DVec3::ZERO || sun.is_star) {
            let (disc, place) = (sun.disc, place_of(sun.disc.pose, eye, sun.disc.radius_m));
            let color = if sun.is_star {
                starloom_sky::star::color(disc.kelvin)
            } else {
                sun.color / sun.color.max_element()
            };
            let size = disc.radius_m / place.anchor.length();
            let share = if disc.has_point { (size / LEAST_DISC_RAD).powi(2).min(1.0) } else { 1.0 };
            let block = place.star(
                color.extend(share),
                DISC_BRIGHTNESS * exposure,
                disc.kelvin,
                disc.activity,
                disc.seed,
                clock_s(),
            );
            bodies.push(Body { size: f64::MAX, ..Body::new(block, &place) });
        }
        bodies.sort_by(|a, b| b.size.total_cmp(&a.size));
        bodies.truncate(MOST_BODIES);
        bodies.sort_by(|a, b| a.power.total_cmp(&b.power));

        let main = sun_at(centre).map(|(sun, _)| sun);
        let sunlight = main.map_or(DVec3::ZERO, |sun| sun.color * exposure);
        let at_camera = |sun: &Sun| {
            let share = main.map_or(1.0, |main| (sun.flux(centre) / main.flux(centre)).min(1.0));
            let is_main = main.is_some_and(|main| main.light == sun.light);
            (
                sun.clone(),
                sun.color
                    * share
                    * if is_main { daylight.sun * exposure } else { DVec3::splat(DAY_EXPOSURE) },
            )
        };
        let around = home.map_or(first, |home| home.planet.clone().upcast());
        let system =
            system_of(&around.upcast()).map(|system| exact::pose(system.upcast_ref()).matrix3);
        Some(Self {
            behind,
            camera: camera.filter(|_| has_sky || has_veils)?,
            has_veils: has_veils || stars.iter().any(|star| star.bind().fills_view_from(eye)),
            bodies,
            suns: suns.iter().map(at_camera).collect(),
            axes,
            ambient: std::array::from_fn(|side| {
                let night = NIGHT_LIGHT * NIGHT_SHARES[side] * shared.options.exposure;
                let glow = daylight.glow * [0.0, 0.15, 0.15, 1.0][side];
                (daylight.sky[side] * sunlight + night + glow) * open
            }),
            daylight: open,
            stars_from_scene: system.unwrap_or_default().transpose(),
            shared,
        })
    }
}

/// Lights a planet in one mesh, which has no sky of its own, and may be scaled.
pub fn light_alone(node: &Gd<Node3D>, look: &mut Look, radius_m: f64, placement: Placement) {
    let (world, camera) = (node.get_world_3d(), current_camera(node));
    let Placement { pose, scale, .. } = placement;
    let eye = camera.as_ref().map_or(DVec3::ZERO, |camera| exact::pose(camera).translation);
    let suns = Sun::all(world.as_ref(), &[], eye);
    let place = place_of(pose, pose.translation + (eye - pose.translation) / scale, radius_m);
    let sun = suns.first().map(|sun| (sun, sun.towards(pose.translation)));
    Shared::new(world.as_ref(), camera.as_ref(), eye)
        .planet_block(look, &place, sun, 1.0, 0.0, 0.0);
}
