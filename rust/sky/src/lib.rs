//! What surrounds a planet's ground, with no engine: air, sea, clouds, rings and starlight.
//!
//! Colours are linear. Light is counted so that white ground that faces the unshaded sun has a
//! radiance of 1.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/sunset.rs")]
//! ```

pub mod air;
pub mod bands;
pub mod billows;
pub mod block;
pub mod clouds;
pub mod daylight;
pub mod rings;
pub mod ripples;
pub mod scenery;
pub mod sea;
pub mod star;
mod texels;
pub mod weather;

pub use scenery::Scenery;

use glam::DVec3;
use starloom_settings::{Limit, OutOfRange};
use starloom_space::smoothstep;

/// Of a linear sRGB colour, by the weights of Rec. 709.
pub fn luminance(color: DVec3) -> f64 {
    color.dot(DVec3::new(0.2126, 0.7152, 0.0722))
}

/// Checks that each value, or each part of one, lies from its least to its most.
fn check_ranges(ranges: &[(&'static str, &[f64], f64, f64)]) -> Result<(), OutOfRange> {
    ranges.iter().try_for_each(|&(name, values, least, most)| {
        values.iter().try_for_each(|&value| Limit::new(name, least, most).check(value).map(|_| ()))
    })
}
