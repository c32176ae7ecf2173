use glam::DVec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use starloom_space::{Seed, sphere};
use starloom_terrain::{Field, Lattice, Layer, LayerKind, Preset, Recipe};

const KINDS: [LayerKind; 7] = [
    LayerKind::Fractal,
    LayerKind::Ridged,
    LayerKind::Warped,
    LayerKind::Terraced,
    LayerKind::Overhang,
    LayerKind::Craters,
    LayerKind::Arches,
];

fn recipe_of(layers: &[Layer]) -> Recipe {
    Recipe { layers: layers.to_vec(), ..Recipe::bare(4, 1000.0) }
}

fn directions(count: usize) -> impl Iterator<Item = DVec3> {
    (0..count).map(move |index| sphere::spiral_point(index, count))
}

fn heights(layers: &[Layer]) -> Vec<f64> {
    Field::new(&recipe_of(layers)).unwrap().elevations(directions(20_000))
}

/// Heights along the equator, `step_m` apart.
fn transect(field: &Field, step_m: f64, count: usize) -> Vec<f64> {
    field.elevations(
        (0..count).map(|i| {
            sphere::direction_at(0.0, (i as f64 * step_m / field.radius_m()).to_degrees())
        }),
    )
}

fn share(values: &[f64], test: impl Fn(f64) -> bool) -> f64 {
    values.iter().filter(|&&value| test(value)).count() as f64 / values.len() as f64
}

#[test]
fn with_no_layers_the_field_and_its_rays_are_those_of_a_sphere() {
    let field = Field::new(&Recipe { radius_m: 6.371e6, ..recipe_of(&[]) }).unwrap();
    assert_eq!(field.density(DVec3::Y * 6_371_002.5), 2.5);
    assert_eq!(field.density(DVec3::ZERO), -6.371e6);
    let lattice = Lattice::new(field, 1.0).unwrap();
    let hit = lattice.cast_ray(DVec3::new(-2e7, 3e6, 0.0), DVec3::new(2e7, 3e6, 0.0)).unwrap();
    assert!((hit.position.x + (6.371e6f64.powi(2) - 9e12).sqrt()).abs() < 1e-3);
    assert!(hit.normal.distance(hit.position.normalize()) < 1e-4);
    assert_eq!(lattice.cast_ray(DVec3::new(-2e7, 6.4e6, 0.0), DVec3::new(2e7, 6.4e6, 0.0)), None);
}

#[test]
fn the_surface_radius_is_the_outermost_crossing_even_over_overhangs() {
    let crags = Layer {
        kind: LayerKind::Overhang,
        frequency: 30.0,
        amplitude: 0.04,
        octaves: 2,
        ..Layer::default()
    };
    let field = Field::new(&recipe_of(&[Layer::default(), crags])).unwrap();
    let (mut overhung, mut missed) = (0, 0);
    for up in directions(200) {
        let radii = || (0..8000).map(|step| 1200.0 - 0.05 * f64::from(step));
        let column = field.densities_at(radii().map(|radius| up * radius));
        let brute_force = radii().zip(&column).find(|(_, density)| **density < 0.0).unwrap().0;
        missed += usize::from((field.surface_radius_m(up) - brute_force).abs() > 0.06);
        overhung += usize::from(
            column.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count() > 1,
        );
    }
    assert!(overhung > 20 && missed <= 1, "{overhung} overhung, {missed} missed");
}

#[test]
fn arches_have_air_under_their_spans_and_queries_find_their_tops() {
    let arches =
        Layer { kind: LayerKind::Arches, frequency: 8.0, amplitude: 0.03, ..Layer::default() };
    let field = Field::new(&recipe_of(&[arches])).unwrap();
    let (mut spans, mut piers) = (0, 0);
    for up in directions(2000) {
        let rock: Vec<bool> = field
            .densities_at((1..70).map(|rise| up * (1000.0 + f64::from(rise))))
            .iter()
            .map(|&d| d < 0.0)
            .collect();
        let Some(top) = rock.iter().rposition(|&rock| rock) else { continue };
        assert!(
            field.surface_radius_m(up) > 1000.0 + top as f64
                || rock.iter().filter(|&&rock| rock).count() < 2
        );
        spans += usize::from(!rock[..10].contains(&true));
        piers += usize::from(top > 15 && !rock[..top].contains(&false));
    }
    assert!(spans > 20 && piers > 20, "{spans} spans, {piers} piers");
}

