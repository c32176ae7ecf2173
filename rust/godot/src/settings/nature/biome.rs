//! The resource for one kind of country.

use glam::Vec3;
use godot::prelude::*;
use starloom_geology::biomes::Habitat;
use starloom_life::{Flora, MAX_PLANTS};
use starloom_terrain::recipe::{self, MAX_BIOME_LAYERS};
use starloom_texture::color::linear;

use super::Plant;
use crate::arguments::check_rgb;
use crate::convert::to_color;
use crate::settings::watched::{Stamp, Watched};
use crate::settings::{TerrainLayer, read_list};

/// A kind of country, in [member PlanetSettings.biomes]: where it lies, its ground, and its life.
///
/// Biomes blend at their borders, and mix evenly where their ranges overlap. A climate that none
/// covers goes to the nearest.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct Biome {
    /// What [method OctreePlanet.get_climate] calls it.
    #[export]
    #[var(get = get_biome_name, set = set_biome_name)]
    name: Watched<GString>,
    /// The year's mean. From -273.15 to 1,000.
    #[export_group(name = "Habitat")]
    #[export(range = (-40.0, 50.0, 0.1, or_less, or_greater, suffix = "°C"))]
    min_temperature: Watched<f64>,
    /// From [member min_temperature] to 1,000.
    #[export(range = (-40.0, 50.0, 0.1, or_less, or_greater, suffix = "°C"))]
    max_temperature: Watched<f64>,
    /// In a year. Banks of rivers count as up to 700 mm wetter. From 0 to 100,000.
    #[export(range = (0.0, 4000.0, 1.0, or_greater, suffix = "mm"))]
    min_rainfall: Watched<f64>,
    /// From [member min_rainfall] to 100,000.
    #[export(range = (0.0, 4000.0, 1.0, or_greater, suffix = "mm"))]
    max_rainfall: Watched<f64>,
    /// Above sea level. On a planet under 60 km, heights count as if it were enlarged to that
    /// radius. From -100 km to 100 km.
    #[export(range = (-1000.0, 9000.0, 1.0, or_less, or_greater, suffix = "m"))]
    min_height: Watched<f64>,
    /// From [member min_height] to 100 km.
    #[export(range = (-1000.0, 9000.0, 1.0, or_less, or_greater, suffix = "m"))]
    max_height: Watched<f64>,
    /// Level ground, and its grass.
    #[export_group(name = "Ground")]
    #[export(color_no_alpha)]
    ground_color: Watched<Color>,
    /// The drier patches.
    #[export(color_no_alpha)]
    dry_color: Watched<Color>,
    /// Cliffs.
    #[export(color_no_alpha)]
    rock_color: Watched<Color>,
    /// Added to the planet's own, as far as this biome holds. At most 4.
    #[export]
    layers: Watched<Array<Option<Gd<TerrainLayer>>>>,
    /// Its trees, bushes and rocks. At most 32.
    #[export_group(name = "Life")]
    #[export]
    plants: Watched<Array<Option<Gd<Plant>>>>,
    /// The share of places for trees that have one. A few stand scattered, and many close up into
    /// woods with clearings. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    tree_cover: Watched<f64>,
    /// The same for bushes, which gather under trees. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    bush_cover: Watched<f64>,
    /// The same for rocks. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    rock_cover: Watched<f64>,
    /// The share of [member PlanetLife.grass_density] that grows here. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    grass_cover: Watched<f64>,
    /// From 0.02 to 3.
    #[export(range = (0.02, 3.0, 0.01, suffix = "m"))]
    grass_height: Watched<f64>,
    /// The chance that a flock comes here when there is room for one. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    birds: Watched<f64>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for Biome {
    fn init(base: Base<Resource>) -> Self {
        let plain = recipe::Biome {
            name: "biome".into(),
            habitat: Habitat::ANYWHERE,
            ground_color: linear(0x4c6028),
            dry_color: linear(0x8c864e),
            rock_color: linear(0x66615a),
            canopy_color: Vec3::ZERO,
            tree_cover: 0.0,
            layers: Vec::new(),
        };
        Self::new(base, &plain, &Flora::BARE)
    }
}

#[godot_api]
impl Biome {
    #[func]
    fn get_biome_name(&self) -> GString {
        self.name.clone()
    }

    #[func]
    fn set_biome_name(&mut self, name: GString) {
        self.name = name.into();
    }
}

impl Biome {
    fn new(base: Base<Resource>, plain: &recipe::Biome, flora: &Flora) -> Self {
        let Habitat { celsius, rain_mm, height_m } = plain.habitat;
        let color = |linear: Vec3| to_color(linear.as_dvec3());
        Self {
            name: GString::from(&plain.name).into(),
            min_temperature: celsius[0].into(),
            max_temperature: celsius[1].into(),
            min_rainfall: rain_mm[0].into(),
            max_rainfall: rain_mm[1].into(),
            min_height: height_m[0].into(),
            max_height: height_m[1].into(),
            ground_color: color(plain.ground_color).into(),
            dry_color: color(plain.dry_color).into(),
            rock_color: color(plain.rock_color).into(),
            layers: Watched::from(
                plain.layers.iter().map(TerrainLayer::from_layer).map(Some).collect::<Array<_>>(),
            ),
            plants: Watched::from(
                flora.plants.iter().map(Plant::from_plain).map(Some).collect::<Array<_>>(),
            ),
            tree_cover: flora.covers[0].into(),
            bush_cover: flora.covers[1].into(),
            rock_cover: flora.covers[2].into(),
            grass_cover: flora.grass_cover.into(),
            grass_height: flora.grass_height_m.into(),
            birds: flora.birds.into(),
            base,
        }
    }

    pub fn from_plain(plain: &recipe::Biome, flora: &Flora) -> Gd<Self> {
        let mut biome = Gd::from_init_fn(|base| Self::new(base, plain, flora));
        // The inspector's list shows this one.
        biome.upcast_mut::<Resource>().set_name(&plain.name);
        biome
    }

    pub fn to_plain(&self, stamp: &mut Stamp) -> Result<(recipe::Biome, Flora), String> {
        let flora = Flora {
            plants: read_list(&self.plants, ["plant", "plants"], MAX_PLANTS, stamp, |plant, _| {
                plant.to_plain()
            })?,
            covers: [*self.tree_cover, *self.bush_cover, *self.rock_cover],
            grass_cover: *self.grass_cover,
            grass_height_m: *self.grass_height,
            birds: *self.birds,
        };
        let mut plain = recipe::Biome {
            name: self.name.to_string(),
            habitat: Habitat {
                celsius: [*self.min_temperature, *self.max_temperature],
                rain_mm: [*self.min_rainfall, *self.max_rainfall],
                height_m: [*self.min_height, *self.max_height],
            },
            ground_color: linear(check_rgb("ground_color", *self.ground_color)?),
            dry_color: linear(check_rgb("dry_color", *self.dry_color)?),
            rock_color: linear(check_rgb("rock_color", *self.rock_color)?),
            canopy_color: Vec3::ZERO,
            tree_cover: 0.0,
            layers: TerrainLayer::read_all(&self.layers, MAX_BIOME_LAYERS, stamp)?,
        };
        flora.dress(&mut plain);
        Ok((plain, flora))
    }
}
