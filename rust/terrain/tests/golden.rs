//! Generator 1 gives the same ground for a seed, bit for bit, on every CPU.
//!
//! People build on generated ground. A change that alters these hashes alters their worlds.
//! Triangles are not hashed, so the mesher may improve.

use glam::DVec3;
use starloom_geology::{Geology, Heightmap};
use starloom_noise::Basis;
use starloom_settings::Shared;
use starloom_space::{Generator, Seed};
use starloom_terrain::{
    Chunk, ChunkKey, Field, Lattice, Layer, LayerKind, Preset, Recipe, SimdLevel, simd_levels,
};

const PRESETS: &[(&str, u64)] = &[
    ("earthlike heights", 0x973d_3f43_d205_2f6b),
    ("earthlike densities", 0xfb4c_0b4a_b22a_81ff),
    ("earthlike caves", 0x1fd4_3cb2_ad6c_9fa8),
    ("earthlike identity", 0x3366_150a_867d_0e18),
    ("earthlike climate", 0x9872_6556_094b_a901),
    ("earthlike rivers", 0x5743_0315_787a_2e3a),
    ("earthlike dry site", 0xb286_61f6_86e2_9dbb),
    ("desert heights", 0xd619_3b3b_660e_6c81),
    ("desert densities", 0xa445_e106_007f_dd03),
    ("desert caves", 0x626d_7626_f7a1_a5e6),
    ("desert identity", 0xce3a_3d40_0283_4fc4),
    ("desert climate", 0x7141_6724_db36_3547),
    ("desert dry site", 0xdb07_f213_fd6f_2282),
    ("ice heights", 0xad83_c948_deca_2a67),
    ("ice densities", 0xdd3c_6289_b8c1_5ea2),
    ("ice caves", 0x1560_a848_49f6_e2fa),
    ("ice identity", 0x258c_f855_cfcb_215a),
    ("ice climate", 0xec13_0b63_76ca_2d7d),
    ("ice dry site", 0x8c9b_6403_1c1b_bad7),
    ("lava heights", 0x07e4_8153_1bab_c091),
    ("lava densities", 0x9cd9_3a06_7689_a8fa),
    ("lava caves", 0x038f_d0a2_2f7d_d307),
    ("lava identity", 0x3035_93f6_b50d_c903),
    ("lava climate", 0x2730_843e_b676_c4c3),
    ("lava dry site", 0x1434_04c1_5a36_47d2),
    ("moon heights", 0x2b11_7cb0_7a63_63c7),
    ("moon densities", 0xb3c6_213b_3d42_6bd8),
    ("moon identity", 0x1815_34d7_585f_30d1),
    ("moon climate", 0x2493_97a7_75f9_5ee1),
    ("moon dry site", 0xfe3c_9349_1b05_59ef),
    ("asteroid heights", 0x03ab_e3de_7382_4538),
    ("asteroid densities", 0x73a8_04ff_f079_ad0a),
    ("asteroid identity", 0x75dd_b9a7_48ab_ec0e),
    ("asteroid climate", 0xec85_d3d9_3e38_96c6),
    ("asteroid dry site", 0x7cfb_b008_fbe1_70ef),
];

const LAYERS: &[(&str, u64)] = &[
    ("Fractal everywhere", 0x6715_af00_aa55_9d7b),
    ("Ridged everywhere", 0xcd59_2497_7d32_0ea1),
    ("Warped everywhere", 0xd32b_4528_455a_97e8),
    ("Terraced everywhere", 0x0686_e723_ba8c_3d3b),
    ("Overhang everywhere", 0xbf26_3abc_47b0_7b55),
    ("Craters everywhere", 0x71fb_dfdf_4571_72ea),
    ("Arches everywhere", 0xdbf7_220c_d4ea_ce11),
    ("Tectonic everywhere", 0xc25c_dbd3_310a_b4a2),
    ("Heightmap everywhere", 0xa6f5_0f7e_8a98_9805),
    ("Caves everywhere", 0x8cd3_3bf2_4905_cbdb),
    ("Fractal in biomes", 0x1dea_a200_88a6_867b),
    ("Ridged in biomes", 0x9015_8091_625b_8925),
    ("Warped in biomes", 0x3514_3271_4244_e5f2),
    ("Terraced in biomes", 0x9de3_20f0_7f21_0e66),
    ("Overhang in biomes", 0x6577_975b_52b8_9776),
    ("Craters in biomes", 0x9bc5_69ea_11ab_4b43),
    ("Arches in biomes", 0x0b5d_7400_8f0f_50b2),
    ("Tectonic in biomes", 0x556a_a55b_22ed_3fd4),
    ("Heightmap in biomes", 0x28f3_3d90_48a4_705b),
    ("Caves in biomes", 0xd8c3_456c_3238_4719),
];

