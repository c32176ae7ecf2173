//! The grid, the plates on it, and the relief that they make.

use std::f64::consts::PI;

use glam::DVec3;
use starloom_geology::{BoundaryKind, Geology, Grid, Heightmap, Plates, Spots, Tectonics};
use starloom_space::{Seed, sphere};

const SMALL: Geology =
    Geology { cell_count: 20_000, ridge_particles: 900, ridge_seeds: 140, ..Geology::EARTH };

fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The cells that are at most `steps` from those that `is_source`.
fn around(grid: &Grid, steps: usize, is_source: impl Fn(usize) -> bool) -> Vec<bool> {
    (0..steps).fold((0..grid.cells()).map(is_source).collect(), |near: Vec<bool>, _| {
        (0..grid.cells()).map(|cell| near[cell] || grid.neighbours(cell).any(|n| near[n])).collect()
    })
}

#[test]
fn the_grid_is_a_closed_sphere_and_finds_every_direction() {
    for wanted in [12, 42, 1000, 9000] {
        let grid = Grid::new(wanted);
        let links: usize = (0..grid.cells()).map(|cell| grid.neighbours(cell).len()).sum();
        assert_eq!(links, 6 * grid.cells() - 12, "Euler's formula");
        for cell in 0..grid.cells() {
            assert!(grid.neighbours(cell).all(|next| grid.neighbours(next).any(|n| n == cell)));
        }
        let area: f32 = grid.areas().iter().sum();
        assert!(wanted < 1000 || (f64::from(area) / (4.0 * PI) - 1.0).abs() < 0.01);
        let random = (0..2000).map(|index| Seed::new(1).child(index).direction());
        for up in random.chain(DVec3::AXES).chain(grid.points().iter().copied()) {
            let spot = grid.locate(up);
            let back: DVec3 = (0..3).map(|i| grid.points()[spot.cells[i]] * spot.weights[i]).sum();
            assert!(spot.weights.iter().all(|&weight| weight > -1e-9));
            assert!(back.angle_between(up) < 0.1 * grid.spacing().powi(2));
        }
    }
}

#[test]
fn neighbours_that_are_located_together_get_what_each_gets_alone() {
    let grid = Grid::new(9000);
    let values: Vec<f32> = (0..grid.cells()).map(|cell| (cell % 97) as f32).collect();
    let (mut spots, mut blended) = (Spots::default(), [0.0; Spots::MOST]);
    for case in 0..300 {
        let seed = Seed::new(case);
        // Some lie around the corners of the icosahedron's faces, or of cells.
        let corner = grid.points()[case as usize / 2];
        let centre = if case % 2 == 0 { corner } else { seed.direction() };
        spots.count = 1 + case as usize % Spots::MOST;
        for at in 0..spots.count {
            let up = centre + seed.child(at as u64).direction() * seed.unit().powi(8);
            (0..3).for_each(|axis| spots.ups[axis][at] = up.normalize()[axis]);
        }
        grid.locate_all(&mut spots);
        spots.blend(&values, &mut blended);
        let alone = (0..spots.count).map(|at| grid.locate(spots.up(at)).blend(&values));
        assert_eq!(blended[..spots.count], alone.collect::<Vec<_>>(), "case {case}");
    }
}

#[test]
fn there_are_exactly_as_many_plates_as_asked_for_each_in_one_piece() {
    for (seed, cells, count) in
        [(0, 12, 12), (1, 1000, 1), (2, 1002, 1000), (3, 5000, 2), (4, 5000, 40)]
    {
        let grid = Grid::new(cells);
        let plates = Plates::new(&grid, Seed::new(seed), count, 0.4);
        let (mut is_seen, mut pieces) = (vec![false; grid.cells()], vec![0; count]);
        for start in 0..grid.cells() {
            pieces[usize::from(plates.of_cell[start])] += usize::from(!is_seen[start]);
            let mut open = vec![start];
            while let Some(cell) = open.pop() {
                if !std::mem::replace(&mut is_seen[cell], true) {
                    open.extend(
                        grid.neighbours(cell)
                            .filter(|&n| plates.of_cell[n] == plates.of_cell[cell]),
                    );
                }
            }
        }
        assert_eq!(pieces, vec![1; count]);
    }
}

