//! A finite galaxy for an N-body world: a disc, a bulge and a dark halo, in equilibrium.
//!
//! Speeds come from the Jeans equations, as in Hernquist (1993), with the softened forces that the
//! world will use. Here G, the disc's mass and its scale length are 1.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec3, Vec3};
use starloom_gravity::bodies::MAX_BODIES;
use starloom_gravity::{Bodies, Body, GravityError};
use starloom_settings::{Limit, OutOfRange, Settings};
use starloom_space::{Seed, smoothstep};

use crate::draws::Draws;

/// The range of [`Model::star_count`].
pub const STAR_COUNT: Limit = Model::STAR_COUNT_RANGE;
/// The range of [`Model::bulge_mass`].
pub const BULGE_MASS: Limit = Model::BULGE_MASS_RANGE;
/// The range of [`Model::halo_mass`].
pub const HALO_MASS: Limit = Model::HALO_MASS_RANGE;
/// The range of [`Model::stability`].
pub const STABILITY: Limit = Model::STABILITY_RANGE;
/// The least softening that keeps a crowd of heavy points smooth, and the most that leaves a disc.
pub const SOFTENING: Limit = Limit::new("softening / scale_length", 0.02, 0.5);
/// Half of the disc's mass lies within this.
pub const HALF_MASS_RADIUS: f64 = 1.678;
const DISC_END: f64 = 7.0;
/// The disc's density falls as the square of sech(y / HEIGHT).
const HEIGHT: f64 = 0.16;
/// The tables' radii are evenly spread in their logarithm, between these.
const SPAN: [f64; 2] = [0.01, 80.0];
const ROWS: usize = 96;

/// Which population a body is drawn from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Disc,
    Bulge,
    /// Dark matter, which pulls and has no colour.
    Halo,
}

/// A galaxy's settings, in units of its disc's mass and scale length.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(check = check_ranges)]
pub struct Model {
    /// Where the stars start.
    #[setting(default = 0)]
    pub seed: i64,
    /// In the disc and the bulge. The halo has half as many bodies again.
    #[setting(default = 50_000, range = 100..=2e6, exponential)]
    pub star_count: usize,
    /// In masses of the disc.
    #[setting(default = 0.3, range = 0..=2)]
    pub bulge_mass: f64,
    /// In masses of the disc.
    #[setting(default = 8.0, range = 2..=50, step = 0.1)]
    pub halo_mass: f64,
    /// Toomre's Q. Near 1 the disc grows strong arms, and above 2 none.
    #[setting(default = 1.3, range = 1..=3)]
    pub stability: f64,
    /// That of the world which will move it, in scale lengths.
    #[setting(internal, default = 0.1)]
    pub softening: f64,
}

impl Default for Model {
    fn default() -> Self {
        Self::defaults()
    }
}

/// A model with its size, its pace and its place in a world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    pub model: Model,
    /// Over which the disc thins by a factor of e, in the world's units.
    pub scale_length: f64,
    /// Of one turn at [`HALF_MASS_RADIUS`]. The masses follow from it.
    pub period_s: f64,
    /// The world's.
    pub gravitational_constant: f64,
    /// From the model's frame, with the disc in the x-z plane, to the world's. It must not scale.
    pub pose: DAffine3,
    pub velocity: DVec3,
}

/// The stars of some galaxies and then their halos, with a colour for each star.
pub type Assembly = Result<(Bodies, Vec<Vec3>), String>;

/// Their models must have passed [`Model::check`]. The error is a message for the user.
pub fn assemble(galaxies: &[Placed]) -> Assembly {
    let count: usize = galaxies.iter().map(|galaxy| galaxy.model.star_count * 3 / 2).sum();
    if count > MAX_BODIES {
        return Err(GravityError::TooMany(count).to_string());
    }
    let (mut stars, mut halos, mut colors) = (Vec::new(), Vec::new(), Vec::new());
    for galaxy in galaxies {
        let speed = galaxy.scale_length * galaxy.model.rotation_period() / galaxy.period_s;
        let mass = speed * speed * galaxy.scale_length / galaxy.gravitational_constant;
        for (part, body) in galaxy.model.bodies() {
            let placed = Body {
                mass: mass * body.mass,
                radius: 0.0,
                position: galaxy.pose.transform_point3(galaxy.scale_length * body.position),
                velocity: galaxy.velocity + galaxy.pose.transform_vector3(speed * body.velocity),
            };
            placed.check().map_err(|cause| {
                format!("a star's {cause}: check the world's gravitational_constant")
            })?;
            if part == Part::Halo {
                halos.push(placed);
                continue;
            }
            // Old, yellow stars lie inside, and young, blue ones outside.
            let youth =
                if part == Part::Disc { smoothstep(0.2, 2.6, body.position.length()) } else { 0.0 };
            colors.push(Vec3::new(1.0, 0.74, 0.48).lerp(Vec3::new(0.7, 1.0, 1.8), youth as f32));
            stars.push(placed);
        }
    }
    Ok((stars.into_iter().chain(halos).collect(), colors))
}

