use std::sync::mpsc;
use std::time::Duration;

use glam::DVec3;
use starloom_gravity::bodies::FIRST_FOLLOWED;
use starloom_gravity::playback::Playback;
use starloom_gravity::{Body, GravityError, Law, Merger, Method, Rules, sets};
use starloom_jobs::{ComputeHandle, ComputePool};

use crate::{body, rules};

const TICK_S: f64 = 1.0 / 60.0;
const PLANET: u32 = FIRST_FOLLOWED;
const MOON: u32 = FIRST_FOLLOWED + 1;

/// A moon on the unit circle, at one radian a second, among massless `dust`.
fn system(compute_pool: ComputeHandle, dust: usize) -> Playback {
    let (mut playback, mut bodies) = (Playback::new(compute_pool), sets::uniform(dust, 1));
    bodies.masses.fill(0.0);
    bodies.positions.iter_mut().for_each(|position| *position += 1e6);
    playback.put(PLANET, body(1.0, [0.0; 3], [0.0; 3])).unwrap();
    playback.set_arrays(bodies);
    playback.put(MOON, body(0.0, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])).unwrap();
    playback
}

fn miss(playback: &Playback, fraction: f64) -> f64 {
    let moment = playback.moment(fraction);
    moment.get(MOON).unwrap().position.distance(DVec3::new(
        moment.time_s.cos(),
        moment.time_s.sin(),
        0.0,
    ))
}

#[test]
fn a_moon_stays_on_its_orbit_at_and_between_ticks_at_any_warp() {
    // With no compute pool a batch is done at once, and shown from the next tick on.
    for (dust, span_s, lost_ticks) in
        [(0, TICK_S, 0.0), (0, -9.0, 0.0), (0, 300.0, 1.0), (70_000, 0.005, 1.0)]
    {
        let mut playback = system(ComputeHandle::default(), dust);
        for _ in 0..21 {
            playback.tick(&rules(), span_s, TICK_S).unwrap();
            assert!(
                [0.0, 0.37, 1.0].iter().all(|&fraction| miss(&playback, fraction) < 1e-3),
                "{span_s}"
            );
            assert!(!playback.is_behind());
        }
        assert!((playback.now().time_s / span_s - (21.0 - lost_ticks)).abs() < 0.01, "{span_s}");
        assert!((playback.achieved_s() / span_s - 1.0).abs() < 1e-9);
    }
}

#[test]
fn too_much_warp_slows_the_clock_and_says_so() {
    let mut playback = system(ComputeHandle::default(), 0);
    (0..3).for_each(|_| playback.tick(&rules(), 1e7, TICK_S).unwrap());
    assert!(playback.is_behind() && playback.achieved_s() > 1e3 && playback.achieved_s() < 1e6);
    assert!((playback.now().get(MOON).unwrap().position.length() - 1.0).abs() < 1e-6);
    (0..8).for_each(|_| playback.tick(&rules(), 1.0, TICK_S).unwrap());
    assert!(!playback.is_behind());
}

#[test]
fn ticks_never_wait_for_the_compute_pool_and_a_late_batch_is_shown_evenly() {
    let compute_pool = ComputePool::new(1).unwrap();
    let (release, blocked) = mpsc::channel::<()>();
    let _blocker = compute_pool.handle().spawn(move || blocked.recv());
    let mut playback = system(compute_pool.handle(), 70_000);
    (0..20).for_each(|_| playback.tick(&rules(), 0.001, TICK_S).unwrap());
    assert!(playback.is_behind() && playback.now().time_s == 0.0);
    drop(release);
    compute_pool.handle().pool().unwrap().install(|| ());
    while playback.now().time_s == 0.0 {
        playback.tick(&rules(), 0.001, TICK_S).unwrap();
    }
    let first = playback.achieved_s();
    for _ in 0..15 {
        playback.tick(&rules(), 0.001, TICK_S).unwrap();
        assert!((playback.achieved_s() / first - 1.0).abs() < 1e-6 && first <= 0.004 / 20.0);
    }
}

#[test]
fn changes_made_while_the_compute_pool_works_are_kept() {
    let (mut playback, mut rules) = (system(ComputeHandle::default(), 70_000), rules());
    rules.law.gravitational_constant = 0.0;
    let mut expected = playback.now().get(MOON).unwrap();
    for tick in 0..30 {
        playback.tick(&rules, 1.0, TICK_S).unwrap();
        expected.position += expected.velocity * playback.achieved_s();
        let moon = playback.now().get(MOON).unwrap();
        assert!(moon.position.distance(expected.position) < 1e-9, "at tick {tick}");
        expected.velocity.z += 1.0;
        playback.put(MOON, Body { velocity: moon.velocity + DVec3::Z, ..moon }).unwrap();
        match tick {
            6 => playback.remove(PLANET),
            9 => playback.put(MOON + 1, body(2.0, [0.0; 3], [1.0, 0.0, 0.0])).unwrap(),
            _ => {}
        }
    }
    assert_eq!(playback.now().get(MOON + 1).unwrap().position.round(), DVec3::X * 20.0);
    let followed = playback.world().bodies().followed();
    assert_eq!(
        followed.iter().map(|(id, body)| (*id, body.velocity.z)).collect::<Vec<_>>(),
        [(MOON, 30.0), (MOON + 1, 0.0)]
    );
}

