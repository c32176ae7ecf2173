//! Searches among the stars, and what a viewer's arrival costs the workers.

use criterion::{Criterion, criterion_group, criterion_main};
use glam::DVec3;
use starloom_galaxy::model::Model;
use starloom_galaxy::points::Order;
use starloom_galaxy::shape::glow;
use starloom_galaxy::star::TIERS;
use starloom_galaxy::system::System;
use starloom_galaxy::{Galaxy, Settings};

fn galaxy(criterion: &mut Criterion) {
    let galaxy = Galaxy::new(Settings::default()).expect("the defaults are in range");
    for (place, radius_ly) in [("sun", 26_000.0), ("inner_disc", 10_000.0)] {
        let mut group = criterion.benchmark_group(place);
        let eye = DVec3::new(0.0, 60.0, radius_ly);
        // Towards the centre, where the most stars lie along the ray.
        let inwards = -eye.normalize();
        group.bench_function("pick", |b| {
            b.iter(|| galaxy.pick(galaxy.sight_from(eye), inwards, 0.5))
        });
        group.bench_function("within_50_ly", |b| b.iter(|| galaxy.find_in_radius(eye, 50.0)));
        group.bench_function("nearest", |b| b.iter(|| galaxy.find_nearest(eye, 1)));
        group.bench_function("sight", |b| b.iter(|| galaxy.sight_from(eye)));
        group.sample_size(10);
        group.bench_function("refusal", |b| b.iter(|| galaxy.find_in_radius(eye, 5000.0)));
        let (sight, tiers) = (galaxy.sight_from(eye), 0..TIERS as u8);
        let points = |tier| Order { tier, sight }.points(&galaxy).len();
        group.bench_function("whole_sky", |b| b.iter(|| tiers.clone().map(points).sum::<usize>()));
    }
    let mut group = criterion.benchmark_group("once");
    group.sample_size(10);
    group.bench_function("system", |b| b.iter(|| System::new(1, 1.0).states_at(1e9)));
    group.bench_function("model_50k", |b| b.iter(|| Model::default().bodies()));
    let bake = || galaxy.disc.as_ref().map(|disc| glow::bake_rows(disc, 0..glow::SIZE));
    group.bench_function("glow_map", |b| b.iter(bake));
}

criterion_group!(benches, galaxy);
criterion_main!(benches);