/// Plummer's sphere, cut off at `end` of its radii.
#[derive(Clone, Copy)]
struct Sphere {
    mass: f64,
    radius: f64,
    end: f64,
}

impl Sphere {
    fn share_within(radii: f64) -> f64 {
        (radii / (1.0 + radii * radii).sqrt()).powi(3)
    }

    /// Its circular speed, squared. Softening widens it, about as another Plummer sphere would.
    fn speed_squared(&self, at: f64, softening: f64) -> f64 {
        let radii = at / (self.radius * self.radius + 2.0 * softening * softening).sqrt();
        self.mass * (Self::share_within(radii) / Self::share_within(self.end)).min(1.0) / at
    }

    fn density(&self, at: f64) -> f64 {
        let radii = at / self.radius;
        if radii < self.end { libm::pow(1.0 + radii * radii, -2.5) } else { 0.0 }
    }

    fn draw_radius(&self, draws: &mut Draws) -> f64 {
        let sine = libm::cbrt(draws.unit() * Self::share_within(self.end));
        self.radius * sine / (1.0 - sine * sine).sqrt()
    }
}

/// A function of the radius.
struct Table([f64; ROWS]);

impl Table {
    fn step() -> f64 {
        libm::log(SPAN[1] / SPAN[0]) / (ROWS - 1) as f64
    }

    fn new(value: impl Fn(f64) -> f64) -> Self {
        Self(std::array::from_fn(|row| value(SPAN[0] * libm::exp(row as f64 * Self::step()))))
    }

    /// The integral of `value` over the logarithm of the radius, from each radius outwards.
    fn outwards(value: impl Fn(f64) -> f64) -> Self {
        let (middles, mut sum) = (Self::new(|at| value(at * libm::exp(0.5 * Self::step()))), 0.0);
        let mut sums = [0.0; ROWS];
        for row in (0..ROWS).rev() {
            sum += middles.0[row] * Self::step();
            sums[row] = sum;
        }
        Self(sums)
    }

    fn at(&self, radius: f64) -> f64 {
        let place = (libm::log(radius / SPAN[0]) / Self::step()).clamp(0.0, ROWS as f64 - 1.001);
        let row = place as usize;
        self.0[row] + (self.0[row + 1] - self.0[row]) * (place - row as f64)
    }
}

fn disc_within(radius: f64) -> f64 {
    1.0 - (1.0 + radius) * libm::exp(-radius)
}

/// The disc's own circular speed, squared, summed over rings.
fn disc_speed_squared(at: f64, softening: f64) -> f64 {
    const RINGS: i32 = 140;
    const SPOKES: i32 = 48;
    let blur = softening * softening + 0.4 * HEIGHT * HEIGHT;
    let cosines: Vec<f64> = (0..SPOKES)
        .map(|spoke| libm::cos(PI * (f64::from(spoke) + 0.5) / f64::from(SPOKES)))
        .collect();
    let ring = |index: i32| {
        let [inner, middle, outer] =
            [0.0, 0.5, 1.0].map(|part| DISC_END * (f64::from(index) + part) / f64::from(RINGS));
        let pull = |cosine: &f64| {
            let square = at * at + middle * middle - 2.0 * at * middle * cosine + blur;
            (at - middle * cosine) / (square * square.sqrt())
        };
        (disc_within(outer) - disc_within(inner)) * cosines.iter().map(pull).sum::<f64>()
            / f64::from(SPOKES)
    };
    at * (0..RINGS).map(ring).sum::<f64>() / disc_within(DISC_END)
}

