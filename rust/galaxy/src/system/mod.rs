//! A star's planets, moons, asteroids and comet, from its seed.

mod layout;
mod looks;
mod moons;
pub mod sights;

use glam::{DMat3, DQuat, DVec3};
use starloom_gravity::G;
use starloom_gravity::kepler::{Elements, Orbit};
use starloom_settings::Limit;
use starloom_space::{Generator, Seed};
use starloom_terrain::Preset;

use crate::Physique;
pub use looks::Look;

/// The range of the scale for [`System::new`], which its caller checks. 1 is life size.
pub const SCALE: Limit = Limit::new("system_scale", 1e-4, 1.0);
/// The range of times for [`System::states_at`], which its caller checks.
pub const TIME_S: Limit = Limit::new("time", -1e17, 1e17);
/// The smallest body that can be given ground.
const LEAST_RADIUS_M: f64 = 2.0;

/// A body's part in its system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Kind {
    Star,
    Planet,
    Moon,
    Asteroid,
    /// A small world of a strange shape. Its radius is that of its far ends, roughly.
    Evolved,
    Comet,
}

impl Kind {
    /// Such bodies pull nothing.
    pub fn is_small(self) -> bool {
        matches!(self, Self::Asteroid | Self::Evolved | Self::Comet)
    }

    /// In lower case.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// One member of a [`System`], at that system's scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    pub name: String,
    pub kind: Kind,
    /// What it circles, as an index of [`System::bodies`]. `None` for the star.
    pub parent: Option<usize>,
    /// Of its ground.
    pub seed: i64,
    pub mass_kg: f64,
    pub radius_m: f64,
    /// At time zero, around its parent and all the siblings that are listed before it.
    pub orbit: Elements,
    /// Infinite if it does not turn.
    pub day_s: f64,
    /// Its axes at time zero.
    pub axes: DQuat,
    /// At its surface.
    pub kelvin: f64,
    /// `None` for the star.
    pub look: Option<Look>,
}

impl Body {
    /// In m/s², without its spin.
    pub fn surface_gravity(&self) -> f64 {
        G * self.mass_kg / (self.radius_m * self.radius_m)
    }

    /// 0 for a [small](Kind::is_small) body.
    pub fn pulling_mass_kg(&self) -> f64 {
        if self.kind.is_small() { 0.0 } else { self.mass_kg }
    }

    /// From its own frame to the system's. It spins about its own y axis.
    pub fn axes_at(&self, time_s: f64) -> DMat3 {
        let angle = std::f64::consts::TAU * (time_s % self.day_s) / self.day_s;
        DMat3::from_quat(self.axes * DQuat::from_rotation_y(angle))
    }
}

/// In metres and m/s, from the system's centre of mass and in the system's axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    pub position: DVec3,
    pub velocity: DVec3,
}

impl State {
    fn add(&mut self, other: Self, share: f64) {
        self.position += other.position * share;
        self.velocity += other.velocity * share;
    }
}

/// A star, and all that circles it. Places are a function of time: see [`Self::states_at`].
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    pub star: Physique,
    /// What lengths were multiplied by. 1 is life size.
    pub scale: f64,
    /// The star; each planet from the innermost on, followed by its moons; asteroids; in some, an evolved
    /// world; the comet.
    pub bodies: Vec<Body>,
    /// The inner and the outer edge of the asteroid belt.
    pub belt_m: [f64; 2],
    /// Beyond this, water is ice, and giants form.
    pub frost_line_m: f64,
    /// From its own axes, in which planets circle the y axis, to the galaxy's.
    pub tilt: DMat3,
}

impl System {
    /// Lengths are multiplied by `scale`, and masses by its square, which keeps surface gravity.
    /// The motion is then the same, in times that are shorter by its root.
    pub fn new(seed: i64, scale: f64) -> Self {
        Self::for_generator(Generator::V1, seed, scale)
    }

    /// As [`Self::new`], by the rules of a generator. So far all have the same.
    pub fn for_generator(_generator: Generator, seed: i64, scale: f64) -> Self {
        let mut system = layout::system(Physique::of_seed(seed), Seed::new(seed).named("system"));
        for body in &mut system.bodies {
            // An evolved world is small already.
            let size = if body.kind == Kind::Evolved {
                1.0
            } else {
                scale.max(LEAST_RADIUS_M / body.radius_m)
            };
            body.radius_m *= size;
            body.mass_kg *= size * size;
            body.orbit.semi_major_axis *= scale;
            body.day_s *= scale.sqrt();
        }
        let (belt_m, frost_line_m) =
            (system.belt_m.map(|edge| edge * scale), system.frost_line_m * scale);
        Self { scale, belt_m, frost_line_m, ..system }
    }

    /// The indices of the bodies that circle this one, without their own moons.
    pub fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        (0..self.bodies.len()).filter(move |&index| self.bodies[index].parent == Some(parent))
    }

    /// Each body on its Kepler orbit, from the system's centre of mass.
    pub fn states_at(&self, time_s: f64) -> Vec<State> {
        let mut states = vec![State::default(); self.bodies.len()];
        self.place(0, time_s, &mut states);
        states
    }

    /// Places a body and all that circle it around their centre of mass, in Jacobi coordinates, which
    /// allow for the way that inner bodies swing their parent. Returns those bodies, and their mass.
    fn place(&self, parent: usize, time_s: f64, states: &mut [State]) -> (Vec<usize>, f64) {
        let (mut inner, mut inner_kg) = (vec![parent], self.bodies[parent].pulling_mass_kg());
        for child in self.children(parent) {
            let (outer, outer_kg) = self.place(child, time_s, states);
            let body = &self.bodies[child];
            // What is listed last may lie inside the planets, and then circles the star alone.
            let is_free = body.pulling_mass_kg() == 0.0;
            let total_kg = if is_free { self.bodies[parent].mass_kg } else { inner_kg + outer_kg };
            let (position, velocity) = Orbit::from_elements(G * total_kg, body.orbit)
                .map(|orbit| orbit.state_at(time_s))
                .unwrap_or_default();
            let (apart, share) = (State { position, velocity }, outer_kg / total_kg);
            inner.iter().for_each(|&index| states[index].add(apart, -share));
            outer.iter().for_each(|&index| states[index].add(apart, 1.0 - share));
            if is_free {
                let centre = states[parent];
                states[child].add(centre, 1.0);
            }
            inner.extend(outer);
            inner_kg += outer_kg;
        }
        (inner, inner_kg)
    }

    /// The planet that is most like Earth.
    pub fn home(&self) -> usize {
        let unlikeness = |index: &usize| {
            let body = &self.bodies[*index];
            let preset = body.look.and_then(|look| look.preset);
            let penalty =
                preset.map_or(1e4, |preset| if preset == Preset::Earthlike { 0.0 } else { 100.0 });
            penalty + (body.kelvin - 288.0).abs()
        };
        let planets = self.children(0).filter(|&index| self.bodies[index].kind == Kind::Planet);
        planets.min_by(|a, b| unlikeness(a).total_cmp(&unlikeness(b))).unwrap_or(0)
    }
}