/// Players pass such texts to each other as seeds.
const TEXTS: [(&str, i64); 7] = [
    ("starloom", -7906679648741066011),
    (" Új  Föld ", -3790356301300950166),
    ("世界", 1445073711437180355),
    ("", 0),
    ("1.5", 4513008225366410363),
    ("99999999999999999999", -8937382675966758896),
    ("−1 200", -1200),
];

/// Seeds and radii: a small planet, and one as large as Earth.
const PLANETS: [(i64, f64); 2] = [(1, 1000.0), (-77, 6.371e6)];

const KINDS: [LayerKind; 10] = [
    LayerKind::Fractal,
    LayerKind::Ridged,
    LayerKind::Warped,
    LayerKind::Terraced,
    LayerKind::Overhang,
    LayerKind::Craters,
    LayerKind::Arches,
    LayerKind::Tectonic,
    LayerKind::Heightmap,
    LayerKind::Caves,
];

/// Gives the bits of one thing that users rely on.
type Aspect = fn(&Lattice) -> Vec<u64>;

const ASPECTS: [(&str, Aspect); 7] = [
    ("heights", heights),
    ("densities", densities),
    ("caves", caves),
    ("identity", identity),
    ("climate", climate_and_biomes),
    ("rivers", rivers),
    ("dry site", dry_site),
];

fn bits(numbers: impl IntoIterator<Item = impl Into<f64>>) -> Vec<u64> {
    numbers.into_iter().map(|number| number.into().to_bits()).collect()
}

fn directions(count: u64) -> Vec<DVec3> {
    (0..count).map(|index| Seed::new(5).child(index).direction()).collect()
}

fn heights(lattice: &Lattice) -> Vec<u64> {
    let field = lattice.field();
    let with_overhangs = directions(16).into_iter().map(|up| field.surface_radius_m(up));
    bits(field.elevations(directions(999)).into_iter().chain(with_overhangs))
}

/// At sea level, and just under and over the ground, where overhangs and arches are.
fn densities(lattice: &Lattice) -> Vec<u64> {
    let (field, ups) = (lattice.field(), directions(400));
    let column = |(up, height_m): (&DVec3, f64)| {
        [0.0, height_m - 6.0, height_m + 2.0, height_m + 15.0].map(|m| up * (field.radius_m() + m))
    };
    let points = ups.iter().zip(field.elevations(ups.clone())).flat_map(column);
    bits(field.densities_at(points))
}

/// The way into one cave, and the densities in and around its tunnel. Empty with no cave.
fn caves(lattice: &Lattice) -> Vec<u64> {
    let cave = lattice.nearest_cave(lattice.field().dry_site());
    let way = Vec::from_iter(cave.iter().flat_map(|cave| cave.way()));
    let offsets = directions(6);
    let around = way.iter().flat_map(|point| offsets.iter().map(move |to| point + to * 4.0));
    let densities = lattice.densities_at(&Vec::from_iter(around));
    [bits(way.iter().flat_map(DVec3::to_array)), bits(densities)].concat()
}

/// A save finds its planet by this.
fn identity(lattice: &Lattice) -> Vec<u64> {
    let identity = lattice.identity();
    vec![identity.seed as u64, identity.radius_m.to_bits(), identity.ground]
}

fn climate_and_biomes(lattice: &Lattice) -> Vec<u64> {
    let (field, ups, mut all) = (lattice.field(), directions(400), Vec::new());
    for ((_, land), &up) in field.lands_towards(&ups).into_iter().zip(&ups) {
        all.extend(bits([land.celsius, land.rain_mm, land.openness]));
        all.extend(bits(field.wind(up).to_array()));
        for (index, share) in land.biomes.iter() {
            all.push(Seed::new(0).named(&field.recipe().biomes[index].name).bits());
            all.extend(bits([index as f32, share]));
        }
    }
    all
}

