//! The resources that describe a planet.

mod edits;
mod file;
mod imported;
mod layer;
mod nature;
mod palette;
mod scenery;
mod shape;
mod stock;
mod watched;

use godot::obj::Bounds;
use godot::obj::bounds;
use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_galaxy::system::Look;
use starloom_geology::Climate;
use starloom_geology::biomes::MAX_BIOMES;
use starloom_life::{Ecology, Rules};
use starloom_sky::Scenery;
use starloom_terrain::{Field, Preset, Recipe, RecipeError, presets, recipe};

use crate::arguments::Call;
pub use edits::PlanetEdits;
use layer::TerrainLayer;
use nature::{Biome, PlanetClimate, PlanetGeology, PlanetLife};
pub use palette::{Colors, TerrainPalette};
use scenery::{PlanetAtmosphere, PlanetBands, PlanetClouds, PlanetOcean, PlanetRings};
pub use shape::Shape;
pub use stock::files_that_may_hold;
use watched::{Stamp, Watched};

/// The terrain, climate, life, air and sea of a planet, whatever its seed and radius.
///
/// Start from [method preset]. Planets notice any change within a frame. While a value is out of
/// range, they say which, and keep their last good shape.
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetSettings {
    /// Replaces all but the material with what a preset has.
    #[export]
    #[var(get, set, usage_flags = [EDITOR], hint = ENUM, hint_string = "Choose,Earthlike,Desert,Ice,Lava,Moon,Asteroid,Gas Giant")]
    load_preset: PhantomVar<i64>,
    /// Their heights are added up. The first can mask the others. At most 32; none is a sphere.
    #[export_group(name = "Terrain")]
    #[export]
    layers: Watched<Array<Option<Gd<TerrainLayer>>>>,
    /// How far the planet's seed may change each layer's frequency and amplitude. From 0, not at
    /// all, to 1, up to twofold.
    #[export(range = (0.0, 1.0, 0.01))]
    variation: Watched<f64>,
    /// Plates, and rivers. Empty: no rivers, and Earth's kind of plates for a tectonic layer.
    #[export]
    geology: Watched<Option<Gd<PlanetGeology>>>,
    /// Empty: Earth's.
    #[export_group(name = "Climate and Life")]
    #[export]
    climate: Watched<Option<Gd<PlanetClimate>>>,
    /// They colour the ground, and say what grows on it. At most 64; with none, nothing grows.
    #[export]
    biomes: Watched<Array<Option<Gd<Biome>>>>,
    /// How closely plants stand, and how far they are drawn. Empty: the defaults.
    #[export]
    life: Watched<Option<Gd<PlanetLife>>>,
    /// The colours of the bundled material. Empty: temperate ones. With [member biomes], it only
    /// gives the colours of beaches and snow, and the angle of cliffs.
    #[export_group(name = "Ground Look")]
    #[export]
    palette: Watched<Option<Gd<TerrainPalette>>>,
    /// Replaces the bundled material. A mesh's UV holds metres above the radius, and dryness.
    #[export]
    material: Watched<Option<Gd<godot::classes::Material>>>,
    /// Empty: no air, and a black sky.
    #[export_group(name = "Sky and Sea")]
    #[export]
    atmosphere: Watched<Option<Gd<PlanetAtmosphere>>>,
    /// Empty: no sea.
    #[export]
    ocean: Watched<Option<Gd<PlanetOcean>>>,
    /// Empty: no clouds.
    #[export]
    clouds: Watched<Option<Gd<PlanetClouds>>>,
    /// Empty: no rings.
    #[export]
    rings: Watched<Option<Gd<PlanetRings>>>,
    /// Makes it a gas giant.
    #[export]
    bands: Watched<Option<Gd<PlanetBands>>>,
    /// [member biomes] as files hold them: one that is just as "earthlike" has it is only named. Not
    /// for scripts.
    #[var(get, set, usage_flags = [INTERNAL])]
    stored_biomes: PhantomVar<VarArray>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetSettings {
    /// The class lists `biomes` as stored, for planet files. Godot's own files ask the instance.
    fn on_validate_property(&self, property: &mut PropertyInfo) {
        if property.property_name == "biomes" {
            property.usage = PropertyUsageFlags::EDITOR;
        } else if property.property_name == "stored_biomes" {
            property.usage |= PropertyUsageFlags::STORAGE;
        }
    }
}

/// Reads a list of resources, and names the one that is wrong.
fn read_list<R, T>(
    list: &Array<Option<Gd<R>>>,
    [one, many]: [&'static str; 2],
    most: usize,
    stamp: &mut Stamp,
    read: impl Fn(&R, &mut Stamp) -> Result<T, String>,
) -> Result<Vec<T>, String>
where
    R: GodotClass + Bounds<Declarer = bounds::DeclUser>,
{
    stamp.add(list.clone().upcast_any_array());
    RecipeError::check_count(many, list.len(), most).map_err(|cause| cause.to_string())?;
    let entry = |(index, entry): (usize, Option<Gd<R>>)| match entry {
        Some(entry) => {
            read(&entry.bind(), stamp).map_err(|cause| format!("{one} {index}: {cause}"))
        }
        None => Err(format!("{one} {index} is null: give it a {}, or remove it", R::class_id())),
    };
    list.iter_shared().enumerate().map(entry).collect()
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

    /// Why a planet of this seed and radius would refuse these settings; empty if it would not. It
    /// pushes no error, so a game can check a player's change, and take it back.
    #[func]
    fn get_problem(&self, seed: i64, radius: f64) -> GString {
        GString::from(&self.check(seed, radius).err().unwrap_or_default())
    }

    #[func(rename = _get_stored_biomes)]
    fn get_stored_biomes(&self) -> VarArray {
        stock::shorten(&self.biomes)
    }

    #[func(rename = _set_stored_biomes)]
    fn set_stored_biomes(&mut self, stored: VarArray) {
        let biomes = stock::expand(&stored, self.base().instance_id());
        if let Some(biomes) = Call("PlanetSettings").accept(biomes) {
            self.biomes = biomes.into();
        }
    }

    #[func]
    fn get_load_preset(&self) -> i64 {
        0
    }

    #[func]
    fn set_load_preset(&mut self, choice: i64) {
        if Call("PlanetSettings").choice("load_preset", choice, 1 + kinds().count())
            && let Some((_, preset)) =
                (choice as usize).checked_sub(1).and_then(|index| kinds().nth(index))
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
        settings.bind_mut().climate = Some(PlanetClimate::from_plain(look.climate)).into();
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
        let bare = || (Recipe::bare(0, 1.0), Ecology::NONE);
        let (recipe, ecology) = preset.map_or_else(bare, |preset| Ecology::of(preset, 0, 1.0));
        self.layers =
            Array::from_iter(recipe.layers.iter().map(TerrainLayer::from_layer).map(Some)).into();
        self.geology = recipe.geology.map(PlanetGeology::from_plain).into();
        self.climate = Some(PlanetClimate::from_plain(recipe.climate)).into();
        let biomes = recipe.biomes.iter().zip(&ecology.floras);
        self.biomes =
            Array::from_iter(biomes.map(|(biome, flora)| Some(Biome::from_plain(biome, flora))))
                .into();
        self.life =
            (!recipe.biomes.is_empty()).then(|| PlanetLife::from_plain(ecology.rules)).into();
        self.variation = presets::VARIATION.into();
        self.palette = colors.map(TerrainPalette::from_colors).into();
        self.atmosphere = scenery.air.map(PlanetAtmosphere::from_plain).into();
        self.ocean = scenery.sea.map(PlanetOcean::from_plain).into();
        self.clouds = scenery.clouds.map(PlanetClouds::from_plain).into();
        self.rings = scenery.rings.map(PlanetRings::from_plain).into();
        self.bands = scenery.bands.map(PlanetBands::from_plain).into();
    }

    fn world(
        &self,
        seed: i64,
        radius_m: f64,
        stamp: &mut Stamp,
    ) -> Result<(Recipe, Ecology), String> {
        let layers = TerrainLayer::read_all(&self.layers, recipe::MAX_LAYERS, stamp)?;
        let biomes =
            read_list(&self.biomes, ["biome", "biomes"], MAX_BIOMES, stamp, Biome::to_plain)?;
        let (biomes, floras) = biomes.into_iter().unzip();
        let recipe = Recipe {
            seed,
            radius_m,
            layers,
            variation: *self.variation,
            geology: self.geology.as_ref().map(|geology| geology.bind().to_plain()),
            climate: self.climate.as_ref().map_or(Climate::EARTH, |own| own.bind().to_plain()),
            has_sea: self.ocean.is_some(),
            biomes,
        };
        let rules = self.life.as_ref().map_or(Rules::USUAL, |life| life.bind().to_plain());
        Ok((recipe, Ecology { rules, floras }))
    }

    fn check(&self, seed: i64, radius_m: f64) -> Result<(), String> {
        let (recipe, ecology) = self.world(seed, radius_m, &mut Stamp::now())?;
        Field::new(&recipe).map_err(|cause| cause.to_string())?;
        ecology.check().map_err(|cause| cause.to_string())?;
        self.colors()?;
        self.scenery().check()
    }

    fn colors(&self) -> Result<Option<Colors>, String> {
        self.palette.as_ref().map(|palette| palette.bind().colors().check()).transpose()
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
