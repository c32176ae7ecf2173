//! A hierarchy of boxes over a grid. Neighbours in `u` and `v` are neighbours in space, so it needs
//! no sorting: each box holds four of the level below.

use glam::Vec3A;

use crate::Grid;
use crate::grid::Quad;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    min: Vec3A,
    max: Vec3A,
}

impl Bounds {
    const EMPTY: Self = Self { min: Vec3A::splat(1e18), max: Vec3A::splat(-1e18) };

    #[inline(always)]
    pub fn overlaps(&self, other: &Self) -> bool {
        (self.min.cmple(other.max) & other.min.cmple(self.max)).all()
    }
}

/// Finds where rays, points and the surface itself meet a grid's triangles.
#[derive(Clone, Debug)]
pub struct Tree {
    pub grid: Grid,
    /// From the quads up: groups of four boxes, and how many groups there are in a row.
    levels: Vec<(Vec<[Bounds; 4]>, usize)>,
}

/// Where a ray meets a triangle, as a share of `way` (Möller and Trumbore, 1997).
#[inline]
fn crossing(from: Vec3A, way: Vec3A, [a, b, c]: [Vec3A; 3]) -> Option<f32> {
    // Without this, a ray could slip between two triangles.
    const SLACK: f32 = 1e-4;
    let (along, across, offset) = (b - a, c - a, from - a);
    let (p, q) = (way.cross(across), offset.cross(along));
    let scale = 1.0 / along.dot(p);
    let (u, v) = (offset.dot(p) * scale, way.dot(q) * scale);
    (u >= -SLACK && v >= -SLACK && u + v <= 1.0 + SLACK).then(|| across.dot(q) * scale)
}

fn nearest_on_triangle(point: Vec3A, [a, b, c]: [Vec3A; 3]) -> Vec3A {
    let (normal, sides) = ((b - a).cross(c - a), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return point - (point - a).project_onto(normal);
    }
    let on_side = |(from, to): (Vec3A, Vec3A)| {
        from.lerp(
            to,
            ((point - from).dot(to - from) / from.distance_squared(to).max(1e-30)).clamp(0.0, 1.0),
        )
    };
    let nearer = |a: Vec3A, b: Vec3A| {
        if a.distance_squared(point) < b.distance_squared(point) { a } else { b }
    };
    sides.map(on_side).into_iter().fold(a, nearer)
}

impl Tree {
    /// Takes time in proportion to the grid's quads.
    pub fn new(grid: Grid) -> Self {
        fn level(side: usize, bounds: impl Fn(Quad) -> Bounds) -> (Vec<[Bounds; 4]>, usize) {
            let width = side.div_ceil(2);
            let mut groups = vec![[Bounds::EMPTY; 4]; width * width];
            for row in 0..side {
                for column in 0..side {
                    groups[row / 2 * width + column / 2][row % 2 * 2 + column % 2] =
                        bounds([row, column]);
                }
            }
            (groups, width)
        }
        let mut levels = vec![level(grid.side, |quad| {
            let [a, b, c, d] = grid.corners(quad);
            Bounds { min: a.min(b).min(c.min(d)), max: a.max(b).max(c.max(d)) }
        })];
        while let Some((below, side)) = levels.last().filter(|(_, width)| *width > 1) {
            levels.push(level(*side, |[row, column]| {
                let [a, b, c, d] = below[row * side + column];
                Bounds {
                    min: a.min.min(b.min).min(c.min.min(d.min)),
                    max: a.max.max(b.max).max(c.max.max(d.max)),
                }
            }));
        }
        Self { grid, levels }
    }

    pub(crate) fn top(&self) -> usize {
        self.levels.len() - 1
    }

    /// The four boxes of `level` within one of the level above.
    #[inline(always)]
    pub(crate) fn group(&self, level: usize, [row, column]: Quad) -> &[Bounds; 4] {
        let (groups, width) = &self.levels[level];
        &groups[row * width + column]
    }

    #[inline(always)]
    pub(crate) fn child([row, column]: Quad, index: usize) -> Quad {
        [2 * row + index / 2, 2 * column + index % 2]
    }

    /// Visits each quad whose box, and all above it, is nearer than `best`, which a visit may lower.
    fn search(
        &self,
        (level, node): (usize, Quad),
        best: &mut f32,
        gap: &impl Fn(&Bounds) -> f32,
        visit: &mut impl FnMut(Quad, &mut f32),
    ) {
        for (index, bounds) in self.group(level, node).iter().enumerate() {
            if gap(bounds) < *best && bounds.min.x <= bounds.max.x {
                match level {
                    0 => visit(Self::child(node, index), best),
                    _ => self.search((level - 1, Self::child(node, index)), best, gap, visit),
                }
            }
        }
    }

    /// The first triangle on a segment, as a share of `way` and its normal, among the quads that count.
    pub fn cast(
        &self,
        from: Vec3A,
        way: Vec3A,
        counts: impl Fn(Quad) -> bool,
    ) -> Option<(f32, Vec3A)> {
        let per_way =
            Vec3A::select(way.abs().cmplt(Vec3A::splat(1e-18)), Vec3A::splat(1e-18), way).recip();
        let entry = |bounds: &Bounds| {
            let (a, b) =
                ((bounds.min - 1e-6 - from) * per_way, (bounds.max + 1e-6 - from) * per_way);
            let enter = a.min(b).max_element().max(0.0);
            if enter <= a.max(b).min_element() { enter } else { f32::MAX }
        };
        let mut hit = None;
        self.search((self.top(), [0; 2]), &mut 1.0, &entry, &mut |quad, best| {
            for [a, b, c] in counts(quad).then(|| self.grid.triangles(quad)).into_iter().flatten() {
                if let Some(share) =
                    crossing(from, way, [a, b, c]).filter(|it| (0.0..*best).contains(it))
                {
                    (*best, hit) = (share, Some((share, (b - a).cross(c - a).normalize_or_zero())));
                }
            }
        });
        hit
    }

    /// The nearest point of the surface, and the distance to it: negative from inside.
    pub fn nearest(&self, point: Vec3A) -> (Vec3A, f32) {
        let gap = |bounds: &Bounds| point.distance_squared(point.max(bounds.min).min(bounds.max));
        let guesses = self.grid.points.iter().step_by(self.grid.side / 2 + 3);
        let mut best =
            1.001 * guesses.map(|it| it.distance_squared(point)).fold(f32::MAX, f32::min) + 1e-9;
        let mut found = (self.grid.points[0], 1.0);
        self.search((self.top(), [0; 2]), &mut best, &gap, &mut |quad, best| {
            for [a, b, c] in self.grid.triangles(quad) {
                let near = nearest_on_triangle(point, [a, b, c]);
                if near.distance_squared(point) < *best {
                    *best = near.distance_squared(point);
                    found = (near, (point - near).dot((b - a).cross(c - a)));
                }
            }
        });
        (found.0, found.0.distance(point).copysign(found.1))
    }
}