/// Their courses, and the banks of rivers and lakes. Empty with neither.
fn rivers(lattice: &Lattice) -> Vec<u64> {
    let (field, mut all) = (lattice.field(), Vec::new());
    for river in field.rivers() {
        all.extend(bits(river.points.iter().flat_map(DVec3::to_array).chain(river.widths_m)));
    }
    if field.recipe().geology.is_some() {
        let lands = field.lands_towards(&directions(2000));
        let shores = lands.into_iter().filter_map(|(_, land)| land.shore);
        all.extend(bits(shores.flat_map(|shore| [shore.level_m, shore.distance_m])));
    }
    all
}

fn dry_site(lattice: &Lattice) -> Vec<u64> {
    let up = lattice.field().dry_site();
    bits(up.to_array().into_iter().chain([lattice.surface_radius_m(up)]))
}

fn lattice(recipe: &Recipe, level: SimdLevel) -> Lattice {
    let field = Field::with_level(recipe, level).unwrap();
    assert_eq!(field.generator(), Generator::V1);
    Lattice::new(field, 1.0).unwrap()
}

/// `None` if the planets have nothing of these aspects.
fn hash(planets: &[Lattice], aspects: &[Aspect]) -> Option<u64> {
    let all = planets.iter().flat_map(|planet| aspects.iter().flat_map(|aspect| aspect(planet)));
    let all = Vec::from_iter(all);
    (!all.is_empty()).then(|| all.into_iter().fold(Seed::new(0), Seed::child).bits())
}

fn assert_golden(hashes: &[(String, u64)], golden: &[(&str, u64)], context: &str) {
    let changed = hashes.iter().filter(|(name, hash)| !golden.contains(&(name, *hash)));
    let changed = String::from_iter(changed.map(|(name, hash)| format!("\n{name}: {hash:#018x}")));
    assert!(changed.is_empty(), "with {context}, these are not golden:{changed}");
    assert_eq!(hashes.len(), golden.len(), "with {context}, something is no longer generated");
}

fn preset_hashes(preset: Preset, planets: &[Lattice]) -> Vec<(String, u64)> {
    let named = |(name, aspect): (&str, Aspect)| {
        Some((format!("{} {name}", preset.name()), hash(planets, &[aspect])?))
    };
    ASPECTS.into_iter().filter_map(named).collect()
}

#[test]
fn every_instruction_set_gives_the_golden_presets() {
    use Preset::*;
    for (name, level) in simd_levels() {
        let hashes = [Earthlike, Desert, Ice, Lava, Moon, Asteroid].map(|preset| {
            let planet = |(seed, radius_m)| lattice(&preset.recipe(seed, radius_m), level);
            preset_hashes(preset, &PLANETS.map(planet))
        });
        assert_golden(&hashes.concat(), PRESETS, name);
    }
}

/// Generator 2 has no rules of its own yet. It leaves this test when it gets some.
#[test]
fn generators_1_and_2_give_the_golden_ground_when_asked_for_by_name() {
    for generator in [Generator::V1, Generator::V2] {
        for preset in [Preset::Earthlike, Preset::Moon] {
            let planets = PLANETS.map(|(seed, radius_m)| {
                let recipe = preset.recipe_for(generator, seed, radius_m);
                let field = Field::for_generator(generator, &recipe).unwrap();
                assert_eq!(field.generator(), generator);
                Lattice::new(field, 1.0).unwrap()
            });
            let golden = PRESETS.iter().copied().filter(|it| it.0.starts_with(preset.name()));
            let hashes = preset_hashes(preset, &planets);
            assert_golden(&hashes, &Vec::from_iter(golden), &format!("{generator:?}"));
        }
        assert_eq!(TEXTS.map(|(text, _)| (text, Seed::number_for(generator, text))), TEXTS);
    }
}

