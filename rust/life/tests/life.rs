//! Where plants, grass and birds are, against brute force and closed forms.

use std::collections::{HashMap, HashSet};
use std::f64::consts::PI;
use std::sync::Arc;
use std::time::Duration;

use glam::{DVec3, Vec3};
use starloom_geology::biomes::Habitat;
use starloom_life::alias::Alias;
use starloom_life::flock::Flocks;
use starloom_life::garden::{Eye, Layer, PlantTiles, Step, View};
use starloom_life::instances::{Instances, STRIDE};
use starloom_life::models::impostor::Frame;
use starloom_life::spacing::Spacing;
use starloom_life::spots::dry_spots;
use starloom_life::{Ecology, Flora, Form, Item, Life, Plant, Rules, Stratum, grass, models};
use starloom_space::{Generator, Seed};
use starloom_terrain::colliders::Solids;
use starloom_terrain::{Biome, Chunk, ChunkKey, Field, Lattice, Preset, Recipe, simd_levels};

const EVERYWHERE: [DVec3; 2] = [DVec3::splat(-1e4), DVec3::splat(1e4)];

fn life_of((recipe, ecology): (Recipe, Ecology), voxel_m: f64) -> Life {
    Life::new(Arc::new(Lattice::new(Field::new(&recipe).unwrap(), voxel_m).unwrap()), ecology)
        .unwrap()
}

fn earthlike(seed: i64, radius_m: f64) -> Life {
    life_of(Ecology::of(Preset::Earthlike, seed, radius_m), 1.0)
}

/// One biome all over `ground`.
fn planted(ground: Recipe, flora: Flora) -> Life {
    let mut biome =
        Biome { habitat: Habitat::ANYWHERE, ..Preset::Earthlike.recipe(0, 1.0).biomes.remove(0) };
    flora.dress(&mut biome);
    life_of(
        (
            Recipe { biomes: vec![biome], ..ground },
            Ecology { rules: Rules::USUAL, floras: vec![flora] },
        ),
        1.0,
    )
}

fn oak() -> Plant {
    Plant::new(Form::Oak, 16.0, 0x406020, 0x504030)
}

fn wood(plants: Vec<Plant>) -> Flora {
    Flora { plants, covers: [1.0; 3], ..Flora::BARE }
}

fn start_of(life: &Life) -> DVec3 {
    life.field().dry_site() * life.field().surface_radius_m(life.field().dry_site())
}

fn positions(instances: &Instances) -> impl Iterator<Item = DVec3> {
    let position = |row: &[f32]| instances.origin + Vec3::new(row[3], row[7], row[11]).as_dvec3();
    instances.buffer.chunks(STRIDE).map(position)
}

