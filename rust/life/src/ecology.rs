//! What a user asks of life: plain settings, and the limits that they must keep.

use glam::Vec3;
use starloom_settings::{Limit, OutOfRange, Shared};
use starloom_terrain::{Biome, RecipeError};
use starloom_texture::color::linear;

use crate::models::Model;

/// In one biome.
pub const MAX_PLANTS: usize = 32;
/// Of one stratum, on one planet.
const MAX_SHAPES: usize = 96;
/// A stratum is drawn out to at most this many of its spacings: about 600,000 plants.
const MAX_SPACINGS: f64 = 800.0;
/// A collider asks for every plant that may reach it.
const MAX_SIZES: [(&str, f64); 3] = [
    ("size (at most 30 tree spacings)", 30.0),
    ("size (at most 10 bush spacings)", 10.0),
    ("size (at most 3 rock spacings)", 3.0),
];
/// A crown shades itself, so a wood is this much darker than its leaves.
const CANOPY_SHADE: f32 = 0.3;

/// Plants of one stratum keep their distance from each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stratum {
    Trees,
    Bushes,
    Rocks,
}

impl Stratum {
    /// In the order of every array that has an entry for each.
    pub const ALL: [Self; 3] = [Self::Trees, Self::Bushes, Self::Rocks];
}

/// Which generator makes a plant's mesh. It also decides the stratum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Oak,
    Birch,
    Spruce,
    Pine,
    Palm,
    Acacia,
    Kapok,
    Bush,
    Shrub,
    Fern,
    Cactus,
    Boulder,
    Slab,
}

impl Form {
    /// Scenes store places in this list, so new ones go at the end.
    pub const ALL: [Self; 13] = {
        use Form::*;
        [Oak, Birch, Spruce, Pine, Palm, Acacia, Kapok, Bush, Shrub, Fern, Cactus, Boulder, Slab]
    };

    /// The plants that it keeps its distance from, and is drawn with.
    pub fn stratum(self) -> Stratum {
        match self {
            Self::Bush | Self::Shrub | Self::Fern | Self::Cactus => Stratum::Bushes,
            Self::Boulder | Self::Slab => Stratum::Rocks,
            _ => Stratum::Trees,
        }
    }
}

/// What a plant looks like, at any size. Colours are sRGB, as `0xRRGGBB`.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub form: Form,
    pub seed: i64,
    /// Of its leaves, or its stone.
    pub color: u32,
    pub bark_color: u32,
    /// The user's, in place of the generated one.
    pub own: Option<Shared<Model>>,
}

/// One species of a biome. Rocks count as plants.
#[derive(Clone, Debug, PartialEq)]
pub struct Plant {
    pub shape: Shape,
    /// How often it is chosen, against the others of its stratum in the biome.
    pub weight: f64,
    /// Its usual height, at full size.
    pub size_m: f64,
    /// From 0, all alike, to 1, from a quarter of the size to four times it.
    pub size_variation: f64,
    /// This and the next two are the least and the most at which it grows.
    pub slope_deg: [f64; 2],
    /// As on Earth.
    pub height_m: [f64; 2],
    /// To the nearest water's edge; negative in it.
    pub water_m: [f64; 2],
    pub collides: bool,
}

impl Plant {
    /// A greatest distance to water from here on is no limit.
    pub const ANY_WATER_M: f64 = 1e5;

    /// With the usual rules: it collides, and grows on dry slopes of up to 34°.
    pub fn new(form: Form, size_m: f64, color: u32, bark_color: u32) -> Self {
        Self {
            shape: Shape { form, seed: 0, color, bark_color, own: None },
            weight: 1.0,
            size_m,
            size_variation: 0.25,
            slope_deg: [0.0, 34.0],
            height_m: [-1e5, 1e5],
            water_m: [1.0, Self::ANY_WATER_M],
            collides: true,
        }
    }

    fn check(&self, rules: &Rules) -> Result<(), OutOfRange> {
        let stratum = self.shape.form.stratum() as usize;
        let (name, spacings) = MAX_SIZES[stratum];
        let Self { slope_deg, height_m, water_m, .. } = *self;
        Limit::check_all([
            ("weight", self.weight, 0.0, 1e6),
            ("size", self.size_m, 0.02, 120.0),
            (name, self.size_m, 0.02, spacings * rules.spacings_m[stratum]),
            ("size_variation", self.size_variation, 0.0, 1.0),
            ("min_slope", slope_deg[0], 0.0, 90.0),
            ("max_slope", slope_deg[1], slope_deg[0], 90.0),
            ("min_height", height_m[0], -1e5, 1e5),
            ("max_height", height_m[1], height_m[0], 1e5),
            ("min_water_distance", water_m[0], -Self::ANY_WATER_M, Self::ANY_WATER_M),
            ("max_water_distance", water_m[1], water_m[0], Self::ANY_WATER_M),
        ])
    }

    pub(crate) fn size_at(&self, signed_unit: f64) -> f64 {
        self.size_m * libm::exp2(2.0 * self.size_variation * signed_unit)
    }
}

/// What lives in one biome.
#[derive(Clone, Debug, PartialEq)]
pub struct Flora {
    pub plants: Vec<Plant>,
    /// For each stratum, the share of its places that are taken.
    pub covers: [f64; 3],
    /// The share of [`Rules::grass_density`] that grows here.
    pub grass_cover: f64,
    pub grass_height_m: f64,
    /// The chance that a flock comes here.
    pub birds: f64,
}

