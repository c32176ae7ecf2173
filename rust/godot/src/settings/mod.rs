//! The resources that describe a planet.

mod layer;
mod palette;
mod shape;

use godot::prelude::*;
use starloom_terrain::{Preset, presets};

use crate::arguments::Call;
use layer::TerrainLayer;
pub use palette::{Colors, TerrainPalette};
pub use shape::Shape;

/// The terrain and colours of a planet, whatever its seed and radius.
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
    /// Replaces the layers, variation and palette with those of a preset.
    #[export(enum = (Choose, Earthlike, Desert, Ice, Lava, Moon, Asteroid))]
    #[var(get, set, usage_flags = [EDITOR])]
    load_preset: PhantomVar<i64>,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetSettings {
    /// A fresh copy of "earthlike", "desert", "ice", "lava", "moon" or "asteroid". Any other name
    /// is an error, and gives null.
    #[func]
    fn preset(name: GString) -> Option<Gd<Self>> {
        let preset = Preset::named(&name.to_string()).or_else(|| {
            let names = Preset::ALL.map(Preset::name).join(", ");
            Call("PlanetSettings.preset")
                .refuse(format!("name is {:?}, but must be one of {names}", name.to_string()))
        })?;
        let mut settings = Self::new_gd();
        settings.bind_mut().become_preset(preset);
        Some(settings)
    }

    /// The names that [method preset] accepts.
    #[func]
    fn get_preset_names() -> PackedStringArray {
        Preset::ALL.into_iter().map(|preset| GString::from(preset.name())).collect()
    }

    #[func]
    fn get_load_preset(&self) -> i64 {
        0
    }

    #[func]
    fn set_load_preset(&mut self, choice: i64) {
        if let Some(&preset) =
            usize::try_from(choice.saturating_sub(1)).ok().and_then(|index| Preset::ALL.get(index))
        {
            self.become_preset(preset);
            self.base_mut().notify_property_list_changed();
        }
    }
}

impl PlanetSettings {
    fn become_preset(&mut self, preset: Preset) {
        self.layers =
            preset.layers().iter().map(|layer| Some(TerrainLayer::from_layer(layer))).collect();
        self.variation = presets::VARIATION;
        self.palette = Some(TerrainPalette::from_colors(Colors::of(preset)));
    }

    /// The palette and the user's material of settings that may be unset.
    pub fn appearance(settings: Option<&Gd<Self>>) -> crate::look::Appearance {
        let settings = settings.map(Gd::bind);
        let palette = settings.as_ref().and_then(|settings| settings.palette.as_ref());
        crate::look::Appearance {
            colors: palette.map_or(Colors::TEMPERATE, |palette| palette.bind().colors()),
            material: settings.as_ref().and_then(|settings| settings.material.clone()),
        }
    }
}
