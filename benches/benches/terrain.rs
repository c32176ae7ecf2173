//! Each terrain workload at every instruction set of this CPU, and its peer.

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use starloom_benches::terrain::contests;
use starloom_terrain::{SimdLevel, simd_levels};

fn terrain(criterion: &mut Criterion) {
    for (simd, level) in simd_levels() {
        for mut contest in contests(level) {
            criterion
                .bench_function(&format!("{}/{simd}", contest.name), |b| b.iter(&mut contest.ours));
        }
    }
    for mut contest in contests(SimdLevel::new()) {
        criterion.bench_function(&format!("{}/peer", contest.name), |b| b.iter(&mut contest.peer));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    targets = terrain
}
criterion_main!(benches);