impl Flora {
    /// No plants, grass or birds. Its covers take effect once plants are added.
    pub const BARE: Self = Self {
        plants: Vec::new(),
        covers: [0.5, 0.2, 0.1],
        grass_cover: 0.0,
        grass_height_m: 0.4,
        birds: 0.0,
    };

    fn check(&self, rules: &Rules) -> Result<(), RecipeError> {
        Limit::check_all([
            ("tree_cover", self.covers[0], 0.0, 1.0),
            ("bush_cover", self.covers[1], 0.0, 1.0),
            ("rock_cover", self.covers[2], 0.0, 1.0),
            ("grass_cover", self.grass_cover, 0.0, 1.0),
            ("grass_height", self.grass_height_m, 0.02, 3.0),
            ("birds", self.birds, 0.0, 1.0),
        ])?;
        RecipeError::check_count("plants", self.plants.len(), MAX_PLANTS)?;
        self.plants.iter().enumerate().try_for_each(|(index, plant)| {
            plant.check(rules).map_err(|cause| RecipeError::within(format!("plant {index}"), cause))
        })
    }

    /// Each plant's weight within `stratum`; 0 for those of another.
    pub(crate) fn weights(&self, stratum: Stratum) -> impl Iterator<Item = f64> {
        let is_in = move |plant: &Plant| f64::from(plant.shape.form.stratum() == stratum);
        self.plants.iter().map(move |plant| plant.weight * is_in(plant))
    }

    /// Tells the ground what these woods look like from the air.
    pub fn dress(&self, biome: &mut Biome) {
        let (mut color, mut total) = (Vec3::ZERO, 0.0);
        for (plant, weight) in self.plants.iter().zip(self.weights(Stratum::Trees)) {
            color += linear(plant.shape.color) * weight as f32;
            total += weight as f32;
        }
        (biome.canopy_color, biome.tree_cover) = match total > 0.0 && color.is_finite() {
            true => (CANOPY_SHADE * color / total, self.covers[0]),
            false => (Vec3::ZERO, 0.0),
        };
    }
}

/// What holds in all biomes. Arrays have an entry for each stratum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    /// No two of a stratum are nearer, at full size.
    pub spacings_m: [f64; 3],
    /// How far each is drawn, at full size.
    pub distances_m: [f64; 3],
    /// Trees are meshes this far, and pictures beyond. Smaller things change sooner.
    pub mesh_distance_m: f64,
    /// Blades to the square metre, underfoot.
    pub grass_density: f64,
    pub grass_distance_m: f64,
    /// The most that are around the viewer at once.
    pub flock_count: i64,
    /// Birds in each.
    pub flock_size: i64,
}

impl Rules {
    /// Trees out to 1.5 km, grass out to 40 m, and three flocks.
    pub const USUAL: Self = Self {
        spacings_m: [4.5, 1.8, 3.5],
        distances_m: [1500.0, 160.0, 240.0],
        mesh_distance_m: 50.0,
        grass_density: 180.0,
        grass_distance_m: 40.0,
        flock_count: 3,
        flock_size: 24,
    };

    fn check(&self) -> Result<(), OutOfRange> {
        let Self { spacings_m, distances_m, .. } = *self;
        let most = spacings_m.map(|spacing_m| MAX_SPACINGS * spacing_m);
        Limit::check_all([
            ("tree_spacing", spacings_m[0], 1.0, 100.0),
            ("bush_spacing", spacings_m[1], 0.5, 100.0),
            ("rock_spacing", spacings_m[2], 0.5, 100.0),
            ("tree_distance (at most 800 spacings)", distances_m[0], 0.0, most[0]),
            ("bush_distance (at most 800 spacings)", distances_m[1], 0.0, most[1]),
            ("rock_distance (at most 800 spacings)", distances_m[2], 0.0, most[2]),
            ("mesh_distance", self.mesh_distance_m, 0.0, 300.0),
            ("grass_density", self.grass_density, 0.0, 1000.0),
            ("grass_distance", self.grass_distance_m, 0.0, 100.0),
            ("flock_count", self.flock_count as f64, 0.0, 8.0),
            ("flock_size", self.flock_size as f64, 1.0, 64.0),
        ])
    }
}

/// Everything that decides a planet's life, beside its ground.
#[derive(Clone, Debug, PartialEq)]
pub struct Ecology {
    pub rules: Rules,
    /// One for each of the recipe's biomes.
    pub floras: Vec<Flora>,
}

impl Ecology {
    /// For a planet with no biomes, where nothing lives.
    pub const NONE: Self = Self { rules: Rules::USUAL, floras: Vec::new() };

    /// Each once, in the order in which they are first used.
    pub(crate) fn shapes(&self, stratum: Stratum) -> Vec<Shape> {
        let mut shapes = Vec::new();
        for Plant { shape, .. } in self.floras.iter().flat_map(|flora| &flora.plants) {
            if shape.form.stratum() == stratum && !shapes.contains(shape) {
                shapes.push(shape.clone());
            }
        }
        shapes
    }

    /// The error names the first setting that is out of range, with its biome and its plant.
    pub fn check(&self) -> Result<(), RecipeError> {
        self.rules.check().map_err(|cause| RecipeError::within("life", cause))?;
        for (index, flora) in self.floras.iter().enumerate() {
            flora
                .check(&self.rules)
                .map_err(|cause| RecipeError::within(format!("biome {index}"), cause))?;
        }
        let names = ["different trees", "different bushes", "different rocks"];
        Stratum::ALL.into_iter().zip(names).try_for_each(|(stratum, name)| {
            RecipeError::check_count(name, self.shapes(stratum).len(), MAX_SHAPES)
        })
    }
}
