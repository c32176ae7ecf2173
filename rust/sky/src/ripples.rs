//! The tiling normal map of small waves.
//!
//! It holds two slopes, a quarter of a period apart. Mixed by the cosine and the sine of the time,
//! they are waves that travel, each in its own direction.

use std::f64::consts::TAU;

use glam::{DVec2, DVec4};
use starloom_space::Seed;
use starloom_texture::mipmaps;

/// Texels along each side.
pub const SIZE: usize = 256;
const WAVES: u64 = 160;
/// The fewest and the most waves across a tile.
const FREQUENCIES: [f64; 2] = [4.0, 22.0];
/// The bytes span this many standard deviations of a slope, either way.
const RANGE: f64 = 4.0;

/// RGBA8 texels, followed by every mipmap.
pub fn bake() -> Vec<u8> {
    let circle: Vec<(f64, f64)> =
        (0..SIZE).map(|step| (TAU * step as f64 / SIZE as f64).sin_cos()).collect();
    let mut slopes = vec![DVec4::ZERO; SIZE * SIZE];
    for seed in (0..WAVES).map(|index| Seed::new(0).named("ripples").child(index)) {
        let frequency = FREQUENCIES[0] * (FREQUENCIES[1] / FREQUENCIES[0]).powf(seed.unit());
        // Most run with the wind.
        let heading = DVec2::from_angle(0.4 + seed.child(0).signed() + seed.child(1).signed());
        let [along_x, along_y] = (heading * frequency).round().as_i64vec2().to_array();
        let phase = (seed.child(2).bits() % SIZE as u64) as i64;
        for (index, slope) in slopes.iter_mut().enumerate() {
            let turn = phase + along_x * (index % SIZE) as i64 + along_y * (index / SIZE) as i64;
            let (sine, cosine) = circle[turn as usize % SIZE];
            *slope += DVec4::from((heading * cosine, heading * sine));
        }
    }
    let scale = 127.5 / (RANGE * (WAVES as f64 / 4.0).sqrt());
    let mut bytes = slopes
        .iter()
        .flat_map(|slope| (127.5 + slope * scale).round().to_array().map(|part| part as u8))
        .collect();
    mipmaps::append::<2>(&mut bytes, SIZE, 4);
    bytes
}
