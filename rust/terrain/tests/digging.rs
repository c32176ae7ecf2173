//! Caves and edits in chunks, colliders and queries.

mod surface;

use std::collections::HashMap;
use std::f64::consts::PI;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec3, Quat, Vec3};
use starloom_edits::{Action, Brush, Edit, Journal, Stamp, Tier};
use starloom_jobs::Pool;
use starloom_space::{Seed, sphere};
use starloom_terrain::colliders::{TileStep, TileStreamer};
use starloom_terrain::octree::{Step, Streamer, Viewer};
use starloom_terrain::{Chunk, ChunkKey, Field, Lattice, Preset, Recipe};
use surface::{Shown, open_edges, triangles, volume};

const EARTH_M: f64 = 6.371e6;

/// A planet as the engine has it.
struct Scene {
    lattice: Arc<Lattice>,
    journal: Journal,
    streamer: Streamer,
    shown: Shown,
    staged: Vec<Chunk>,
    built: Vec<ChunkKey>,
    pool: Pool,
}

impl Scene {
    fn new(recipe: &Recipe) -> Self {
        let lattice = Arc::new(Lattice::new(Field::new(recipe).unwrap(), 1.0).unwrap());
        let (journal, pool) = (Journal::new(lattice.filing(), None), Pool::new(2).unwrap());
        let streamer = Streamer::new(Arc::clone(&lattice), pool.spawner());
        let (shown, staged, built) = Default::default();
        Self { lattice, journal, streamer, shown, staged, built, pool }
    }

    fn edit(&mut self, brush: Brush, action: Action) {
        self.journal.push(Tier::Played, Arc::new(Edit::new(brush, action)));
        self.lattice = Arc::new(self.lattice.with_edits(self.journal.snapshot()));
        self.streamer.set_edits(self.lattice.edits());
    }

    fn sphere(&mut self, centre: DVec3, radius_m: f64, action: Action) {
        self.edit(Brush::sphere(centre, radius_m).unwrap(), action);
    }

    /// Returns whether what is shown has changed.
    fn step(&mut self, position: DVec3) -> bool {
        self.streamer.follow(&[Viewer { position, ..Viewer::default() }], 0.6, true).unwrap();
        let chunks = match self.streamer.next_step().unwrap() {
            Some(Step::Stage(chunk)) => {
                self.staged.push(*chunk);
                return false;
            }
            Some(Step::Swap { retire }) => {
                self.shown.retain(|key, _| !retire.contains(key));
                std::mem::take(&mut self.staged)
            }
            Some(Step::Mend(chunks)) => chunks,
            None => {
                std::thread::sleep(Duration::from_micros(200));
                return false;
            }
        };
        self.built.extend(chunks.iter().map(|chunk| chunk.key));
        self.shown.extend(chunks.into_iter().map(|chunk| (chunk.key, chunk)));
        true
    }

    fn settle(&mut self, position: DVec3) {
        let start = Instant::now();
        self.built.clear();
        while !self.streamer.is_settled(&[Viewer { position, ..Viewer::default() }], 0.6) {
            assert!(start.elapsed() < Duration::from_secs(120), "never settled");
            self.step(position);
        }
        self.assert_closed();
    }

    fn assert_closed(&self) {
        assert_eq!(open_edges(self.shown.values().flat_map(triangles)), 0);
    }
}

#[test]
fn holes_and_mounds_have_their_closed_form_volumes_even_where_there_was_no_chunk() {
    let (mut scene, top) = (Scene::new(&Recipe::bare(0, 1000.0)), DVec3::new(0.3, 1000.0, 0.2));
    let (cavern, island) = (top - DVec3::Y * 90.0, top + DVec3::Y * 140.0);
    let mut change = |centre: DVec3, brush: Brush, action: Action| {
        scene.settle(centre);
        scene.edit(brush, action);
        scene.settle(centre);
        let near =
            scene.shown.values().flat_map(triangles).filter(|it| it[0].distance(centre) < 30.0);
        volume(near.map(|corners| corners.map(|it| it - centre)))
    };
    let hollow = change(cavern, Brush::sphere(cavern, 10.0).unwrap(), Action::Dig);
    assert!((hollow / (-4.0 / 3.0 * PI * 1000.0) - 1.0).abs() < 0.01, "{hollow}");
    let block = Brush::cuboid(island, Vec3::new(20.0, 10.0, 30.0), Quat::from_rotation_x(0.4));
    let built = change(island, block.unwrap(), Action::Fill);
    assert!((built / 6000.0 - 1.0).abs() < 0.02, "{built}");
}

