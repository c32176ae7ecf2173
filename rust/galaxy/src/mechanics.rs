//! The formulas of mass and orbit that planets and moons share.

use std::f64::consts::{PI, TAU};

use starloom_gravity::G;
use starloom_gravity::kepler::Elements;

use crate::draws::Draws;

pub const EARTH_KG: f64 = 5.972e24;
pub const EARTH_M: f64 = 6.371e6;

/// Where tides tear apart a fluid body of this mass and radius.
pub fn roche_limit_m(primary_kg: f64, mass_kg: f64, radius_m: f64) -> f64 {
    2.44 * radius_m * libm::cbrt(primary_kg / mass_kg)
}

pub fn period_s(primary_kg: f64, axis_m: f64) -> f64 {
    TAU * (axis_m * axis_m * axis_m / (G * primary_kg)).sqrt()
}

pub fn ball_kg(radius_m: f64, density: f64) -> f64 {
    4.0 / 3.0 * PI * radius_m * radius_m * radius_m * density
}

pub fn orbit(draws: &mut Draws, axis_m: f64, most_eccentricity: f64, most_tilt: f64) -> Elements {
    Elements {
        semi_major_axis: axis_m,
        eccentricity: draws.between(0.0, most_eccentricity),
        inclination: draws.between(0.0, most_tilt),
        ascending_node: draws.angle(),
        argument_of_periapsis: draws.angle(),
        mean_anomaly: draws.angle(),
    }
}
