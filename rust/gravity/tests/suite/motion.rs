use std::f64::consts::TAU;

use glam::DVec3;
use starloom_gravity::kepler::{Elements, Orbit};
use starloom_gravity::{Bodies, Body, G, GravityError, Integrator, Rules, World, sets};

use crate::{after, body, rules, solver, world};

const DAY_S: f64 = 86_400.0;

/// A unit mass and a test body at periapsis, on an orbit of period 2π.
fn binary(eccentricity: f64) -> World {
    let speed = ((1.0 + eccentricity) / (1.0 - eccentricity)).sqrt();
    world([
        body(1.0, [0.0; 3], [0.0; 3]),
        body(0.0, [1.0 - eccentricity, 0.0, 0.0], [0.0, speed, 0.0]),
    ])
}

/// Where that body is at an eccentric anomaly, and when.
fn closed_form(eccentricity: f64, anomaly: f64) -> (DVec3, f64) {
    let (sine, cosine) = anomaly.sin_cos();
    (
        DVec3::new(cosine - eccentricity, (1.0 - eccentricity.powi(2)).sqrt() * sine, 0.0),
        anomaly - eccentricity * sine,
    )
}

#[test]
fn each_integrator_has_its_order() {
    let (end, time) = closed_form(0.3, 4.0);
    for (integrator, order, steps) in [
        (Integrator::Euler, 1.0, 20_000),
        (Integrator::Leapfrog, 2.0, 500),
        (Integrator::SixthOrder, 6.0, 24),
    ] {
        let error = |steps: i64| {
            let world =
                after(&binary(0.3), &Rules { integrator, ..rules() }, time / steps as f64, steps);
            world.bodies().positions[1].distance(end)
        };
        let measured = (error(steps) / error(2 * steps)).log2();
        assert!((measured - order).abs() < 0.25, "{integrator:?} has order {measured}");
    }
}

#[test]
fn each_integrator_keeps_its_energy_error_bounded() {
    for (integrator, bound) in
        [(Integrator::Euler, 0.08), (Integrator::Leapfrog, 3e-3), (Integrator::SixthOrder, 1e-11)]
    {
        let rules = Rules { integrator, ..rules() };
        let mut world = binary(0.3);
        world.edit(|bodies| bodies.masses[1] = 1e-3);
        let start = world.energy(&mut solver(), &rules.law);
        let mut worst = [0.0f64; 10];
        for sample in 0..3000 {
            world = after(&world, &rules, 0.05, 37);
            worst[sample / 300] = worst[sample / 300]
                .max((world.energy(&mut solver(), &rules.law) / start - 1.0).abs());
        }
        assert!(worst[9] < bound && worst[9] < 1.2 * worst[0], "{integrator:?}: {worst:?}");
    }
}

#[test]
fn an_eccentric_orbit_follows_keplers_closed_form() {
    let (end, time) = closed_form(0.7, 20.0 * TAU + 2.0);
    let world = after(&binary(0.7), &rules(), time / 10_000.0, 10_000);
    assert!(world.bodies().positions[1].distance(end) < 1e-9);
    assert!((world.time_s - time).abs() < 1e-12);
}

#[test]
fn the_figure_eight_returns_to_its_start() {
    // Chenciner and Montgomery (2000), as computed by Simó.
    let (position, velocity) =
        (DVec3::new(0.97000436, -0.24308753, 0.0), DVec3::new(-0.93240737, -0.86473146, 0.0));
    let states =
        [(position, -velocity / 2.0), (-position, -velocity / 2.0), (DVec3::ZERO, velocity)];
    let start =
        world(states.map(|(position, velocity)| body(1.0, position.into(), velocity.into())));
    let gap = |steps| {
        let end = after(&start, &rules(), 6.32591398 / 300.0, steps);
        (0..3)
            .map(|index| end.bodies().positions[index].distance(start.bodies().positions[index]))
            .fold(0.0, f64::max)
    };
    assert!(gap(300) < 1e-7 && gap(150) > 1.0);
}

