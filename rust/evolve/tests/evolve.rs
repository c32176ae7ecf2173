//! Shapes, their gravity and their evolution, against closed forms and brute force.

use std::f64::consts::PI;
use std::sync::LazyLock;

use glam::{DVec3, Vec3, Vec3A};
use starloom_evolve::evolution::FitnessError;
use starloom_evolve::intersection::all_pairs_cross;
use starloom_evolve::soundness::{Flaw, LEAST_THICKNESS};
use starloom_evolve::{Bump, Ending, Evolution, Fitness, Settings, Shape, Tree};
use starloom_gravity::polyhedron::{MeshError, Polyhedron};
use starloom_simd::{SimdLevel, simd_levels};
use starloom_space::Seed;

static STRANGE: LazyLock<[Shape; 2]> = LazyLock::new(|| [1, 2].map(Shape::from_seed));

fn sphere() -> Shape {
    Shape::sphere(14).unwrap()
}

/// From -1 to 1.
fn cube() -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let corner =
        |i: u32| DVec3::from_array([0, 1, 2].map(|axis| f64::from(i >> axis & 1) * 2.0 - 1.0));
    let quads =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    (
        (0..8).map(corner).collect(),
        quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect(),
    )
}

/// The prism formula (Nagy, 1966), along x.
fn cube_pull_x(at: DVec3) -> f64 {
    let term = |&corner: &DVec3| {
        let (d, r) = (corner - at, corner.distance(at));
        let value =
            d.y * (d.z + r).ln() + d.z * (d.y + r).ln() - d.x * (d.y * d.z / (d.x * r)).atan();
        -corner.element_product() * value
    };
    cube().0.iter().map(term).sum()
}

#[test]
fn a_cube_pulls_as_the_prism_formula_says_inside_and_outside() {
    let (vertices, triangles) = cube();
    let solid = Polyhedron::new(vertices, &triangles).unwrap();
    assert!((solid.volume() - 8.0).abs() < 1e-12 && solid.centre_of_mass().length() < 1e-12);
    for seed in (0..300).map(Seed::new) {
        let at = seed.direction() * 4.0 * seed.child(5).unit();
        let turned = [at, DVec3::new(at.y, at.z, at.x), DVec3::new(at.z, at.x, at.y)];
        assert!(
            solid.pull(at).abs_diff_eq(DVec3::from_array(turned.map(cube_pull_x)), 1e-11),
            "{at}"
        );
    }
    for at in [DVec3::ONE, DVec3::new(1.0, 1.0, 0.2), DVec3::X] {
        assert!(solid.pull(at).abs_diff_eq(solid.pull(at * (1.0 + 1e-9)), 1e-6), "{at}");
    }
    for far in [1.7e3, 1.8e3, 1e12] {
        assert!((solid.pull(DVec3::X * far).x * far * far + 8.0).abs() < 1e-4);
    }
}

#[test]
fn a_sphere_has_its_closed_form_gravity_and_a_fitness_of_one() {
    let solid = sphere().tessellate(100).mesh().solid().unwrap();
    for radius in [0.1, 0.6, 0.99, 1.01, 3.0] {
        let up = Seed::new(3).direction();
        let exact =
            -up * 4.0 / 3.0 * PI * if radius < 1.0 { radius } else { 1.0 / (radius * radius) };
        assert!(solid.pull(up * radius).distance(exact) < 2e-3 * exact.length(), "{radius}");
    }
    let report = sphere().survey().unwrap().report;
    assert!(report.fitness > 0.9999 && report.area_fitness > 0.9999 && report.safe_share == 1.0);
}

#[test]
fn an_open_twisted_or_inside_out_mesh_is_refused() {
    let (vertices, triangles) = cube();
    let refusal =
        |triangles: &[[u32; 3]]| Polyhedron::new(vertices.clone(), triangles).unwrap_err();
    let flipped: Vec<_> = triangles.iter().map(|&[a, b, c]| [a, c, b]).collect();
    assert!(matches!(refusal(&triangles[1..]), MeshError::Open(..)));
    assert!(matches!(refusal(&[&flipped[..1], &triangles[1..]].concat()), MeshError::Twisted(..)));
    assert!(matches!(refusal(&flipped), MeshError::InsideOut(volume) if volume < -7.9));
    assert_eq!(refusal(&[[0, 1, 99]; 4]), MeshError::Vertex);
}