#[test]
fn a_dig_rebuilds_only_the_chunks_that_it_touches() {
    let mut scene = Scene::new(&Recipe::bare(0, EARTH_M + 16.0));
    let middle = (DVec3::Y * EARTH_M / 32.0).floor() * 32.0 + DVec3::new(16.0, 0.0, 16.0);
    let middle = middle.with_y(EARTH_M + 16.0);
    scene.settle(middle);
    scene.sphere(middle, 2.0, Action::Dig);
    scene.settle(middle);
    assert_eq!(scene.built, [ChunkKey::containing(&scene.lattice, 0, middle)]);
    scene.sphere(middle + DVec3::X * 16.0, 2.0, Action::Dig);
    scene.settle(middle);
    assert_eq!(scene.built.len(), 2);
}

#[test]
fn the_surface_is_closed_in_every_frame_while_a_traveller_edits_at_all_distances() {
    for (case, radius_m) in [(0, 300.0), (1, EARTH_M)] {
        let mut scene = Scene::new(&Preset::Desert.recipe(case, radius_m));
        let axes = sphere::standing_axes(Seed::new(case).direction());
        let start = axes.y_axis * scene.lattice.surface_radius_m(axes.y_axis);
        scene.settle(start);
        let (mut here, mut frames) = (start, 0);
        for stroke in 0..70 {
            let seed = Seed::new(case).child(stroke);
            here += axes * DVec3::new(2.5, -1.5, 0.0);
            let far_m = 150.0 * seed.child(0).unit().powi(4);
            let size_m = 1.0 + 0.4 * far_m * seed.child(1).unit() + 3.0 * seed.child(2).unit();
            let brush = Brush::sphere(here + seed.direction() * far_m, size_m).unwrap();
            let ground = |block| scene.lattice.densities_on(block);
            let action = match stroke % 5 {
                0 => Action::Fill,
                1 => Action::Smooth(Arc::new(Stamp::smoothing(&brush, 1.0, ground))),
                _ => Action::Dig,
            };
            scene.edit(brush, action);
            if (0..40).any(|_| scene.step(here)) {
                scene.assert_closed();
                frames += 1;
            }
        }
        scene.settle(here);
        assert!(frames > 10, "{frames}");
        let plain = scene.shown.values().filter(|chunk| chunk.key.level == 0);
        assert!(
            plain.into_iter().all(|chunk| *chunk == Chunk::build(&scene.lattice, chunk.key, 0))
        );
        assert!(scene.shown.values().any(|chunk| chunk.key.level > 1 && !chunk.marks.is_empty()));
    }
}

#[test]
fn rays_and_surface_radii_find_what_was_dug_and_what_hangs_in_the_sky() {
    let (mut scene, top) = (Scene::new(&Recipe::bare(0, EARTH_M)), DVec3::Y * EARTH_M);
    scene.sphere(top, 7.0, Action::Dig);
    assert!((scene.lattice.surface_radius_m(DVec3::Y) - (EARTH_M - 7.0)).abs() < 1e-3);
    scene.sphere(top + DVec3::Y * 3e5, 1.5, Action::Fill);
    let lattice = &scene.lattice;
    assert!((lattice.surface_radius_m(DVec3::Y) - (EARTH_M + 3e5 + 1.5)).abs() < 1e-3);
    let hit = lattice
        .cast_ray(top + DVec3::new(-4e6, 3e5, 0.0), top + DVec3::new(4e6, 3e5, 0.0))
        .unwrap();
    assert!((hit.position.x + 1.5).abs() < 1e-3 && hit.normal.distance(DVec3::NEG_X) < 1e-3);
    assert!((lattice.ground_below(top + DVec3::Y * 2e5).y - (EARTH_M - 7.0)).abs() < 1e-3);
    assert!((lattice.floor_above(top - DVec3::Y * 12.0).y - (EARTH_M - 7.0)).abs() < 1e-3);
    assert_eq!(lattice.daylight(top - DVec3::Y * 5.0), 1.0);
}

