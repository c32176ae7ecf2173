use std::collections::HashSet;
use std::f64::consts::PI;

use glam::DVec3;
use starloom_galaxy::points::Order;
use starloom_galaxy::sight::magnitude_of;
use starloom_galaxy::star::{TIER, TIERS};
use starloom_galaxy::system::System;
use starloom_galaxy::{Galaxy, Physique, Settings, Star};
use starloom_space::Seed;

use crate::{SUN, disc, field, vector};

#[test]
fn masses_follow_kroupas_function_and_most_stars_are_red_dwarfs() {
    let stars = disc(1).find_in_radius(SUN, 160.0).unwrap();
    let physiques: Vec<_> = stars.iter().map(Star::physique).collect();
    let count =
        |low, high| physiques.iter().filter(|star| (low..high).contains(&star.mass)).count() as f64;
    // The integrals of m^-1.3 and, from 0.5 on, of m^-2.3 / 2.
    let light = |low: f64, high: f64| (low.powf(-0.3) - high.powf(-0.3)) / 0.3;
    let heavy = 0.5 * (0.5f64.powf(-1.3) - 1.0) / 1.3;
    assert!(
        (count(0.08, 0.2) / count(0.2, 0.5) / (light(0.08, 0.2) / light(0.2, 0.5)) - 1.0).abs()
            < 0.03
    );
    assert!((count(0.5, 1.0) / count(0.08, 0.5) / (heavy / light(0.08, 0.5)) - 1.0).abs() < 0.04);
    let red = physiques.iter().filter(|star| star.class().starts_with('M')).count();
    assert!((0.75..0.9).contains(&(red as f64 / stars.len() as f64)));
}

#[test]
fn all_that_a_star_is_follows_from_its_mass_and_a_solar_mass_gives_the_sun() {
    let seeds = (1..=16i64).flat_map(|tag| (0..300).map(move |low| tag << 48 | low));
    let mut stars: Vec<_> = seeds.chain(-50..50).map(Physique::of_seed).collect();
    stars.sort_by(|a, b| a.mass.total_cmp(&b.mass));
    for [a, b] in stars.array_windows() {
        assert!(a.kelvin <= b.kelvin && a.luminosity <= b.luminosity && a.visual <= b.visual);
    }
    let sun = stars.iter().find(|star| star.mass >= 1.0).unwrap();
    assert_eq!(sun.class(), "G2V");
    assert!((sun.kelvin - 5772.0).abs() < 10.0 && (sun.radius() - 1.0).abs() < 0.01);
    assert!(stars[0].class().starts_with("M9") && stars.last().unwrap().class().starts_with('O'));
}

#[test]
fn the_default_disc_has_a_hundred_billion_stars_by_its_own_count_and_by_sampling() {
    let (galaxy, mut random) = (disc(2), fastrand::Rng::with_seed(1));
    let half = DVec3::new(56_000.0, 9000.0, 56_000.0);
    let density = |point| TIER.iter().map(|tier| galaxy.density_at(point).of(tier)).sum::<f64>();
    // Samples crowd towards the middle as the square of each coordinate.
    let sample =
        |at: DVec3| density(half * at * at.abs()) * (4.0 * half * at.abs()).element_product();
    let sampled = (0..40_000).map(|_| sample(vector(&mut random))).sum::<f64>() / 40_000.0;
    let counted = galaxy.disc.as_ref().unwrap().star_count();
    assert!(sampled > 1e11 && (sampled / counted - 1.0).abs() < 0.06, "{sampled:e}, {counted:e}");
}

#[test]
fn stars_are_as_many_as_the_density_says_and_it_never_exceeds_its_bound() {
    let mut random = fastrand::Rng::with_seed(2);
    for galaxy in [disc(3), field(3)] {
        for (centre, radius) in [(SUN, 90.0), (DVec3::ZERO, 15.0), (SUN + 7000.0 * DVec3::Y, 500.0)]
        {
            let radius: f64 = if galaxy.disc.is_some() { radius } else { 90.0 };
            let points =
                std::iter::repeat_with(|| vector(&mut random)).filter(|at| at.length() < 1.0);
            let at = |point| TIER.iter().map(|tier| galaxy.density_at(point).of(tier)).sum::<f64>();
            let mean =
                points.take(500).map(|point| at(centre + radius * point)).sum::<f64>() / 500.0;
            let expected = mean * 4.0 / 3.0 * PI * radius.powi(3);
            let found = galaxy.find_in_radius(centre, radius).unwrap().len() as f64;
            assert!(
                (found - expected).abs() < 4.0 * expected.sqrt() + 0.03 * expected,
                "{found}, {expected}"
            );
        }
        for _ in 0..20_000 {
            let point = vector(&mut random).powf(3.0) * 60_000.0;
            let (most, here) = (galaxy.most_between(point, point), galaxy.density_at(point));
            assert!(here.old <= most.old * 1.000001 && here.young <= most.young * 1.000001);
        }
    }
}