#[test]
fn the_faster_gravities_keep_their_stated_errors_on_every_instruction_set() {
    for shape in &*STRANGE {
        let mesh = shape.tessellate(128).mesh();
        let solid = mesh.solid().unwrap();
        let on_ground = (0..mesh.positions.len()).step_by(251);
        let points: Vec<DVec3> = on_ground
            .map(|i| (mesh.positions[i] + mesh.normals[i] * 0.01 * (i % 3) as f32).as_dvec3())
            .collect();
        let (skin, lanes) = (solid.skin(), solid.pulls(SimdLevel::new(), &points));
        for (&at, lane) in points.iter().zip(&lanes) {
            let (exact, usual) = (solid.pull(at), 4.0 / 3.0 * PI);
            assert!(lane.distance(exact) < 1e-3 * usual, "{}", lane.distance(exact));
            let error = skin.pull(SimdLevel::new(), at).distance(exact) / usual;
            assert!(error < 0.03, "{error}");
        }
        for (_, level) in simd_levels() {
            assert_eq!(solid.pulls(level, &points[..9]), lanes[..9]);
            assert_eq!(skin.pull(level, points[0]), skin.pull(SimdLevel::new(), points[0]));
        }
        let (exact, estimate) = (shape.survey().unwrap().report, shape.estimate().unwrap());
        assert!(
            exact.fitness < 0.5 && (exact.fitness - estimate.fitness).abs() < 0.07,
            "{exact:?} {estimate:?}"
        );
    }
}

#[test]
fn the_surface_is_smooth_across_its_seam_and_its_poles() {
    let around: Vec<f32> = (0..37).map(|i| i as f32 / 37.0).collect();
    for shape in &*STRANGE {
        for pair in shape.frames_at(&[0.0, 1.0 - 1e-6], &around[1..]).chunks(2) {
            assert!(pair[0].point.distance(pair[1].point) < 1e-3);
            assert!(pair[0].along_u.distance(pair[1].along_u) < 0.02);
        }
        let grid = shape.tessellate(10);
        for (pole, inwards, index) in [(0.0, 1.0, 0), (1.0, -1.0, 100)] {
            assert!(
                shape
                    .frames_at(&around, &[pole])
                    .iter()
                    .all(|it| it.point.distance(grid.points[index]) < 1e-5)
            );
            // On a cone, normals would differ from the pole's by as much at any distance.
            let tilt = |v: f32| {
                let frames = shape.frames_at(&around, &[pole + inwards * v]);
                frames
                    .iter()
                    .map(|it| it.area().normalize().distance(grid.normals[index]))
                    .fold(0.0, f32::max)
            };
            assert!(
                tilt(0.001) < 0.3 * tilt(0.005) && tilt(0.005) > 1e-3,
                "{} {}",
                tilt(0.001),
                tilt(0.005)
            );
        }
    }
}

#[test]
fn the_tree_finds_intersections_exactly_where_all_pairs_do() {
    let mut crossed = 0;
    for case in 0..120 {
        let (seed, shape) = (Seed::new(case), &STRANGE[case as usize % 2]);
        let centre = shape.control_points().nth(seed.bits() as usize % 196).unwrap().into();
        let push = (seed.direction() * 2.5 * seed.child(3).unit()).as_vec3a();
        let mut points: Vec<Vec3> =
            shape.bumped(Bump { centre, push, width: 0.1 }).unwrap().control_points().collect();
        points[seed.child(4).bits() as usize % 196] += Vec3::from(push) * 0.3;
        let side = if case < 4 { 100 } else { 21 + case as usize % 14 };
        let grid = Shape::from_control_points(&points).unwrap().tessellate(side);
        let expected = all_pairs_cross(&grid);
        assert_eq!(Tree::new(grid).intersects_itself(), expected, "case {case}");
        crossed += usize::from(expected);
    }
    assert!((20..100).contains(&crossed), "{crossed}");
}

#[test]
fn a_bump_falls_off_as_a_gaussian_and_a_sheet_or_needle_is_refused() {
    let bump = Bump { centre: Vec3A::Z, push: Vec3A::Z * 0.3, width: 0.4 };
    let tree = Tree::new(sphere().bumped(bump).unwrap().tessellate(100));
    let width = |axis: Vec3A| {
        [3.0, -3.0]
            .map(|side| 3.0 - 3.0 * tree.cast(axis * side, axis * -side, |_| true).unwrap().0)
            .iter()
            .sum::<f32>()
    };
    assert!((1.1..1.15).contains(&(width(Vec3A::Z) / width(Vec3A::X))));
    assert!((tree.nearest(Vec3A::X * 3.0).1 - (3.0 - width(Vec3A::X) / 2.0)).abs() < 0.01);
    assert!(tree.nearest(Vec3A::ZERO).1 < -0.9);
    for stretch in [Vec3::new(1.0, 1.0, 0.005), Vec3::new(1.0, 20_000.0, 1.0)] {
        let points: Vec<Vec3> = sphere().control_points().map(|point| point * stretch).collect();
        assert!(matches!(
            Shape::from_control_points(&points).unwrap().check(),
            Err(Flaw::Thin | Flaw::Crease)
        ));
    }
}

fn small(settings: Settings) -> Evolution {
    Evolution::new(Settings { population_size: 4, mutations: 15, grid_size: 10, ..settings })
        .unwrap()
}

