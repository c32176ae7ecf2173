use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::DVec3;
use starloom_gravity::bodies::FIRST_FOLLOWED;
use starloom_gravity::kepler::{Elements, Orbit, OrbitError, circular_velocity};
use starloom_gravity::playback::Moment;
use starloom_gravity::trajectory::{Predictor, Request};
use starloom_gravity::{Bodies, Body, Rules};
use starloom_jobs::Pool;

use crate::{body, rules, solver, vector, world};

#[test]
fn elements_survive_a_trip_through_a_state() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let eccentricity = 0.01 + 0.98 * random.f64() + f64::from(random.u8(0..3));
        let angle = |share: f64| 0.01 + 0.99 * TAU * share;
        let elements = Elements {
            semi_major_axis: 1e11 * (0.1 + random.f64()) * (1.0 - eccentricity).signum(),
            eccentricity,
            inclination: angle(random.f64()) / 2.0,
            ascending_node: angle(random.f64()),
            argument_of_periapsis: angle(random.f64()),
            mean_anomaly: angle(random.f64()),
        };
        let (position, velocity) = Orbit::from_elements(1.3e20, elements).unwrap().state_at(0.0);
        let back = Orbit::from_state(1.3e20, position, velocity).unwrap().elements();
        let list = |e: Elements| {
            [
                e.semi_major_axis / 1e11,
                e.eccentricity,
                e.inclination,
                e.ascending_node,
                e.argument_of_periapsis,
                e.mean_anomaly,
            ]
        };
        assert!(
            list(elements).iter().zip(list(back)).all(|(a, b)| (a - b).abs() < 1e-9),
            "{elements:?} became {back:?}"
        );
    }
}

#[test]
fn every_kind_of_conic_agrees_with_integration() {
    let mut random = fastrand::Rng::with_seed(2);
    let escape = 2f64.sqrt();
    let level = [1.0, -1.0, 0.5, escape, escape - 1e-12, escape + 1e-12, 3.0]
        .map(|speed| (DVec3::X, DVec3::NEG_Z * speed));
    let tilted = (0..60).map(|_| (vector(&mut random), 1.5 * vector(&mut random)));
    for (position, velocity) in level.into_iter().chain(tilted).chain([(DVec3::Y, DVec3::Z)]) {
        let orbit = Orbit::from_state(1.0, position, velocity).unwrap();
        let start =
            world([body(1.0, [0.0; 3], [0.0; 3]), body(0.0, position.into(), velocity.into())]);
        for time in [1e-9, 3.0, -2.0] {
            let end = start
                .advance(&mut solver(), &Rules { max_step_s: 0.01, ..rules() }, time, |_| true)
                .unwrap()
                .bodies()
                .get(1);
            let (position, velocity) = orbit.state_at(time);
            assert!(
                position.distance(end.position) < 1e-5 && velocity.distance(end.velocity) < 1e-4,
                "{orbit:?} at {time}"
            );
        }
    }
}

#[test]
fn angles_are_those_of_a_planets_map() {
    let elements = Elements {
        semi_major_axis: 2.0,
        eccentricity: 0.5,
        inclination: PI / 6.0,
        ascending_node: PI / 2.0,
        ..Elements::default()
    };
    let orbit = Orbit::from_elements(8.0, elements).unwrap();
    let (position, velocity) = orbit.state_at(0.0);
    assert!(position.distance(DVec3::X) < 1e-15);
    assert!(velocity.distance(12f64.sqrt() * DVec3::new(0.0, 0.5, -0.75f64.sqrt())) < 1e-14);
    assert_eq!([orbit.periapsis(), orbit.apoapsis(), orbit.period_s()], [1.0, 3.0, TAU]);
}

