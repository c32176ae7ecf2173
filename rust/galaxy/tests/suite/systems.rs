use std::f64::consts::TAU;

use glam::DVec3;
use starloom_galaxy::star::seed_in;
use starloom_galaxy::system::{Kind, System};
use starloom_gravity::kepler::Orbit;
use starloom_gravity::{Bodies, Body, G, Rules, Solver, World};
use starloom_space::Seed;

use crate::quick_or_thorough;

/// Stars of every tier, and the small numbers that people type.
fn seed(index: u64) -> i64 {
    if index.is_multiple_of(2) {
        index as i64
    } else {
        seed_in((index / 2 * 7 % 16) as u8, Seed::new(1).child(index))
    }
}

fn world_at(system: &System, time_s: f64) -> World {
    let states = system.bodies.iter().zip(system.states_at(time_s));
    World::new(Bodies::from_iter(states.map(|(body, state)| Body {
        mass: body.pulling_mass_kg(),
        radius: body.radius_m,
        position: state.position,
        velocity: state.velocity,
    })))
}

/// Around its parent alone.
fn orbit_of(system: &System, world: &World, index: usize) -> Orbit {
    let [body, parent] =
        [index, system.bodies[index].parent.unwrap()].map(|at| world.bodies().get(at));
    Orbit::from_state(
        G * (body.mass + parent.mass),
        body.position - parent.position,
        body.velocity - parent.velocity,
    )
    .unwrap()
}

#[test]
fn nothing_is_lost_in_a_thousand_orbits_of_the_innermost_planet() {
    let mut worst: f64 = 0.0;
    for index in 0..quick_or_thorough(10, 100) {
        let system = System::new(seed(index), if index % 5 == 4 { 1e-3 } else { 1.0 });
        let (mut solver, rules) = (Solver::new(Default::default()), Rules::default());
        let start = world_at(&system, if index % 3 == 0 { 0.0 } else { 1e12 });
        let bound = |at: &usize| matches!(system.bodies[*at].kind, Kind::Planet | Kind::Moon);
        let orbiters: Vec<usize> = (0..system.bodies.len()).filter(bound).collect();
        let periods = || orbiters.iter().map(|&at| orbit_of(&system, &start, at).period_s());
        let (year_s, step_s) =
            (periods().next().unwrap(), periods().fold(f64::MAX, f64::min) / 8.0);
        let mut world = start.clone();
        while world.time_s < 1000.0 * year_s {
            world = world.after_steps(&mut solver, &rules, step_s, 50).unwrap().0;
            for &at in &orbiters {
                let [before, now] = [&start, &world].map(|world| orbit_of(&system, world, at));
                let change = (now.elements().semi_major_axis / before.elements().semi_major_axis
                    - 1.0)
                    .abs();
                let is_planet = system.bodies[at].kind == Kind::Planet;
                worst = worst.max(if is_planet { change } else { 0.0 });
                // Neighbours lie 1.5 times as far out, so such orbits cannot cross.
                let keeps_its_lane = now.elements().eccentricity < 0.14;
                assert!(
                    change < 0.05 && keeps_its_lane,
                    "seed {}: {} {now:?}",
                    seed(index),
                    system.bodies[at].name
                );
            }
        }
    }
    println!("The largest change of a planet's semi-major axis is {worst:.4}");
}

#[test]
fn a_system_entered_later_is_where_gravity_would_have_taken_it() {
    for index in 0..6 {
        let system = System::new(seed(index), 1.0);
        let start = world_at(&system, 0.0);
        let span_s = 0.6 * orbit_of(&system, &start, 1).period_s();
        let stepped = start
            .advance(&mut Solver::new(Default::default()), &Rules::default(), span_s, |_| true)
            .unwrap();
        let jumped = world_at(&system, span_s);
        for at in system.children(0) {
            let [a, b] = [&stepped, &jumped].map(|world| world.bodies().positions[at]);
            assert!(a.distance(b) < 0.01 * a.length(), "{}", system.bodies[at].name);
        }
        let momentum: DVec3 =
            jumped.bodies().iter().map(|(_, body)| body.velocity * body.mass).sum();
        assert!(momentum.length() < 1e-6 * system.bodies[0].mass_kg);
    }
}

#[test]
fn systems_have_all_their_parts_in_the_right_places() {
    let (mut kinds, mut moons) = (std::collections::BTreeMap::new(), [0, 0]);
    for index in 0..2000 {
        let system = System::new(seed(index), 1.0);
        let of = |kind| system.bodies.iter().filter(move |body| body.kind == kind);
        assert!((3..=8).contains(&of(Kind::Planet).count()) && of(Kind::Comet).count() == 1);
        for (body, look) in system.bodies.iter().filter_map(|body| Some((body, body.look?))) {
            let (parent, axis_m) =
                (&system.bodies[body.parent.unwrap()], body.orbit.semi_major_axis);
            assert_eq!(look.scenery.check(), Ok(()));
            assert!(body.radius_m <= 1e8 && body.surface_gravity() < 60.0);
            let roche_m = 2.44 * body.radius_m * (parent.mass_kg / body.mass_kg).cbrt();
            if body.kind == Kind::Moon {
                let hill_m = parent.orbit.semi_major_axis
                    * (parent.mass_kg / system.bodies[0].mass_kg / 3.0).cbrt();
                assert!(roche_m < axis_m && axis_m < 0.3 * hill_m && look.name() == "moon");
                moons[usize::from(parent.orbit.semi_major_axis > system.frost_line_m)] += 1;
            } else if body.kind == Kind::Planet {
                *kinds.entry(look.name()).or_insert(0) += 1;
                assert!(
                    roche_m < axis_m && !(system.belt_m[0]..system.belt_m[1]).contains(&axis_m)
                );
                match look.name() {
                    "gas_giant" => assert!(axis_m > system.frost_line_m),
                    "earthlike" => assert!((260.0..320.0).contains(&body.kelvin)),
                    "lava" => assert!(body.kelvin > 500.0),
                    "ice" => assert!(body.kelvin < 273.0),
                    _ => {}
                }
            }
        }
    }
    assert!(kinds.len() == 6 && kinds.values().all(|&count| count > 300), "{kinds:?}");
    assert!(moons[1] > 2 * moons[0] && moons[0] > 100, "{moons:?}");
}

#[test]
fn a_compact_system_keeps_its_surface_gravity_and_its_shape() {
    let [real, compact] = [1.0, 1e-4].map(|scale| System::new(3, scale));
    let year_s =
        TAU * (real.bodies[1].orbit.semi_major_axis.powi(3) / (G * real.bodies[0].mass_kg)).sqrt();
    let states = real.states_at(year_s).into_iter().zip(compact.states_at(year_s / 100.0));
    for ((a, b), (far, near)) in real.bodies.iter().zip(&compact.bodies).zip(states) {
        assert!((a.surface_gravity() / b.surface_gravity() - 1.0).abs() < 1e-12);
        assert!(far.position.distance(1e4 * near.position) < 1e-9 * far.position.length());
    }
}
