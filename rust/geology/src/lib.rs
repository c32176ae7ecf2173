//! Maps of a whole planet, on the cells of an icosphere, with no engine.
//!
//! [`Plates`] → [`Tectonics`] → [`Weather`] → [`Waters`]. Distances are angles and heights are those
//! of an Earth-sized planet, so one map suits any radius. Only rivers know their true size.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/continents.rs")]
//! ```

pub mod biomes;
mod climate;
mod drainage;
mod grid;
mod heightmap;
mod plates;
mod relief;
mod ridges;
mod spots;
mod spread;
mod voids;
mod waters;

pub use climate::{Climate, LAPSE_PER_M, RainMap, Weather};
pub use grid::{Grid, Spot};
pub use heightmap::Heightmap;
pub use plates::{Boundary, BoundaryKind, Plate, Plates};
pub use relief::{Geology, Tectonics};
pub use spots::{Run, Spots};
pub use waters::{Shore, Waters};
