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
pub mod sun;
mod texels;
pub mod view;
pub mod weather;

pub use scenery::Scenery;

use glam::DVec3;

use starloom_space::smoothstep;

/// Of a linear sRGB colour, by the weights of Rec. 709.
pub fn luminance(color: DVec3) -> f64 {
    color.dot(DVec3::new(0.2126, 0.7152, 0.0722))
}
