//! What shapes cost to make and to rate.

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use starloom_evolve::Shape;
use starloom_space::Seed;

fn evolve(criterion: &mut Criterion) {
    let (sphere, shape) = (Shape::usual_sphere(), Shape::from_seed(1));
    criterion.bench_function("evolve/1000_mutations", |b| {
        b.iter(|| sphere.clone().terraformed(Seed::new(1), 1000));
    });
    criterion.bench_function("evolve/exact_fitness", |b| b.iter(|| shape.survey()));
    criterion.bench_function("evolve/estimate", |b| b.iter(|| shape.estimate()));
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(2));
    targets = evolve
}
criterion_main!(benches);
