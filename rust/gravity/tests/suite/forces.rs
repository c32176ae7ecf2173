use glam::DVec3;
use starloom_gravity::{Bodies, G, Law, Method, Solver, World, sets};
use starloom_jobs::ComputePool;
use starloom_simd::simd_levels;

use crate::{body, rules, solver, vector};

const METHODS: [Method; 2] = [Method::Direct, Method::Tree];

fn accelerate(solver: &mut Solver, law: &Law, bodies: &Bodies) -> Vec<DVec3> {
    World::new(bodies.clone()).accelerations(solver, law).to_vec()
}

/// Newton's law with Plummer softening, as in a textbook.
fn brute_force(law: &Law, bodies: &Bodies, index: usize) -> DVec3 {
    let offsets =
        bodies.positions.iter().map(|other| other - bodies.positions[index]).zip(&bodies.masses);
    let pull = |(offset, mass): (DVec3, &f64)| {
        offset * (mass / offset.length().hypot(law.softening).powi(3))
    };
    law.gravitational_constant
        * offsets.filter(|(offset, _)| *offset != DVec3::ZERO).map(pull).sum::<DVec3>()
}

/// The median and the 99th percentile of the relative error, over 300 bodies.
fn errors(solver: &mut Solver, law: &Law, bodies: &Bodies) -> [f64; 2] {
    let results = accelerate(solver, law, bodies);
    assert!(results.iter().all(|result| result.is_finite()));
    let error = |index: usize| {
        let truth = brute_force(law, bodies, index);
        truth.distance(results[index]) / truth.length().max(f64::MIN_POSITIVE)
    };
    let mut errors: Vec<f64> =
        (0..bodies.len()).step_by((bodies.len() / 300) | 1).map(error).collect();
    errors.sort_by(f64::total_cmp);
    [errors[errors.len() / 2], errors[errors.len() * 99 / 100]]
}

#[track_caller]
fn assert_accurate(what: &str, law: Law, bodies: &Bodies) {
    for (method, limits) in METHODS.into_iter().zip([[1e-4, 1e-3], [7e-3, 4e-2]]) {
        let errors = errors(&mut solver(), &Law { method, ..law }, bodies);
        assert!(errors[0] < limits[0] && errors[1] < limits[1], "{what}, {method:?}: {errors:?}");
    }
}

fn changed(mut bodies: Bodies, change: impl Fn(usize, &mut f64, &mut DVec3)) -> Bodies {
    (0..bodies.len())
        .for_each(|index| change(index, &mut bodies.masses[index], &mut bodies.positions[index]));
    bodies
}

#[test]
fn small_systems_are_summed_in_double_precision() {
    for (count, softening) in [(2, 0.0), (9, 0.0), (37, 0.3), (256, 0.0)] {
        let law = Law { softening, ..rules().law };
        for (_, level) in simd_levels() {
            assert!(
                errors(&mut solver().with_level(level), &law, &sets::plummer(count, 3))[1] < 1e-13
            );
        }
    }
}

#[test]
fn every_instruction_set_agrees_with_brute_force() {
    let bodies = sets::plummer(6000, 4);
    for (name, level) in simd_levels() {
        for (method, limits) in METHODS.into_iter().zip([[5e-5, 3e-4], [2.7e-3, 1.7e-2]]) {
            let errors =
                errors(&mut solver().with_level(level), &Law { method, ..rules().law }, &bodies);
            assert!(
                errors[0] < limits[0] && errors[1] < limits[1],
                "{name}, {method:?}: {errors:?}"
            );
        }
    }
}

#[test]
fn the_trees_error_follows_its_tolerance() {
    let bodies = sets::plummer(20_000, 5);
    for tolerance in [1e-2, 1e-3, 1e-4, 1e-5] {
        let [median, _] = errors(&mut solver(), &Law { tolerance, ..rules().law }, &bodies);
        assert!(median < 2.0 * tolerance && median > tolerance / 30.0, "{median} for {tolerance}");
    }
}

#[test]
fn random_sets_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(6);
    for seed in 0..24 {
        let (name, set) = sets::ALL[seed % 3];
        let (size, weight) =
            (10f64.powf(36.0 * random.f64() - 14.0), 10f64.powf(60.0 * random.f64() - 20.0));
        let mut bodies =
            changed(set(random.usize(300..3000), seed as u64), |_, _, position| *position *= size);
        let (decades, massless) =
            (random.choice([0.0, 3.0, 12.0]).unwrap(), random.choice([0.0, 0.5]).unwrap());
        for mass in &mut bodies.masses {
            *mass =
                weight * 10f64.powf(-decades * random.f64()) * f64::from(random.f64() >= massless);
        }
        let softening = size * random.choice([0.0, 0.01, 1.0]).unwrap();
        assert_accurate(&format!("{name} {seed}"), Law { softening, ..Law::default() }, &bodies);
    }
}

#[test]
fn a_galaxy_in_si_units_is_as_accurate_far_from_the_origin() {
    let (law, galaxy) = (Law::default(), |shift: f64| {
        changed(sets::plummer(5000, 7), |_, mass, position| {
            (*mass, *position) = (2e30, *position * 1e21 + shift)
        })
    });
    for method in METHODS {
        let [near, far] = [0.0, 1e29]
            .map(|shift| errors(&mut solver(), &Law { method, ..law }, &galaxy(shift))[0]);
        assert!(near < 3e-3 && far < 1.3 * near, "{method:?}: {near} and {far}");
    }
}