#[test]
fn what_is_no_orbit_is_refused() {
    assert_eq!(Orbit::from_state(1.0, DVec3::X, DVec3::X), Err(OrbitError::Radial));
    assert_eq!(Orbit::from_state(1.0, DVec3::ZERO, DVec3::X), Err(OrbitError::Radial));
    let refusal = |semi_major_axis, eccentricity| {
        Orbit::from_elements(1.0, Elements { semi_major_axis, eccentricity, ..Elements::default() })
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(1.0, 1.0).starts_with("eccentricity is 1"));
    assert!(refusal(1.0, 2.0).starts_with("semi_major_axis is 1,"));
    assert!(refusal(f64::NAN, 0.0).starts_with("semi_major_axis is NaN"));
}

#[test]
fn a_circular_velocity_keeps_the_distance() {
    let mut random = fastrand::Rng::with_seed(3);
    for (offset, heading) in
        [(DVec3::Y, DVec3::ZERO), (DVec3::X, DVec3::X), (vector(&mut random), vector(&mut random))]
    {
        let mut rules = rules();
        rules.law.softening = 0.3;
        let velocity = circular_velocity(5.0, 0.3, offset, heading);
        let start =
            world([body(4.0, [0.0; 3], [0.0; 3]), body(1.0, offset.into(), velocity.into())]);
        let end = crate::after(&start, &rules, 0.01, 77);
        assert!(
            (end.bodies().positions[0].distance(end.bodies().positions[1]) - offset.length()).abs()
                < 1e-9
        );
        assert!(velocity.dot(heading) >= 0.0);
    }
}

/// A star among the arrays, and a followed planet with a moon.
fn system(duration_s: f64, relative_to: Option<u32>) -> Request {
    let followed: [Body; 2] = [
        body(1e-3, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]),
        body(0.0, [1.004, 0.0, 0.0], [0.0, 1.5, 0.0]),
    ];
    let moment = Moment { time_s: 0.0, bodies: (FIRST_FOLLOWED..).zip(followed).collect() };
    Request {
        moment,
        arrays: Arc::new(world([body(1.0, [0.0; 3], [0.0; 3])])),
        rules: rules(),
        duration_s,
        relative_to,
    }
}

#[test]
fn a_prediction_is_one_turn_around_the_chosen_body() {
    for (relative_to, index, radius) in [(None, 0, 1.0), (Some(FIRST_FOLLOWED), 1, 0.004)] {
        let path = system(0.0, relative_to).predict().paths.swap_remove(index).1;
        assert!(path.iter().all(|point| (point.length() / radius - 1.0).abs() < 0.02));
        let length: f64 = path.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        assert!((length / (TAU * radius) - 1.0).abs() < 0.02 && (100..600).contains(&path.len()));
    }
}

#[test]
fn an_endless_prediction_ends_early() {
    let prediction = system(1e6, None).predict();
    assert!(prediction.duration_s > 1.0 && prediction.duration_s < 1e4);
}

#[test]
fn the_latest_request_wins() {
    let (pool, mut predictor) = (Pool::new(2).unwrap(), Predictor::default());
    predictor.request(system(3.0, None));
    assert!(predictor.poll(&pool.spawner()).is_none());
    (1..=50).for_each(|duration| predictor.request(system(f64::from(duration) / 100.0, None)));
    let mut durations = Vec::new();
    while !predictor.is_idle() {
        durations.extend(predictor.poll(&pool.spawner()).map(|result| result.unwrap().duration_s));
    }
    assert_eq!(durations, [3.0, 0.5]);
}

#[test]
fn array_bodies_pull_on_a_prediction_however_many_followed_ones_are_heavier() {
    let mut request = system(1.0, None);
    let heavy = |index: u32| body(2.0, [0.0, 0.0, 1e9 * f64::from(index)], [0.0; 3]);
    let with_giants =
        |bodies: &mut Bodies| (2..70).for_each(|i| bodies.put(FIRST_FOLLOWED + i, heavy(i)));
    Arc::make_mut(&mut request.arrays).edit(with_giants);
    let path = request.predict().paths.swap_remove(0).1;
    assert!((path.last().unwrap().length() - 1.0).abs() < 0.02, "it flies straight on");
}
