//! A galaxy from a seed: its stars, searches among them, and their planetary systems.
//!
//! Places in the galaxy are in light years from its centre, with the disc in the x-z plane. Within a
//! system, units are metres, kilograms and seconds.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/neighbours.rs")]
//! ```

mod draws;
mod frame;
mod mechanics;
pub mod model;
mod name;
pub mod points;
pub mod search;
pub mod sector;
pub mod shape;
pub mod sight;
pub mod star;
pub mod system;

use starloom_settings::Limit;

pub use frame::Frame;
pub use sector::{Sector, Star};
pub use shape::{Galaxy, Settings};
pub use star::Physique;

/// Light's way in a Julian year, exactly.
pub const LIGHT_YEAR_M: f64 = 9_460_730_472_580_800.0;
/// The astronomical unit, exactly.
pub const AU_M: f64 = 149_597_870_700.0;
/// The unit of [`Physique::mass`].
pub const SUN_MASS_KG: f64 = 1.9885e30;
/// The unit of [`Physique::radius`].
pub const SUN_RADIUS_M: f64 = 6.957e8;
/// Of any place in a galaxy. At its ends, a double is still good to eight astronomical units.
pub const COORDINATE_LY: Limit = Limit::new("coordinate", -1e12, 1e12);
