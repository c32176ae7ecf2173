//! Standard sets of equal masses, for benches and tests. G, the total mass and the scale are 1.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::DVec3;

use crate::{Bodies, Body};

fn direction(random: &mut Rng) -> DVec3 {
    let (height, (sine, cosine)) = (2.0 * random.f64() - 1.0, (TAU * random.f64()).sin_cos());
    let across = (1.0 - height * height).sqrt();
    DVec3::new(across * cosine, height, across * sine)
}

fn draw(count: usize, seed: u64, state: impl Fn(&mut Rng) -> (DVec3, DVec3)) -> Bodies {
    let mut random = Rng::with_seed(seed);
    let body =
        |(position, velocity)| Body { mass: 1.0 / count as f64, radius: 0.0, position, velocity };
    (0..count).map(|_| body(state(&mut random))).collect()
}

/// Plummer's sphere in equilibrium, with its whole halo (Aarseth, Hénon and Wielen, 1974).
pub fn plummer(count: usize, seed: u64) -> Bodies {
    draw(count, seed, |random| {
        let radius = (random.f64().powf(-2.0 / 3.0) - 1.0).sqrt().recip().min(1e6);
        let share_of_escape = loop {
            let share = random.f64();
            if 0.1 * random.f64() < share * share * (1.0 - share * share).powf(3.5) {
                break share;
            }
        };
        let escape = (2.0 / radius.hypot(1.0)).sqrt();
        (radius * direction(random), share_of_escape * escape * direction(random))
    })
}

/// A thin exponential disc in the x-z plane, turning about as fast as its mass calls for.
pub fn disc(count: usize, seed: u64) -> Bodies {
    draw(count, seed, |random| {
        let mut exponential = || -(1.0 - random.f64()).ln();
        let (radius, height) =
            (exponential() + exponential(), 0.05 * (exponential() - exponential()));
        let (sine, cosine) = (TAU * random.f64()).sin_cos();
        let speed = ((1.0 - (1.0 + radius) * (-radius).exp()).max(0.0) / (radius + 1e-9)).sqrt();
        (DVec3::new(radius * sine, height, radius * cosine), speed * DVec3::new(cosine, 0.0, -sine))
    })
}

/// A cube of side 2, at rest.
pub fn uniform(count: usize, seed: u64) -> Bodies {
    draw(count, seed, |random| {
        (2.0 * DVec3::new(random.f64(), random.f64(), random.f64()) - 1.0, DVec3::ZERO)
    })
}

/// Makes a set from a count and a seed.
pub type Set = fn(usize, u64) -> Bodies;

/// Each with its name.
pub const ALL: [(&str, Set); 3] = [("plummer", plummer), ("disc", disc), ("uniform", uniform)];
