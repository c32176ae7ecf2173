//! Climate, rivers and biomes, as the finished ground has them.

use std::sync::LazyLock;

use glam::{DVec3, Vec3};
use starloom_geology::biomes::Habitat;
use starloom_geology::{Climate, Geology, Grid, Weather};
use starloom_space::{Seed, sphere};
use starloom_terrain::views::View;
use starloom_terrain::{Biome, Chunk, ChunkKey, Field, Lattice, Layer, Preset, Recipe, cover};

const EARTH_M: f64 = 6.371e6;

fn earthlike(seed: i64, radius_m: f64, cell_count: i64) -> Recipe {
    let geology = Some(Geology { cell_count, ..Geology::EARTH });
    Recipe { geology, ..Preset::Earthlike.recipe(seed, radius_m) }
}

/// Of every size, and the first as users get it.
static WORLDS: LazyLock<Vec<Field>> = LazyLock::new(|| {
    let world = |seed: i64| {
        let radius_m = [EARTH_M, 1000.0, 4e5, 8000.0][seed as usize % 4];
        Field::new(&earthlike(seed, radius_m, if seed == 0 { 160_000 } else { 30_000 })).unwrap()
    };
    (0..16).map(world).collect()
});

fn spiral(count: usize) -> Vec<DVec3> {
    (0..count).map(|index| sphere::spiral_point(index, count)).collect()
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[test]
fn poles_are_colder_than_the_equator_and_peaks_than_plains() {
    let ups = spiral(4000);
    for field in WORLDS.iter() {
        let lands = field.lands_towards(&ups);
        let celsius = |keeps: &dyn Fn(f64, f64) -> bool| {
            let kept = ups
                .iter()
                .zip(&lands)
                .filter(|(up, land)| keeps(up.y.abs(), land.0 / field.recipe().shrink()));
            mean(kept.map(|(_, land)| land.1.celsius))
        };
        assert!(celsius(&|y, _| y < 0.17) > celsius(&|y, _| y > 0.95) + 30.0);
        assert!((10.0..17.0).contains(&celsius(&|_, _| true)), "Earth's mean is 14 °C");
        assert!(
            celsius(&|y, h| y < 0.6 && h < 300.0) > celsius(&|y, h| y < 0.6 && h > 1500.0) + 7.0
        );
    }
}

#[test]
fn temperature_follows_starlight_and_tilt() {
    let grid = Grid::new(2000);
    let kelvin = |climate: Climate, y: f64| {
        let weather = Weather::new(&grid, Seed::new(1), &climate, &vec![0.0; grid.cells()], false);
        let cells = (0..grid.cells()).filter(|&cell| (grid.points()[cell].y.abs() - y).abs() < 0.1);
        mean(cells.map(|cell| f64::from(weather.celsius[cell]) + 273.15))
    };
    let bare = Climate { greenhouse: 0.0, ..Climate::EARTH };
    let ratio = kelvin(Climate { starlight: 16.0, ..bare }, 0.5) / kelvin(bare, 0.5);
    assert!((ratio - 2.0).abs() < 0.02, "Stefan and Boltzmann's law gives 2, not {ratio}");
    let tipped = Climate { axial_tilt_deg: 90.0, ..bare };
    assert!(kelvin(tipped, 1.0) > kelvin(tipped, 0.0) + 10.0);
}

#[test]
fn lee_sides_are_drier_than_windward_ones() {
    for field in WORLDS.iter() {
        let (maps, mut sides) = (field.maps(), [0.0; 2]);
        for cell in (0..maps.grid.cells()).filter(|&cell| maps.heights_m[cell] > 1500.0) {
            let (up, wind) = (maps.grid.points()[cell], maps.weather.winds[cell].as_dvec3());
            let step = wind.normalize() * (3.0 * maps.grid.spacing()).max(0.06);
            let spots = [up - step, up + step].map(|at| maps.grid.locate(at));
            let is_flank = |height_m: f64| height_m < f64::from(maps.heights_m[cell]) - 500.0;
            if wind.length() > 3.0 && spots.iter().all(|at| is_flank(at.blend(&maps.heights_m))) {
                (0..2).for_each(|side| sides[side] += spots[side].blend(&maps.weather.rain_mm));
            }
        }
        assert!(sides[0] > 1.4 * sides[1], "seed {}: {sides:?}", field.recipe().seed);
    }
}

#[test]
fn trade_winds_blow_west_and_westerlies_east() {
    for (latitude, sign) in [(15.0, -1.0), (-15.0, -1.0), (48.0, 1.0), (-48.0, 1.0)] {
        let ups = (0..36).map(|step| sphere::direction_at(latitude, 10.0 * f64::from(step)));
        let east = mean(ups.map(|up| WORLDS[0].wind(up).dot(sphere::standing_axes(up).x_axis)));
        assert!(east * sign > 3.0, "{east} m/s at {latitude}°");
    }
}

#[test]
fn every_river_descends_in_its_bed_and_ends_in_water() {
    let dry = Recipe { has_sea: false, ..earthlike(5, 3e4, 20_000) };
    for field in WORLDS.iter().chain([&Field::new(&dry).unwrap()]) {
        let (Recipe { seed, has_sea, radius_m, .. }, maps) = (field.recipe(), field.maps());
        let (waters, rivers) = (&maps.waters, field.rivers());
        assert!(rivers.len() > 5, "seed {seed}");
        let mut joins = 0;
        for river in &rivers {
            let levels_m: Vec<f64> = river.points.iter().map(|at| at.length() - radius_m).collect();
            assert!(levels_m.windows(2).all(|pair| pair[1] <= pair[0] + 1e-6), "seed {seed}");
            let end = field
                .places_of(&river.points.iter().copied().collect())
                .pop()
                .unwrap()
                .spot
                .nearest();
            let is_sea = *has_sea && maps.heights_m[end] < 0.0;
            assert!(
                is_sea || waters.lakes[end] > 0.0 || waters.half_widths_m[end] > 0.0,
                "seed {seed}"
            );
            joins += usize::from(waters.half_widths_m[end] > 0.0);
        }
        assert!(joins > 0, "seed {seed}");

        // Between cells too, the water falls, and no noise dams it.
        let flowing = (0..maps.grid.cells()).filter(|&cell| waters.half_widths_m[cell] > 0.0);
        let flowing: Vec<usize> = flowing.collect();
        for &cell in flowing.iter().step_by(1 + flowing.len() / 150) {
            let [from, to] = [cell, waters.down[cell] as usize].map(|at| maps.grid.points()[at]);
            let line: Vec<DVec3> =
                (1..16).map(|i| from.lerp(to, f64::from(i) / 16.0).normalize()).collect();
            let (ups, mut before_m) = (field.unwarped(&line), f64::MAX);
            for (&up, bed_m) in ups.iter().zip(field.elevations(ups.iter().copied())) {
                let level_m = field.fresh_water_m(up).expect("water");
                assert!(
                    level_m <= before_m + 0.01,
                    "seed {seed}: it rises {} m",
                    level_m - before_m
                );
                assert!(bed_m <= level_m + 1e-3, "seed {seed}: dammed by {} m", bed_m - level_m);
                before_m = level_m;
            }
        }
    }
}

#[test]
fn a_river_lies_in_a_valley_and_has_a_surface_of_its_own() {
    let field = &WORLDS[0];
    let rivers = field.rivers();
    let points = rivers.iter().flat_map(|river| river.points.iter().zip(&river.widths_m));
    let high: Vec<DVec3> = points
        .filter(|(at, width_m)| at.length() > EARTH_M + 300.0 && **width_m > 30.0)
        .map(|(at, _)| *at)
        .collect();
    let depth_m = |at: &DVec3| {
        let axes = sphere::standing_axes(at.normalize());
        let ring = [axes.x_axis, -axes.x_axis, axes.z_axis, -axes.z_axis]
            .map(|way| (at + way * 5000.0).normalize());
        mean(field.elevations(ring).into_iter()) + EARTH_M - at.length()
    };
    assert!(mean(high.iter().map(depth_m)) > 50.0);

    let lattice = Lattice::new(field.clone(), 1.0).unwrap();
    let bed = high[0].normalize() * field.surface_radius_m(high[0].normalize());
    let chunk = Chunk::build(&lattice, ChunkKey::containing(&lattice, 0, bed), 0);
    let water = chunk.water.expect("a surface");
    for bytes in water.vertices.as_chunks::<12>().0.iter().take(water.vertex_count) {
        let position =
            Vec3::from_array([0, 1, 2].map(|i| f32::from_le_bytes(bytes.as_chunks().0[i])));
        assert!(((chunk.origin + position.as_dvec3()).length() - high[0].length()).abs() < 0.02);
    }
}

#[test]
fn earthlike_planets_have_at_least_six_biomes() {
    for field in WORLDS.iter() {
        let mut counts = vec![0; field.recipe().biomes.len()];
        for (_, land) in field.lands_towards(&spiral(6000)).iter().filter(|land| land.0 > 0.0) {
            counts[land.biomes.main().unwrap()] += 1;
        }
        let land: usize = counts.iter().sum();
        assert!(counts.iter().filter(|&&count| 50 * count > land).count() >= 6, "{counts:?}");
    }
}

/// Bands of temperature, each at its own height and in its own colour.
fn banded(count: usize, width: f64) -> Recipe {
    let biome = |index: usize| {
        let from = -20.0 + 48.0 * index as f64 / count as f64;
        let color = Vec3::splat((index % 2) as f32);
        let bias = (index % 2) as f64;
        Biome {
            name: index.to_string(),
            habitat: Habitat { celsius: [from, from + width], ..Habitat::ANYWHERE },
            ground_color: color,
            dry_color: color,
            layers: vec![Layer {
                min_height: bias,
                bias: -4.0,
                amplitude: 0.01,
                ..Layer::default()
            }],
            ..Preset::Earthlike.recipe(0, 1.0).biomes.remove(0)
        }
    };
    Recipe { biomes: (0..count).map(biome).collect(), ..Recipe::bare(3, 5000.0) }
}

#[test]
fn biomes_blend_without_a_step_whether_they_touch_overlap_or_leave_gaps() {
    let meridian = |step: i32| sphere::direction_at(f64::from(step) * 0.004, 20.0);
    let ups: Vec<DVec3> = (0..22_000).map(meridian).collect();
    for (count, width) in [(64, 0.75), (32, 1.5), (8, 6.0), (8, 14.0), (6, 0.0)] {
        let field = Field::new(&banded(count, width)).unwrap();
        let (lands, biomes) = (field.lands_towards(&ups), &field.recipe().biomes);
        for pair in lands.windows(2) {
            assert!(
                (pair[0].1.biomes.iter().map(|(_, share)| share).sum::<f32>() - 1.0).abs() < 1e-5
            );
            let [a, b] = [0, 1].map(|i| cover::colors(biomes, &pair[i].1, 0.0, 1.0).0.x);
            assert!((a - b).abs() < 0.05, "a step of colour among {count}");
            assert!((pair[0].0 - pair[1].0).abs() < 0.02 * 50.0, "a step of height among {count}");
        }
        let seen = |biome: &usize| lands.iter().any(|(_, land)| land.biomes.of(*biome) > 0.1);
        assert!((0..count).filter(seen).count() >= count * 7 / 8);
        if count <= 8 && width <= 6.0 {
            assert!([0.0, 50.0].iter().all(|m| lands.iter().any(|land| (land.0 - m).abs() < 1e-3)));
        }
    }
}

#[test]
fn odd_settings_give_a_sensible_planet() {
    let with = |geology| Recipe { geology: Some(geology), ..earthlike(2, 20_000.0, 0) };
    let small = Geology { cell_count: 3000, ..Geology::EARTH };
    let climate = |climate| Recipe { climate, ..with(small) };
    for (recipe, land) in [
        (with(Geology { plate_count: 1, ..small }), 0.2..=0.6),
        (with(Geology { cell_count: 12, plate_count: 12, ..small }), 0.05..=0.8),
        (with(Geology { plate_count: 1000, ridge_seeds: 0, ..small }), 0.2..=0.6),
        (with(Geology { ocean_share: 1.0, ..small }), 0.0..=0.0),
        (with(Geology { ocean_share: 0.0, ..small }), 0.999..=1.0),
        (Recipe { biomes: Vec::new(), ..with(small) }, 0.2..=0.6),
        (
            climate(Climate { starlight: 0.0, greenhouse: 0.0, rainfall: 0.0, ..Climate::EARTH }),
            0.2..=0.6,
        ),
        (climate(Climate { starlight: 100.0, rainfall: 10.0, ..Climate::EARTH }), 0.2..=0.6),
        (earthlike(1, 1.0, 160_000), 0.2..=0.6),
    ] {
        let field = Field::new(&recipe).unwrap();
        let lands = field.lands_towards(&spiral(2000));
        let share = mean(lands.iter().map(|land| f64::from(land.0 > 0.0)));
        assert!(land.contains(&share), "{share} of land with {:?}", recipe.geology);
        for (elevation_m, land) in lands {
            assert!(
                elevation_m.abs() < 0.3 * recipe.radius_m
                    && land.celsius >= -273.15
                    && land.rain_mm >= -1e-6
            );
            assert_eq!(land.biomes.main().is_some(), !recipe.biomes.is_empty());
        }
        assert!(View::ALL.iter().all(|view| view.paint(&field, 16, 0..8).len() == 3 * 16 * 8));
    }
    let crowded = with(Geology { cell_count: 100, plate_count: 101, ..small });
    assert_eq!(
        Field::new(&crowded).unwrap_err().to_string(),
        "geology: plate_count (at most cell_count) is 101, but must be from 1 to 100"
    );
    assert!(Field::new(&banded(65, 1.0)).unwrap_err().to_string().contains("65 biomes"));
}

#[test]
fn a_density_is_the_same_alone_and_among_its_neighbours_by_rivers_and_between_biomes() {
    let bands = Field::new(&banded(64, 0.75)).unwrap();
    for field in WORLDS.iter().take(4).chain([&bands]) {
        let banks = field.rivers().into_iter().take(20).flat_map(|river| {
            [0, river.points.len() / 2, river.points.len() - 1].map(|at| river.points[at])
        });
        let anywhere = spiral(40).into_iter().map(|up| up * field.radius_m());
        for (case, centre) in banks.chain(anywhere).enumerate() {
            let seed = Seed::new(case as i64);
            let spread_m = 0.02 * field.radius_m() * seed.unit().powi(5);
            let near = |index| centre + seed.child(index).direction() * spread_m;
            let alone: Vec<f32> = (0..150).map(|index| field.density(near(index))).collect();
            assert_eq!(field.densities_at((0..150).map(near)), alone, "{spread_m} m of {centre}");
        }
    }
}

#[test]
fn each_field_gives_its_own_answer_for_a_point_that_is_asked_about_again() {
    for radius_m in [100.0, 101.0, 100.0, 102.0] {
        let field = Field::new(&Recipe::bare(0, radius_m)).unwrap();
        for _ in 0..2 {
            assert!((f64::from(field.density(DVec3::X * 105.0)) + radius_m - 105.0).abs() < 1e-3);
        }
    }
}