impl Model {
    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), OutOfRange> {
        self.check_ranges()?;
        SOFTENING.check(self.softening).map(|_| ())
    }

    fn spheres(&self) -> [Sphere; 2] {
        [
            Sphere { mass: self.bulge_mass, radius: 0.35, end: 8.0 },
            Sphere { mass: self.halo_mass, radius: 4.5, end: 5.0 },
        ]
    }

    fn spheres_speed_squared(&self, at: f64) -> f64 {
        self.spheres().iter().map(|sphere| sphere.speed_squared(at, self.softening)).sum()
    }

    /// The time of one turn at the disc's half-mass radius.
    pub fn rotation_period(&self) -> f64 {
        let at = HALF_MASS_RADIUS;
        TAU * at / (self.spheres_speed_squared(at) + disc_speed_squared(at, self.softening)).sqrt()
    }

    /// The stars, and then the halo. Their centre of mass rests at the origin.
    pub fn bodies(&self) -> Vec<(Part, Body)> {
        let mut draws = Draws::new(Seed::new(self.seed).named("model"));
        let in_bulge =
            (self.star_count as f64 * self.bulge_mass / (1.0 + self.bulge_mass)) as usize;
        let [bulge, halo] = self.spheres();
        let mut bodies = self.disc(self.star_count - in_bulge, &mut draws);
        bodies.extend(self.ball(Part::Bulge, bulge, in_bulge, &mut draws));
        bodies.extend(self.ball(Part::Halo, halo, self.star_count / 2, &mut draws));
        bodies
    }

    fn disc(&self, count: usize, draws: &mut Draws) -> Vec<(Part, Body)> {
        let speeds = Table::new(|at| {
            self.spheres_speed_squared(at) + disc_speed_squared(at, self.softening)
        });
        // The epicyclic frequency, squared.
        let epicycles = Table::new(|at| {
            (2.0 * speeds.at(at) + (speeds.at(1.1 * at) - speeds.at(at / 1.1)) / 0.1906) / (at * at)
        });
        let column = |at: f64| libm::exp(-at) / TAU;
        let spread =
            |at: f64| self.stability * 3.36 * column(at) / epicycles.at(at.max(0.5)).sqrt();
        let state = |draws: &mut Draws| {
            let mut sums =
                std::iter::repeat_with(|| -libm::log((1.0 - draws.unit()) * (1.0 - draws.unit())));
            let at = sums.find(|&at| at < DISC_END).unwrap_or(1.0).max(SPAN[0]);
            let (square, radial) = (speeds.at(at), spread(at));
            let ratio = (epicycles.at(at) * at * at / (4.0 * square)).clamp(0.1, 1.0);
            // Random motion bears part of the weight, so the mean falls short of a circle's speed.
            let slope = libm::log(spread(1.1 * at) / spread(at / 1.1)) / 0.0953 - at;
            let mean = (square + radial * radial * (1.0 - ratio + slope)).max(0.0).sqrt();
            // Softening weakens the disc's own pull across it, and the spheres add theirs.
            let own = PI * column(at) * HEIGHT * HEIGHT / (HEIGHT + self.softening);
            let vertical = (own
                + 0.8 * HEIGHT * HEIGHT * self.spheres_speed_squared(at) / (at * at + 0.1))
                .sqrt();
            let (sine, cosine) = libm::sincos(draws.angle());
            let (outwards, east) = (DVec3::new(sine, 0.0, cosine), DVec3::new(cosine, 0.0, -sine));
            let height = HEIGHT * libm::atanh(draws.between(-0.999, 0.999));
            let around = mean + radial * ratio.sqrt() * draws.normal();
            let velocity = outwards * radial * draws.normal()
                + east * around
                + DVec3::Y * vertical * draws.normal();
            (outwards * at + DVec3::Y * height, velocity)
        };
        at_rest(Part::Disc, 1.0, (0..count).map(|_| state(draws)).collect())
    }

    fn ball(
        &self,
        part: Part,
        sphere: Sphere,
        count: usize,
        draws: &mut Draws,
    ) -> Vec<(Part, Body)> {
        let speed_squared = |at: f64| {
            let softened = at * at / (at * at + self.softening * self.softening);
            self.spheres_speed_squared(at) + softened * disc_within(at) / at
        };
        let pressure = Table::outwards(|at| sphere.density(at) * speed_squared(at));
        let depth = Table::outwards(speed_squared);
        let state = |draws: &mut Draws| {
            let at = sphere.draw_radius(draws);
            let spread = (pressure.at(at) / sphere.density(at).max(1e-12)).min(depth.at(at)).sqrt();
            let mut trials = std::iter::repeat_with(|| {
                spread * DVec3::new(draws.normal(), draws.normal(), draws.normal())
            });
            let velocity = trials.find(|velocity| velocity.length_squared() <= 1.9 * depth.at(at));
            (draws.seed().direction() * at, velocity.unwrap_or_default())
        };
        at_rest(part, sphere.mass, (0..count).map(|_| state(draws)).collect())
    }
}

/// Equal bodies with these states, less their mean.
fn at_rest(part: Part, mass: f64, states: Vec<(DVec3, DVec3)>) -> Vec<(Part, Body)> {
    let count = states.len() as f64;
    let centre = states.iter().map(|state| state.0).sum::<DVec3>() / count;
    let drift = states.iter().map(|state| state.1).sum::<DVec3>() / count;
    let body = |(position, velocity): (DVec3, DVec3)| Body {
        mass: mass / count,
        radius: 0.0,
        position: position - centre,
        velocity: velocity - drift,
    };
    states.into_iter().map(|state| (part, body(state))).collect()
}
