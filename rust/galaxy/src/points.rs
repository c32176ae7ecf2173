//! The stars of one tier as points to draw, good for a viewer who stays near where they were made.

use std::sync::LazyLock;

use glam::{DVec3, Vec3};

use crate::sector::Visitor;
use crate::sight::Sight;
use crate::star::TIER;
use crate::{Galaxy, Sector, Star};

/// In a `MultiMesh`'s buffer.
pub const FLOATS: usize = 12;
/// The viewer may move by this share of a tier's reach, and the least flux fall by this factor.
const LEEWAY: f64 = 0.15;
const DIMMING: f64 = 1.25;
const MOST_POINTS: usize = 60_000;

/// A star's colour, with a luminance of 1.
pub fn tint(kelvin: f64) -> Vec3 {
    const STEPS: f64 = 255.0;
    /// Colour changes evenly with the inverse of the temperature.
    const COOLEST_K: f64 = 2000.0;
    static TINTS: LazyLock<Vec<Vec3>> = LazyLock::new(|| {
        let at = |step: i32| starloom_sky::star::color(COOLEST_K * STEPS / f64::from(step.max(6)));
        let even = |color: DVec3| color / starloom_sky::luminance(color);
        (0..=STEPS as i32).map(|step| even(at(step)).as_vec3()).collect()
    });
    TINTS[(STEPS * (COOLEST_K / kelvin).min(1.0) + 0.5) as usize]
}

/// A transform's rows, as stars.gdshader reads them: the x axis is the colour, the y axis starts with
/// the luminosity, and the origin is the place.
pub fn pack(color: Vec3, luminosity: f64, at: DVec3) -> [f32; FLOATS] {
    let (at, light) = (at.as_vec3(), luminosity as f32);
    [color.x, light, 0.0, at.x, color.y, 1.0, 0.0, at.y, color.z, 0.0, 1.0, at.z]
}

/// Which stars one mesh of points is made for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    /// An index of [`TIER`].
    pub tier: u8,
    pub sight: Sight,
}

struct Gatherer {
    sight: Sight,
    leeway_ly: f64,
    reach_ly: f64,
    stars: Vec<Star>,
}

impl Visitor for Gatherer {
    fn enters(&mut self, cube: &Sector) -> bool {
        cube.squared_distance(self.sight.eye) <= self.reach_ly * self.reach_ly
    }

    fn wants(&mut self, star: &Star) -> bool {
        let distance_ly = star.position.distance(self.sight.eye);
        distance_ly <= self.reach_ly
            && distance_ly - self.leeway_ly <= self.sight.reach_ly(star.physique().visual)
    }

    fn take(&mut self, star: Star) {
        self.stars.push(star);
    }
}

impl Order {
    fn widened(&self) -> Sight {
        let Sight { eye, least_flux, near_ly } = self.sight;
        Sight { eye, least_flux: least_flux / DIMMING, near_ly: near_ly * DIMMING.sqrt() }
    }

    fn leeway_ly(&self) -> f64 {
        LEEWAY * self.sight.reach_ly(TIER[usize::from(self.tier)].typical)
    }

    /// Whether its stars include all of its tier that `sight` has, with `margin` of the leeway to
    /// spare, and not far more.
    pub fn serves(&self, sight: &Sight, margin: f64) -> bool {
        let [wanted, made] = [sight, &self.sight].map(|sight| sight.least_flux);
        let slack = DIMMING.powf(1.0 - margin);
        sight.eye.distance(self.sight.eye) <= (1.0 - margin) * self.leeway_ly()
            && (made / slack..=3.0 * made).contains(&wanted)
            && sight.near_ly <= self.sight.near_ly * slack.sqrt()
    }

    /// Those in sight, and those that a small move would show: the brightest 60,000 at most.
    pub fn stars(&self, galaxy: &Galaxy) -> Vec<Star> {
        let (sight, leeway_ly) = (self.widened(), self.leeway_ly());
        let reach_ly = sight.reach_ly(TIER[usize::from(self.tier)].brightest) + leeway_ly;
        let mut gatherer = Gatherer { sight, leeway_ly, reach_ly, stars: Vec::new() };
        galaxy.visit(self.tier, sight.eye, &mut gatherer);
        let mut stars = gatherer.stars;
        if stars.len() > MOST_POINTS {
            let dimness =
                |star: &Star| star.position.distance_squared(sight.eye) / star.physique().visual;
            stars.sort_by_cached_key(|star| dimness(star).to_bits());
            stars.truncate(MOST_POINTS);
        }
        stars
    }

    /// Places are from the eye of its sight.
    pub fn points(&self, galaxy: &Galaxy) -> Vec<f32> {
        let point = |star: Star| {
            let physique = star.physique();
            pack(tint(physique.kelvin), physique.visual, star.position - self.sight.eye)
        };
        self.stars(galaxy).into_iter().flat_map(point).collect()
    }
}
