//! What lights a scene: a star, or a plain light that stands for one.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use starloom_space::{Seed, sphere};

use crate::star::{self, SUN_K};

/// A plain light stands for a star this far away, unless it has a place of its own.
pub const LIGHT_DISTANCE_M: f64 = 1e14;
/// It is drawn as wide as the Sun is from Earth.
const SUN_RADIUS_RAD: f64 = 0.00465;
/// A sun that [follows](follow) a viewer is at most this far from the zenith.
const LOWEST_DEG: f64 = 52.0;

/// Its place is in the scene's frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sun {
    pub pose: DAffine3,
    pub radius_m: f64,
    pub kelvin: f64,
    /// Of its light, at any distance.
    pub color: DVec3,
    /// How many spots it has, from 0 to 1.
    pub activity: f64,
    pub seed: Seed,
    pub is_star: bool,
    /// From afar, something else draws it as a point of light.
    pub has_point: bool,
}

impl Sun {
    /// A quiet star, whose light has this `energy`.
    pub fn star(pose: DAffine3, radius_m: f64, kelvin: f64, energy: f64) -> Self {
        let (color, seed) = (star::light(kelvin) * energy, Seed::new(0));
        Self { pose, radius_m, kelvin, color, activity: 0.0, seed, is_star: true, has_point: false }
    }

    /// A plain light that comes from `centre`, as seen from `eye`.
    pub fn light(centre: DVec3, eye: DVec3, color: DVec3) -> Self {
        Self {
            pose: DAffine3::from_translation(centre),
            radius_m: (centre.distance(eye) * SUN_RADIUS_RAD).max(1e-3),
            kelvin: SUN_K,
            color: color.max(DVec3::ZERO),
            activity: 0.0,
            seed: Seed::new(0),
            is_star: false,
            has_point: false,
        }
    }

    /// The unit vector from a point to its centre.
    pub fn towards(&self, from: DVec3) -> DVec3 {
        (self.pose.translation - from).normalize_or(DVec3::Y)
    }

    /// In proportion to the power that arrives at `point`.
    pub fn flux(&self, point: DVec3) -> f64 {
        let distance = self.pose.translation.distance(point).max(self.radius_m);
        (self.radius_m / distance).powi(2) * self.kelvin.powi(4)
    }

    /// The index of the one that gives `point` the most light.
    pub fn brightest(all: &[Self], point: DVec3) -> Option<usize> {
        (0..all.len()).max_by(|&a, &b| all[a].flux(point).total_cmp(&all[b].flux(point)))
    }
}

/// Keeps a sun from ever setting on a viewer whose zenith is `up`. `before` is the direction that it
/// had. Returns its new axes, with z towards it, or `None` while it may stay.
pub fn follow(before: Option<DVec3>, up: DVec3) -> Option<DMat3> {
    let before = before.unwrap_or_else(|| sphere::standing_axes(up) * DVec3::new(-0.9, 0.0, 0.436));
    (before.angle_between(up).to_degrees() > LOWEST_DEG + 1e-3).then(|| {
        let axis = up.cross(before).try_normalize().unwrap_or_else(|| up.any_orthonormal_vector());
        let towards = DQuat::from_axis_angle(axis, LOWEST_DEG.to_radians()) * up;
        DMat3::from_cols(axis, towards.cross(axis), towards)
    })
}
