//! A planet's moons: outside its rings and its Roche limit, and well inside its Hill sphere.

use super::{Body, Kind, Look};
use crate::draws::Draws;
use crate::mechanics::{self, EARTH_M};

/// Prograde moons are lost from about half of the Hill radius on (Domingos et al., 2006).
const FARTHEST_IN_HILL_RADII: f64 = 0.26;
/// Clear of rings, and of the frame that turns with the planet.
const NEAREST_IN_RADII: f64 = 6.0;
/// No moon circles more often than this in the shortest year, since it sets the length of all steps.
const MOST_MONTHS: f64 = 30.0;
/// Of its planet's mass: as the Moon has, and as Titan has.
const HEAVIEST_SHARES: [f64; 2] = [0.0123, 2.4e-4];
const NUMERALS: [&str; 3] = ["I", "II", "III"];

/// Short enough to be read off and typed into an `OctreePlanet`.
pub fn ground_seed(draws: &mut Draws) -> i64 {
    (draws.seed().bits() >> 33) as i64
}

pub struct Host<'a> {
    pub planet: &'a Body,
    pub index: usize,
    pub letter: char,
    pub star_kg: f64,
    pub shortest_year_s: f64,
}

impl Host<'_> {
    pub fn moons(&self, draws: &mut Draws) -> Vec<Body> {
        let planet = self.planet;
        let is_giant = planet.look.is_some_and(|look| look.preset.is_none());
        let count = if is_giant {
            draws.count(1, 3)
        } else {
            usize::from(planet.kelvin < 330.0 && draws.chance(0.6))
        };
        let periapsis_m = planet.orbit.semi_major_axis * (1.0 - planet.orbit.eccentricity);
        let farthest_m = FARTHEST_IN_HILL_RADII
            * periapsis_m
            * libm::cbrt(planet.mass_kg / (3.0 * self.star_kg));
        let months = self.shortest_year_s
            / MOST_MONTHS
            / mechanics::period_s(planet.mass_kg, planet.radius_m);
        let mut axis_m = planet.radius_m * libm::cbrt(months * months).max(NEAREST_IN_RADII);
        axis_m *= draws.between(1.0, 1.3);

        let mut moons = Vec::new();
        for numeral in &NUMERALS[..count] {
            let density = if is_giant { draws.between(1800.0, 3400.0) } else { 3340.0 };
            let heaviest_kg = HEAVIEST_SHARES[usize::from(is_giant)] * planet.mass_kg;
            let largest_m =
                libm::cbrt(heaviest_kg / mechanics::ball_kg(1.0, density)).min(0.42 * EARTH_M);
            let radius_m = largest_m * draws.between(0.5, 1.0);
            let mass_kg = mechanics::ball_kg(radius_m, density);
            axis_m = axis_m.max(1.5 * mechanics::roche_limit_m(planet.mass_kg, mass_kg, radius_m));
            if axis_m > farthest_m {
                break;
            }
            // Around a giant, moons keep to the plane of its equator and its rings.
            let mut orbit = mechanics::orbit(draws, axis_m, 0.01, 0.08);
            if is_giant {
                let pole = planet.axes * glam::DVec3::Y;
                (orbit.inclination, orbit.ascending_node) =
                    (libm::acos(pole.y.min(1.0)), libm::atan2(pole.z, -pole.x));
            }
            moons.push(Body {
                name: format!("Moon {} {numeral}", self.letter),
                kind: Kind::Moon,
                parent: Some(self.index),
                seed: ground_seed(draws),
                mass_kg,
                radius_m,
                orbit,
                // Tides have locked one face towards the planet.
                day_s: mechanics::period_s(planet.mass_kg + mass_kg, axis_m),
                axes: glam::DQuat::from_rotation_y(orbit.ascending_node)
                    * glam::DQuat::from_rotation_z(orbit.inclination),
                kelvin: 0.94 * planet.kelvin,
                look: Some(Look::moon(draws, planet.kelvin)),
            });
            axis_m *= draws.between(1.72, 1.98);
        }
        moons
    }
}