#[test]
fn a_star_among_dust_pulls_in_double_precision() {
    let bodies = changed(sets::disc(5000, 8), |index, mass, position| {
        (*mass, *position) = (if index == 1 { 2e30 } else { 1e15 }, *position * 1e11);
    });
    assert!(errors(&mut solver(), &Law::default(), &bodies)[1] < 1e-9);
}

#[test]
fn awkward_sets_agree_with_brute_force() {
    let with = |change: &dyn Fn(usize, DVec3) -> DVec3| {
        changed(sets::plummer(4000, 9), |index, _, position| *position = change(index, *position))
    };
    let law = rules().law;
    assert_accurate("two clusters", law, &with(&|index, point| point + 1e12 * (index % 2) as f64));
    assert_accurate(
        "nested clusters",
        law,
        &with(&|index, point| point * [1e-12, 1.0, 1e12][index % 3]),
    );
    assert_accurate("a line", law, &with(&|_, point| point * DVec3::X));
    assert_accurate("a plane", law, &with(&|_, point| point * DVec3::new(1.0, 0.0, 1.0)));
    assert_accurate(
        "heaps",
        law,
        &with(&|_, point| (point * 2.0).round() * 1.1f64.powf(point.x.round().abs().min(9.0))),
    );
    let pair = |index: usize, _| {
        vector(&mut fastrand::Rng::with_seed(index as u64 / 2)) + 1e-9 * (index % 2) as f64
    };
    assert_accurate("tight pairs", law, &with(&pair));
}

#[test]
fn bodies_with_nothing_to_pull_them_feel_nothing() {
    let heap =
        |count, mass| vec![body(mass, [1.0, 2.0, 3.0], [0.0; 3]); count].into_iter().collect();
    let dust = changed(sets::plummer(3000, 1), |_, mass, _| *mass = 0.0);
    for bodies in [heap(0, 1.0), heap(1, 1.0), heap(2, 1.0), heap(10_000, 1.0), dust] {
        for (method, softening) in
            METHODS.into_iter().flat_map(|method| [(method, 0.0), (method, 0.1)])
        {
            let law = Law { method, softening, ..Law::default() };
            assert!(
                accelerate(&mut solver(), &law, &bodies)
                    .iter()
                    .all(|result| *result == DVec3::ZERO)
            );
            assert!(World::new(bodies.clone()).energy(&mut solver(), &law).is_finite());
        }
    }
}

#[test]
fn sets_that_would_be_quadratic_finish() {
    // Pair by pair, each of these would take minutes.

    type Change<'a> = &'a dyn Fn(usize, &mut f64, &mut DVec3);
    let changes: [Change; 4] = [
        &|_, _, position| *position = DVec3::ONE,
        &|_, _, position| *position *= DVec3::Y,
        &|index, _, position| *position += 1e12 * (index % 2) as f64,
        &|index, mass, _| *mass = f64::from(index < 3),
    ];
    for change in changes {
        let results =
            accelerate(&mut solver(), &rules().law, &changed(sets::uniform(400_000, 2), change));
        assert!(results.iter().all(|result| result.is_finite()));
    }
}

#[test]
fn results_are_the_same_on_any_number_of_threads() {
    let bodies = changed(sets::plummer(20_000, 10), |index, mass, _| {
        *mass *= [0.0, 1.0, 1e3 * f64::from(index == 2)][index % 3]
    });
    for method in METHODS {
        let law = Law { method, ..rules().law };
        let serial = accelerate(&mut solver(), &law, &bodies);
        for threads in [2, 3, 8] {
            let compute_pool = ComputePool::new(threads).unwrap();
            assert!(
                serial == accelerate(&mut Solver::new(compute_pool.handle()), &law, &bodies),
                "{method:?} on {threads}"
            );
        }
    }
}

#[test]
fn potential_energy_matches_closed_forms() {
    let pair = [body(2e30, [0.0; 3], [0.0; 3]), body(6e24, [3e11, 0.0, 0.0], [0.0; 3])];
    let energy =
        crate::world(pair).energy(&mut solver(), &Law { softening: 4e11, ..Law::default() });
    assert!((energy / (-G * 2e30 * 6e24 / 5e11) - 1.0).abs() < 1e-15);

    // Plummer's sphere has -3π/32.
    let mut bodies = sets::plummer(20_001, 11);
    let potential = |bodies: &Bodies| {
        solver().potential_energy(&rules().law, &bodies.masses, &bodies.positions)
    };
    let by_tree = potential(&bodies);
    let last = bodies.get(20_000);
    bodies.remove(20_000);
    let depth: f64 =
        bodies.iter().map(|(_, other)| other.mass / other.position.distance(last.position)).sum();
    assert!((by_tree / (potential(&bodies) - last.mass * depth) - 1.0).abs() < 2e-4);
    assert!((by_tree / (-3.0 * std::f64::consts::PI / 32.0) - 1.0).abs() < 0.02);
}
