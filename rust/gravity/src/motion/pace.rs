//! How quickly a system changes, which sets the length of its steps.

use crate::{Bodies, Body, Law};

/// Up to this many bodies times sources, every pair is looked at.
const ALL_PAIRS_UP_TO: usize = 256 * 256;
/// In a larger system, only pairs with one of its heaviest bodies are.
const ANCHORS: usize = 32;
/// An anchor outweighs every other body by this much.
const ANCHOR_RATIO: f64 = 10.0;
const SAMPLES: usize = 64;
/// A flyby whose v² r / G M is above this is hardly bent, and need not be followed closely.
const FASTEST_FLYBY: f64 = 1000.0;

/// The square of the rate at which the pull between two bodies changes.
#[inline]
fn squared_rate(law: &Law, a: &Body, b: &Body) -> f64 {
    let apart = a.position.distance_squared(b.position);
    let square = apart + law.softening * law.softening;
    let fall = law.gravitational_constant * (a.mass + b.mass) / (square * square.sqrt());
    let pass = a.velocity.distance_squared(b.velocity) / square;
    if apart > 0.0 { fall + pass.min(FASTEST_FLYBY * fall) } else { 0.0 }
}

/// G ρ in the denser parts of a crowd, from the spacing of a few of its bodies. Close passes in
/// a crowd are left to softening: following each would stop the clock.
fn squared_crowd_rate(law: &Law, bodies: &Bodies, anchors: &[usize]) -> f64 {
    let crowd =
        (0..bodies.len()).filter(|index| bodies.masses[*index] > 0.0 && !anchors.contains(index));
    let (count, mass) = crowd
        .clone()
        .fold((0usize, 0.0), |(count, mass), index| (count + 1, mass + bodies.masses[index]));
    let points: Vec<_> = crowd
        .step_by(count.div_ceil(SAMPLES).max(1))
        .map(|index| bodies.positions[index])
        .collect();
    let spacing = |point: &glam::DVec3| {
        let squares = points.iter().map(|other| other.distance_squared(*point));
        squares.filter(|&square| square > 0.0).fold(f64::INFINITY, f64::min)
    };
    let mut spacings: Vec<f64> = points.iter().map(spacing).collect();
    spacings.sort_by(f64::total_cmp);
    spacings.get(spacings.len() / 4).map_or(0.0, |square| {
        law.gravitational_constant * mass
            / points.len() as f64
            / (square + law.softening.powi(2)).powf(1.5)
    })
}

/// About the time in which the fastest orbit turns a radian. Infinite if nothing pulls.
pub fn time_scale_s(law: &Law, bodies: &Bodies) -> f64 {
    let fastest_with = |index: usize| {
        let anchor = bodies.get(index);
        bodies.iter().map(|(_, body)| squared_rate(law, &anchor, &body)).fold(0.0, f64::max)
    };
    let square = if bodies.sources() * bodies.len() <= ALL_PAIRS_UP_TO {
        (0..bodies.len())
            .filter(|&index| bodies.masses[index] > 0.0)
            .map(fastest_with)
            .fold(0.0, f64::max)
    } else {
        let mut anchors = bodies.heaviest(ANCHORS + 1, bodies.len());
        let floor = anchors.get(ANCHORS).map_or(0.0, |&index| ANCHOR_RATIO * bodies.masses[index]);
        anchors.retain(|&index| bodies.masses[index] > floor);
        let crowd = squared_crowd_rate(law, bodies, &anchors);
        anchors.into_iter().map(fastest_with).fold(crowd, f64::max)
    };
    square.sqrt().recip()
}