#[test]
fn a_merger_is_told_when_the_clock_reaches_it() {
    let mut playback = system(ComputeHandle::default(), 5000);
    let mut rules = Rules { merges: true, max_step_s: 1.0, ..rules() };
    rules.law.gravitational_constant = 0.0;
    playback
        .put(MOON, Body { radius: 0.1, ..body(0.5, [6.5, 0.0, 0.0], [-1.0, 0.0, 0.0]) })
        .unwrap();
    let merger = std::iter::repeat_with(|| {
        playback.tick(&rules, 1.0, TICK_S).map(|()| playback.next_merger()).unwrap()
    })
    .take(20)
    .flatten()
    .next();
    assert_eq!(merger, Some(Merger { survivor: PLANET, absorbed: MOON }));
    assert_eq!((playback.now().time_s, playback.now().bodies.len()), (7.0, 1));
}

#[test]
fn an_error_leaves_the_world_as_it_was() {
    let mut playback = system(ComputeHandle::default(), 0);
    playback.put(MOON, body(0.0, [1e29, 0.0, 0.0], [1e29, 0.0, 0.0])).unwrap();
    let before = playback.world().bodies().clone();
    assert_eq!(playback.step(&rules(), 1.0, 20), Err(GravityError::Runaway(MOON)));
    assert_eq!(playback.tick(&rules(), 20.0, TICK_S), Err(GravityError::Runaway(MOON)));
    assert!(playback.put(MOON, body(f64::NAN, [0.0; 3], [0.0; 3])).is_err());
    assert_eq!(playback.world().bodies(), &before);
}

#[test]
fn without_arrays_reading_and_stepping_start_from_the_clock_and_not_from_the_batch() {
    let mut playback = system(ComputeHandle::default(), 0);
    (0..3).for_each(|_| playback.tick(&rules(), 300.0, TICK_S).unwrap());
    let now = playback.now().clone();
    assert!(playback.world().time_s > now.time_s + 1.0);
    assert_eq!(playback.current().bodies().followed(), now.bodies);
    let pull = playback.accelerations(&rules())[1];
    assert!(pull.distance(-now.get(MOON).unwrap().position) < 1e-5);
    playback.step(&rules(), 0.01, 1).unwrap();
    assert_eq!(playback.now().time_s, now.time_s + 0.01);
}

#[test]
fn a_step_of_minutes_is_reported_and_given_up_for_new_rules() {
    let compute_pool = ComputePool::new(1).unwrap();
    let mut playback = Playback::new(compute_pool.handle());
    playback.set_arrays(sets::uniform(400_000, 1));
    let with = |method| Rules { law: Law { method, ..rules().law }, ..rules() };
    (0..200).for_each(|_| playback.tick(&with(Method::Direct), 1e-6, TICK_S).unwrap());
    assert!(playback.is_behind() && playback.now().time_s == 0.0);
    // The direct sums would hold the one thread for over a minute, which is 60,000 of these ticks.
    let moves = |_| {
        std::thread::sleep(Duration::from_millis(1));
        playback.tick(&with(Method::Tree), 1e-6, TICK_S).unwrap();
        playback.now().time_s > 0.0
    };
    assert!((0..30_000).any(moves));
}

#[test]
fn after_any_warp_the_clock_slows_at_once_and_the_orbit_is_whole() {
    let compute_pool = ComputePool::new(1).unwrap();
    for (warp, dust) in [(1e7, 0), (1e20, 0), (1e7, 50)] {
        let (mut playback, rules) = (system(compute_pool.handle(), dust), rules());
        while playback.now().time_s == 0.0 {
            playback.tick(&rules, warp * TICK_S, TICK_S).unwrap();
            std::thread::sleep(Duration::from_millis(1));
        }
        let start_s = playback.now().time_s;
        (0..60).for_each(|_| playback.tick(&rules, TICK_S, TICK_S).unwrap());
        let passed_s = playback.achieved_s() / TICK_S;
        assert!(passed_s < 1.01 && playback.now().time_s - start_s < 1.01, "{warp}: {passed_s}");
        let distance = playback.now().get(MOON).unwrap().position.length();
        assert!((distance - 1.0).abs() < 1e-2, "{warp}: {distance}");
    }
}

#[test]
fn any_angles_give_elements_in_their_usual_ranges_for_the_same_orbit() {
    use starloom_gravity::kepler::{Elements, Orbit};
    for seed in 0..200 {
        let [inclination, ascending_node, argument_of_periapsis, mean_anomaly] =
            [0, 1, 2, 3].map(|it| 20.0 * starloom_space::Seed::new(seed).child(it).signed());
        let given = Elements {
            semi_major_axis: 1.0,
            eccentricity: 0.3,
            inclination,
            ascending_node,
            argument_of_periapsis,
            mean_anomaly,
        };
        let orbit = Orbit::from_elements(1.0, given).unwrap();
        let (position, velocity) = orbit.state_at(0.0);
        let angles = |it: Orbit| {
            let it = it.elements();
            [it.inclination, it.ascending_node, it.argument_of_periapsis, it.mean_anomaly]
        };
        let wanted = angles(Orbit::from_state(1.0, position, velocity).unwrap());
        assert!(angles(orbit).iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-6), "{given:?}");
    }
}
