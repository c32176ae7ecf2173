//! The light of one picture: what each body's shaders are told, and what ordinary materials get.

use glam::{DAffine3, DVec3, DVec4};
use starloom_space::Seed;
use starloom_space::pose::Placement;

use crate::air::Tables;
use crate::block::{self, Block, Lighting, Place};
use crate::daylight::{DAY_EXPOSURE, Daylight, NIGHT_LIGHT, NIGHT_SHARES, Spot};
use crate::sea::WAVES;
use crate::sun::Sun;
use crate::{Scenery, luminance, star};

/// The sky's shader has room for this many. The smallest in the sky are left out.
pub const MOST_BODIES: usize = 8;
/// Stands for any distance, in a shader.
const FAR_M: f64 = 1e29;
/// Other bodies are brightened for the night by at most this much, or a moon would be a white disc.
const FAR_GAIN: f64 = 1.6;
/// A small star's disc, against white ground in its light.
const DISC_BRIGHTNESS: f64 = 120.0;
/// Below this angular radius, a star's disc gives way to its point of light, if it has one.
const LEAST_DISC_RAD: f64 = 4e-5;
/// A sky this bright lets no star through.
const DAYLIGHT: f64 = 0.14;
/// The share of lava's glow that comes from above, from both sides and from below.
const GLOW_SHARES: [f64; 4] = [0.0, 0.15, 0.15, 1.0];

/// The camera, in the scene's frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Eye {
    pub position: DVec3,
    /// The clock of waves and of stars' surfaces.
    pub time_s: f64,
    /// Multiplies all sunlight.
    pub exposure: f64,
    /// Whether dusk, night and deep water are brightened.
    pub adapts: bool,
    /// The terrain's shader draws the sea from this distance on.
    pub far_sea_m: f64,
}

/// A planet as it is drawn in this picture.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Planet<'a> {
    pub placement: Placement,
    pub radius_m: f64,
    /// Nothing solid lies farther from the centre.
    pub solid_m: f64,
    /// How far from the eye its ground is drawn.
    pub drawn_far_m: f64,
    pub seed: Seed,
    /// Sized for the planet.
    pub scenery: &'a Scenery,
    /// Those of its air, with their texture layer, once they are ready.
    pub tables: Option<&'a (Tables, usize)>,
    /// The texture layers of its weather and of its rain, once they are ready.
    pub weather_layers: [Option<usize>; 2],
    /// The clock by which its clouds drift.
    pub weather_time_s: f64,
    /// The clock of its waves.
    pub wave_time_s: f64,
    /// Its ground has a user's material, which draws no sea.
    pub has_own_material: bool,
    /// The share of its sky's light that reaches an eye under the ground.
    pub openness: f64,
}

/// A star or a planet for the sky's shader.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Body {
    pub block: Block,
    /// Only the nearest planet has any.
    pub waves: Option<[DVec4; WAVES]>,
    /// Its order along any ray: see `Extent::power`.
    power: f64,
    /// About its angular radius.
    size: f64,
}

/// All that follows from the eye, the suns and the planets. Every light in it is exposed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ViewLighting {
    /// The planet that the eye is nearest to, in its radii.
    pub home: Option<usize>,
    /// For each planet: its block, and which sun lights it.
    pub planets: Vec<(Block, Option<usize>)>,
    /// Front to back.
    pub bodies: Vec<Body>,
    /// For each sun, its colour at the eye.
    pub sunlight: Vec<DVec3>,
    /// Up, and the direction of the sun.
    pub axes: [DVec3; 2],
    /// From above, from the horizon towards the sun and away from it, and from below.
    pub ambient: [DVec3; 4],
    /// That of the home planet, or 1.
    pub openness: f64,
}

impl Eye {
    /// With the usual exposure, which adapts.
    pub fn new(position: DVec3, time_s: f64) -> Self {
        Self { position, time_s, exposure: 1.0, adapts: true, far_sea_m: 0.0 }
    }
}

fn place_of(pose: DAffine3, eye: DVec3, radius_m: f64) -> Place {
    let from_scene = pose.matrix3.transpose();
    let anchor = from_scene * (eye - pose.translation);
    Place { from_scene, anchor, radius_m, solid_m: radius_m, scale: 1.0, drawn_far_m: 0.0 }
}

impl<'a> Planet<'a> {
    /// A smooth ball in the open, none of whose textures is ready.
    pub fn new(placement: Placement, radius_m: f64, seed: Seed, scenery: &'a Scenery) -> Self {
        Self {
            placement,
            radius_m,
            solid_m: radius_m,
            drawn_far_m: 0.0,
            seed,
            scenery,
            tables: None,
            weather_layers: [None; 2],
            weather_time_s: 0.0,
            wave_time_s: 0.0,
            has_own_material: false,
            openness: 1.0,
        }
    }

    fn centre(&self) -> DVec3 {
        self.placement.pose.translation
    }

    fn place(&self, eye: &Eye) -> Place {
        let place = place_of(self.placement.pose, eye.position, self.radius_m);
        let (scale, drawn_far_m) = (self.placement.scale, self.drawn_far_m.min(FAR_M));
        Place { solid_m: self.solid_m, scale, drawn_far_m, ..place }
    }