#[test]
fn a_ray_stops_where_a_fine_march_does() {
    let field = Field::new(&Preset::Earthlike.recipe(9, 6.371e6)).unwrap();
    let lattice = Lattice::new(field.clone(), 0.5).unwrap();
    for (index, up) in directions(60).enumerate() {
        let from = up * (field.surface_radius_m(up) + 30.0);
        let way = (Seed::new(index as i64).direction() - up * 0.8).normalize();
        let first = lattice
            .densities_at(&Vec::from_iter((0..4000).map(|i| from + way * 0.1 * f64::from(i))))
            .iter()
            .position(|&d| d < 0.0);
        match (lattice.cast_ray(from, from + way * 399.9), first) {
            (Some(hit), Some(step)) => assert!((hit.distance_m - 0.1 * step as f64).abs() < 0.11),
            (hit, step) => assert!(hit.is_none() && step.is_none()),
        }
    }
}

#[test]
fn min_height_masks_and_coverage_do_what_they_say() {
    let base = Layer::default();
    let floored = heights(&[Layer { min_height: 0.1, ..base.clone() }]);
    assert!(
        floored
            .iter()
            .zip(heights(&[Layer::default()]))
            .all(|(floored, free)| (floored - free.max(4.0)).abs() < 1e-4)
    );

    let plateau = Layer { seed: 1, min_height: 4.0, amplitude: 0.001, ..base.clone() };
    for (both, first) in
        heights(&[base.clone(), Layer { masked_by_first: true, ..plateau.clone() }])
            .iter()
            .zip(heights(&[base]))
    {
        let t = (first / 40.0 / 0.3).clamp(0.0, 1.0);
        assert!((both - first - 4.0 * t * t * (3.0 - 2.0 * t)).abs() < 1e-3);
    }
    for coverage in [0.0, 0.2, 0.7] {
        let covered =
            share(&heights(&[Layer { coverage, frequency: 400.0, ..plateau.clone() }]), |height| {
                height > 1.0
            });
        assert!((covered - coverage).abs() < 0.06, "{covered} for {coverage}");
    }
}

#[test]
fn terraces_gather_heights_at_their_steps() {
    let on_a_step = |kind| {
        share(&heights(&[Layer { kind, ..Layer::default() }]), |h| {
            (h / 10.0 - (h / 10.0).round()).abs() < 0.1
        })
    };
    assert!(on_a_step(LayerKind::Terraced) > 0.7 && on_a_step(LayerKind::Fractal) < 0.25);
}

#[test]
fn crater_sizes_follow_the_power_law() {
    // A line meets craters of width d in proportion to d times their number, so each halving of
    // the width multiplies its meetings by 2 to the power of (exponent - 1).
    for exponent in [1.6, 2.0, 2.4] {
        let layer = Layer {
            kind: LayerKind::Craters,
            frequency: 200.0,
            octaves: 6,
            crater_density: 0.15,
            crater_size_exponent: exponent,
            ..Layer::default()
        };
        let field = Field::new(&Recipe {
            radius_m: 1e6,
            ..recipe_of(&[Layer { widen_until_radius_m: 1e8, ..layer }])
        })
        .unwrap();
        let line = transect(&field, 4.0, 1_500_000);
        let widths: Vec<usize> =
            line.split(|height| height.abs() < 1e-4).map(<[f64]>::len).collect();
        let meetings = |from: usize| {
            widths.iter().filter(|width| (from..2 * from).contains(width)).count() as f64
        };
        let measured = 1.0 + (meetings(20) / meetings(160)).log2() / 3.0;
        assert!((measured - exponent).abs() < 0.25, "{measured} for {exponent}");
        assert!(line.iter().any(|&h| h > 5.0) && line.iter().any(|&h| h < -20.0), "rims and bowls");
    }
}

