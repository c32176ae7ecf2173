//! Whether a surface passes through itself.
//!
//! Quads that share a corner are not tested against each other: [`crate::soundness`] rules out a fold
//! so sharp.

use glam::{DVec3, Vec3, Vec3A};

use crate::grid::Quad;
use crate::{Grid, Tree};

/// Whether an edge of one passes through the other.
fn triangles_cross(a: [Vec3A; 3], b: [Vec3A; 3]) -> bool {
    let pierces = |[p, q, r]: [DVec3; 3], [a, b, c]: [DVec3; 3]| {
        let normal = (b - a).cross(c - a);
        [(p, q), (q, r), (r, p)].into_iter().any(|(from, to)| {
            let side = |a: DVec3, b: DVec3| (a - from).cross(b - from).dot(to - from) > 0.0;
            normal.dot(from - a) * normal.dot(to - a) < 0.0
                && side(a, b) == side(b, c)
                && side(b, c) == side(c, a)
        })
    };
    let (a, b) = (a.map(|it| it.as_dvec3()), b.map(|it| it.as_dvec3()));
    pierces(a, b) || pierces(b, a)
}

/// The paper's method, for tests and benches: every pair of triangles whose bounding spheres meet.
pub fn all_pairs_cross(grid: &Grid) -> bool {
    let all: Vec<(Quad, [Vec3A; 3])> = grid
        .quads()
        .flat_map(|quad| grid.triangles(quad).map(move |corners| (quad, corners)))
        .collect();
    let sphere = |&(_, [a, b, c]): &(Quad, [Vec3A; 3])| {
        let middle = (a + b + c) / 3.0;
        (Vec3::from(middle), middle.distance(a).max(middle.distance(b)).max(middle.distance(c)))
    };
    let spheres: Vec<(Vec3, f32)> = all.iter().map(sphere).collect();
    spheres.iter().enumerate().any(|(i, &(middle, radius))| {
        spheres[..i].iter().enumerate().any(|(j, &(other, its_radius))| {
            middle.distance_squared(other) <= (radius + its_radius).powi(2)
                && !grid.touch(all[i].0, all[j].0)
                && triangles_cross(all[i].1, all[j].1)
        })
    })
}

impl Tree {
    /// Whether any two quads that share no corner pass through each other.
    pub fn intersects_itself(&self) -> bool {
        self.has_crossing(self.top(), [0; 2], [0; 2])
    }

    /// Between the boxes of `level` within `a`, and those within `b`.
    fn has_crossing(&self, level: usize, a: Quad, b: Quad) -> bool {
        let (ours, theirs) = (self.group(level, a), self.group(level, b));
        let mut pairs = 0u32;
        for pair in 0..16 {
            pairs |= u32::from(ours[pair / 4].overlaps(&theirs[pair % 4])) << pair;
        }
        // Within one group, each pair once.
        pairs &= if a == b { 0b1000_1100_1110_1111 } else { 0xffff };
        while pairs != 0 {
            let pair = pairs.trailing_zeros() as usize;
            pairs &= pairs - 1;
            let (a, b) = (Self::child(a, pair / 4), Self::child(b, pair % 4));
            let crosses = match level {
                0 => !self.grid.touch(a, b) && self.quads_cross(a, b),
                _ => self.has_crossing(level - 1, a, b),
            };
            if crosses {
                return true;
            }
        }
        false
    }

    fn quads_cross(&self, a: Quad, b: Quad) -> bool {
        let (ours, theirs) = (self.grid.corners(a), self.grid.corners(b));
        // Nearly all are parted by a plane through a side of one, upright on it.
        let normal = (ours[2] - ours[0]).cross(ours[3] - ours[1]);
        let parts = |side: Vec3A| {
            let axis = side.cross(normal);
            let span = |corners: [Vec3A; 4]| {
                let along =
                    glam::Vec4::from_array(corners.map(|corner| (corner - ours[0]).dot(axis)));
                (along.min_element(), along.max_element())
            };
            let ((low, high), (least, most)) = (span(ours), span(theirs));
            let slack = 0.01 * (high - low);
            least > high + slack || most < low - slack
        };
        let sides =
            [ours[1] - ours[0] + (ours[2] - ours[3]), ours[3] - ours[0] + (ours[2] - ours[1])];
        !sides.into_iter().any(parts)
            && self.grid.triangles(a).any(|a| self.grid.triangles(b).any(|b| triangles_cross(a, b)))
    }
}
