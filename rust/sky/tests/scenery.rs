use glam::DVec3;
use starloom_sky::sea::Sea;
use starloom_sky::{Scenery, billows, ripples, star, weather};
use starloom_space::{Seed, sphere};

#[test]
fn black_bodies_lie_on_the_published_planckian_locus() {
    // CIE illuminant A is the second.
    for (kelvin, [x, y]) in [
        (2000.0, [0.5267, 0.4133]),
        (2856.0, [0.4476, 0.4074]),
        (6500.0, [0.3135, 0.3237]),
        (10_000.0, [0.2807, 0.2884]),
    ] {
        let found = star::chromaticity(kelvin);
        assert!(
            (found[0] - x).abs() < 0.005 && (found[1] - y).abs() < 0.005,
            "{kelvin} K: {found:?}"
        );
    }
}

#[test]
fn waves_have_their_stated_height_about_sea_level_at_the_poles_as_anywhere() {
    let sea = Sea { pack_ice: 0.0, ..Sea::WATER };
    for up in (0..40).map(|index| sphere::spiral_point(index, 40)).chain([DVec3::Y, DVec3::NEG_Y]) {
        let heights: Vec<f64> =
            (0..2000).map(|step| sea.height_m(6.371e6, up, 0.37 * f64::from(step))).collect();
        let mean = heights.iter().sum::<f64>() / 2000.0;
        // Oceanography's significant height is four standard deviations.
        let significant =
            4.0 * (heights.iter().map(|height| height * height).sum::<f64>() / 2000.0).sqrt();
        assert!(
            mean.abs() < 0.01 && (0.6..1.7).contains(&(significant / sea.wave_height_m)),
            "{up}: {significant}"
        );
    }
    assert_eq!(Sea::WATER.height_m(6.371e6, DVec3::Y, 1.0), 0.0, "the pole is frozen");
}

#[test]
fn weather_has_no_seam_and_each_level_of_cover_is_equally_common() {
    let (map, last) = (weather::bake(Seed::new(1)), weather::SIZE - 1);
    let at = |x: usize, y: usize| map[x + y * weather::SIZE];
    // An octahedral map's edges fold onto themselves.
    assert!((0..=last).all(|step| at(step, 0).abs_diff(at(last - step, 0)) <= 1
        && at(0, step).abs_diff(at(0, last - step)) <= 1));
    let clear = map[..weather::SIZE.pow(2)].iter().filter(|&&level| level < 64).count();
    assert!((clear as f64 / weather::SIZE.pow(2) as f64 - 0.25).abs() < 0.01);
}

#[test]
fn noise_tiles_and_fades_to_neutral() {
    for (bytes, size) in [(billows::bake(), billows::SIZE), (ripples::bake(), ripples::SIZE)] {
        let jump = |from: usize, to: usize| {
            (0..size)
                .map(|row| {
                    u32::from(bytes[4 * (from + row * size)].abs_diff(bytes[4 * (to + row * size)]))
                })
                .sum::<u32>()
        };
        assert!(jump(size - 1, 0) < 2 * jump(0, 1) && 3 * jump(0, 1) < 2 * jump(0, size / 3));
        assert!([4, 3, 1].iter().all(|back| bytes[bytes.len() - back].abs_diff(128) < 3));
    }
}

#[test]
fn presets_are_valid_and_an_error_names_its_resource() {
    assert!(
        ["earthlike", "desert", "ice", "lava", "moon", "asteroid"]
            .map(Scenery::of)
            .iter()
            .chain([&Scenery::gas_giant()])
            .all(|scenery| scenery.check().is_ok())
    );
    let bad =
        Scenery { sea: Some(Sea { clarity_m: f64::NAN, ..Sea::WATER }), ..Scenery::default() };
    assert_eq!(bad.check().unwrap_err(), "ocean.clarity is NaN, but must be from 0.01 to 1000");
}
