//! Crowds and dry spots, against geometry and brute force.

use std::sync::Arc;

use glam::{DVec3, Quat, Vec3};
use starloom_edits::{Action, Brush, Edit, Journal, Tier};
use starloom_jobs::Pool;
use starloom_life::crowd::{Crowd, Event, Gait, Goal, Ground, Post, Thickets, Walker};
use starloom_life::spots::dry_spots;
use starloom_life::{Ecology, Life};
use starloom_space::{Seed, sphere};
use starloom_terrain::{Field, Lattice, Preset, Recipe};

const GAIT: Gait = Gait { speed: 5.0, radius_m: 0.3, steepest: 1.43, gravity: 9.81 };
const TICK_S: f64 = 1.0 / 60.0;

fn lattice_of(recipe: &Recipe) -> Lattice {
    Lattice::new(Field::new(recipe).unwrap(), 1.0).unwrap()
}

fn crowd_of(starts: impl IntoIterator<Item = DVec3>, goal: Option<Goal>) -> Crowd {
    let mut crowd = Crowd::default();
    crowd.walkers.extend(starts.into_iter().map(Walker::new));
    crowd.walkers.iter_mut().for_each(|walker| walker.send(goal));
    crowd
}

/// Returns the time until all have arrived.
fn run(
    crowd: &mut Crowd,
    lattice: &Lattice,
    posts: &[Post],
    mut watch: impl FnMut(&Walker),
) -> f64 {
    let ground = Ground { lattice, thickets: &Thickets::default(), posts };
    let arrives = |_: &u32| {
        crowd.advance(&ground, &GAIT, TICK_S);
        crowd.walkers.iter().for_each(&mut watch);
        crowd.walkers.iter().all(Walker::has_arrived)
    };
    f64::from((0..6000).find(arrives).expect("they arrive")) * TICK_S
}

#[test]
fn a_walker_takes_the_great_circle_at_its_speed() {
    let lattice = lattice_of(&Recipe::bare(0, 100.0));
    let goal = Goal { point: DVec3::X * 100.0, within_m: 0.5 };
    let on_circle = |walker: &Walker| {
        assert!((walker.position.length() - 100.0).abs() < 0.01 && walker.position.z.abs() < 1e-6);
    };
    let time_s = run(&mut crowd_of([DVec3::Y * 100.0], Some(goal)), &lattice, &[], on_circle);
    assert!((time_s - 50.0 * std::f64::consts::PI / GAIT.speed).abs() < 0.1, "{time_s}");
}

#[test]
fn a_throw_lands_where_a_parabola_does() {
    let (lattice, start) = (lattice_of(&Recipe::bare(0, 6.371e6)), DVec3::Y * 6.371e6);
    let mut crowd = crowd_of([start], None);
    crowd.walkers[0].velocity = DVec3::new(10.0, 9.81, 0.0);
    let ground = Ground { lattice: &lattice, thickets: &Thickets::default(), posts: &[] };
    let events = Vec::from_iter((0..200).flat_map(|_| crowd.advance(&ground, &GAIT, TICK_S)));
    assert_eq!(events, [(0, Event::Landed)]);
    assert!(crowd.walkers[0].position.distance(start + DVec3::X * 20.0) < 0.2);
}

#[test]
fn a_hundred_go_around_posts_and_come_to_rest_apart() {
    let (lattice, top) = (lattice_of(&Recipe::bare(0, 1e5)), DVec3::Y * 1e5);
    for seed in (0..4).map(Seed::new) {
        let at = |seed: Seed, x: f64| {
            top + DVec3::new(x, 0.0, 0.0) + seed.direction() * DVec3::new(2.0, 0.0, 5.0)
        };
        let post = |i: u64| Post {
            foot: at(seed.child(i), 8.0 + 7.0 * i as f64),
            radius_m: 0.2 + 1.2 * seed.child(i).unit(),
        };
        let posts = Vec::from_iter((0..5).map(post));
        let goal = Goal { point: top + DVec3::X * 50.0, within_m: 1.0 };
        let mut crowd = crowd_of((0..100).map(|i| at(seed.child(100 + i), 0.0)), Some(goal));
        let stays_out = |walker: &Walker| {
            assert!(
                posts.iter().all(|post| post.foot.distance(walker.position) > post.radius_m + 0.29)
            );
        };
        assert!(run(&mut crowd, &lattice, &posts, stays_out) < 16.0);
        (0..300).for_each(|_| _ = run(&mut crowd, &lattice, &posts, stays_out));
        for (index, walker) in crowd.walkers.iter().enumerate() {
            assert!(walker.velocity == DVec3::ZERO && walker.position.distance(goal.point) < 9.0);
            assert!(
                crowd.walkers[..index].iter().all(|it| it.position.distance(walker.position) > 0.5)
            );
        }
    }
}

