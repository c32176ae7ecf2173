//! A ray through the air, cut into steps. It does not depend on the sun, so one serves them all.

use glam::DVec3;

use super::Medium;

pub struct Step {
    pub distance_m: f64,
    pub height_m: f64,
    /// The share of the light here that gas, and dust, scatter along the step and send to the start.
    pub gas: DVec3,
    pub dust: DVec3,
}

pub struct Path {
    pub start_m: f64,
    pub steps: Vec<Step>,
    pub depth: DVec3,
    /// How far away the ground is, if the ray ends on it.
    pub ground_m: Option<f64>,
}

impl Path {
    /// From `height_m`, within the air, at `cosine` to the zenith. Steps are shortest where the ray
    /// is lowest.
    pub fn new(medium: &Medium, height_m: f64, cosine: f64, count: usize) -> Self {
        let start_m = medium.radius_m + height_m;
        let nearest = -start_m * cosine;
        let half_chord = |level_m: f64| {
            let outside = (height_m - level_m) * (start_m + medium.radius_m + level_m);
            (nearest * nearest - outside).max(0.0).sqrt()
        };
        let ground_m = (cosine < medium.horizon(height_m)).then(|| nearest - half_chord(0.0));
        let end = ground_m.unwrap_or_else(|| nearest + half_chord(medium.top_m)).max(0.0);
        let lowest = nearest.clamp(0.0, end);
        let (from, to) = (-lowest.sqrt(), (end - lowest).sqrt());
        let distance = |index: f64| {
            let root = from + (to - from) * index / count as f64;
            lowest + root * root.abs()
        };
        let mut depth = DVec3::ZERO;
        let step = |index: usize| {
            let [near, distance_m, far] = [0.0, 0.5, 1.0].map(|part| distance(index as f64 + part));
            let radius_m = (start_m * start_m + distance_m * (distance_m - 2.0 * nearest)).sqrt();
            let height_m = (radius_m - medium.radius_m).clamp(0.0, medium.top_m);
            let air = medium.at(height_m);
            let before = (-depth).exp();
            depth += air.extinction * (far - near);
            let length = (before - (-depth).exp()) / air.extinction.max(DVec3::splat(1e-30));
            Step { distance_m, height_m, gas: air.gas * length, dust: air.dust * length }
        };
        let steps = (0..count).map(step).collect();
        Self { start_m, steps, depth, ground_m }
    }
}
