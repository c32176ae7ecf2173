//! What lives and lies on a planet's ground, with no engine.
//!
//! [`Ecology`] → [`Life`], which knows the place of every plant. A [`garden::PlantTiles`] keeps those
//! around some viewers as instances of [`models`].
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/plants.rs")]
//! ```

pub mod alias;
mod cache;
pub mod crowd;
mod ecology;
pub mod flock;
mod form;
pub mod garden;
pub mod grass;
mod hulls;
pub mod instances;
pub mod models;
mod post;
mod presets;
mod scatter;
mod solids;
pub mod spacing;
pub mod spots;

pub use cache::PlanetCache;
pub use ecology::{Ecology, Flora, MAX_PLANTS, Plant, Rules};
pub use form::{Form, Stratum};
pub use models::Shape;
pub use scatter::{Item, Life};
