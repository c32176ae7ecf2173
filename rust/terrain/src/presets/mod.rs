//! The bundled kinds of planet.

mod biomes;

use starloom_geology::{Climate, Geology};
use starloom_noise::Basis;
use starloom_space::Generator;
use strum::{IntoStaticStr, VariantArray};

use crate::recipe::{Layer, LayerKind, RADIUS_M, Recipe};

/// A ready recipe, for a planet of any radius.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Preset {
    Earthlike,
    Desert,
    Ice,
    Lava,
    Moon,
    Asteroid,
}

/// How far the seed changes a preset's sizes.
pub const VARIATION: f64 = 0.25;
const ALWAYS: f64 = RADIUS_M.max;

impl Preset {
    /// In the order of the variants.
    pub const ALL: [Self; 6] = *Self::VARIANTS.first_chunk().unwrap();

    /// In lower case. [`Self::named`] reads it.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Ignores letter case and surrounding spaces.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|preset| preset.name().eq_ignore_ascii_case(name.trim()))
    }

    /// Only the earthlike one has plates, biomes and a sea of water.
    pub fn recipe(self, seed: i64, radius_m: f64) -> Recipe {
        self.recipe_for(Generator::V1, seed, radius_m)
    }

    /// As [`Self::recipe`], as a generator has this preset. So far all have the same.
    pub fn recipe_for(self, _generator: Generator, seed: i64, radius_m: f64) -> Recipe {
        Recipe {
            layers: self.layers(),
            variation: VARIATION,
            geology: (self == Self::Earthlike).then_some(Geology::EARTH),
            climate: self.climate(),
            has_sea: self == Self::Earthlike,
            biomes: if self == Self::Earthlike { biomes::earthlike() } else { Vec::new() },
            ..Recipe::bare(seed, radius_m)
        }
    }

    /// Earth's, with the starlight, greenhouse and rain of this kind.
    pub fn climate(self) -> Climate {
        let (starlight, greenhouse, rainfall) = match self {
            Self::Earthlike => return Climate::EARTH,
            Self::Desert => (1.8, 25.0, 0.1),
            Self::Ice => (0.45, 15.0, 1.0),
            Self::Lava => (40.0, 100.0, 0.0),
            Self::Moon | Self::Asteroid => (1.0, 0.0, 0.0),
        };
        Climate { starlight, greenhouse, rainfall, ..Climate::EARTH }
    }

    /// As they are before the seed varies them.
    pub fn layers(self) -> Vec<Layer> {
        match self {
            Self::Earthlike => vec![
                Layer { kind: LayerKind::Tectonic, amplitude: 0.066, ..Layer::default() },
                Layer {
                    amplitude: 0.05,
                    persistence: 0.5,
                    mask_start: 0.07,
                    mask_end: 0.6,
                    coverage: 1.0,
                    ..mountains()
                },
                // It breaks the crests into peaks and saddles.
                Layer {
                    kind: LayerKind::Fractal,
                    seed: 2,
                    frequency: 5.0,
                    amplitude: 0.022,
                    octaves: 2,
                    mask_start: 0.15,
                    mask_end: 0.6,
                    coverage: 1.0,
                    ..mountains()
                },
                Layer { masked_by_first: true, mask_start: -0.03, mask_end: 0.1, ..hills() },
                crags(0.12),
                caves(0.8),
            ],
            Self::Desert => vec![
                continents(0.45),
                Layer { mask_start: 0.6, mask_end: 1.0, coverage: 0.45, ..mountains() },
                mesas(),
                dunes(),
                Layer { amplitude: 0.003, ..hills() },
                arches(),
                caves(0.6),
            ],
            Self::Ice => vec![
                continents(0.05),
                Layer { amplitude: 0.07, coverage: 0.6, ..mountains() },
                Layer {
                    amplitude: 0.012,
                    terrace_steps: 3.0,
                    mask_start: 0.0,
                    mask_end: 0.1,
                    ..mesas()
                },
                Layer { persistence: 0.42, ..hills() },
                caves(0.5),
            ],
            Self::Lava => vec![
                Layer {
                    frequency: 2.4,
                    warp_strength: 0.6,
                    persistence: 0.52,
                    amplitude: 0.016,
                    ..continents(0.12)
                },
                Layer {
                    amplitude: 0.055,
                    coverage: 0.5,
                    mask_start: 0.1,
                    mask_end: 0.6,
                    ..mountains()
                },
                Layer { amplitude: 0.005, ..hills() },
                Layer {
                    crater_density: 0.12,
                    octaves: 4,
                    frequency: 4.0,
                    widen_until_radius_m: 90_000.0,
                    amplitude: 0.02,
                    ..craters()
                },
                crags(0.15),
                caves(0.6),
            ],
            Self::Moon => vec![
                Layer { amplitude: 0.02, persistence: 0.5, min_height: -0.12, ..continents(0.12) },
                Layer { masked_by_first: true, mask_start: -0.45, mask_end: 0.1, ..craters() },
                Layer { amplitude: 0.003, persistence: 0.46, ..hills() },
            ],
            Self::Asteroid => vec![
                Layer {
                    frequency: 0.65,
                    amplitude: 0.42,
                    rise_until_radius_m: 120_000.0,
                    persistence: 0.33,
                    warp_strength: 0.3,
                    ..continents(0.0)
                },
                Layer { frequency: 0.8, amplitude: 0.14, crater_density: 1.0, ..craters() },
                Layer { amplitude: 0.007, persistence: 0.5, ..hills() },
            ],
        }
    }
}

