//! The resource that holds all of a planet's settings.

use godot::prelude::*;
use godot::register::info::{PropertyInfo, PropertyUsageFlags};
use starloom_galaxy::system::Look;
use starloom_geology::Climate;
use starloom_geology::biomes::MAX_BIOMES;
use starloom_life::{Ecology, Rules};
use starloom_settings::godot_settings;
use starloom_sky::Scenery;
use starloom_space::Generator;
use starloom_terrain::palette::Palette;
use starloom_terrain::{Field, Preset, Recipe, presets, recipe};

use super::biome::Biome;
use super::layer::TerrainLayer;
use super::parts::{
    PlanetAtmosphere, PlanetBands, PlanetClimate, PlanetClouds, PlanetGeology, PlanetLife,
    PlanetOcean, PlanetRings, TerrainPalette,
};
use super::{named_biomes, read_list};
use crate::properties::{Holds, Watch, Watched, resource_of};
use crate::values::{Call, GENERATOR};

/// The terrain, climate, life, air and sea of a planet, whatever its seed and radius.
///
/// Start from [method preset]. Planets notice any change within a frame. While a value is out of
/// range, they say which, and keep their last good shape.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetSettings {
    /// Which version of the generator makes the planet, and its presets. A released version never
    /// changes, so the ground stays as it is in every later Starloom. Better worlds come with a higher
    /// one. A planet that is added in the editor gets the newest. From 1 to 2.
    #[setting(default = 1, limit = GENERATOR)]
    generator_version: i64,

    /// Replaces all but the material and the generator with what a preset has.
    #[export]
    #[var(get, set, usage_flags = [EDITOR], hint = ENUM, hint_string = "Choose,Earthlike,Desert,Ice,Lava,Moon,Asteroid,Gas Giant")]
    load_preset: PhantomVar<i64>,
    /// Their heights are added up. The first can mask the others. At most 32; none is a sphere.
    #[export_group(name = "Terrain")]
    #[setting]
    layers: Array<Option<Gd<TerrainLayer>>>,
    /// How far the planet's seed may change each layer's frequency and amplitude. From 0, not at
    /// all, to 1, up to twofold.
    #[setting(limit = recipe::VARIATION_RANGE)]
    variation: f64,
    /// Plates, and rivers. Empty: no rivers, and Earth's kind of plates for a tectonic layer.
    #[setting]
    geology: Option<Gd<PlanetGeology>>,
    /// Empty: Earth's.
    #[export_group(name = "Climate and Life")]
    #[setting]
    climate: Option<Gd<PlanetClimate>>,
    /// They colour the ground, and say what grows on it. At most 64; with none, nothing grows.
    #[setting]
    biomes: Array<Option<Gd<Biome>>>,
    /// How closely plants stand, and how far they are drawn. Empty: the defaults.
    #[setting]
    life: Option<Gd<PlanetLife>>,
    /// The colours of the bundled material. Empty: temperate ones. With [member biomes], it only
    /// gives the colours of beaches and snow, and the angle of cliffs.
    #[export_group(name = "Ground Look")]
    #[setting]
    palette: Option<Gd<TerrainPalette>>,
    /// Replaces the bundled material. A mesh's UV holds metres above the radius, and dryness.
    #[setting]
    material: Option<Gd<godot::classes::Material>>,
    /// Empty: no air, and a black sky.
    #[export_group(name = "Sky and Sea")]
    #[setting]
    atmosphere: Option<Gd<PlanetAtmosphere>>,
    /// Empty: no sea.
    #[setting]
    ocean: Option<Gd<PlanetOcean>>,
    /// Empty: no clouds.
    #[setting]
    clouds: Option<Gd<PlanetClouds>>,
    /// Empty: no rings.
    #[setting]
    rings: Option<Gd<PlanetRings>>,
    /// Makes it a gas giant.
    #[setting]
    bands: Option<Gd<PlanetBands>>,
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

/// Each preset's name, and its ground. A gas giant has none.
fn kinds() -> impl Iterator<Item = (&'static str, Option<Preset>)> {
    Preset::ALL.into_iter().map(|preset| (preset.name(), Some(preset))).chain([("gas_giant", None)])
}

fn scenery_of(preset: Option<Preset>) -> Scenery {
    preset.map_or_else(Scenery::gas_giant, Scenery::of)
}

/// The settings of a part, if it is there.
fn read<R: Holds<Plain> + Watched, Plain>(
    part: &Option<Gd<R>>,
    watch: &mut Watch,
) -> Option<Plain> {
    let part = part.as_ref()?.bind();
    watch.add(&*part);
    Some(part.read())
}

#[godot_api]
impl PlanetSettings {
    /// A fresh copy of "earthlike", "desert", "ice", "lava", "moon", "asteroid" or "gas_giant". Any
    /// other name is an error, and gives null. See [member generator_version].
    #[func]
    fn preset(name: GString, #[opt(default = 1)] generator_version: i64) -> Option<Gd<Self>> {
        let call = Call("PlanetSettings.preset");
        let (preset, generator) = (call.named(&name, kinds())?, call.generator(generator_version)?);
        Some(Self::of_preset(generator, preset))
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
        named_biomes::shorten(self.generator().unwrap_or_default(), &self.biomes)
    }

