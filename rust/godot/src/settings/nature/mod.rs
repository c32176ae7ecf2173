//! The resources for a planet's plates, climate, biomes and life.

mod biome;
mod climate;
mod geology;
mod life;
mod plant;

pub use biome::Biome;
pub use climate::PlanetClimate;
pub use geology::PlanetGeology;
pub use life::PlanetLife;
pub use plant::Plant;
