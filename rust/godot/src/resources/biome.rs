//! The resource for one kind of country.

use godot::prelude::*;
use starloom_geology::biomes::Habitat;
use starloom_life::{Flora, MAX_PLANTS};
use starloom_settings::godot_settings;
use starloom_terrain::recipe::{self, MAX_BIOME_LAYERS};

use super::layer::TerrainLayer;
use super::plant::Plant;
use super::read_list;
use crate::properties::{Holds, Watch, resource_of};

/// A kind of country, in [member PlanetSettings.biomes]: where it lies, its ground, and its life.
///
/// Biomes blend at their borders, and mix evenly where their ranges overlap. A climate that none
/// covers goes to the nearest.
#[godot_settings(resource)]
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct Biome {
    /// What [method OctreePlanet.get_climate] calls it.
    #[export]
    #[var(get = get_biome_name, set = set_biome_name)]
    #[init(val = GString::from(&recipe::Biome::defaults().name))]
    name: GString,

    #[settings]
    habitat: Habitat,
    #[settings]
    ground: recipe::Biome,

    /// Added to the planet's own, as far as this biome holds. At most 4.
    #[setting]
    layers: Array<Option<Gd<TerrainLayer>>>,

    /// Its trees, bushes and rocks. At most 32.
    #[setting(group = "Life")]
    plants: Array<Option<Gd<Plant>>>,

    #[settings]
    flora: Flora,

    base: Base<Resource>,
}

#[godot_api]
impl Biome {
    #[func]
    fn get_biome_name(&self) -> GString {
        self.name.clone()
    }

    #[func]
    fn set_biome_name(&mut self, name: GString) {
        self.name = name;
        self.watchers.notify();
    }
}

impl Biome {
    pub fn from_plain(plain: &recipe::Biome, flora: &Flora) -> Gd<Self> {
        let mut resource: Gd<Self> = resource_of(plain.habitat);
        // The inspector's list shows this name.
        resource.upcast_mut::<Resource>().set_name(&plain.name);
        let mut biome = resource.bind_mut();
        biome.write(plain);
        biome.write(flora);
        biome.name = GString::from(&plain.name);
        biome.layers = TerrainLayer::list_of(&plain.layers);
        biome.plants = flora.plants.iter().map(Plant::from_plain).map(Some).collect();
        drop(biome);
        resource
    }

    pub fn to_plain(&self, watch: &mut Watch) -> Result<(recipe::Biome, Flora), String> {
        let plants =
            read_list(&self.plants, ["plant", "plants"], MAX_PLANTS, watch, |it, _| it.to_plain())?;
        Holds::<recipe::Biome>::check_colors(self).map_err(|cause| cause.to_string())?;
        let layers = TerrainLayer::read_all(&self.layers, MAX_BIOME_LAYERS, watch)?;
        let mut plain = recipe::Biome {
            name: self.name.to_string(),
            habitat: self.read(),
            layers,
            ..self.read()
        };
        let flora = Flora { plants, ..self.read() };
        flora.dress(&mut plain);
        Ok((plain, flora))
    }
}
