//! What a system looks like from afar: points of light, a belt, a comet's tail, and orbits.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat3, DVec3, Vec3};
use starloom_gravity::G;
use starloom_sky::luminance;
use starloom_space::{Seed, smoothstep};

use super::{State, System};
use crate::draws::Draws;
use crate::mechanics::period_s;
use crate::points::tint;
use crate::{AU_M, LIGHT_YEAR_M};

const ROCKS: usize = 2500;
/// A rock at the belt's outer edge turns this many times in one of [`belt_turn`]. Every rock turns a
/// whole number of times, so that an angle serves as the clock, however late it is.
const BELT_TURNS: f64 = 64.0;

/// A body that is too far to show a shape. Angles are in radians.
pub struct Dot {
    /// A unit vector from the eye, in the system's axes.
    pub direction: DVec3,
    /// With a luminance of 1.
    pub color: Vec3,
    /// See [`crate::sight::flux_of`].
    pub flux: f64,
    pub angular_radius: f64,
    /// About the widest that it gets: its semi-major axis over its distance.
    pub angle_from_parent: f64,
}

/// A body as seen from `eye`. The star is dimmed by the galaxy's scale, and the rest by the system's.
pub fn dot(system: &System, states: &[State], index: usize, eye: DVec3, light_year: f64) -> Dot {
    let (body, offset) = (&system.bodies[index], states[index].position - eye);
    let (distance_m, starlight) = (offset.length().max(body.radius_m), tint(system.star.kelvin));
    let (color, flux) = match body.look {
        None => (starlight, system.star.visual * (light_year / distance_m).powi(2)),
        Some(look) => {
            // Lambert's sphere.
            let outwards = states[index].position - states[0].position;
            let angle = outwards.angle_between(offset);
            let phase = (angle.sin() + (PI - angle) * angle.cos()) / PI;
            let albedo = look.albedo() * starlight.as_dvec3();
            let caught = system.star.visual * (body.radius_m / outwards.length()).powi(2);
            let flux = caught
                * luminance(albedo)
                * phase
                * (system.scale * LIGHT_YEAR_M / distance_m).powi(2);
            ((albedo / luminance(albedo)).as_vec3(), flux.max(0.0))
        }
    };
    Dot {
        direction: offset.normalize_or(DVec3::Y),
        color,
        flux,
        angular_radius: body.radius_m / distance_m,
        angle_from_parent: body.orbit.semi_major_axis / distance_m,
    }
}

/// For each rock: its distance in outer radii of the belt, its first angle, and its turns; and its
/// tilt, the angle of its node, and its brightness.
pub fn belt(system: &System) -> impl Iterator<Item = [Vec3; 2]> {
    let (mut draws, inner) =
        (Draws::new(Seed::new(system.bodies[0].seed)), system.belt_m[0] / system.belt_m[1]);
    (0..ROCKS).map(move |_| {
        let distance = inner + (1.0 - inner) * 0.5 * (draws.unit() + draws.unit());
        let turns = (BELT_TURNS / (distance * distance.sqrt())).round();
        let (tilt, rank) = (0.07 * draws.unit(), draws.unit());
        let parts =
            [distance, draws.angle(), turns, tilt, draws.angle(), 0.3 + 2.0 * rank * rank * rank];
        [DVec3::from_slice(&parts[..3]).as_vec3(), DVec3::from_slice(&parts[3..]).as_vec3()]
    })
}

/// The angle that serves as the [`belt`]'s clock, in radians within one turn.
pub fn belt_turn(system: &System, time_s: f64) -> f64 {
    TAU * (time_s / (BELT_TURNS * period_s(system.bodies[0].mass_kg, system.belt_m[1])))
        .rem_euclid(1.0)
}

/// A comet's. Directions are unit vectors, in the system's axes.
pub struct Tail {
    /// From the star.
    pub away: DVec3,
    /// The way that its dust falls behind.
    pub lag: DVec3,
    pub length_m: f64,
    /// From 0, far beyond the frost line, to 1.
    pub brightness: f64,
}

/// A comet's ice boils within the frost line.
pub fn tail(system: &System, states: &[State], index: usize) -> Tail {
    let outwards = states[index].position - states[0].position;
    let (away, warmth) = (
        outwards.normalize_or(DVec3::Y),
        smoothstep(1.3, 0.2, outwards.length() / system.frost_line_m),
    );
    Tail {
        away,
        lag: -states[index].velocity.reject_from_normalized(away).normalize_or_zero(),
        length_m: (0.1 * system.frost_line_m).min(3.0 * AU_M * system.scale) * (0.2 + warmth),
        brightness: warmth * warmth,
    }
}

/// The ellipse that a body is on now: its place, and two conjugate semi-diameters, of which the first
/// runs from the centre to the body. `None` for the star, and for a body that is escaping.
pub fn ellipse(system: &System, states: &[State], index: usize) -> Option<[DVec3; 3]> {
    let (body, here) = (&system.bodies[index], states[index]);
    let parent = body.parent?;
    let (offset, velocity) =
        (here.position - states[parent].position, here.velocity - states[parent].velocity);
    let parameter = G * (system.bodies[parent].mass_kg + body.pulling_mass_kg());
    let axis_m = (2.0 / offset.length() - velocity.length_squared() / parameter).recip();
    let pointer = velocity.cross(offset.cross(velocity)) / parameter - offset.normalize();
    // The eccentric anomaly grows at √(μ / a) / r.
    let ahead = velocity * offset.length() * (axis_m / parameter).sqrt();
    ahead.is_finite().then_some([here.position, offset + axis_m * pointer, ahead])
}

/// The system's pose in the frame of a camera that has a good view of this body: three radii ahead,
/// and lit from the side.
pub fn view_of(system: &System, states: &[State], index: usize) -> DAffine3 {
    const RADII: f64 = 3.0;
    const SUN: DVec3 = DVec3::new(0.72, 0.0, 0.69);
    let sunwards = (states[0].position - states[index].position).normalize_or(DVec3::Z);
    let axes = |sun: DVec3| {
        let side = DVec3::Y.cross(sun).normalize_or(DVec3::X);
        DMat3::from_cols(side, sun.cross(side), sun)
    };
    let matrix3 = DMat3::from_rotation_x(0.25) * axes(SUN.normalize()) * axes(sunwards).transpose();
    let ahead = DVec3::NEG_Z * RADII * system.bodies[index].radius_m;
    DAffine3 { matrix3, translation: ahead - matrix3 * states[index].position }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_has_its_body_ahead_and_the_star_behind_the_camera() {
        for system in (0..10).map(|seed| System::new(seed, 1.0)) {
            let (states, home) = (system.states_at(0.0), system.home());
            let [star, body] = [0, home]
                .map(|at| view_of(&system, &states, home).transform_point3(states[at].position));
            assert!((body / system.bodies[home].radius_m).distance(DVec3::NEG_Z * 3.0) < 1e-6);
            assert!(star.z > 0.0);
        }
    }
}