#[test]
fn every_preset_has_relief_and_unbroken_ground_at_every_size() {
    for preset in Preset::ALL {
        for radius_m in [10.0, 1e3, 1e5, 1e7] {
            let field = Field::new(&preset.recipe(11, radius_m)).unwrap();
            let mut all = field.elevations(directions(2000));
            all.sort_by(f64::total_cmp);
            let (relief, scale) = (all[1999] - all[0], radius_m.min(1e5));
            assert!(
                (0.015 * scale..1.2 * scale).contains(&relief),
                "{preset:?} {radius_m}: {relief}"
            );
            let step_m = (radius_m / 5000.0).min(0.2);
            let steepest = transect(&field, step_m, 30_000)
                .windows(2)
                .map(|h| (h[1] - h[0]).abs() / step_m)
                .fold(0.0, f64::max);
            assert!(steepest < 12.0, "{preset:?} {radius_m}: a slope of {steepest}");
        }
    }
}

#[test]
fn the_dry_site_is_above_the_sea_and_level_enough_to_stand_on() {
    for seed in 0..30 {
        let field =
            Field::new(&Preset::Earthlike.recipe(seed, [50.0, 1e3, 6.371e6][seed as usize % 3]))
                .unwrap();
        let up = field.dry_site();
        let radius_m = field.surface_radius_m(up);
        assert!(
            radius_m > field.radius_m() && field.normal(up * radius_m, 1.0).dot(up) > 0.85,
            "seed {seed}"
        );
    }
}

#[test]
fn a_bad_recipe_is_refused_with_its_cause() {
    let refusal = |recipe: Recipe| Field::new(&recipe).unwrap_err().to_string();
    for radius_m in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(refusal(Recipe { radius_m, ..recipe_of(&[]) }).starts_with("radius is "));
    }
    let base = Layer::default();
    assert_eq!(
        refusal(recipe_of(&[base.clone(), Layer { octaves: 99, ..base.clone() }])),
        "layer 1: octaves is 99, but must be from 1 to 24"
    );
    assert!(
        refusal(recipe_of(&[Layer { persistence: 1.0, ..base.clone() }]))
            .contains("lower its amplitude")
    );
    assert!(refusal(recipe_of(&vec![base; 33])).contains("33 layers"));
}

fn ends_or_between(min: f64, max: f64) -> impl Strategy<Value = f64> {
    prop_oneof![Just(min), Just(max), min..max]
}

prop_compose! {
    fn any_layer()(
        kind in 0..7usize, frequency in -2.0..8.0f64, amplitude in ends_or_between(0.0, 1.0), octaves in 1..25i64,
        lacunarity in ends_or_between(1.1, 8.0), bias in ends_or_between(-4.0, 4.0), masked_by_first in any::<bool>(),
        unit in prop::array::uniform6(ends_or_between(0.0, 1.0)),
    ) -> Layer {
        Layer {
            kind: KINDS[kind], frequency: 10f64.powf(frequency), amplitude, octaves, lacunarity, bias, masked_by_first,
            persistence: unit[0], coverage: unit[1], mask_end: unit[2], crater_smoothness: unit[3],
            crater_rim_height: unit[4], crater_density: unit[5], ..Layer::default()
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 400, ..Default::default() })]

    #[test]
    fn any_accepted_recipe_is_finite_and_stays_within_its_bounds(
        layers in prop::collection::vec(any_layer(), 0..4), exponent in ends_or_between(0.0, 8.0),
    ) {
        let field = Field::new(&Recipe { radius_m: 10f64.powf(exponent), ..recipe_of(&layers) });
        prop_assume!(field.is_ok());
        let field = field.unwrap();
        let shell = |radius_m: f64| field.densities_at(directions(64).map(|up| up * radius_m));
        prop_assert!(shell(field.outer_radius_m() * 1.00001).iter().all(|d| d.is_finite() && *d > 0.0));
        prop_assert!(shell(0.04 * field.radius_m()).iter().chain(&shell(0.0)).all(|d| d.is_finite() && *d < 0.0));
    }
}