#[test]
fn evolution_is_elitist_gives_sound_shapes_and_is_the_same_on_any_number_of_threads() {
    let run = |threads| {
        let mut evolution = small(Settings {
            max_epochs: 14,
            immigrants: 1,
            immigration_interval: 6,
            ..Settings::default()
        });
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut step =
            || pool.install(|| evolution.step(&mut Fitness::Strangeness, &|| false).unwrap().best);
        let bests: Vec<f64> = (0..15).map(|_| step()).collect();
        assert!(bests.is_sorted_by(|a, b| a >= b) && bests[14] < bests[0] - 0.2, "{bests:?}");
        assert_eq!(evolution.ending(), Some(Ending::Epochs));
        evolution.members().to_vec()
    };
    let members = run(1);
    assert_eq!(members, run(3));
    for shape in members.iter().map(|member| &member.shape).chain(&*STRANGE) {
        assert!(!all_pairs_cross(&shape.tessellate(64)));
        let tree = Tree::new(shape.tessellate(100));
        let solid = tree.grid.mesh().solid().unwrap();
        assert!((solid.volume() / (4.0 / 3.0 * PI) - 1.0).abs() < 0.03);
        let is_thin = |(&point, &normal): (&Vec3A, &Vec3A)| {
            tree.nearest(point - normal * 0.8 * LEAST_THICKNESS).1 > 0.0
        };
        assert!(
            tree.grid
                .points
                .iter()
                .zip(&tree.grid.normals)
                .step_by(7)
                .filter(|&it| is_thin(it))
                .count()
                < 3
        );
    }
}

fn height(shape: &Shape) -> f64 {
    shape.control_points().map(|point| f64::from(point.y * point.y)).sum::<f64>() / 100.0
}

#[test]
fn the_papers_method_collapses_and_niching_keeps_shapes_apart() {
    let paper = Settings {
        terraform_rate: 0.0,
        diversity_weight: 0.0,
        max_epochs: 150,
        ..Settings::default()
    };
    let run = |settings: Settings| {
        let mut evolution = small(settings);
        let first = evolution.step(&mut height, &|| false).unwrap();
        let ending = evolution.run(&mut height).unwrap();
        let last = evolution.step(&mut height, &|| false).unwrap();
        assert!(last.mean < first.mean);
        (ending, last.diversity / first.diversity)
    };
    let (ending, kept) = run(Settings { niching: false, min_diversity: 0.02, ..paper.clone() });
    assert!(ending == Ending::Diversity && kept < 0.2, "{ending:?} {kept}");
    let (ending, kept) = run(Settings { stall_epochs: 30, max_epochs: 9000, ..paper });
    assert!(ending == Ending::Stall && kept > 0.5, "{ending:?} {kept}");
}

#[test]
fn bad_settings_are_named_and_a_bad_fitness_loses_no_shape() {
    let message = |settings| Evolution::new(settings).err().unwrap().to_string();
    let usual = Settings::default;
    assert!(
        message(Settings { population_size: 3, ..usual() }).starts_with("population_size is 3")
    );
    assert!(message(Settings { grid_size: 6, ..usual() }).starts_with("grid_size is 6"));
    assert!(message(Settings { grid_size: 9, ..usual() }).ends_with("must be even"));
    assert!(
        message(Settings { crossover_rate: 1.5, ..usual() }).starts_with("crossover_rate is 1.5")
    );
    let mut evolution = small(usual());
    evolution.step(&mut height, &|| false).unwrap();
    let before = evolution.members().to_vec();
    let failure = evolution.run(&mut |_: &Shape| f64::INFINITY);
    assert_eq!(
        (failure, evolution.members()),
        (Err(FitnessError::NotFinite(f64::INFINITY)), &before[..])
    );
}

/// Systems make their evolved worlds this way, so a change to it alters people's galaxies.
#[test]
fn the_same_seed_gives_the_golden_shape() {
    let bits = STRANGE[0].control_points().flat_map(|point| point.to_array().map(f32::to_bits));
    assert_eq!(
        bits.fold(Seed::new(0), |hash, bits| hash.child(bits.into())).bits(),
        10403177631588010230
    );
}

/// The surfaces themselves: from a seed, from random bumps, and from an evolution.
#[test]
fn each_way_to_make_a_shape_gives_its_golden_surface() {
    let hash = |shape: &Shape| {
        let points = shape.frames(12).into_iter().flat_map(|frame| frame.point.to_array());
        points.map(|x| x.to_bits().into()).fold(Seed::new(0), Seed::child).bits()
    };
    let mut evolution = small(Settings { max_epochs: 5, ..Settings::default() });
    evolution.run(&mut height).unwrap();
    let bumped = sphere().terraformed(Seed::new(3), 20);
    let hashes = [&STRANGE[0], &STRANGE[1], &bumped, &evolution.members()[0].shape].map(hash);
    let golden = [
        0xabf0_1de5_a2c5_caff,
        0x3d43_aa7b_2ed6_133a,
        0xa9e2_9358_eece_aed8,
        0x20e5_3700_5923_d496,
    ];
    assert_eq!(hashes, golden, "{hashes:#x?}");
}