    #[func(rename = _set_stored_biomes)]
    fn set_stored_biomes(&mut self, stored: VarArray) {
        let biomes = named_biomes::expand(
            self.generator().unwrap_or_default(),
            &stored,
            self.base().instance_id(),
        );
        if let Some(biomes) = Call("PlanetSettings").accept(biomes) {
            self.set_biomes(biomes);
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
            && let Some(generator) = Call("PlanetSettings").generator(self.generator_version)
        {
            self.fill(generator, preset, preset.map(Palette::of), scenery_of(preset));
            self.base_mut().notify_property_list_changed();
        }
    }
}

impl PlanetSettings {
    /// `None` is a gas giant.
    pub fn of_preset(generator: Generator, preset: Option<Preset>) -> Gd<Self> {
        let mut settings = Self::new_gd();
        settings.bind_mut().fill(generator, preset, preset.map(Palette::of), scenery_of(preset));
        settings
    }

    /// For a new planet node with no settings, which would have generator 1's "earthlike".
    pub fn give_newest(mut planet: Gd<Node>) {
        if planet.get("settings").is_nil() {
            planet.set(
                "settings",
                &Self::of_preset(Generator::NEWEST, Some(Preset::Earthlike)).to_variant(),
            );
        }
    }

    /// Those of a body of a generated system.
    pub fn of_look(generator: Generator, look: &Look) -> Gd<Self> {
        let mut palette = look.preset.map(|preset| Palette::of(preset).tinted(look.tint));
        if let Some((palette, caps)) = palette.as_mut().zip(look.polar_caps) {
            palette.polar_caps = caps as f32;
        }
        let mut settings = Self::new_gd();
        settings.bind_mut().fill(generator, look.preset, palette, look.scenery);
        settings.bind_mut().climate = Some(resource_of(look.climate));
        settings
    }

    fn fill(
        &mut self,
        generator: Generator,
        preset: Option<Preset>,
        palette: Option<Palette>,
        scenery: Scenery,
    ) {
        let (recipe, ecology) = match preset {
            Some(preset) => Ecology::for_generator(generator, preset, 0, 1.0),
            None => (Recipe::bare(0, 1.0), Ecology::NONE),
        };
        let biomes = recipe.biomes.iter().zip(&ecology.floras);
        self.generator_version = generator.number().into();
        self.layers = TerrainLayer::list_of(&recipe.layers);
        self.variation = presets::VARIATION;
        self.geology = recipe.geology.map(resource_of);
        self.climate = Some(resource_of(recipe.climate));
        self.biomes = biomes.map(|(biome, flora)| Some(Biome::from_plain(biome, flora))).collect();
        self.life = (!recipe.biomes.is_empty()).then(|| resource_of(ecology.rules));
        self.palette = palette.map(resource_of);
        self.atmosphere = scenery.air.map(resource_of);
        self.ocean = scenery.sea.map(resource_of);
        self.clouds = scenery.clouds.map(resource_of);
        self.rings = scenery.rings.map(resource_of);
        self.bands = scenery.bands.map(resource_of);
        self.watchers.notify();
    }

    fn generator(&self) -> Result<Generator, String> {
        Generator::from_number(self.generator_version).map_err(|cause| cause.to_string())
    }

    /// Its ground and its life. Their ranges are not checked yet.
    pub(super) fn world(
        &self,
        seed: i64,
        radius_m: f64,
        watch: &mut Watch,
    ) -> Result<(Generator, Recipe, Ecology), String> {
        let generator = self.generator()?;
        let layers = TerrainLayer::read_all(&self.layers, recipe::MAX_LAYERS, watch)?;
        let biomes =
            read_list(&self.biomes, ["biome", "biomes"], MAX_BIOMES, watch, Biome::to_plain)?;
        let (biomes, floras) = biomes.into_iter().unzip();
        let recipe = Recipe {
            seed,
            radius_m,
            layers,
            variation: self.variation,
            geology: read(&self.geology, watch),
            climate: read(&self.climate, watch).unwrap_or(Climate::EARTH),
            has_sea: self.ocean.is_some(),
            biomes,
        };
        let rules = read(&self.life, watch).unwrap_or(Rules::USUAL);
        Ok((generator, recipe, Ecology { rules, floras }))
    }

    pub(super) fn read_palette(&self, watch: &mut Watch) -> Result<Palette, String> {
        let palette = read(&self.palette, watch).unwrap_or(Palette::defaults());
        palette.check().map(|()| palette).map_err(|cause| format!("palette: {cause}"))
    }

    pub(super) fn scenery(&self, watch: &mut Watch) -> Result<Scenery, String> {
        let scenery = Scenery {
            air: read(&self.atmosphere, watch),
            sea: read(&self.ocean, watch),
            clouds: read(&self.clouds, watch),
            rings: read(&self.rings, watch),
            bands: read(&self.bands, watch),
        };
        scenery.check().map(|()| scenery)
    }

    pub(super) fn own_material(&self) -> Option<Gd<godot::classes::Material>> {
        self.material.clone()
    }

    pub fn check(&self, seed: i64, radius_m: f64) -> Result<(), String> {
        let watch = &mut Watch::default();
        let (generator, recipe, ecology) = self.world(seed, radius_m, watch)?;
        Field::for_generator(generator, &recipe).map_err(|cause| cause.to_string())?;
        ecology.check().map_err(|cause| cause.to_string())?;
        self.read_palette(watch).and(self.scenery(watch)).map(drop)
    }
}
