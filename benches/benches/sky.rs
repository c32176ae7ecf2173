//! What a sky costs the workers: its tables, and the textures that are baked once.

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use starloom_sky::air::{Air, Tables};
use starloom_sky::{billows, ripples, weather};
use starloom_space::Seed;

fn sky(criterion: &mut Criterion) {
    let medium = Air::EARTH.around(6.371e6).expect("Earth has air");
    criterion.bench_function("sky/tables", |b| b.iter(|| Tables::new(medium).bytes()));
    criterion.bench_function("sky/weather", |b| b.iter(|| weather::bake(Seed::new(1))));
    criterion.bench_function("sky/noise", |b| b.iter(|| [billows::bake(), ripples::bake()]));
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(3));
    targets = sky
}
criterion_main!(benches);