#[test]
fn plates_that_are_turned_a_little_overlap_where_they_converge() {
    let grid = Grid::new(40_000);
    for seed in 0..6 {
        let plates = Plates::new(&grid, Seed::new(seed), 10, 0.4);
        for (kind, wanted) in
            [(BoundaryKind::Convergent, 0.75..1.0), (BoundaryKind::Divergent, 0.0..0.1)]
        {
            let overlaps = plates.boundaries.iter().filter(|at| at.kind == kind).map(|at| {
                let up = grid.points()[at.cell];
                let drift = plates.at(at.cell).velocity(up) - plates.plates[at.other].velocity(up);
                let under = grid.locate(up + 0.06 * drift.normalize()).nearest();
                f32::from(usize::from(plates.of_cell[under]) == at.other)
            });
            let share = mean(overlaps);
            assert!(wanted.contains(&share), "seed {seed}: {share} of {kind:?}");
        }
    }
}

#[test]
fn land_near_convergent_boundaries_is_higher_than_elsewhere() {
    let grid = Grid::new(20_000);
    for seed in 0..24 {
        let Tectonics { plates, heights_m } = Tectonics::new(&grid, Seed::new(seed), &SMALL);
        let is_kind = |cell, kind| plates.boundary_at(cell).is_some_and(|at| at.kind == kind);
        let near = around(&grid, 4, |cell| is_kind(cell, BoundaryKind::Convergent));
        let height_m = |keeps: &dyn Fn(usize) -> bool| {
            mean((0..grid.cells()).filter(|&cell| keeps(cell)).map(|cell| heights_m[cell]))
        };
        let [ranges_m, rest_m] =
            [true, false].map(|side| height_m(&|c| heights_m[c] > 0.0 && near[c] == side));
        assert!(ranges_m > 1.5 * rest_m, "seed {seed}: {ranges_m} m against {rest_m} m");

        let is_floor = |cell: usize| heights_m[cell] < -500.0 && !plates.at(cell).is_continental;
        let ridges_m = height_m(&|cell| is_floor(cell) && is_kind(cell, BoundaryKind::Divergent));
        let is_apart = around(&grid, 5, |cell| plates.boundary_at(cell).is_some());
        assert!(ridges_m > height_m(&|cell| is_floor(cell) && !is_apart[cell]), "seed {seed}");
        let deepest = (0..grid.cells()).min_by(|&a, &b| heights_m[a].total_cmp(&heights_m[b]));
        assert!(near[deepest.unwrap()], "seed {seed}: the deepest place is no trench");
    }
}

#[test]
fn the_sea_covers_the_share_that_was_asked_for() {
    let grid = Grid::new(5000);
    for (seed, ocean_share) in [0.0, 0.1, 0.5, 0.71, 0.97, 1.0].into_iter().enumerate() {
        for plate_count in [1, 14] {
            let geology = Geology { ocean_share, plate_count, ..SMALL };
            let heights_m = Tectonics::new(&grid, Seed::new(seed as i64), &geology).heights_m;
            let wet: f32 =
                heights_m.iter().zip(grid.areas()).filter(|c| *c.0 < 0.0).map(|c| c.1).sum();
            assert!(
                (f64::from(wet) / (4.0 * PI) - ocean_share).abs() < 0.01,
                "{wet} for {ocean_share}"
            );
        }
    }
}

#[test]
fn a_heightmap_keeps_its_precision_and_has_no_seam_or_pole() {
    let height = |up: DVec3| 0.5 + 0.3 * up.x * up.y + 0.1 * up.z;
    let pixel = |index: usize| {
        let [x, y] = [index % 512, index / 512].map(|at| (at as f64 + 0.5) * 360.0 / 512.0);
        height(sphere::direction_at(90.0 - y, x - 180.0)) as f32
    };
    let map = Heightmap::new(512, (0..512 * 256).map(pixel).collect()).unwrap();
    let seam = (-80..80).map(|latitude| sphere::direction_at(latitude.into(), 180.0));
    for up in (20..980).map(|i| sphere::spiral_point(i, 1000)).chain(seam) {
        assert!((map.at(up) - height(up)).abs() < 1e-6, "a 16-bit step is 1.5e-5");
    }
    for longitude in [0.0, 77.0, -150.0] {
        assert!((map.at(sphere::direction_at(89.9999, longitude)) - 0.5).abs() < 1e-5);
    }
    assert!(Heightmap::new(2, vec![0.0, 1.0]).is_ok());
    assert!(Heightmap::new(1, vec![0.0]).unwrap_err().contains("width is 1,"));
    assert!(Heightmap::new(4, vec![0.0; 16]).unwrap_err().contains("4 by 4"));
    assert!(Heightmap::new(2, vec![0.0, f32::NAN]).unwrap_err().contains("(1, 0) is NaN"));
}
