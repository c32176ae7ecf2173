mod surface;

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;
use starloom_jobs::Pool;
use starloom_space::Seed;
use starloom_terrain::octree::{Focus, Octree, Step, Streamer, Viewer};
use starloom_terrain::whole::WholePlanet;
use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Layer, LayerKind, Preset, Recipe};
use surface::{Shown, open_edges, triangles, volume};

const EARTH_M: f64 = 6.371e6;

fn lattice_of(recipe: &Recipe) -> Lattice {
    Lattice::new(Field::new(recipe).unwrap(), 1.0).unwrap()
}

fn viewer_above(lattice: &Lattice, up: DVec3, altitude_m: f64) -> Viewer {
    Viewer {
        position: up * (lattice.field().surface_radius_m(up) + altitude_m),
        ..Viewer::default()
    }
}

/// Applies plans until there are no more, and calls `inspect` after each.
fn settle(
    lattice: &Lattice,
    tree: &mut Octree,
    shown: &mut Shown,
    focus: &Focus,
    mut inspect: impl FnMut(&Shown),
) {
    for _ in 0..500 {
        let plan = tree.plan(lattice, focus, true);
        plan.retire.iter().for_each(|key| assert!(shown.remove(key).is_some()));
        shown.extend(
            plan.build.iter().map(|&(key, seams)| (key, Chunk::build(lattice, key, seams))),
        );
        inspect(shown);
        if plan.is_last {
            return;
        }
    }
    panic!("the octree never settled");
}

fn settled(lattice: &Lattice, viewers: &[Viewer], detail: f64) -> Shown {
    let mut shown = Shown::new();
    settle(
        lattice,
        &mut Octree::default(),
        &mut shown,
        &Focus::new(lattice, viewers, detail),
        |_| (),
    );
    shown
}

fn assert_closed(shown: &Shown) {
    assert!(shown.values().any(|chunk| chunk.mesh.triangles() > 0));
    assert_eq!(open_edges(shown.values().flat_map(triangles)), 0);
}

#[test]
fn no_edge_is_open_for_any_preset_seed_size_or_viewer() {
    for case in 0..24 {
        let radius_m = [10.0, 1000.0, 90_000.0, EARTH_M][case / 6];
        let lattice = lattice_of(&Preset::ALL[case % 6].recipe(case as i64, radius_m));
        let seed = Seed::new(case as i64);
        let altitudes = [2.0, 0.3 * radius_m * seed.unit().powi(4)];
        let viewers = [0, 1]
            .map(|i| viewer_above(&lattice, seed.child(i).direction(), altitudes[i as usize]));
        let shown = settled(&lattice, &viewers, 0.5 + 0.4 * seed.child(2).unit());
        assert!(shown.keys().any(|key| key.level == 0), "case {case} has no finest chunk");
        assert_closed(&shown);
    }
}

#[test]
fn no_edge_is_open_even_in_foam_that_reaches_every_table_case() {
    let foam = Layer {
        kind: LayerKind::Overhang,
        frequency: 120.0,
        amplitude: 0.03,
        octaves: 1,
        ..Layer::default()
    };
    let lattice = lattice_of(&Recipe { layers: vec![foam], ..Recipe::bare(3, 330.0) });
    assert_closed(&settled(&lattice, &[viewer_above(&lattice, DVec3::X, 0.0)], 0.5));
}

#[test]
fn the_surface_is_closed_after_every_plan_of_a_journey() {
    let lattice = lattice_of(&Preset::Earthlike.recipe(7, 4000.0));
    let (mut tree, mut shown, mut plans) = (Octree::default(), Shown::new(), 0);
    for (stop, altitude_m) in [9000.0, 2.0, 2.0, 150.0, 9000.0].into_iter().enumerate() {
        let viewer = viewer_above(&lattice, Seed::new(stop as i64).direction(), altitude_m);
        settle(&lattice, &mut tree, &mut shown, &Focus::new(&lattice, &[viewer], 0.8), |shown| {
            assert_closed(shown);
            plans += 1;
        });
    }
    assert!(plans > 8, "the journey must include unfinished states");
    assert!(shown.keys().all(|key| key.level > 3), "detail that was left behind must go");
}

#[test]
fn a_bare_sphere_has_its_closed_form_volume_normals_and_elevation() {
    let lattice = lattice_of(&Recipe::bare(0, EARTH_M));
    let shown = settled(&lattice, &[viewer_above(&lattice, DVec3::new(0.6, 0.0, 0.8), 5e4)], 1.0);
    let exact = 4.0 / 3.0 * std::f64::consts::PI * EARTH_M.powi(3);
    let ratio = volume(shown.values().flat_map(triangles)) / exact;
    assert!((ratio - 1.0).abs() < 2e-3, "{ratio}");
    for chunk in shown.values() {
        let cell_m = lattice.cell_m(chunk.key.level);
        for ((position, normal), uv) in
            chunk.mesh.positions.iter().zip(&chunk.mesh.normals).zip(&chunk.uvs)
        {
            assert!(
                normal.as_dvec3().dot((chunk.origin + position.as_dvec3()).normalize()) > 0.9995
            );
            assert!(f64::from(uv.x.abs()) < cell_m / 1000.0, "{} in cells of {cell_m}", uv.x);
        }
        let lowest =
            triangles(chunk).map(|[a, b, c]| ((a + b + c) / 3.0).length()).fold(f64::MAX, f64::min);
        assert!(chunk.bounds.lowest_radius_m <= lowest);
    }
}

