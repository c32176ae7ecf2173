use glam::DVec3;
use starloom_gravity::{Bodies, Body, Law, Merger, Rules, World};

use crate::{body, rules, solver, vector, world};

fn merged(
    world: &World,
    gravitational_constant: f64,
    step_s: f64,
    count: i64,
) -> (World, Vec<Merger>) {
    let rules =
        Rules { merges: true, law: Law { gravitational_constant, ..Law::default() }, ..rules() };
    world.after_steps(&mut solver(), &rules, step_s, count).unwrap()
}

/// Mass, volume, momentum and the moment of mass.
fn totals(bodies: &Bodies) -> [DVec3; 3] {
    let add = |[scalars, momentum, moment]: [DVec3; 3], (_, body): (_, Body)| {
        [
            scalars + DVec3::new(body.mass, body.radius.powi(3), 0.0),
            momentum + body.mass * body.velocity,
            moment + body.mass * body.position,
        ]
    };
    bodies.iter().fold([DVec3::ZERO; 3], add)
}

#[test]
fn mergers_match_brute_force_and_keep_mass_and_momentum() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in [2, 30, 300, 3000] {
        let mut draw = |_| Body {
            mass: random.u32(0..4).into(),
            radius: 0.4 * random.f64() / f64::from(count).cbrt(),
            position: vector(&mut random),
            velocity: 0.1 * vector(&mut random) + 50.0,
        };
        let start = world((0..count).map(&mut draw));
        let (end, mergers) = merged(&start, 0.0, 1.0, 1);

        let touch = |a: &Body, b: &Body| {
            let (offset, speed) = (a.position - b.position, a.velocity - b.velocity);
            (offset + speed * (-offset.dot(speed) / speed.length_squared()).clamp(0.0, 1.0))
                .length()
                <= a.radius + b.radius
        };
        let bodies = start.bodies();
        let is_absorbed = |(id, light): &(u32, Body)| {
            bodies.iter().any(|(other, heavy)| {
                heavy.mass > 0.0 && (heavy.mass, *id) > (light.mass, other) && touch(light, &heavy)
            })
        };
        let expected: Vec<u32> = bodies.iter().filter(is_absorbed).map(|(id, _)| id).collect();
        assert_eq!(mergers.iter().map(|merger| merger.absorbed).collect::<Vec<_>>(), expected);
        assert!(count < 300 || !mergers.is_empty());
        assert!(mergers.iter().all(|merger| end.bodies().index_of(merger.survivor).is_some()));

        let ([scalars, momentum, moment], after) = (totals(bodies), totals(end.bodies()));
        for (before, after) in [scalars, momentum, moment + momentum].into_iter().zip(after) {
            assert!(before.distance(after) <= 1e-12 * before.length());
        }
    }
}

#[test]
fn points_that_fall_straight_together_merge() {
    let start =
        world([body(1.0, [-1.0, -2.0, 0.5], [0.0; 3]), body(3.0, [1.0, 2.0, -0.5], [0.0; 3])]);
    let (end, mergers) = merged(&start, 1.0, 0.01, 1000);
    assert_eq!(mergers, [Merger { survivor: 1, absorbed: 0 }]);
    assert!(end.bodies().get(0).position.distance(DVec3::new(0.5, 1.0, -0.25)) < 1e-9);
}

#[test]
fn a_heap_at_one_point_becomes_one_body() {
    let (end, _) = merged(&world(vec![body(1.0, [1.0; 3], [0.0; 3]); 200_000]), 1.0, 1.0, 1);
    assert_eq!(end.bodies().masses, [200_000.0]);
}