#[test]
fn a_hundred_keep_up_with_a_leader_who_is_a_little_slower() {
    let (lattice, top) = (lattice_of(&Recipe::bare(0, 1e5)), DVec3::Y * 1e5);
    let mut crowd = crowd_of([top; 100], Some(Goal { point: top, within_m: 2.0 }));
    (0..200).for_each(|_| _ = run(&mut crowd, &lattice, &[], |_| ()));
    let ground = Ground { lattice: &lattice, thickets: &Thickets::default(), posts: &[] };
    for tick in 0..600 {
        let point = top + DVec3::X * 0.9 * GAIT.speed * TICK_S * f64::from(tick);
        crowd.walkers.iter_mut().for_each(|it| it.goal = Some(Goal { point, within_m: 2.0 }));
        crowd.advance(&ground, &GAIT, TICK_S);
        let last_m = crowd.walkers.iter().map(|it| it.position.distance(point)).fold(0.0, f64::max);
        assert!(last_m < 14.0, "{last_m} m behind after {tick}");
    }
}

#[test]
fn a_walker_follows_a_wall_to_its_end() {
    let (bare, top) = (lattice_of(&Recipe::bare(0, 1e5)), DVec3::Y * 1e5);
    for turn in [0.0, 0.5, -0.5] {
        let mut journal = Journal::new(bare.filing(), None);
        let wall = Brush::cuboid(
            top + DVec3::X * 10.0,
            Vec3::new(3.0, 12.0, 20.0),
            Quat::from_rotation_y(turn),
        );
        journal.push(Tier::Played, Arc::new(Edit::new(wall.unwrap(), Action::Fill)));
        let goal = Goal { point: top + DVec3::X * 22.0, within_m: 0.5 };
        let stays_down = |walker: &Walker| assert!(walker.position.length() < 1e5 + 0.5, "{turn}");
        let time_s = run(
            &mut crowd_of([top], Some(goal)),
            &bare.with_edits(journal.snapshot()),
            &[],
            stays_down,
        );
        assert!((5.0..15.0).contains(&time_s), "{time_s}");
    }
}

#[test]
fn a_crowd_crosses_a_wood_on_the_ground_and_outside_its_trunks() {
    let (recipe, ecology) = Ecology::of(Preset::Earthlike, 1, 6.371e6);
    let (lattice, pool) = (Arc::new(lattice_of(&recipe)), Pool::new(1).unwrap());
    let life = Arc::new(Life::new(Arc::clone(&lattice), ecology).unwrap());
    let up = lattice.field().dry_site();
    let start = up * lattice.surface_radius_m(up);
    let point = start + sphere::standing_axes(up).x_axis * 90.0;
    let mut crowd = crowd_of([start; 20], Some(Goal { point, within_m: 2.0 }));
    let (trunks, mut thickets) = (life.posts_around(&lattice, start, 120.0), Thickets::default());
    let mut touches = 0;
    for _ in 0..1800 {
        thickets.follow(
            (&life, &lattice),
            crowd.walkers.iter().map(|it| it.position),
            &pool.spawner(),
        );
        let mut last = pool.spawner().spawn(starloom_jobs::Priority::Refinement, || ());
        while last.try_take().is_none() {}
        crowd.advance(
            &Ground { lattice: &lattice, thickets: &thickets, posts: &[] },
            &GAIT,
            TICK_S,
        );
        for walker in crowd.walkers.iter().filter(|walker| !walker.is_airborne) {
            assert!(lattice.density(walker.position).abs() < 0.1);
            let gap = |post: &Post| {
                (post.foot - walker.position).reject_from(up).length() - post.radius_m
            };
            let least_m = trunks.iter().map(gap).fold(f64::MAX, f64::min);
            assert!(least_m > 0.0);
            touches += usize::from(least_m < 0.5);
        }
    }
    assert!(touches > 0 && crowd.walkers.iter().all(Walker::has_arrived));
}

#[test]
fn dry_spots_are_dry_apart_and_the_same_from_anywhere() {
    let lattice = lattice_of(&Ecology::of(Preset::Earthlike, 3, 1500.0).0);
    let all = dry_spots(&lattice, DVec3::Y, 3000.0, 80.0, 7);
    assert!(all.len() > 100);
    for (index, spot) in all.iter().enumerate() {
        let up = spot.position.normalize();
        assert!(spot.position.length() > 1500.5 && lattice.field().fresh_water_m(up).is_none());
        assert!(lattice.density(spot.position).abs() < 0.1);
        assert!(all[..index].iter().all(|other| other.position.distance(spot.position) >= 80.0));
        assert_eq!(dry_spots(&lattice, up, 50.0, 80.0, 7), [*spot]);
    }
    assert!(dry_spots(&lattice, DVec3::Y, 3000.0, 80.0, 8).iter().all(|spot| !all.contains(spot)));
}
