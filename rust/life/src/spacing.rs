//! Poisson-disk places on a sphere, any part of which can be found without the rest.
//!
//! Each cell of a lattice holds one random point, and those near the sphere are dropped onto it. A
//! point stays if it outranks all others within the spacing (Matérn's second process). So there is
//! no seam, no pole, and no order of generation.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;
use starloom_space::Seed;

/// A point that has outranked all within the spacing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// On the sphere.
    pub point: DVec3,
    /// Its own, for whatever is put there.
    pub seed: Seed,
}

/// One pattern of places over a sphere. The same fields always give the same places.
#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    pub seed: Seed,
    /// The sphere's.
    pub radius_m: f64,
    /// No two places are nearer, in a straight line.
    pub spacing_m: f64,
}

/// The cubes of width `cell_m` that touch both a box and the shell between two radii.
pub(crate) fn cells_on_shell(
    [min, max]: [DVec3; 2],
    cell_m: f64,
    [inner_m, outer_m]: [f64; 2],
    mut visit: impl FnMut(I64Vec3),
) {
    let mut open = vec![[min, max].map(|corner| (corner / cell_m).floor().as_i64vec3())];
    while let Some([first, last]) = open.pop() {
        let (low, high) = (first.as_dvec3() * cell_m, (last + 1).as_dvec3() * cell_m);
        if DVec3::ZERO.clamp(low, high).length_squared() > outer_m * outer_m
            || low.abs().max(high.abs()).length() < inner_m
        {
            continue;
        }
        if first == last {
            visit(first);
            continue;
        }
        let axis = (last - first).max_position();
        let (mut before, mut after) = (last, first);
        before[axis] = (first[axis] + last[axis]) >> 1;
        after[axis] = before[axis] + 1;
        open.extend([[after, last], [first, before]]);
    }
}

pub(crate) fn seed_of(seed: Seed, cell: I64Vec3) -> Seed {
    seed.child(cell.x as u64).child(cell.y as u64).child(cell.z as u64)
}

impl Spacing {
    /// Those from `min` up to, but without, `max`.
    pub fn within(&self, [min, max]: [DVec3; 2]) -> Vec<Place> {
        let Self { radius_m, spacing_m, .. } = *self;
        let shell = [radius_m - 0.5 * spacing_m, radius_m + 0.5 * spacing_m];
        let mut rivals = Vec::new();
        cells_on_shell([min - 1.5 * spacing_m, max + 1.5 * spacing_m], spacing_m, shell, |cell| {
            let seed = seed_of(self.seed, cell);
            let jitter = DVec3::from_array([0, 1, 2].map(|axis| seed.child(axis).unit()));
            let point = (cell.as_dvec3() + jitter) * spacing_m;
            if (shell[0].max(1e-9)..shell[1]).contains(&point.length()) {
                rivals.push(Place { point: point * (radius_m / point.length()), seed });
            }
        });

        // All within the spacing of a point lie in the eight bins around the corner nearest to it.
        let bin = |point: DVec3| (point / (2.0 * spacing_m)).floor().as_i64vec3();
        let mut firsts = FxHashMap::with_capacity_and_hasher(rivals.len() / 2, Default::default());
        let chain = |(index, place): (usize, &Place)| firsts.insert(bin(place.point), index);
        let nexts: Vec<Option<usize>> = rivals.iter().enumerate().map(chain).collect();
        let wins = |place: &&Place| {
            let corner = bin(place.point - spacing_m);
            let bins = (0..8).map(|i| corner + I64Vec3::new(i & 1, i >> 1 & 1, i >> 2));
            bins.flat_map(|bin| std::iter::successors(firsts.get(&bin).copied(), |&i| nexts[i]))
                .all(|index| {
                    rivals[index].seed.bits() <= place.seed.bits()
                        || rivals[index].point.distance_squared(place.point)
                            >= spacing_m * spacing_m
                })
        };
        let is_inside = |place: &&Place| (place.point.cmpge(min) & place.point.cmplt(max)).all();
        rivals.iter().filter(is_inside).filter(wins).copied().collect()
    }
}
