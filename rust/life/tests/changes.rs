//! What planets share, and what a change of their settings touches.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use starloom_life::{Ecology, Life, PlanetCache};
use starloom_settings::{Change, Touches};
use starloom_space::{Generator, Seed};
use starloom_terrain::colliders::{Solids, ground_within};
use starloom_terrain::{Preset, Recipe};

fn earth() -> (Recipe, Ecology) {
    Ecology::of(Preset::Earthlike, 3, 600.0)
}

#[test]
fn planets_share_all_that_their_settings_allow_and_go_with_their_last_user() {
    let (cache, (recipe, ecology)) = (PlanetCache::new(), earth());
    let get = |generator, recipe, ecology: &Ecology, voxel_m| {
        cache.get(generator, recipe, ecology.clone(), voxel_m).unwrap()
    };
    let first = get(Generator::V1, &recipe, &ecology, 1.0);
    first.field().maps();
    assert!(Arc::ptr_eq(&first, &get(Generator::V1, &recipe, &ecology, 1.0)));

    let mut birdless = ecology.clone();
    birdless.rules.flock_count = 0;
    let other = get(Generator::V1, &recipe, &birdless, 1.0);
    assert!(!Arc::ptr_eq(&first, &other) && Arc::ptr_eq(first.lattice(), other.lattice()));

    let coarse = get(Generator::V1, &recipe, &ecology, 2.0);
    assert!(
        coarse.lattice().cell_m(0) == 2.0
            && std::ptr::eq(coarse.field().maps(), first.field().maps())
    );
    let dry = Recipe { has_sea: false, ..recipe.clone() };
    assert!(!get(Generator::V1, &dry, &ecology, 1.0).field().has_maps());
    assert!(!get(Generator::V2, &recipe, &ecology, 1.0).field().has_maps());

    drop((first, other, coarse));
    assert!(!get(Generator::V1, &recipe, &ecology, 1.0).field().has_maps());
}

/// The triangles of collider tiles all over the planet: those of the ground, and those of plants.
fn solids(life: &Life) -> [Vec<Vec3>; 2] {
    let (lattice, mut ground, mut plants) = (life.lattice(), Vec::new(), Vec::new());
    for up in (0..300).map(|index| Seed::new(index).direction()) {
        let tile: DVec3 = (up * lattice.surface_radius_m(up) / 8.0).floor();
        ground.extend(ground_within(lattice, 0, tile.as_i64vec3()));
        life.add_within(lattice, tile * 8.0, 8.0, &mut plants);
    }
    [ground, plants]
}

#[test]
fn a_change_says_what_it_does_to_the_colliders() {
    let edits: [fn(&mut Recipe, &mut Ecology); 9] = [
        |_, _| {},
        |recipe, _| {
            recipe.biomes.iter_mut().for_each(|it| {
                (it.ground_color, it.dry_color, it.rock_color, it.name) =
                    (Vec3::X, Vec3::Y, Vec3::Z, "moor".into())
            })
        },
        |_, life| {
            let plants = life.floras.iter_mut().flat_map(|flora| &mut flora.plants);
            plants.zip(0..).for_each(|(it, color)| {
                (it.shape.color, it.shape.bark_color) = (color % 3, color % 2)
            });
        },
        |_, life| {
            life.floras
                .iter_mut()
                .for_each(|it| (it.grass_cover, it.grass_height_m, it.birds) = (0.1, 2.0, 0.1))
        },
        |_, life| {
            (life.rules.distances_m, life.rules.mesh_distance_m, life.rules.grass_density) =
                ([9.0; 3], 1.0, 1.0)
        },
        |_, life| life.rules.spacings_m[0] = 6.0,
        |_, life| life.floras.iter_mut().for_each(|it| it.plants.clear()),
        |recipe, _| recipe.layers[1].amplitude *= 0.5,
        |recipe, _| _ = recipe.layers.remove(1),
    ];
    let (cache, (recipe, ecology)) = (PlanetCache::new(), earth());
    let before = cache.get(Generator::V1, &recipe, ecology.clone(), 1.0).unwrap();
    let [ground, plants] = solids(&before);
    assert!(!ground.is_empty() && !plants.is_empty());
    for (index, edit) in edits.into_iter().enumerate() {
        let (mut new_recipe, mut new_ecology) = earth();
        edit(&mut new_recipe, &mut new_ecology);
        new_ecology
            .floras
            .iter()
            .zip(&mut new_recipe.biomes)
            .for_each(|(it, biome)| it.dress(biome));
        let said = new_recipe.change_from(&recipe).max(new_ecology.change_from(&ecology));
        let now = solids(&cache.get(Generator::V1, &new_recipe, new_ecology, 1.0).unwrap());
        let seen = match (now[0] == ground, now[1] == plants) {
            (false, _) => Some(Change::Ground),
            (true, false) => Some(Change::Life),
            (true, true) => (index > 0).then_some(Change::Looks),
        };
        assert_eq!(said, seen, "edit {index}");
    }
}
