//! The resources that describe a planet.

mod layer;
mod palette;
mod scenery;
mod shape;

use godot::prelude::*;
use starloom_galaxy::system::Look;
use starloom_sky::Scenery;
use starloom_terrain::{Preset, presets};

use crate::arguments::Call;
use layer::TerrainLayer;
pub use palette::{Colors, TerrainPalette};
use scenery::{PlanetAtmosphere, PlanetBands, PlanetClouds, PlanetOcean, PlanetRings};
pub use shape::Shape;

/// The terrain, colours, air and sea of a planet, whatever its seed and radius.
///
/// Start from [method preset]. Planets notice any change within a frame. While a value is out of
/// range, they say which, and keep their last good shape.
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetSettings {
    /// Their heights are added up. The first can mask the others. At most 32; none is a sphere.
    #[export]
    layers: Array<Option<Gd<TerrainLayer>>>,
    /// How far the planet's seed may change each layer's frequency and amplitude. From 0, not at
    /// all, to 1, up to twofold.
    #[export(range = (0.0, 1.0, 0.01))]
    variation: f64,
    /// The colours of the bundled material. Empty: temperate ones.
    #[export]
    palette: Option<Gd<TerrainPalette>>,
    /// Replaces the bundled material. A mesh's UV holds metres above the radius, and dryness.
    #[export]
    material: Option<Gd<godot::classes::Material>>,
    /// Empty: no air, and a black sky.
    #[export]
    atmosphere: Option<Gd<PlanetAtmosphere>>,
    /// Empty: no sea.
    #[export]
    ocean: Option<Gd<PlanetOcean>>,
    /// Empty: no clouds.
    #[export]
    clouds: Option<Gd<PlanetClouds>>,
    /// Empty: no rings.
    #[export]
    rings: Option<Gd<PlanetRings>>,
    /// Makes it a gas giant.
    #[export]
    bands: Option<Gd<PlanetBands>>,
    /// Replaces all but the material with what a preset has.
    #[export(enum = (Choose, Earthlike, Desert, Ice, Lava, Moon, Asteroid, Gas_Giant))]
    #[var(get, set, usage_flags = [EDITOR])]
    load_preset: PhantomVar<i64>,
    base: Base<Resource>,
}

/// Each preset's name, and its ground. A gas giant has none.
fn kinds() -> impl Iterator<Item = (&'static str, Option<Preset>)> {
    Preset::ALL.into_iter().map(|preset| (preset.name(), Some(preset))).chain([("gas_giant", None)])
}

#[godot_api]
impl PlanetSettings {
    /// A fresh copy of "earthlike", "desert", "ice", "lava", "moon", "asteroid" or "gas_giant". Any
    /// other name is an error, and gives null.
    #[func]
    fn preset(name: GString) -> Option<Gd<Self>> {
        let preset = Call("PlanetSettings.preset").named(&name, kinds())?;
        let mut settings = Self::new_gd();
        settings.bind_mut().become_preset(preset);
        Some(settings)
    }

    /// The names that [method preset] accepts.
    #[func]
    fn get_preset_names() -> PackedStringArray {
        kinds().map(|(name, _)| GString::from(name)).collect()
    }

    #[func]
    fn get_load_preset(&self) -> i64 {
        0
    }

    #[func]
    fn set_load_preset(&mut self, choice: i64) {
        if let Some((_, preset)) =
            usize::try_from(choice.saturating_sub(1)).ok().and_then(|index| kinds().nth(index))
        {
            self.become_preset(preset);
            self.base_mut().notify_property_list_changed();
        }
    }
}

impl PlanetSettings {
    /// Those of a body of a generated system.
    pub fn of_look(look: &Look) -> Gd<Self> {
        let mut settings = Self::new_gd();
        let colors =
            look.preset.map(|preset| Colors::of(preset).varied(look.tint, look.polar_caps));
        settings.bind_mut().fill(look.preset, colors, look.scenery);
        settings
    }

    fn become_preset(&mut self, preset: Option<Preset>) {
        self.fill(
            preset,
            preset.map(Colors::of),
            preset.map_or_else(Scenery::gas_giant, Scenery::of),
        );
    }

    fn fill(&mut self, preset: Option<Preset>, colors: Option<Colors>, scenery: Scenery) {
        let layers = preset.map(Preset::layers).unwrap_or_default();
        self.layers = layers.iter().map(|layer| Some(TerrainLayer::from_layer(layer))).collect();
        self.variation = presets::VARIATION;
        self.palette = colors.map(TerrainPalette::from_colors);
        self.atmosphere = scenery.air.map(PlanetAtmosphere::from_plain);
        self.ocean = scenery.sea.map(PlanetOcean::from_plain);
        self.clouds = scenery.clouds.map(PlanetClouds::from_plain);
        self.rings = scenery.rings.map(PlanetRings::from_plain);
        self.bands = scenery.bands.map(PlanetBands::from_plain);
    }

    fn scenery(&self) -> Scenery {
        Scenery {
            air: self.atmosphere.as_ref().map(|air| air.bind().to_plain()),
            sea: self.ocean.as_ref().map(|sea| sea.bind().to_plain()),
            clouds: self.clouds.as_ref().map(|clouds| clouds.bind().to_plain()),
            rings: self.rings.as_ref().map(|rings| rings.bind().to_plain()),
            bands: self.bands.as_ref().map(|bands| bands.bind().to_plain()),
        }
    }
}