/// From a point to the nearest triangle of a chunk, along the vertical.
fn gap_m(chunk: &Chunk, point: DVec3) -> f64 {
    let gap = |triangle: &[u32]| {
        let corner =
            |i: usize| chunk.origin + chunk.mesh.positions[triangle[i] as usize].as_dvec3() - point;
        let ([a, b, c], up) = ([0, 1, 2].map(corner), point.normalize());
        let sides = DVec3::new(b.cross(c).dot(up), c.cross(a).dot(up), a.cross(b).dot(up));
        let shares = sides / sides.element_sum();
        (shares.min_element() > -1e-3)
            .then(|| (a * shares.x + b * shares.y + c * shares.z).length())
    };
    chunk.mesh.indices.chunks(3).filter_map(gap).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_alias_table_gives_each_weight_exactly_its_share() {
    for seed in (0..200).map(Seed::new) {
        let weight = |i: u64| (10.0 * seed.child(i).signed()).max(0.0).powi(3);
        let weights: Vec<f64> = (0..1 + seed.bits() % 32).map(weight).collect();
        let total: f64 = weights.iter().sum();
        let Some(alias) = Alias::new(&weights) else {
            assert_eq!(total, 0.0);
            continue;
        };
        let mut shares = vec![0.0; weights.len()];
        (0..50_000).for_each(|i| shares[alias.pick(f64::from(i) / 5e4)] += 1.0 / 5e4);
        for (share, weight) in shares.iter().zip(&weights) {
            assert!((share - weight / total).abs() < 7e-4 && (*weight > 0.0 || *share == 0.0));
        }
    }
}

#[test]
fn places_keep_their_spacing_fill_the_sphere_evenly_and_ignore_tiles() {
    for seed in 0..12 {
        let (radius_m, spacing_m) = (25.0 + 3.0 * seed as f64, 1.5 + 0.2 * seed as f64);
        let spacing = Spacing { seed: Seed::new(seed), radius_m, spacing_m };
        let all = spacing.within(EVERYWHERE);
        for (index, place) in all.iter().enumerate() {
            assert!(
                all[..index].iter().all(|other| other.point.distance(place.point) >= spacing_m)
            );
        }
        // Matérn's process, when saturated, has one point to each disk of the spacing's radius.
        let disks = 4.0 * radius_m * radius_m / (spacing_m * spacing_m);
        assert!((all.len() as f64 / disks - 1.05).abs() < 0.1, "{} in {disks}", all.len());
        let capped = all.iter().filter(|place| place.point.y.abs() > 0.75 * radius_m).count();
        assert!((capped as f64 / all.len() as f64 - 0.25).abs() < 0.03);

        let corner =
            |i: i32| DVec3::new((i % 4).into(), (i / 4 % 4).into(), (i / 16).into()) * 31.0 - 61.0;
        let tiled: Vec<_> =
            (0..64).flat_map(|i| spacing.within([corner(i), corner(i) + 31.0])).collect();
        assert!(tiled.len() == all.len() && tiled.iter().all(|place| all.contains(place)));
    }
}

#[test]
fn species_come_in_the_shares_of_their_weights() {
    for seed in 0..6 {
        let weights = [5.0, 0.0, 2.0, 1.0];
        let life = planted(
            Recipe::bare(seed, 500.0),
            wood(weights.map(|weight| Plant { weight, ..oak() }).into()),
        );
        let trees = life.items(Stratum::Trees, EVERYWHERE);
        assert!(trees.len() > 45_000, "{}", trees.len());
        for (index, weight) in weights.iter().enumerate() {
            let share = trees.iter().filter(|tree| usize::from(tree.plant) == index).count() as f64;
            assert!((share / trees.len() as f64 - weight / 8.0).abs() < 0.01);
        }
    }
}

#[test]
fn rules_for_slope_height_and_water_hold() {
    let steep = Plant { slope_deg: [20.0, 40.0], ..oak() };
    let high = Plant { height_m: [1000.0, 2000.0], ..oak() };
    let thirsty = Plant { water_m: [2.0, 10.0], ..oak() };
    for seed in 0..4 {
        let life = planted(
            Preset::Earthlike.recipe(seed, 700.0),
            wood(vec![steep.clone(), high.clone(), thirsty.clone()]),
        );
        let (field, mut counts) = (life.field(), [0; 3]);
        for Item { position, plant, .. } in life.items(Stratum::Trees, EVERYWHERE) {
            let (up, elevation_m) = (position.normalize(), position.length() - 700.0);
            assert!(elevation_m > 0.0 && field.fresh_water_m(up).is_none());
            assert!(field.density(position).abs() < 0.03);
            counts[usize::from(plant)] += 1;
            let is_wet = |step: i32| {
                let (sin, cos) = (PI * f64::from(step) / 8.0).sin_cos();
                let (a, b) = up.any_orthonormal_pair();
                let at = (position + (a * cos + b * sin) * f64::from(step / 16) * 2.0).normalize();
                field.fresh_water_m(at).is_some() || field.elevations([at])[0] < 1.6
            };
            counts[2] -= i32::from(plant == 2 && !(0..160).any(is_wet)) * 5;
            let slope_deg = field.normal(position, 0.5).angle_between(up).to_degrees();
            assert!(plant != 0 || (19.9..40.1).contains(&slope_deg), "{slope_deg}");
            assert!(plant != 1 || (1000.0..2000.0).contains(&(elevation_m * 6e4 / 700.0)));
        }
        // The way to the sea is judged from the slope, so a fifth of those by water may miss it.
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}

#[test]
fn plants_stand_on_the_drawn_ground_whatever_the_voxel_size() {
    for (seed, radius_m) in [(1, 6.371e6), (2, 1000.0), (3, 30_000.0)] {
        let life = earthlike(seed, radius_m);
        let coarse = life_of(Ecology::of(Preset::Earthlike, seed, radius_m), 4.0);
        let (mut chunks, mut gaps_m) = (HashMap::new(), Vec::new());
        for stratum in Stratum::ALL {
            let items = life.items_around(stratum, start_of(&life), 70.0);
            assert_eq!(items, coarse.items_around(stratum, start_of(&life), 70.0));
            for item in items {
                assert!(item.position.distance(start_of(&life)) > 2.9);
                let key = ChunkKey::containing(life.lattice(), 0, item.position);
                let chunk =
                    chunks.entry(key).or_insert_with(|| Chunk::build(life.lattice(), key, 0));
                gaps_m.push(gap_m(chunk, item.position));
            }
        }
        gaps_m.sort_by(f64::total_cmp);
        assert!(gaps_m.len() > 50 && gaps_m[gaps_m.len() * 9 / 10] < 0.1, "{gaps_m:?}");
    }
}

#[test]
fn grass_lies_on_the_triangles_in_proportion_to_their_area() {
    let life = planted(Recipe::bare(1, 600.0), Flora { grass_cover: 1.0, ..Flora::BARE });
    // Triangles differ in size and shape between these places.
    for up in
        [DVec3::X, DVec3::new(1.0, 0.3, 1.0).normalize(), DVec3::new(1.0, 0.6, 0.9).normalize()]
    {
        let middle = (up * 600.0 / 8.0).floor().as_i64vec3();
        let tiles = (0..125).map(|i| middle + glam::I64Vec3::new(i % 5, i / 5 % 5, i / 25) - 2);
        let tufts: Vec<DVec3> = tiles
            .flat_map(|tile| positions(&life.grass(life.lattice(), tile)).collect::<Vec<_>>())
            .collect();
        let near = tufts.iter().filter(|tuft| tuft.distance(up * 600.0) < 12.0).count();
        let density = (near * grass::BLADES) as f64 / (PI * 144.0);
        assert!((density / Rules::USUAL.grass_density - 1.0).abs() < 0.02, "{density}");
    }

    let life = earthlike(1, 6.371e6);
    let tufts = life.grass(life.lattice(), (start_of(&life) / 8.0).floor().as_i64vec3());
    let chunk =
        Chunk::build(life.lattice(), ChunkKey::containing(life.lattice(), 0, start_of(&life)), 0);
    assert!(tufts.count() > 20 && positions(&tufts).all(|tuft| gap_m(&chunk, tuft) < 0.005));
}

#[test]
fn a_garden_gives_the_same_tiles_on_every_visit_and_lets_them_go() {
    let life = Arc::new(earthlike(4, 1000.0));
    let (mut garden, mut shown) = (PlantTiles::new(Arc::clone(&life)), HashMap::new());
    let mut visit = |position: DVec3, slice_ms: u64| {
        let (view, mut is_done) = (
            View { eyes: vec![Eye { position, cell_m: 1.0 }], detail: 0.5, ..View::default() },
            false,
        );
        while !is_done {
            let steps;
            (steps, is_done) = garden.tend(&view, Duration::from_millis(slice_ms));
            for step in steps {
                match step {
                    Step::Add(key, instances) => assert!(shown.insert(key, instances).is_none()),
                    Step::Remove(key) => assert!(shown.remove(&key).is_some()),
                    _ => {}
                }
            }
        }
        shown.clone()
    };
    let first = visit(start_of(&life), 1);
    assert!(
        [Layer::Grass, Layer::Of(Stratum::Trees)]
            .iter()
            .all(|layer| first.keys().any(|key| key.0 == *layer))
    );
    assert_ne!(visit(start_of(&life) + 60.0, 1000), first);
    assert!(visit(9.0 * start_of(&life), 0).is_empty());
    assert_eq!(visit(start_of(&life), 1000), first);
}

#[test]
fn every_layer_grows_on_a_small_planet_with_the_default_voxel() {
    for radius_m in [24.0, 50.0, 96.0, 120.0] {
        let life = planted(
            Recipe::bare(1, radius_m),
            Flora { grass_cover: 1.0, ..wood(vec![oak(), Plant::new(Form::Fern, 1.0, 0, 0)]) },
        );
        let eye = Eye { position: DVec3::X * radius_m, cell_m: life.lattice().cell_m(0) };
        let (steps, _) = PlantTiles::new(Arc::new(life))
            .tend(&View { eyes: vec![eye], detail: 0.5, ..View::default() }, Duration::MAX);
        for layer in [Layer::Grass, Layer::Of(Stratum::Trees), Layer::Of(Stratum::Bushes)] {
            assert!(
                steps.iter().any(|step| matches!(step, Step::Add(key, _) if key.0 == layer)),
                "{radius_m}"
            );
        }
    }
}

#[test]
fn trunks_and_rocks_are_closed_to_a_ray_from_outside() {
    let rock = Plant { size_variation: 0.0, ..Plant::new(Form::Boulder, 1.0, 0x808080, 0) };
    let ghost = Plant { collides: false, ..oak() };
    let life = planted(Recipe::bare(1, 900.0), wood(vec![oak(), ghost]));
    let stony = planted(Recipe::bare(1, 900.0), wood(vec![rock]));
    for (life, stratum) in [(life, Stratum::Trees), (stony, Stratum::Rocks)] {
        let items = life.items_around(stratum, DVec3::X * 900.0, 30.0);
        assert!(items.len() > 20);
        for item in items {
            let (heart, mut corners) = (item.position + 0.4 * item.axis.as_dvec3(), Vec::new());
            life.add_within(life.lattice(), heart - 1.5, 3.0, &mut corners);
            let way = item.axis.any_orthonormal_vector();
            // Godot's faces are clockwise from the front.
            let faces_out = |triangle: &[Vec3]| {
                let [a, b, c] = [0, 1, 2].map(|i| triangle[i] - 1.5);
                [(a, b), (b, c), (c, a)].iter().all(|(from, to)| from.cross(*to).dot(way) <= 0.0)
                    && a.cross(b).dot(c) < 0.0
            };
            assert_eq!(corners.chunks(3).any(faces_out), life.plant(&item).collides);
        }
    }
}

#[test]
fn birds_flock_above_the_ground_and_only_where_the_biome_has_them() {
    for seed in 0..6 {
        let ground = Recipe { has_sea: false, ..Preset::Earthlike.recipe(seed, 3000.0) };
        let life = planted(ground, Flora { birds: f64::from(seed > 0), ..Flora::BARE });
        let (mut flocks, mut order) = (Flocks::default(), Vec::new());
        for step in 0..1200 {
            flocks.step(&life, start_of(&life), 0.05);
            for flock in flocks.flocks.iter().filter(|_| step % 40 == 39) {
                let (birds, count) = (&flock.birds, flock.birds.len() as f64);
                assert!(birds.iter().all(|bird| bird.position.length()
                    > 3000.0 + life.field().elevations([bird.position.normalize()])[0]));
                let middle = birds.iter().map(|bird| bird.position).sum::<DVec3>() / count;
                let nearest_m = |at: DVec3| {
                    birds
                        .iter()
                        .map(|b| b.position.distance(at))
                        .filter(|&m| m > 0.0)
                        .fold(99.0, f64::min)
                };
                assert!(middle.distance(start_of(&life)) < 400.0);
                assert!(
                    (1.2..6.0).contains(
                        &(birds.iter().map(|b| nearest_m(b.position)).sum::<f64>() / count)
                    )
                );
                order.push(
                    birds.iter().map(|bird| bird.velocity.normalize()).sum::<DVec3>().length()
                        / count,
                );
            }
        }
        assert_eq!(flocks.flocks.len(), if seed > 0 { 3 } else { 0 });
        assert!(order.iter().sum::<f64>() >= 0.85 * order.len() as f64, "they fly one way");
    }
}

#[test]
fn every_form_is_about_as_tall_as_it_says_and_has_a_picture() {
    for (form, seed) in Form::ALL.into_iter().flat_map(|form| [(form, 0), (form, 9)]) {
        let model = models::build(&starloom_life::Shape { form, seed, ..oak().shape });
        let top = model.vertices.iter().map(|vertex| vertex.position.y).fold(0.0, f32::max);
        assert!((0.8..1.3).contains(&top), "{form:?} is {top} tall");
        assert!(model.indices.len() <= 3 * 1200, "{form:?}");
        assert!(
            model.vertices.iter().all(|at| at.position.is_finite() && at.normal.is_normalized())
        );
        let [colors, _] = Frame::around(&model).bake(&model, 32);
        let cover = colors[..4 * 64 * 64].chunks(4).map(|texel| f64::from(texel[3])).sum::<f64>();
        assert!((0.08..0.8).contains(&(cover / 255.0 / 4096.0)), "{form:?} covers {cover}");
    }
}

#[test]
fn bad_settings_are_refused_by_name() {
    let refusal = |rules, plants| {
        Ecology { rules, floras: vec![wood(plants)] }.check().unwrap_err().to_string()
    };
    assert_eq!(
        refusal(Rules::USUAL, vec![oak(), Plant { slope_deg: [50.0, 20.0], ..oak() }]),
        "biome 0: plant 1: max_slope is 20, but must be from 50 to 90"
    );
    assert!(
        refusal(Rules::USUAL, vec![Plant::new(Form::Slab, 11.0, 0, 0)]).contains("3 rock spacings")
    );
    assert!(refusal(Rules::USUAL, vec![oak(); 33]).contains("33 plants"));
    assert!(
        refusal(Rules { spacings_m: [1.0; 3], ..Rules::USUAL }, Vec::new())
            .contains("tree_distance")
    );
}

/// People build among generated trees. A change that alters this hash alters their worlds.
#[test]
fn every_instruction_set_gives_the_golden_plants() {
    for (name, level) in simd_levels() {
        let mut hash = Seed::new(0);
        for (seed, radius_m) in [(1, 1000.0), (-77, 6.371e6)] {
            let (recipe, ecology) = Ecology::of(Preset::Earthlike, seed, radius_m);
            let lattice = Lattice::new(Field::with_level(&recipe, level).unwrap(), 1.0).unwrap();
            let life = Life::new(Arc::new(lattice), ecology).unwrap();
            let (start, up) = (start_of(&life), life.field().dry_site());
            let around = |stratum| {
                let mut items = life.items(stratum, [up * radius_m - 180.0, up * radius_m + 180.0]);
                items.retain(|item| item.position.reject_from(up).length() <= 150.0);
                // The remembered plots give the same ones, in another order.
                let plotted = life.items_around(stratum, start, 150.0);
                assert_eq!(plotted.len(), items.len());
                assert!(plotted.iter().all(|item| items.contains(item)));
                items
            };
            for item in Stratum::ALL.into_iter().flat_map(around) {
                let basis = item.basis().to_cols_array().map(f64::from);
                let numbers = item.position.to_array().into_iter().chain(basis);
                hash =
                    numbers.fold(hash.child(item.plant.into()), |hash, x| hash.child(x.to_bits()));
            }
        }
        assert_eq!(hash.bits(), 0xd1ff_de73_8a79_24d0, "{name}: {:#x}", hash.bits());
    }
}

/// Generator 2 has no rules of its own yet. It leaves this test when it gets some.
#[test]
fn generators_1_and_2_give_every_biome_its_golden_plants() {
    for generator in [Generator::V1, Generator::V2] {
        let (recipe, ecology) = Ecology::for_generator(generator, Preset::Earthlike, 4, 20_000.0);
        let lattice = Lattice::new(Field::for_generator(generator, &recipe).unwrap(), 1.0).unwrap();
        let hash = hash_of_plants(&Life::new(Arc::new(lattice), ecology).unwrap());
        assert_eq!(hash, 0xbbdd_8ae5_04a1_e7cb, "{generator:?}: {hash:#x}");
    }
}

/// Of what stands at each place, over all the biomes of a planet.
fn hash_of_plants(life: &Life) -> u64 {
    let mut hash = Seed::new(0);
    let (field, mut biomes) = (life.field(), HashSet::new());
    for up in (0..400).map(|index| Seed::new(8).child(index).direction()) {
        let ground = up * field.surface_radius_m(up);
        let mut items = Stratum::ALL.map(|it| life.items_around(it, ground, 25.0)).concat();
        items.sort_by_key(|item| item.seed.bits());
        for item in items {
            biomes.insert(item.biome);
            let shape = &life.plant(&item).shape;
            let kind = [item.biome.into(), item.plant.into(), shape.form as u64, shape.seed as u64];
            let look = [shape.color, shape.bark_color, item.size_m.to_bits()].map(u64::from);
            let place = item.position.to_array().map(f64::to_bits);
            let all = [&kind[..], &look, &place, &[item.seed.bits()]].concat();
            hash = all.into_iter().fold(hash, Seed::child);
        }
    }
    let planted = life.ecology().floras.iter().filter(|flora| !flora.plants.is_empty());
    assert_eq!(biomes.len(), planted.count(), "the sample misses a biome");
    hash.bits()
}

/// Games put their own things on these.
#[test]
fn every_instruction_set_gives_the_golden_dry_spots() {
    for (name, level) in simd_levels() {
        let mut hash = Seed::new(0);
        for (preset, radius_m) in [(Preset::Earthlike, 3000.0), (Preset::Desert, 6.371e6)] {
            let field = Field::with_level(&preset.recipe(2, radius_m), level).unwrap();
            let lattice = Lattice::new(field, 1.0).unwrap();
            let spots = dry_spots(&lattice, lattice.field().dry_site(), 900.0, 60.0, 5);
            assert!(spots.len() > 20, "only {} spots", spots.len());
            for spot in spots {
                let numbers = [spot.position, spot.normal].map(|it| it.to_array()).concat();
                let own = hash.child(spot.seed.bits());
                hash = numbers.into_iter().map(f64::to_bits).fold(own, Seed::child);
            }
        }
        assert_eq!(hash.bits(), 0xf54f_09eb_644a_a01c, "{name}: {:#x}", hash.bits());
    }
}

#[test]
fn an_ecology_that_lacks_a_biomes_flora_is_refused() {
    let field = Field::new(&Preset::Earthlike.recipe(1, 1000.0)).unwrap();
    let refusal = Life::new(Arc::new(Lattice::new(field, 1.0).unwrap()), Ecology::NONE).err();
    assert!(refusal.unwrap().to_string().contains("0 floras"));
}