/// Land and sea floor, as wide as the planet allows. `bias` sets how much is land.
fn continents(bias: f64) -> Layer {
    Layer {
        kind: LayerKind::Warped,
        basis: Basis::Simplex,
        frequency: 1.25,
        amplitude: 0.026,
        widen_until_radius_m: ALWAYS,
        rise_until_radius_m: 45_000.0,
        octaves: 10,
        lacunarity: 2.1,
        persistence: 0.54,
        warp_strength: 0.4,
        bias,
        ..Layer::default()
    }
}

/// Ranges that rise inland.
fn mountains() -> Layer {
    Layer {
        kind: LayerKind::Ridged,
        frequency: 3.6,
        amplitude: 0.075,
        widen_until_radius_m: 50_000.0,
        rise_until_radius_m: 62_000.0,
        octaves: 12,
        lacunarity: 2.13,
        persistence: 0.43,
        masked_by_first: true,
        mask_start: -0.04,
        mask_end: 0.22,
        coverage: 0.42,
        ..Layer::default()
    }
}

/// Everything from a hill down to a hummock.
fn hills() -> Layer {
    Layer {
        frequency: 7.0,
        amplitude: 0.006,
        widen_until_radius_m: 22_000.0,
        rise_until_radius_m: 22_000.0,
        octaves: 10,
        lacunarity: 2.17,
        persistence: 0.47,
        ..Layer::default()
    }
}

/// Scattered outcrops, above `mask_start` of the first layer.
fn crags(mask_start: f64) -> Layer {
    Layer {
        kind: LayerKind::Overhang,
        frequency: 14.0,
        amplitude: 0.04,
        widen_until_radius_m: 500.0,
        rise_until_radius_m: 500.0,
        octaves: 4,
        persistence: 0.42,
        min_height: 0.0,
        bias: -0.1,
        masked_by_first: true,
        mask_start,
        mask_end: mask_start + 0.15,
        coverage: 0.08,
        ..Layer::default()
    }
}

fn arches() -> Layer {
    Layer {
        kind: LayerKind::Arches,
        frequency: 4.0,
        amplitude: 0.026,
        widen_until_radius_m: 1200.0,
        rise_until_radius_m: 1200.0,
        masked_by_first: true,
        mask_start: 0.4,
        mask_end: 0.5,
        coverage: 0.15,
        ..Layer::default()
    }
}

fn caves(coverage: f64) -> Layer {
    Layer { kind: LayerKind::Caves, coverage, ..Layer::default() }
}

fn mesas() -> Layer {
    Layer {
        kind: LayerKind::Terraced,
        frequency: 3.5,
        amplitude: 0.055,
        widen_until_radius_m: 16_000.0,
        rise_until_radius_m: 12_000.0,
        octaves: 9,
        min_height: 0.0,
        terrace_sharpness: 0.8,
        masked_by_first: true,
        mask_start: 0.25,
        mask_end: 0.5,
        coverage: 0.7,
        ..Layer::default()
    }
}

/// Sand seas in the basins: the mask runs downhill.
fn dunes() -> Layer {
    Layer {
        kind: LayerKind::Ridged,
        seed: 1,
        frequency: 11.0,
        amplitude: 0.014,
        widen_until_radius_m: 3000.0,
        rise_until_radius_m: 3000.0,
        octaves: 3,
        lacunarity: 2.6,
        persistence: 0.22,
        masked_by_first: true,
        mask_start: 0.35,
        mask_end: 0.15,
        ..Layer::default()
    }
}

fn craters() -> Layer {
    Layer {
        kind: LayerKind::Craters,
        frequency: 1.3,
        amplitude: 0.06,
        widen_until_radius_m: ALWAYS,
        rise_until_radius_m: 150_000.0,
        octaves: 20,
        crater_density: 0.85,
        ..Layer::default()
    }
}