#[test]
fn ten_times_the_radius_costs_under_half_as_many_chunks_again() {
    let chunks = |radius_m| {
        let lattice = lattice_of(&Preset::Earthlike.recipe(1, radius_m));
        let shown =
            settled(&lattice, &[viewer_above(&lattice, lattice.field().dry_site(), 2.0)], 1.0);
        shown.values().filter(|chunk| chunk.mesh.triangles() > 0).count() as f64
    };
    assert!(chunks(EARTH_M) < 1.5 * chunks(EARTH_M / 10.0));
}

#[test]
fn what_the_viewer_faces_is_refined_first() {
    let lattice = lattice_of(&Recipe::bare(0, 2e4));
    let viewer = Viewer { forward: DVec3::X, ..viewer_above(&lattice, DVec3::Y, 2.0) };
    let mut leads = Vec::new();
    settle(
        &lattice,
        &mut Octree::default(),
        &mut Shown::new(),
        &Focus::new(&lattice, &[viewer], 2.0),
        |shown| {
            leads.push(shown.keys().map(|key| if key.index.x >= 0 { 1 } else { -1 }).sum::<i32>());
        },
    );
    assert!(
        leads.iter().any(|&lead| lead > 100) && leads.iter().all(|&lead| lead > -30),
        "{leads:?}"
    );
    assert_eq!(leads.last(), Some(&0), "the result must not depend on the direction");
}

#[test]
fn a_whole_planet_is_one_closed_mesh() {
    for (preset, resolution) in Preset::ALL.into_iter().zip([4, 9, 32, 50, 64, 100]) {
        let whole =
            WholePlanet::build(Field::new(&preset.recipe(5, 70.0)).unwrap(), resolution).mesh;
        let all = || {
            whole
                .indices
                .chunks(3)
                .map(|t| [0, 1, 2].map(|i| whole.positions[t[i] as usize].as_dvec3()))
        };
        assert_eq!(open_edges(all()), 0);
        assert!((0.5..1.6).contains(&(volume(all()) / (4.19 * 70f64.powi(3)))));
    }
}

#[test]
fn streaming_on_any_number_of_threads_gives_the_chunks_of_a_serial_build() {
    let lattice = Arc::new(lattice_of(&Preset::Desert.recipe(2, 3000.0)));
    let viewers = [viewer_above(&lattice, DVec3::Z, 2.0)];
    let expected = settled(&lattice, &viewers, 1.0);
    for threads in [1, 2, 7] {
        let pool = Pool::new(threads).unwrap();
        let mut streamer = Streamer::new(Arc::clone(&lattice), pool.spawner());
        let (mut shown, mut staged) = (Shown::new(), Vec::<(ChunkKey, Chunk)>::new());
        let start = Instant::now();
        while !streamer.is_settled(&viewers, 1.0) {
            assert!(start.elapsed() < Duration::from_secs(120), "never settled");
            streamer.follow(&viewers, 1.0, true).unwrap();
            match streamer.next_step().unwrap() {
                Some(Step::Stage(chunk)) => staged.push((chunk.key, *chunk)),
                Some(Step::Swap { retire }) => {
                    shown.retain(|key, _| !retire.contains(key));
                    shown.extend(staged.drain(..));
                }
                Some(Step::Mend(_)) => panic!("nothing was edited"),
                None => std::thread::sleep(Duration::from_millis(1)),
            }
        }
        assert!(shown == expected, "{threads} threads");
        assert!(!streamer.is_settled(&[viewer_above(&lattice, DVec3::X, 2.0)], 1.0));
    }
}

#[test]
fn a_viewer_who_outruns_the_workers_sees_no_hole_and_piles_up_no_work() {
    let lattice = Arc::new(lattice_of(&Preset::Desert.recipe(2, 3e4)));
    let pool = Pool::new(1).unwrap();
    let mut streamer = Streamer::new(Arc::clone(&lattice), pool.spawner());
    let (mut shown, mut staged) = (Shown::new(), Vec::<(ChunkKey, Chunk)>::new());
    let (start, mut swaps, mut was_behind, mut angle) = (Instant::now(), 0, false, 0.0f64);
    while swaps < 12 {
        assert!(start.elapsed() < Duration::from_secs(120), "only {swaps} swaps");
        let viewer = viewer_above(&lattice, DVec3::new(angle.cos(), 0.0, angle.sin()), 2.0);
        streamer.follow(&[viewer], 1.0, true).unwrap();
        assert!(streamer.pending_chunks() < 2000, "{} are pending", streamer.pending_chunks());
        was_behind |= streamer.is_behind();
        match streamer.next_step().unwrap() {
            Some(Step::Stage(chunk)) => {
                staged.push((chunk.key, *chunk));
                angle += 2e-4;
            }
            Some(Step::Swap { retire }) => {
                shown.retain(|key, _| !retire.contains(key));
                shown.extend(staged.drain(..));
                assert_closed(&shown);
                (swaps, angle) = (swaps + 1, angle + 2e-3);
            }
            Some(Step::Mend(_)) => panic!("nothing was edited"),
            None => std::thread::sleep(Duration::from_millis(1)),
        }
    }
    assert!(was_behind);
}