#[test]
fn colliders_follow_an_edit_without_a_moment_of_having_none() {
    let (mut scene, top) = (Scene::new(&Recipe::bare(0, 1000.5)), DVec3::Y * 1000.5);
    let mut streamer = TileStreamer::new(Arc::clone(&scene.lattice), scene.pool.spawner());
    let (region, mut tiles) = (streamer.region_around(top, 30.0), HashMap::new());
    streamer.request(&[region]);
    let mut serve = |streamer: &mut TileStreamer| {
        let mut steps = 0;
        while !streamer.covers(region) || streamer.is_mending() {
            match streamer.next_step().unwrap() {
                Some(TileStep::Add { key, origin, corners }) => {
                    _ = tiles.insert(key, (origin, corners))
                }
                Some(TileStep::Remove(key)) => _ = tiles.remove(&key),
                None => continue,
            }
            steps += 1;
        }
        let corners = tiles
            .values()
            .flat_map(|(origin, all)| all.iter().map(move |it| origin + it.as_dvec3()));
        (steps, corners.collect::<Vec<DVec3>>())
    };
    serve(&mut streamer);
    for (depth_m, radius_m, most_steps) in [(0.0, 2.0, 8), (20.0, 5.0, 12), (0.0, 14.0, 64)] {
        scene.sphere(top - DVec3::Y * depth_m, radius_m, Action::Dig);
        streamer.set_lattice(Arc::clone(&scene.lattice));
        assert!(streamer.covers(region) && streamer.is_mending());
        let (steps, corners) = serve(&mut streamer);
        assert!((1..=most_steps).contains(&steps), "{steps}");
        assert!(scene.lattice.densities_at(&corners).iter().all(|density| density.abs() < 0.3));
        assert!(corners.iter().any(|it| it.distance(top - DVec3::Y * (depth_m + radius_m)) < 0.6));
    }
}

#[test]
fn every_cave_can_be_walked_from_daylight_to_a_dark_chamber() {
    let presets = [Preset::Earthlike, Preset::Desert, Preset::Ice, Preset::Lava];
    for case in 0..12 {
        let radius_m = [1000.0, 3e4, EARTH_M][case / 4];
        let scene = Scene::new(&presets[case % 4].recipe(case as i64, radius_m));
        let lattice = &scene.lattice;
        let near = (0..40).map(|i| lattice.nearest_cave(sphere::spiral_point(i, 40)));
        let caves: Vec<_> = near.flatten().take(4).collect();
        assert!(!caves.is_empty(), "case {case}");
        for cave in caves {
            let way: Vec<DVec3> = cave.way().collect();
            let up = cave.mouth().normalize();
            assert!(lattice.nearest_cave(up).is_some_and(|it| it.mouth() == cave.mouth()));
            let steps =
                way.windows(2).flat_map(|it| (0..9).map(|i| it[0].lerp(it[1], f64::from(i) / 9.0)));
            let floors: Vec<DVec3> = steps.map(|it| lattice.ground_below(it + up * 1.5)).collect();
            for pair in floors.windows(2) {
                assert!((pair[1] - pair[0]).dot(up).abs() < 0.8, "case {case}: a step");
                assert_eq!(
                    lattice.cast_ray(pair[0] + up * 0.5, pair[0] + up * 2.2),
                    None,
                    "case {case}"
                );
                assert!(pair[0].length() > radius_m, "case {case}: under the sea");
            }
            assert!(lattice.daylight(way[0] + up * 1.6) > 0.9, "case {case}");
            assert!(lattice.daylight(way[way.len() - 1] + up * 1.6) < 0.11, "case {case}");
        }
    }
}

#[test]
fn a_cave_is_drawn_where_the_density_has_it_with_no_open_edge_from_near_or_far() {
    for radius_m in [1000.0, EARTH_M] {
        let mut scene = Scene::new(&Preset::Earthlike.recipe(1, radius_m));
        let cave = scene.lattice.nearest_cave(scene.lattice.field().dry_site()).unwrap();
        let (inside, up) = (cave.way().last().unwrap(), cave.mouth().normalize());
        for height_m in [2000.0, 400.0, 1.6] {
            scene.settle(inside + up * height_m);
        }
        let finest = scene.shown.values().filter(|chunk| chunk.key.level == 0);
        let walls: Vec<DVec3> = finest
            .flat_map(|chunk| {
                let marked = chunk.mesh.positions.iter().zip(&chunk.marks);
                marked
                    .filter(|(_, mark)| mark.is_in_cave)
                    .map(|(at, _)| chunk.origin + at.as_dvec3())
            })
            .collect();
        let off = scene.lattice.densities_at(&walls).iter().filter(|it| it.abs() > 0.35).count();
        assert!(walls.len() > 1000 && off < walls.len() / 100, "{off} of {}", walls.len());
    }
}
