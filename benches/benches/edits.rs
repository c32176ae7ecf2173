//! What edits cost: to show, to chunks that have none or a great many, and to open.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use glam::DVec3;
use starloom_benches::terrain::ground_chunk;
use starloom_edits::{Action, Brush, Edit, Journal, Tier};
use starloom_space::Seed;
use starloom_store::{Address, EditLog, Terrain};
use starloom_terrain::colliders::ground_within;
use starloom_terrain::{Chunk, ChunkKey, Lattice, SimdLevel};

fn edit(centre: DVec3, action: Action) -> Arc<Edit> {
    Arc::new(Edit::new(Brush::sphere(centre, 2.0).expect("a brush"), action))
}

fn journal_of(lattice: &Lattice, edits: &[Arc<Edit>]) -> Journal {
    let mut journal = Journal::new(lattice.filing(), None);
    edits.iter().for_each(|edit| journal.push(Tier::Played, Arc::clone(edit)));
    journal
}

fn build(lattice: &Lattice, journal: &Journal, key: ChunkKey) -> Chunk {
    Chunk::build(&lattice.with_edits(journal.snapshot()), key, 0)
}

/// Half over the whole planet, and half within 3 km of `site`, as play leaves them.
fn spread(lattice: &Lattice, site: DVec3) -> Vec<Arc<Edit>> {
    let up = |index: i64| {
        let seed = Seed::new(index);
        let near =
            site + seed.direction().reject_from(site).normalize() * (60.0 + 3000.0 * seed.unit());
        if index % 2 == 0 { seed.direction() } else { near.normalize() }
    };
    let (ups, field): (Vec<DVec3>, _) = ((0..100_000).map(up).collect(), lattice.field());
    let heights_m = field.elevations(ups.iter().copied());
    ups.iter()
        .zip(heights_m)
        .map(|(up, h)| edit(up * (field.radius_m() + h), Action::Dig))
        .collect()
}

fn opening(
    criterion: &mut Criterion,
    lattice: &Lattice,
    site: DVec3,
    edits: &[Arc<Edit>],
    path: &Path,
) {
    let terrain = Terrain { identity: lattice.identity(), voxel_m: lattice.cell_m(0) };
    let address = Address { path: path.into(), key: String::new(), node: String::new() };
    let mut edit_log = EditLog::new(terrain, Some(&address));
    edit_log.add(edits);
    edit_log.save().expect("an address").expect("a writable folder");
    drop(edit_log);
    let open = || {
        let edit_log = EditLog::new(terrain, Some(&address));
        std::hint::black_box(lattice.with_edits(edit_log.snapshot()).density(site));
        edit_log.counts()[2]
    };
    let bytes = std::fs::metadata(path).map_or(0, |file| file.len());
    println!("The save has {} edits in {bytes} bytes. Opening it reads {}.", edits.len(), open());
    criterion.bench_function("edits/open_save_of_100k", |b| b.iter(open));
}

fn edits(criterion: &mut Criterion) {
    let (lattice, key) = ground_chunk(SimdLevel::new());
    let up = (key.origin(&lattice) + 16.0).normalize();
    let site = up * lattice.surface_radius_m(up);
    criterion.bench_function("edits/chunk_without", |b| b.iter(|| Chunk::build(&lattice, key, 0)));

    let far = spread(&lattice, site);
    let journal = journal_of(&lattice, &far);
    criterion
        .bench_function("edits/chunk_among_100k", |b| b.iter(|| build(&lattice, &journal, key)));

    // The worst place is where eight chunks meet, and eight colliders.
    let corners = (0..8).map(|i| {
        key.origin(&lattice)
            + DVec3::new(f64::from(i & 1), f64::from(i >> 1 & 1), f64::from(i >> 2)) * 32.0
    });
    let gap_m = |corner: &DVec3| lattice.density(*corner).abs();
    let corner = corners.min_by(|a, b| gap_m(a).total_cmp(&gap_m(b))).expect("eight corners");
    let dug = lattice.with_edits(journal_of(&lattice, &[edit(corner, Action::Dig)]).snapshot());
    criterion.bench_function("edits/dig_of_2_m", |b| {
        b.iter(|| {
            let around = |i: u32| {
                corner + DVec3::from_array([0, 1, 2].map(|axis| f64::from(i >> axis & 1) - 0.5))
            };
            let rebuild = |at: DVec3| {
                let tile = ground_within(&dug, 0, (at / 8.0).floor().as_i64vec3());
                Chunk::build(&dug, ChunkKey::containing(&dug, 0, at), 0).mesh.triangles()
                    + tile.len()
            };
            (0..8).map(around).map(rebuild).sum::<usize>()
        });
    });

    let stroke = |index: i64| {
        let seed = Seed::new(index);
        let action = if index % 3 == 0 { Action::Fill } else { Action::Dig };
        edit(site + seed.direction() * 6.0 * seed.unit(), action)
    };
    let spot: Vec<_> = (0..10_001).map(stroke).collect();
    // Each list starts differently, so that nothing is remembered of the other.
    let journals = [journal_of(&lattice, &spot[1..]), journal_of(&lattice, &spot[..10_000])];
    let mut turns = journals.iter().cycle();
    criterion.bench_function("edits/chunk_with_10k", |b| {
        b.iter_batched(
            || turns.next(),
            |it| it.map(|it| build(&lattice, it, key)),
            BatchSize::SmallInput,
        );
    });
    criterion.bench_function("edits/chunk_with_10k_again", |b| {
        b.iter(|| build(&lattice, &journals[0], key))
    });

    let folder = tempfile::tempdir().expect("a temporary folder");
    opening(criterion, &lattice, site, &far, &folder.path().join("bench.save"));
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(3));
    targets = edits
}
criterion_main!(benches);
