//! One binary, so that the crate is linked once. With STARLOOM_THOROUGH set, the long integrations
//! run at their full size.

mod golden;
mod models;
mod searches;
mod stars;
mod systems;

use glam::DVec3;
use starloom_galaxy::{Galaxy, Settings};

const SUN: DVec3 = DVec3::new(0.0, 60.0, 26_000.0);

fn disc(seed: i64) -> Galaxy {
    Galaxy::new(Settings { seed, ..Settings::default() }).unwrap()
}

fn field(seed: i64) -> Galaxy {
    Galaxy::new(Settings { seed, is_infinite: true, ..Settings::default() }).unwrap()
}

fn vector(random: &mut fastrand::Rng) -> DVec3 {
    2.0 * DVec3::new(random.f64(), random.f64(), random.f64()) - 1.0
}

fn quick_or_thorough<T>(quick: T, thorough: T) -> T {
    if std::env::var_os("STARLOOM_THOROUGH").is_some() { thorough } else { quick }
}
