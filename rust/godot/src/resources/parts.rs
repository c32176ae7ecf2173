//! The resources that are one struct of settings each. Their properties are declared in that struct.

use godot::prelude::*;
use starloom_geology::{Climate, Geology};
use starloom_life::Rules;
use starloom_settings::godot_settings;
use starloom_sky::air::Air;
use starloom_sky::bands::Bands;
use starloom_sky::clouds::Clouds;
use starloom_sky::rings::Rings;
use starloom_sky::sea::{Kind, Sea};
use starloom_terrain::palette::{CELSIUS, Palette};

use crate::properties::resource_of;
use crate::values::Call;

/// Plates, ridges and rivers, in [member PlanetSettings.geology].
///
/// The plates shape the ground through a [TerrainLayer] of [constant TerrainLayer.KIND_TECTONIC].
/// Rivers and lakes follow the ground, whatever layers made it.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetGeology {
    #[settings]
    settings: Geology,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetGeology {}

/// What decides a planet's temperatures and rain, in [member PlanetSettings.climate].
///
/// It is a setting of the world, so it does not follow the scene's lights or the planet's orbit.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetClimate {
    #[settings]
    settings: Climate,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetClimate {}

/// What holds for the plants and birds of all biomes, in [member PlanetSettings.life].
///
/// Spacings decide where plants stand; distances only how many are drawn. Distances shrink with an
/// [member OctreePlanet.detail] under 1.5, and everything with a radius under 500 m.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetLife {
    #[settings]
    settings: Rules,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetLife {}

/// The colours of the bundled terrain material, by height, slope and latitude.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct TerrainPalette {
    #[settings]
    settings: Palette,
    base: Base<Resource>,
}

#[godot_api]
impl TerrainPalette {
    /// A new palette for a planet of this mean surface temperature: frozen at -40 °C, temperate
    /// from 5 to 25, desert at 70 and molten at 700. From -273.15 to 10,000; null otherwise.
    #[func]
    fn for_temperature(celsius: f64) -> Option<Gd<Self>> {
        let celsius = Call("TerrainPalette.for_temperature").number(CELSIUS, celsius)?;
        Some(resource_of(Palette::at_temperature(celsius)))
    }
}

/// A planet's air, in [member PlanetSettings.atmosphere]: its sky, its haze and its light.
///
/// Densities are multiples of Earth's, counted straight up, so a sky keeps its colour at any height.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetAtmosphere {
    #[settings]
    settings: Air,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetAtmosphere {
    /// A fresh copy of "earth", "mars", "thick" or "alien". Any other name is an error, and gives null.
    #[func]
    fn preset(name: GString) -> Option<Gd<Self>> {
        Call("PlanetAtmosphere.preset").named(&name, Air::PRESETS).map(resource_of)
    }
}

/// A sea that fills a planet up to its radius, in [member PlanetSettings.ocean].
///
/// On a planet under about 2 km, waves and clarity shrink with the radius.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetOcean {
    #[settings]
    settings: Sea,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetOcean {
    /// Clear, and can be swum in.
    #[constant]
    const KIND_WATER: i32 = 0;
    /// Opaque and glowing.
    #[constant]
    const KIND_LAVA: i32 = 1;
    /// Still, and can be walked on.
    #[constant]
    const KIND_ICE: i32 = 2;

    /// A fresh copy of "water", "lava" or "ice". Any other name is an error, and gives null.
    #[func]
    fn preset(name: GString) -> Option<Gd<Self>> {
        Call("PlanetOcean.preset").named(&name, Sea::PRESETS).map(resource_of)
    }
}

/// A layer of clouds, in [member PlanetSettings.clouds]. The planet's seed makes their weather.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetClouds {
    #[settings]
    settings: Clouds,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetClouds {}

/// Rings around a planet's equator, in [member PlanetSettings.rings]. Its seed makes their grooves.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetRings {
    #[settings]
    settings: Rings,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetRings {}

/// The bands and storms of a gas giant, in [member PlanetSettings.bands]. They are drawn in place
/// of the ground's colours, so give the planet no layers.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetBands {
    #[settings]
    settings: Bands,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetBands {}
