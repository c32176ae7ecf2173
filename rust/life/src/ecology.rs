//! What a user asks of life: plain settings, and the limits that they must keep.

use glam::Vec3;
use starloom_settings::{Change, Limit, OutOfRange, Settings, Touches};
use starloom_terrain::{Biome, RecipeError};
use starloom_texture::color::linear;

use crate::{Form, Shape, Stratum};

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

/// One species of a biome. Rocks count as plants.
#[derive(Clone, Debug, PartialEq, Settings)]
#[settings(touches = Life, check = check_ranges)]
pub struct Plant {
    #[setting(internal, default = Shape::defaults(), nested)]
    pub shape: Shape,
    /// How tall it is: at most 30 spacings for a tree, 10 for a bush and 3 for a rock.
    #[setting(name = size, default = 16.0, range = 0.02..=120, exponential, unit = "m")]
    pub size_m: f64,
    /// With 0 all are alike. With 1 they have from a quarter of [member size] to four times it.
    #[setting(default = 0.25, range = 0..=1)]
    pub size_variation: f64,
    /// How common it is beside its biome's other trees, bushes or rocks.
    #[setting(default = 1.0, range = 0..=1e6, slider = 0..=10)]
    pub weight: f64,
    /// Whether its trunk or its stone is solid. Bushes, shrubs and ferns never are.
    #[setting(default = true)]
    pub collides: bool,
    /// This and the next two are the least and the most at which it grows.
    #[setting(name = min_slope, group = "Rules", help = "The gentlest that it grows on.",
        default = 0.0, range = 0..=90, step = 0.1, unit = "°")]
    #[setting(name = max_slope, at_least = min_slope, help = "The steepest that it grows on.",
        default = 34.0, range = 0..=90, step = 0.1, unit = "°")]
    pub slope_deg: [f64; 2],
    /// As on Earth.
    #[setting(name = min_height, help = "As [member Biome.min_height].",
        default = -1e5, range = -1e5..=1e5, slider = -1000..=9000, step = 1, unit = "m")]
    #[setting(name = max_height, at_least = min_height, help = "Above sea level.",
        default = 1e5, range = -1e5..=1e5, slider = -1000..=9000, step = 1, unit = "m")]
    pub height_m: [f64; 2],
    /// To the nearest water's edge; negative in it.
    #[setting(name = min_water_distance,
        help = "To a river, a lake, or the top of a beach. Below 0 it may stand in them.",
        default = 1.0, range = -1e5..=1e5, slider = -20..=200, step = 0.1, unit = "m")]
    #[setting(name = max_water_distance, at_least = min_water_distance, help = "The most is no limit.",
        default = Self::ANY_WATER_M, range = -1e5..=1e5, slider = -20..=200, step = 0.1, unit = "m")]
    pub water_m: [f64; 2],
}

impl Plant {
    /// A greatest distance to water from here on is no limit.
    pub const ANY_WATER_M: f64 = 1e5;

    /// With the usual rules: it collides, and grows on dry slopes of up to 34°.
    pub fn new(form: Form, size_m: f64, color: u32, bark_color: u32) -> Self {
        Self {
            shape: Shape { form, seed: 0, color, bark_color, own: None },
            size_m,
            ..Self::defaults()
        }
    }

    fn check(&self, rules: &Rules) -> Result<(), OutOfRange> {
        let stratum = self.shape.form.stratum() as usize;
        let (name, spacings) = MAX_SIZES[stratum];
        self.check_ranges()?;
        Limit::new(name, 0.02, spacings * rules.spacings_m[stratum]).check(self.size_m).map(drop)
    }

    pub(crate) fn size_at(&self, signed_unit: f64) -> f64 {
        self.size_m * libm::exp2(2.0 * self.size_variation * signed_unit)
    }
}