#[test]
fn the_solar_system_keeps_its_energy_for_a_thousand_years() {
    // Mass in kg; a in AU; e; and i, Ω, ω and M in degrees, at J2000.
    const PLANETS: [[f64; 7]; 8] = [
        [3.301e23, 0.38710, 0.20563, 7.005, 48.331, 29.127, 174.79],
        [4.867e24, 0.72334, 0.00678, 3.395, 76.680, 54.923, 50.38],
        [6.046e24, 1.00000, 0.01671, 0.000, 0.000, 102.94, 357.53],
        [6.417e23, 1.52371, 0.09339, 1.850, 49.560, 286.50, 19.39],
        [1.898e27, 5.20289, 0.04839, 1.304, 100.47, 274.25, 19.67],
        [5.683e26, 9.53668, 0.05386, 2.486, 113.66, 338.94, 317.36],
        [8.681e25, 19.1892, 0.04726, 0.773, 74.017, 96.937, 142.28],
        [1.024e26, 30.0699, 0.00859, 1.770, 131.78, 273.18, 259.92],
    ];
    let sun = body(1.98841e30, [0.0; 3], [0.0; 3]);
    let planets = PLANETS.map(|[mass, axis, eccentricity, angles @ ..]| {
        let [inclination, ascending_node, argument_of_periapsis, mean_anomaly] =
            angles.map(f64::to_radians);
        let elements = Elements {
            semi_major_axis: axis * 1.495978707e11,
            eccentricity,
            inclination,
            ascending_node,
            argument_of_periapsis,
            mean_anomaly,
        };
        let (position, velocity) =
            Orbit::from_elements(G * (sun.mass + mass), elements).unwrap().state_at(0.0);
        Body { mass, radius: 0.0, position, velocity }
    });
    let (mut world, rules) = (world([sun].into_iter().chain(planets)), Rules::default());
    let (start, mut worst) = (world.energy(&mut solver(), &rules.law), 0.0f64);
    for _ in 0..250 {
        world = after(&world, &rules, DAY_S, 1461);
        worst = worst.max((world.energy(&mut solver(), &rules.law) / start - 1.0).abs());
    }
    println!("the largest change of energy is {worst:e}");
    assert!(worst < 1e-9 && world.time_s == 1000.0 * 365.25 * DAY_S);
}

#[test]
fn a_cluster_on_the_tree_keeps_its_energy_and_its_size() {
    let mut rules = rules();
    rules.law.softening = 0.05;
    let start = World::new(sets::plummer(4000, 1));
    let end = start.advance(&mut solver(), &rules, 4.0, |_| true).unwrap();
    let [before, now] = [&start, &end].map(|world| world.energy(&mut solver(), &rules.law));
    assert!((now / before - 1.0).abs() < 2e-3, "{before} became {now}");
    let inner = end.bodies().positions.iter().filter(|position| position.length() < 1.305).count();
    assert!((1850..2150).contains(&inner), "{inner} lie within the half-mass radius");
}

#[test]
fn a_long_span_is_divided_until_orbits_hold() {
    for (integrator, tolerance) in [(Integrator::SixthOrder, 1e-6), (Integrator::Leapfrog, 0.1)] {
        let (end, time) = closed_form(0.95, 5.5 * TAU);
        let world = binary(0.95)
            .advance(&mut solver(), &Rules { integrator, ..rules() }, time, |_| true)
            .unwrap();
        let miss = world.bodies().positions[1].distance(end);
        assert!(miss < tolerance && world.time_s == time, "{integrator:?} misses by {miss}");
    }
}

#[test]
fn a_moon_among_many_bodies_still_sets_the_pace() {
    let mut bodies = sets::plummer(3000, 2);
    bodies.masses.fill(1e-12);
    bodies.put(5000, body(1.0, [50.0, 0.0, 0.0], [0.0; 3]));
    bodies.put(5001, body(0.0, [50.01, 0.0, 0.0], [0.0, 10.0, 0.0]));
    let end = World::new(bodies).advance(&mut solver(), &rules(), 0.007, |_| true).unwrap();
    let offset = end.bodies().positions[3001] - end.bodies().positions[3000];
    assert!(offset.distance(0.01 * DVec3::new(7f64.cos(), 7f64.sin(), 0.0)) < 1e-4);
}

#[test]
fn time_runs_backwards_too() {
    let there = after(&binary(0.5), &rules(), 0.1, 100);
    assert!(
        after(&there, &rules(), -0.1, 100).bodies().positions[1].distance(0.5 * DVec3::X) < 1e-11
    );
}

#[test]
fn bad_input_is_refused_by_name() {
    let refusal = |masses: &[f64], positions: &[f64], velocities: &[f64]| {
        Bodies::from_flat(masses, positions, velocities).unwrap_err().to_string()
    };
    let (good, mut bad) = ([0.0; 6], [0.0; 6]);
    bad[4] = f64::NAN;
    assert_eq!(
        refusal(&[1.0, -2.0], &good, &good),
        "body 1: mass is -2, but must be from 0 to 1e60"
    );
    assert!(refusal(&[f64::INFINITY, 1.0], &good, &good).starts_with("body 0: mass is inf"));
    assert!(refusal(&[1.0, 1.0], &bad, &good).starts_with("body 1: position is NaN"));
    assert!(refusal(&[1.0, 1.0], &good, &bad).starts_with("body 1: velocity is NaN"));
    assert!(refusal(&[1.0, 1.0], &good[..5], &good).ends_with("body 1 lacks its own"));
    assert!(refusal(&[1.0], &good[..3], &good).starts_with("velocities has 6 numbers"));

    let step = |step_s, count| {
        binary(0.0).after_steps(&mut solver(), &rules(), step_s, count).unwrap_err()
    };
    assert!(step(f64::NAN, 1).to_string().starts_with("dt is NaN"));
    assert!(step(1.0, -1).to_string().starts_with("count is -1"));
    assert_eq!(step(1e29, 1), GravityError::Runaway(1));
}
