//! Random values and noise that are the same on every platform.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use starloom_space::Seed;

/// A seed's children, one after another.
pub struct Draws {
    seed: Seed,
    count: u64,
}

impl Draws {
    pub fn new(seed: Seed) -> Self {
        Self { seed, count: 0 }
    }

    pub fn seed(&mut self) -> Seed {
        self.count += 1;
        self.seed.child(self.count)
    }

    pub fn unit(&mut self) -> f64 {
        self.seed().unit()
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.unit() < share
    }

    pub fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * self.unit()
    }

    /// Evenly spread in its logarithm.
    pub fn log_between(&mut self, least: f64, most: f64) -> f64 {
        least * libm::pow(most / least, self.unit())
    }

    /// Both ends included.
    pub fn count(&mut self, least: usize, most: usize) -> usize {
        least + (self.unit() * (most - least + 1) as f64) as usize
    }

    pub fn angle(&mut self) -> f64 {
        TAU * self.unit()
    }

    /// With a mean of 0 and a deviation of 1, by Box and Muller's method.
    pub fn normal(&mut self) -> f64 {
        (-2.0 * libm::log(1.0 - self.unit())).sqrt() * libm::cos(self.angle())
    }
}

/// How many events happen where `mean` are expected, which must be under 700.
pub fn poisson(seed: Seed, mean: f64) -> u32 {
    let (mut left, mut chance, mut count) = (seed.unit(), libm::exp(-mean), 0);
    while left >= chance && chance > 1e-300 {
        left -= chance;
        count += 1;
        chance *= mean / f64::from(count);
    }
    count
}

fn eased(t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t)
}

/// Blends the values at the whole numbers on both sides of `at`.
fn blend(seed: Seed, at: f64, value: impl Fn(Seed) -> f64) -> f64 {
    let cell = at as i64 - i64::from(at < 0.0);
    let [low, high] = [cell, cell + 1].map(|cell| value(seed.child(cell as u64)));
    low + (high - low) * eased(at - cell as f64)
}

/// Value noise from -1 to 1, with 64-bit cells.
pub fn flat_noise(seed: Seed, at: DVec2) -> f64 {
    blend(seed, at.x, |seed| blend(seed, at.y, Seed::signed))
}

pub fn solid_noise(seed: Seed, at: DVec3) -> f64 {
    blend(seed, at.z, |seed| flat_noise(seed, at.truncate()))
}

/// Octaves of [`flat_noise`], each turned and about half as wide. From -1 to 1.
pub fn rough_noise(seed: Seed, mut at: DVec2, octaves: u64, persistence: f64) -> f64 {
    let (mut sum, mut weights, mut weight) = (0.0, 0.0, 1.0);
    for octave in 0..octaves {
        sum += weight * flat_noise(seed.child(octave), at);
        weights += weight;
        weight *= persistence;
        at = DVec2::new(1.65 * at.x - 1.25 * at.y, 1.25 * at.x + 1.65 * at.y);
    }
    sum / weights
}