#[test]
fn young_stars_keep_to_the_arms_and_the_field_is_clustered() {
    let contrast = |values: Vec<f64>| {
        values.iter().copied().fold(0.0, f64::max) / values.into_iter().fold(f64::MAX, f64::min)
    };
    let ring = |step: i32| glam::DQuat::from_rotation_y(f64::from(step) / 30.0) * SUN;
    assert!(contrast((0..188).map(|step| disc(1).density_at(ring(step)).young).collect()) > 8.0);
    assert!(contrast((0..188).map(|step| field(1).density_at(ring(step)).old).collect()) > 8.0);
}

#[test]
fn a_name_is_unique_and_leads_back_in_any_case_and_spacing() {
    let places = [SUN, DVec3::ZERO, DVec3::splat(-1e9), DVec3::new(1e12, -1e12, 4096.0)];
    let densest = Settings { density: 10.0, thickness_ly: 1e4, bulge: 1.0, ..Settings::default() };
    for galaxy in [disc(4), field(4), Galaxy::new(densest).unwrap()] {
        let bright = Order { tier: 15, sight: galaxy.sight_from(SUN) }.stars(&galaxy);
        let mut stars: Vec<_> = places.iter().flat_map(|&at| galaxy.find_nearest(at, 40)).collect();
        stars.extend(bright.into_iter().take(20));
        let places: HashSet<_> =
            stars.iter().map(|star| star.position.to_array().map(f64::to_bits)).collect();
        assert_eq!(stars.iter().map(Star::name).collect::<HashSet<_>>().len(), places.len());
        for star in stars {
            let name = star.name();
            let spaced: String = name.chars().flat_map(|letter| [letter, '\u{a0}']).collect();
            for typed in [name.to_uppercase(), name.replace(' ', ""), format!("\t{spaced}\n"), name]
            {
                assert_eq!(galaxy.find_by_name(&typed), Some(star), "{typed}");
            }
        }
    }
}

#[test]
fn any_other_text_finds_nothing() {
    let (galaxy, long) = (disc(4), "vu".repeat(10_000) + "1");
    let name = galaxy.find_nearest(SUN, 1)[0].name();
    let padded = format!("Ba{name}");
    for text in [
        "",
        "7",
        "Sol",
        "Bababa",
        "Cab 1",
        "é1",
        "Cababa 99999999999999999999",
        "Cababa 767",
        &long,
        &padded,
    ] {
        assert_eq!(galaxy.find_by_name(text), None, "{text}");
    }
}

#[test]
fn about_thirty_thousand_stars_show_from_anywhere_and_the_suns_sky_is_like_ours() {
    let small = Settings { diameter_ly: 5000.0, density: 10.0, ..Settings::default() };
    let views = [
        (disc(1), SUN),
        (disc(1), DVec3::ZERO),
        (disc(1), DVec3::new(20_000.0, 60_000.0, 0.0)),
        (Galaxy::new(small).unwrap(), DVec3::X * 3900.0),
        (Galaxy::new(small).unwrap(), DVec3::X * 9000.0),
        (field(1), SUN),
    ];
    for (galaxy, eye) in views {
        let sight = galaxy.sight_from(eye);
        let stars = (0..TIERS as u8).flat_map(|tier| Order { tier, sight }.stars(&galaxy));
        let fluxes: Vec<_> = stars
            .map(|star| star.physique().visual / star.position.distance_squared(eye))
            .collect();
        let count = fluxes.iter().filter(|&&flux| flux >= sight.least_flux).count();
        assert!((8000..75_000).contains(&count), "{count} from {eye}");
        if eye == SUN && galaxy.disc.is_some() {
            // Ours has 9,100 down to magnitude 6.5, and nearly half of those are giants.
            let naked = fluxes.iter().filter(|&&flux| magnitude_of(flux) <= 6.5).count();
            assert!((2000..15_000).contains(&naked), "{naked}");
        }
    }
}

#[test]
fn every_machine_gives_the_golden_galaxy() {
    let mut hash = Seed::new(0);
    let mut add = |value: f64| hash = hash.child(value.to_bits());
    for galaxy in [disc(7), field(7)] {
        let far = galaxy.find_nearest(DVec3::new(-9000.0, 12_000.0, 0.0), 30);
        for star in galaxy.find_in_radius(SUN, 25.0).unwrap().into_iter().chain(far) {
            star.position.to_array().into_iter().for_each(&mut add);
            star.name().bytes().for_each(|letter| add(letter.into()));
            for body in System::new(star.seed, 1.0).bodies {
                let orbit = body.orbit;
                [
                    body.mass_kg,
                    body.radius_m,
                    body.kelvin,
                    orbit.semi_major_axis,
                    orbit.inclination,
                ]
                .into_iter()
                .for_each(&mut add);
            }
        }
    }
    assert_eq!(hash.bits(), 1664506586609037981);
}
