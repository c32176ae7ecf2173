//! The resources for what a planet has beside its ground.

mod atmosphere;
mod bands;
mod clouds;
mod ocean;
mod rings;

pub use atmosphere::PlanetAtmosphere;
pub use bands::PlanetBands;
pub use clouds::PlanetClouds;
pub use ocean::PlanetOcean;
pub use rings::PlanetRings;
