//! The biomes of an Earth-like planet, after Whittaker's diagram of temperature against rain.

use glam::Vec3;
use starloom_geology::biomes::Habitat;
use starloom_texture::color::linear;

use crate::recipe::{Biome, Layer};

const COLD: f64 = -273.0;
const HOT: f64 = 1000.0;
const WET: f64 = 1e5;
/// Above this, no climate bears a forest.
const ALPINE_M: f64 = 3000.0;

fn biome(name: &str, celsius: [f64; 2], rain_mm: [f64; 2], colors: [u32; 3]) -> Biome {
    let [ground_color, dry_color, rock_color] = colors.map(linear);
    Biome {
        name: name.into(),
        habitat: Habitat { celsius, rain_mm, height_m: [-1e5, ALPINE_M] },
        ground_color,
        dry_color,
        rock_color,
        canopy_color: Vec3::ZERO,
        tree_cover: 0.0,
        layers: Vec::new(),
    }
}

pub(super) fn earthlike() -> Vec<Biome> {
    let high = |biome: Biome, from_m: f64| Biome {
        habitat: Habitat { height_m: [from_m, 1e5], ..biome.habitat },
        ..biome
    };
    let dunes = Layer { masked_by_first: false, coverage: 0.6, ..super::dunes() };
    vec![
        high(biome("ice", [COLD, -11.0], [0.0, WET], [0xdfe6ee, 0xd0dae4, 0x56585e]), -1e5),
        biome("tundra", [-11.0, -4.0], [0.0, WET], [0x66654a, 0x7a6e55, 0x66625e]),
        high(biome("alpine", [-11.0, HOT], [0.0, WET], [0x696848, 0x807460, 0x6c6762]), ALPINE_M),
        biome("taiga", [-4.0, 5.0], [260.0, WET], [0x48552e, 0x64603a, 0x63605c]),
        biome("steppe", [-4.0, 18.0], [0.0, 260.0], [0x94865e, 0xa8946e, 0x7c6c5c]),
        biome("grassland", [5.0, 18.0], [260.0, 560.0], [0x667038, 0x8c864e, 0x70685e]),
        biome("temperate_forest", [5.0, 18.0], [560.0, WET], [0x4c6028, 0x6a7036, 0x66615a]),
        Biome {
            layers: vec![dunes],
            ..biome("desert", [18.0, HOT], [0.0, 260.0], [0xc9a674, 0xb88a5a, 0x8c6246])
        },
        biome("shrubland", [18.0, HOT], [260.0, 560.0], [0x948652, 0xa88658, 0x84664c]),
        biome("savanna", [18.0, HOT], [560.0, 1350.0], [0x747838, 0x988a4c, 0x7a624e]),
        biome("rainforest", [18.0, HOT], [1350.0, WET], [0x3e5a24, 0x52602c, 0x5c564c]),
    ]
}
