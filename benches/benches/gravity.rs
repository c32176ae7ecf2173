//! Forces, their parts and whole steps, from five bodies to a million, on one thread and on all.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Bencher, BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use glam::DVec3;
use starloom_benches::gravity::{compute_pool, law};
use starloom_gravity::morton::Encoder;
use starloom_gravity::{Bodies, Bounds, Method, Rules, Solver, World, sets};
use starloom_jobs::ComputeHandle;

const COUNTS: [usize; 9] = [5, 32, 256, 1_000, 2_000, 4_000, 10_000, 100_000, 1_000_000];
/// Ten samples of a larger direct sum take most of an hour, so it runs only if this is set.
const SLOW: (usize, &str) = (100_000, "STARLOOM_SLOW_BENCHES");

/// Benches `work` on each set and count, as `name/set/threads/count`.
fn sweep(
    criterion: &mut Criterion,
    name: &str,
    counts: &[usize],
    work: impl Fn(&mut Bencher, &mut Solver, &Bodies),
) {
    let all_cores = compute_pool(rayon::current_num_threads());
    for (set, make) in sets::ALL {
        let mut group = criterion.benchmark_group(format!("{name}/{set}"));
        group.sampling_mode(SamplingMode::Flat);
        for &count in counts {
            let bodies = std::cell::LazyCell::new(|| make(count, 1));
            for (threads, compute_pool) in
                [("serial", ComputeHandle::default()), ("parallel", all_cores.handle())]
            {
                let mut solver = Solver::new(compute_pool);
                group.bench_function(BenchmarkId::new(threads, count), |b| {
                    work(b, &mut solver, &bodies)
                });
            }
        }
    }
}

fn forces(criterion: &mut Criterion) {
    let (largest, variable) = SLOW;
    let is_patient = std::env::var_os(variable).is_some();
    if !is_patient {
        println!("Direct sums stop at {largest} bodies. Set {variable} for a million.");
    }
    for (name, method) in [("direct", Method::Direct), ("tree", Method::Tree)] {
        let fits = |&count: &usize| method == Method::Tree || count <= largest || is_patient;
        let counts: Vec<usize> = COUNTS.into_iter().filter(fits).collect();
        sweep(criterion, name, &counts, |b, solver, bodies| {
            let mut out = vec![DVec3::ZERO; bodies.len()];
            b.iter(|| solver.accelerate(&law(method), &bodies.masses, &bodies.positions, &mut out));
        });
    }
}

fn tree_parts(criterion: &mut Criterion) {
    sweep(criterion, "tree_build", &COUNTS[6..], |b, solver, bodies| {
        b.iter(|| solver.build_tree(&bodies.masses, &bodies.positions));
    });
    for (set, make) in sets::ALL {
        let points = make(100_000, 1).positions;
        let encoder = Encoder::new(Bounds::around(points.iter().copied()), points.len());
        let keys =
            || (0..).zip(black_box(&points)).map(|(index, &point)| encoder.key(point, index));
        criterion.bench_function(&format!("morton/{set}/100000"), |b| {
            b.iter(|| keys().collect::<Vec<u64>>())
        });
    }
}

/// With the default method and integrator, and the forces of the step before at hand.
fn steps(criterion: &mut Criterion) {
    let rules = Rules { law: law(Method::Automatic), ..Rules::default() };
    sweep(criterion, "step", &[5, 256, 10_000, 1_000_000], |b, solver, bodies| {
        let mut world = World::new(bodies.clone());
        world.accelerations(solver, &rules.law);
        b.iter(|| world.after_steps(solver, &rules, 1e-3, 1).expect("the step is short"));
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(800));
    targets = forces, tree_parts, steps
}
criterion_main!(benches);