/// One layer with the default settings, and one with every setting changed.
fn layers_of(kind: LayerKind, basis: Basis) -> Vec<Layer> {
    let pixels = (0..32 * 16).map(|index| Seed::new(9).child(index).signed() as f32).collect();
    let heightmap = Some(Shared::new(Heightmap::new(32, pixels).unwrap()));
    let usual = Layer { kind, basis, heightmap: heightmap.clone(), ..Layer::default() };
    let unusual = Layer {
        kind,
        basis,
        heightmap,
        seed: 11,
        frequency: 7.0,
        amplitude: 0.015,
        widen_until_radius_m: 20_000.0,
        rise_until_radius_m: 9000.0,
        octaves: 5,
        lacunarity: 2.3,
        persistence: 0.4,
        bias: 0.2,
        min_height: -0.3,
        masked_by_first: true,
        mask_start: -0.4,
        mask_end: 0.1,
        coverage: 0.7,
        warp_strength: 1.1,
        terrace_steps: 7.0,
        terrace_sharpness: 0.4,
        crater_density: 0.8,
        crater_size_exponent: 2.6,
        crater_rim_height: 0.5,
        crater_floor: 0.4,
        crater_smoothness: 0.6,
        heightmap_scale: -1.5,
        cave_spacing_m: 300.0,
        cave_width_m: 8.0,
        cave_length_m: 260.0,
        cave_chambers: 0.7,
    };
    vec![usual, unusual]
}

/// Hills with `layers` on top: everywhere, or in every second biome.
fn layered(layers: &[Layer], is_in_biomes: bool, (seed, radius_m): (i64, f64)) -> Recipe {
    let hills = vec![Layer { seed: 3, ..Layer::default() }];
    let mut recipe = Recipe { layers: hills, variation: 0.5, ..Recipe::bare(seed, radius_m) };
    if is_in_biomes {
        recipe.geology = Some(Geology { cell_count: 2000, ..Geology::EARTH });
        recipe.biomes = Preset::Earthlike.recipe(seed, radius_m).biomes;
        for (index, biome) in recipe.biomes.iter_mut().enumerate() {
            biome.layers = if index % 2 == 0 { layers.to_vec() } else { Vec::new() };
        }
        recipe.has_sea = true;
    } else {
        recipe.layers.extend_from_slice(layers);
    }
    recipe
}

#[test]
fn every_instruction_set_gives_the_golden_layers() {
    for (name, level) in simd_levels() {
        let mut hashes = Vec::new();
        for (is_in_biomes, place) in [(false, "everywhere"), (true, "in biomes")] {
            let planets = |layers: &[Layer]| {
                PLANETS.map(|planet| lattice(&layered(layers, is_in_biomes, planet), level))
            };
            let plain = hash(&planets(&[]), &[densities, caves]);
            for kind in KINDS {
                let bases = [Basis::Perlin, Basis::Simplex];
                let planets = bases.map(|basis| planets(&layers_of(kind, basis)));
                for pair in &planets {
                    assert_ne!(hash(pair, &[densities, caves]), plain, "{kind:?} adds nothing");
                }
                let all = hash(planets.as_flattened(), &[heights, densities, caves, identity]);
                hashes.push((format!("{kind:?} {place}"), all.unwrap()));
            }
        }
        assert_golden(&hashes, LAYERS, name);
    }
}

#[test]
fn texts_give_the_golden_seeds() {
    assert_eq!(TEXTS.map(|(text, _)| (text, Seed::number_of(text))), TEXTS);
}

#[test]
fn every_instruction_set_gives_the_same_triangles_on_the_golden_ground() {
    let triangles = |recipe: &Recipe, level| {
        let lattice = lattice(recipe, level);
        let up = lattice.field().dry_site();
        let ground = up * lattice.field().surface_radius_m(up);
        [(0, 0), (4, 0b10_0110)].map(|(level, seams)| {
            let key = ChunkKey::containing(&lattice, level, ground);
            let Chunk { mesh, uvs, .. } = Chunk::build(&lattice, key, seams);
            assert!(!mesh.indices.is_empty());
            let vectors = mesh.positions.iter().chain(&mesh.normals).flat_map(|it| it.to_array());
            (bits(vectors.chain(uvs.iter().flat_map(|uv| uv.to_array()))), mesh.indices)
        })
    };
    let levels = simd_levels();
    for preset in Preset::ALL {
        for recipe in PLANETS.map(|(seed, radius_m)| preset.recipe(seed, radius_m)) {
            let plainest = triangles(&recipe, levels[0].1);
            for &(name, level) in &levels[1..] {
                assert!(triangles(&recipe, level) == plainest, "{preset:?} differs with {name}");
            }
        }
    }
}
