//! What lives in the biomes of the bundled planets.

use starloom_space::Generator;
use starloom_terrain::{Preset, Recipe};

use crate::{Ecology, Flora, Form, Plant, Rules};

fn rock(form: Form, size_m: f64, color: u32) -> Plant {
    Plant {
        size_variation: 0.8,
        slope_deg: [0.0, 42.0],
        water_m: [-4.0, Plant::ANY_WATER_M],
        ..Plant::new(form, size_m, color, color)
    }
}

fn earthlike(biome: &str) -> Flora {
    let weighed = |weight: f64, plant: &Plant| Plant { weight, ..plant.clone() };
    let oak = Plant::new(Form::Oak, 16.0, 0x4c6a2a, 0x5a4e40);
    let mut beech = Plant::new(Form::Oak, 19.0, 0x5a782c, 0x6e685c);
    beech.shape.seed = 1;
    let birch = Plant::new(Form::Birch, 15.0, 0x688434, 0xc4c0b4);
    let spruce = Plant::new(Form::Spruce, 19.0, 0x465e36, 0x54463a);
    let pine = Plant::new(Form::Pine, 18.0, 0x50663c, 0x745640);
    let palm = Plant::new(Form::Palm, 13.0, 0x56722c, 0x80725c);
    let oasis = Plant { water_m: [1.0, 60.0], ..palm.clone() };
    let acacia = Plant::new(Form::Acacia, 8.0, 0x5c6c30, 0x52463a);
    let kapok = Plant::new(Form::Kapok, 27.0, 0x3e6426, 0x7c7666);
    let bush = Plant { size_variation: 0.4, ..Plant::new(Form::Bush, 1.5, 0x4e6a2c, 0x54483a) };
    let shrub = Plant { size_variation: 0.4, ..Plant::new(Form::Shrub, 0.8, 0x7e8060, 0x76664e) };
    let fern = Plant::new(Form::Fern, 0.75, 0x567c2e, 0x54483a);
    let cactus = Plant { size_variation: 0.4, ..Plant::new(Form::Cactus, 3.6, 0x66764c, 0x66764c) };
    let [boulder, slab] = [Form::Boulder, Form::Slab].map(|form| rock(form, 0.45, 0x7c7870));
    let [red, ledge] = [Form::Boulder, Form::Slab].map(|form| rock(form, 0.4, 0x9c7858));

    let flora = |covers, [grass_cover, grass_height_m, birds]: [f64; 3], plants| Flora {
        plants,
        covers,
        grass_cover,
        grass_height_m,
        birds,
    };
    match biome {
        "tundra" => flora([0.0, 0.1, 0.3], [0.45, 0.16, 0.3], vec![shrub, boulder, slab]),
        "alpine" => flora([0.0, 0.02, 0.5], [0.4, 0.14, 0.2], vec![shrub, boulder, slab]),
        "taiga" => flora(
            [0.75, 0.2, 0.15],
            [0.8, 0.28, 0.6],
            vec![weighed(5.0, &spruce), weighed(2.0, &pine), birch, fern, bush, boulder],
        ),
        "steppe" => flora([0.0, 0.22, 0.1], [0.4, 0.3, 0.3], vec![shrub, boulder, slab]),
        "grassland" => flora([0.04, 0.03, 0.03], [1.0, 0.5, 0.8], vec![oak, birch, bush, boulder]),
        "temperate_forest" => flora(
            [0.62, 0.42, 0.1],
            [1.0, 0.36, 1.0],
            [(3.0, &oak), (3.0, &beech), (2.0, &birch), (1.0, &spruce), (3.0, &fern)]
                .map(|(weight, plant)| weighed(weight, plant))
                .into_iter()
                .chain([bush, boulder])
                .collect(),
        ),
        "desert" => flora(
            [0.0, 0.03, 0.08],
            [0.0, 0.3, 0.0],
            vec![weighed(7.0, &shrub), cactus, red, ledge],
        ),
        "shrubland" => flora(
            [0.02, 0.25, 0.1],
            [0.35, 0.35, 0.4],
            vec![acacia, weighed(2.0, &oasis), weighed(20.0, &shrub), cactus, red, ledge],
        ),
        "savanna" => flora(
            [0.07, 0.05, 0.03],
            [1.0, 0.7, 0.9],
            vec![acacia, weighed(2.0, &oasis), bush, shrub, red],
        ),
        "rainforest" => flora(
            [0.95, 0.8, 0.04],
            [0.7, 0.4, 1.0],
            vec![kapok, beech, palm, Plant { size_m: 1.2, ..weighed(2.0, &fern) }, bush, boulder],
        ),
        _ => Flora::BARE,
    }
}

impl Ecology {
    /// A preset's ground, with its woods, and what lives on it.
    pub fn of(preset: Preset, seed: i64, radius_m: f64) -> (Recipe, Self) {
        Self::for_generator(Generator::V1, preset, seed, radius_m)
    }

    /// As [`Self::of`], as a generator has this preset.
    pub fn for_generator(
        generator: Generator,
        preset: Preset,
        seed: i64,
        radius_m: f64,
    ) -> (Recipe, Self) {
        let mut recipe = preset.recipe_for(generator, seed, radius_m);
        let floras: Vec<Flora> = recipe.biomes.iter().map(|biome| earthlike(&biome.name)).collect();
        floras.iter().zip(&mut recipe.biomes).for_each(|(flora, biome)| flora.dress(biome));
        (recipe, Self { rules: Rules::USUAL, floras })
    }
}
