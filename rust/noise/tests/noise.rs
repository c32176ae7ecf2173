use glam::DVec3;
use starloom_noise::{Basis, Fractal, Spectrum};
use starloom_simd::SimdLevel;
use starloom_space::Seed;

const BASES: [Basis; 2] = [Basis::Perlin, Basis::Simplex];

fn sample(basis: Basis, seed: i64, points: impl Iterator<Item = DVec3>) -> Vec<f64> {
    let spectrum =
        Spectrum { basis, wavelength_m: 1.0, octaves: 1, lacunarity: 2.0, persistence: 0.5 };
    let mut values = Vec::new();
    Fractal::new(Seed::new(seed), spectrum).sample(
        SimdLevel::new(),
        &points.collect(),
        &mut values,
    );
    values.into_iter().map(f64::from).collect()
}

fn scattered() -> impl Iterator<Item = DVec3> {
    (0..100_000).map(|index| Seed::new(0).child(index).direction() * 6.371e6)
}

fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / a.len() as f64
}

#[test]
fn an_octave_is_centred_and_has_the_stated_spread() {
    for basis in BASES {
        let values = sample(basis, 1, scattered());
        assert!((values.iter().sum::<f64>() / 1e5).abs() < 0.005);
        let spread = mean_product(&values, &values).sqrt();
        assert!((spread - 0.3).abs() < 0.01, "{basis:?}: {spread}");
        assert!(values.iter().all(|value| value.abs() < 1.5));
    }
}

#[test]
fn other_seeds_and_places_a_few_cells_away_are_uncorrelated() {
    for basis in BASES {
        let values = sample(basis, 1, scattered());
        let correlation = |other: Vec<f64>| (mean_product(&values, &other) / 0.09).abs();
        assert!(correlation(sample(basis, 2, scattered())) < 0.02);
        for case in 0..40 {
            let shift = Seed::new(case).direction() * (3.5 + case as f64 * 0.3);
            assert!(
                correlation(sample(basis, 1, scattered().map(|point| point + shift))) < 0.03,
                "{basis:?} {shift}"
            );
        }
    }
}

#[test]
fn noise_is_smooth_to_a_centimetre_at_ten_thousand_kilometres_and_across_its_period() {
    for basis in BASES {
        let (start, step) = (DVec3::new(6e6, -8e6, 1e5), DVec3::new(0.006, 0.0048, -0.0064));
        let values = sample(basis, 3, (0..10_000_000).map(|index| start + step * f64::from(index)));
        let sharpest_bend =
            values.windows(3).map(|v| (v[0] - 2.0 * v[1] + v[2]).abs()).fold(0.0, f64::max);
        assert!(sharpest_bend < 0.005, "{basis:?}: {sharpest_bend}");
    }
}

#[test]
fn a_point_has_the_same_value_alone_and_among_neighbours_that_share_its_cells() {
    for (case, basis) in (0..40).zip(BASES.into_iter().cycle()) {
        let seed = Seed::new(case);
        let spectrum = Spectrum {
            basis,
            wavelength_m: 4096.0,
            octaves: 12,
            lacunarity: 2.1,
            persistence: 0.6,
        };
        let fractal = Fractal::new(seed, spectrum);
        let sample = |points: &[DVec3]| {
            let mut values = Vec::new();
            fractal.sample(SimdLevel::new(), &points.iter().copied().collect(), &mut values);
            values
        };
        let (centre, spread_m) = (seed.direction() * 6.371e6, 1e4 * seed.unit().powi(6));
        let near = |index| centre + seed.child(index).direction() * spread_m;
        let points: Vec<DVec3> = (0..2 + 17 * case as u64).map(near).collect();
        let alone: Vec<f32> = points.iter().map(|&point| sample(&[point])[0]).collect();
        assert_eq!(sample(&points), alone, "{basis:?} within {spread_m} m");
    }
}
