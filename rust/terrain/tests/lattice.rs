//! The sparse sampler and the collider tiles, against brute force.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;
use starloom_jobs::Pool;
use starloom_space::Seed;
use starloom_terrain::colliders::{Region, TileKey, TileStep, TileStreamer};
use starloom_terrain::lattice::{Block, Sampler, Samples};
use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Preset, Recipe};

fn lattice_of(preset: Preset, seed: i64, radius_m: f64) -> Lattice {
    Lattice::new(Field::new(&preset.recipe(seed, radius_m)).unwrap(), 1.0).unwrap()
}

fn ground_point(lattice: &Lattice, seed: Seed) -> DVec3 {
    seed.direction() * lattice.field().surface_radius_m(seed.direction())
}

#[test]
fn skipping_samples_changes_no_sign_and_no_value_at_the_surface() {
    let (mut sampler, mut sparse, mut full) =
        (Sampler::default(), Samples::default(), Samples::default());
    let mut skipped = 0;
    for case in 0..36 {
        let lattice =
            lattice_of(Preset::ALL[case % 6], case as i64, [300.0, 2e4, 6.371e6][case / 6 % 3]);
        for level in 0..lattice.root_level() {
            let point = ground_point(&lattice, Seed::new(case as i64).child(level.into()));
            let block =
                Block::padded(level, ChunkKey::containing(&lattice, level, point).first_cell(), 32);
            sampler.sample(&lattice, block, &mut sparse);
            sampler.sample_field(&lattice, block, &mut full);
            sampler.carve(&lattice, block, &mut full);
            for (ours, exact) in sparse.values.iter().zip(&full.values) {
                assert_eq!(*ours < 0.0, *exact < 0.0, "case {case}, level {level}");
                assert!(
                    ours == exact || f64::from(exact.abs()) > 0.3 * lattice.cell_m(level),
                    "case {case}, level {level}"
                );
                skipped += usize::from(ours != exact);
            }
        }
    }
    assert!(skipped > 5_000_000, "only {skipped} samples were skipped");
}

#[test]
fn a_child_that_is_left_out_holds_no_surface() {
    let mut left_out = 0;
    for case in 0..120 {
        let lattice = lattice_of(Preset::ALL[case % 6], case as i64, 5e4);
        let parent = ChunkKey::containing(
            &lattice,
            1 + (case % 7) as u8,
            ground_point(&lattice, Seed::new(case as i64)),
        );
        let occupied = Sampler::default().occupied_children(&lattice, parent);
        for child in parent.children().filter(|child| !occupied.contains(child)) {
            let seams = if child.level > 0 { 0b11_1111 } else { 0 };
            assert_eq!(Chunk::build(&lattice, child, seams).mesh.triangles(), 0);
            left_out += 1;
        }
    }
    assert!(left_out > 150);
}

fn serve(
    streamer: &mut TileStreamer,
    regions: &[Region],
    tiles: &mut HashMap<TileKey, Vec<DVec3>>,
) {
    streamer.request(regions);
    let start = Instant::now();
    loop {
        assert!(start.elapsed() < Duration::from_secs(60), "never settled");
        match streamer.next_step().unwrap() {
            Some(TileStep::Add { key, origin, corners }) => {
                assert!(
                    tiles
                        .insert(
                            key,
                            corners.iter().map(|corner| origin + corner.as_dvec3()).collect()
                        )
                        .is_none()
                );
            }
            Some(TileStep::Remove(key)) => assert!(tiles.remove(&key).is_some()),
            None if regions.iter().all(|&region| streamer.covers(region)) => return,
            None => std::thread::yield_now(),
        }
    }
}

#[test]
fn colliders_are_the_drawn_triangles_and_go_when_nothing_needs_them() {
    let lattice = Arc::new(lattice_of(Preset::Earthlike, 2, 6.371e6));
    let pool = Pool::new(2).unwrap();
    let mut streamer = TileStreamer::new(Arc::clone(&lattice), pool.spawner());
    let key = ChunkKey::containing(&lattice, 0, ground_point(&lattice, Seed::new(1)));
    let region = streamer.region_around(key.origin(&lattice) + 16.0, 15.9);
    assert!(!streamer.covers(region));

    let mut tiles = HashMap::new();
    serve(&mut streamer, &[region], &mut tiles);
    assert!(streamer.covers(region));
    let sorted = |mut corners: Vec<DVec3>| {
        corners.sort_by_key(|corner| corner.to_array().map(f64::to_bits));
        corners
    };
    let drawn = Chunk::build(&lattice, key, 0);
    let corners = drawn
        .mesh
        .indices
        .iter()
        .map(|&i| drawn.origin + drawn.mesh.positions[i as usize].as_dvec3());
    assert!(drawn.mesh.triangles() > 0);
    assert!(sorted(tiles.values().flatten().copied().collect()) == sorted(corners.collect()));

    serve(&mut streamer, &[], &mut tiles);
    assert!(tiles.is_empty() && !streamer.covers(region));
}

#[test]
fn a_tile_that_the_ground_barely_grazes_gets_no_collider() {
    let pool = Pool::new(1).unwrap();
    for (poke_m, colliders) in [(0.002, 0), (0.2, 1)] {
        let corner = DVec3::splat(80.0);
        let ball = Recipe::bare(0, corner.length() + poke_m);
        let lattice = Lattice::new(Field::new(&ball).unwrap(), 1.0).unwrap();
        let (mut streamer, mut tiles) =
            (TileStreamer::new(Arc::new(lattice), pool.spawner()), HashMap::new());
        let region = streamer.region_around(corner + 4.0, 1.0);
        serve(&mut streamer, &[region], &mut tiles);
        assert_eq!(tiles.len(), colliders);
    }
}