/// What lives in one biome.
#[derive(Clone, Debug, PartialEq, Settings)]
#[settings(touches = Life, check = check_ranges)]
pub struct Flora {
    #[setting(internal, default = Vec::new(), nested)]
    pub plants: Vec<Plant>,
    /// For each stratum, the share of its places that are taken.
    #[setting(name = tree_cover, default = 0.5, range = 0..=1,
        help = "The share of places for trees that have one. A few stand scattered, and many close up into woods with clearings.")]
    #[setting(name = bush_cover, default = 0.2, range = 0..=1,
        help = "The same for bushes, which gather under trees.")]
    #[setting(name = rock_cover, default = 0.1, range = 0..=1, help = "The same for rocks.")]
    pub covers: [f64; 3],
    /// The share of [member PlanetLife.grass_density] that grows here.
    #[setting(default = 0.0, range = 0..=1, touches = Looks)]
    pub grass_cover: f64,
    /// How tall its grass is.
    #[setting(name = grass_height, default = 0.4, range = 0.02..=3, unit = "m", touches = Looks)]
    pub grass_height_m: f64,
    /// The chance that a flock comes here when there is room for one.
    #[setting(default = 0.0, range = 0..=1, touches = Looks)]
    pub birds: f64,
}

impl Flora {
    /// No plants, grass or birds. Its covers take effect once plants are added.
    pub const BARE: Self = Self::defaults();

    fn check(&self, rules: &Rules) -> Result<(), RecipeError> {
        self.check_ranges()?;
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
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Life, check = check_ranges)]
pub struct Rules {
    /// No two of a stratum are nearer, at full size.
    #[setting(name = tree_spacing, group = "Spacing", help = "No two trees stand closer.",
        default = 4.5, range = 1..=100, slider = 1..=20, step = 0.1, unit = "m")]
    #[setting(name = bush_spacing, help = "No two bushes, ferns or cacti stand closer.",
        default = 1.8, range = 0.5..=100, slider = 0.5..=20, step = 0.1, unit = "m")]
    #[setting(name = rock_spacing, help = "No two rocks lie closer.",
        default = 3.5, range = 0.5..=100, slider = 0.5..=20, step = 0.1, unit = "m")]
    pub spacings_m: [f64; 3],
    /// Blades to the square metre, underfoot.
    #[setting(default = 180.0, range = 0..=1000, step = 1, unit = "/m²", touches = Looks)]
    pub grass_density: f64,
    /// How far each is drawn, at full size.
    #[setting(name = tree_distance, group = "Distance",
        help = "Beyond this, woods are a colour of the ground. At most 800 spacings.",
        default = 1500.0, range = 0..=8e4, slider = 0..=3600, step = 1, unit = "m", touches = Looks)]
    #[setting(name = bush_distance, help = "How far bushes are drawn: at most 800 spacings.",
        default = 160.0, range = 0..=8e4, slider = 0..=1000, step = 1, unit = "m", touches = Looks)]
    #[setting(name = rock_distance, help = "How far rocks are drawn: at most 800 spacings.",
        default = 240.0, range = 0..=8e4, slider = 0..=1000, step = 1, unit = "m", touches = Looks)]
    pub distances_m: [f64; 3],
    /// Grass thins out from 6 m on, and ends here.
    #[setting(name = grass_distance, default = 40.0, range = 0..=100, step = 1, unit = "m", touches = Looks)]
    pub grass_distance_m: f64,
    /// Trees are meshes this far, and impostors beyond; bushes 0.4 and rocks 0.6 times as far. It counts
    /// up to 60 spacings.
    #[setting(name = mesh_distance, default = 50.0, range = 0..=300, step = 1, unit = "m", touches = Looks)]
    pub mesh_distance_m: f64,
    /// The most flocks around each viewer.
    #[setting(group = "Birds", default = 3, range = 0..=8, touches = Looks)]
    pub flock_count: i64,
    /// Birds in a flock.
    #[setting(default = 24, range = 1..=64, touches = Looks)]
    pub flock_size: i64,
}

impl Rules {
    /// Trees out to 1.5 km, grass out to 40 m, and three flocks.
    pub const USUAL: Self = Self::defaults();

    fn check(&self) -> Result<(), OutOfRange> {
        let Self { spacings_m, distances_m, .. } = *self;
        let most = spacings_m.map(|spacing_m| MAX_SPACINGS * spacing_m);
        self.check_ranges()?;
        Limit::check_all([
            ("tree_distance (at most 800 spacings)", distances_m[0], 0.0, most[0]),
            ("bush_distance (at most 800 spacings)", distances_m[1], 0.0, most[1]),
            ("rock_distance (at most 800 spacings)", distances_m[2], 0.0, most[2]),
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

impl Touches for Ecology {
    const MOST: Change = Change::Life;

    fn change_from(&self, Self { rules, floras }: &Self) -> Option<Change> {
        self.rules.change_from(rules).max(self.floras.change_from(floras))
    }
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