    /// What its shaders are told, with the exposure raised by `gain`.
    pub fn block(&self, eye: &Eye, sun: Option<&Sun>, gain: f64) -> Block {
        let place = self.place(eye);
        let lighting = Lighting {
            towards_sun: sun.map_or(DVec3::Y, |sun| place.from_scene * sun.towards(self.centre())),
            sunlight: sun
                .map_or(DVec3::ZERO, |sun| sun.color * (DAY_EXPOSURE * eye.exposure * gain)),
            // It grows as the eye adapts.
            night_light: NIGHT_LIGHT * eye.exposure * (gain / 40.0).powf(0.4),
        };
        let planet = block::Planet {
            seed: self.seed,
            scenery: self.scenery,
            air: self.tables.map(|(tables, layer)| (tables.medium(), *layer)),
            weather_layer: self.weather_layers[0],
            rain_layer: self.weather_layers[1],
            far_sea_m: if self.has_own_material { FAR_M } else { eye.far_sea_m },
            time_s: eye.time_s,
            weather_time_s: self.weather_time_s,
        };
        place.planet(&planet, &lighting)
    }

    /// `sun` is the cosine of the sun's angle from the eye's zenith.
    fn daylight(&self, eye: &Eye, sun: f64) -> Daylight {
        Daylight::at(&Spot {
            radius_m: self.radius_m,
            altitude_m: eye.position.distance(self.centre()) - self.radius_m,
            sun: sun.clamp(-1.0, 1.0),
            tables: self.tables.map(|(tables, _)| tables),
            clouds: self.scenery.clouds.as_ref(),
            sea: self.scenery.sea.as_ref(),
        })
    }
}

impl Body {
    fn new(block: Block, place: &Place) -> Self {
        let distance_m = place.anchor.length().max(1e-9);
        let power = distance_m.powi(2) - place.radius_m.powi(2);
        Self { block, power, size: place.radius_m / distance_m, waves: None }
    }

    /// It is never left out, however small it is.
    fn of_sun(sun: &Sun, eye: &Eye, exposure: f64) -> Self {
        let place = place_of(sun.pose, eye.position, sun.radius_m);
        let color =
            if sun.is_star { star::color(sun.kelvin) } else { sun.color / sun.color.max_element() };
        let size = sun.radius_m / place.anchor.length();
        let share = if sun.has_point { (size / LEAST_DISC_RAD).powi(2).min(1.0) } else { 1.0 };
        let (color, brightness) = (color.extend(share), DISC_BRIGHTNESS * exposure);
        let block = place.star(color, brightness, sun.kelvin, sun.activity, sun.seed, eye.time_s);
        Self { size: f64::MAX, ..Self::new(block, &place) }
    }
}

impl ViewLighting {
    pub fn new(eye: &Eye, suns: &[Sun], planets: &[Planet]) -> Self {
        let radii =
            |&at: &usize| eye.position.distance(planets[at].centre()) / planets[at].radius_m;
        let home = (0..planets.len()).min_by(|a, b| radii(a).total_cmp(&radii(b)));
        let centre = home.map_or(eye.position, |home| planets[home].centre());
        let main = Sun::brightest(suns, centre);
        let up = (eye.position - centre).normalize_or(DVec3::Y);
        let towards_sun = main.map_or(DVec3::Y, |main| suns[main].towards(centre));
        let daylight =
            home.map_or(Daylight::SPACE, |home| planets[home].daylight(eye, up.dot(towards_sun)));
        let gain = if eye.adapts { daylight.gain } else { 1.0 };
        let exposure = DAY_EXPOSURE * eye.exposure * gain;

        let (mut blocks, mut bodies) = (Vec::new(), Vec::new());
        for (index, planet) in planets.iter().enumerate() {
            let (is_home, sun) = (home == Some(index), Sun::brightest(suns, planet.centre()));
            let (eye, gain) = if is_home {
                (*eye, gain)
            } else {
                (Eye { far_sea_m: 0.0, ..*eye }, gain.min(FAR_GAIN))
            };
            let (block, place) =
                (planet.block(&eye, sun.map(|at| &suns[at]), gain), planet.place(&eye));
            let sea = planet.scenery.sea.filter(|_| is_home);
            let waves = sea.map(|sea| sea.waves(place.anchor, planet.wave_time_s));
            blocks.push((block, sun));
            bodies.push(Body { waves, ..Body::new(block, &place) });
        }
        let shining = suns.iter().filter(|sun| sun.color != DVec3::ZERO || sun.is_star);
        bodies.extend(shining.map(|sun| Body::of_sun(sun, eye, exposure)));
        bodies.sort_by(|a, b| b.size.total_cmp(&a.size));
        bodies.truncate(MOST_BODIES);
        bodies.sort_by(|a, b| a.power.total_cmp(&b.power));

        let at_eye = |(index, sun): (usize, &Sun)| {
            let share =
                main.map_or(1.0, |main| (sun.flux(centre) / suns[main].flux(centre)).min(1.0));
            let through_air = (main == Some(index)).then(|| daylight.sun * exposure);
            sun.color * share * through_air.unwrap_or(DVec3::splat(DAY_EXPOSURE))
        };
        let direct = main.map_or(DVec3::ZERO, |main| suns[main].color * exposure);
        let openness = home.map_or(1.0, |home| planets[home].openness);
        let ambient = std::array::from_fn(|side| {
            let night = NIGHT_LIGHT * NIGHT_SHARES[side] * eye.exposure;
            (daylight.sky[side] * direct + night + daylight.glow * GLOW_SHARES[side]) * openness
        });
        let sunlight = suns.iter().enumerate().map(at_eye).collect();
        Self { home, planets: blocks, bodies, sunlight, axes: [up, towards_sun], ambient, openness }
    }

    /// Whether the sky is too bright for any star to show.
    pub fn is_day(&self) -> bool {
        luminance(self.ambient[0]) > DAYLIGHT
    }
}
