//! A grid on the six faces of a cube, with cells of about equal angle.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

/// All ground, and so every cave, is farther than this many radii from the centre along some axis.
const NEAREST: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    /// Twice the axis, plus one on its positive side.
    pub face: usize,
    pub index: [i64; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Cells {
    radius_m: f64,
    per_side: i64,
}

impl Cells {
    pub fn new(radius_m: f64, spacing_m: f64) -> Self {
        Self { radius_m, per_side: ((FRAC_PI_2 * radius_m / spacing_m).round() as i64).max(1) }
    }

    pub fn width_m(&self) -> f64 {
        FRAC_PI_2 * self.radius_m / self.per_side as f64
    }

    fn index_at(&self, tangent: f64) -> i64 {
        let share = libm::atan(tangent) / FRAC_PI_2 + 0.5;
        ((share * self.per_side as f64) as i64).clamp(0, self.per_side - 1)
    }

    pub fn containing(&self, point: DVec3) -> Cell {
        let axis = point.abs().max_position();
        let index = [1, 2].map(|side| self.index_at(point[(axis + side) % 3] / point[axis].abs()));
        Cell { face: 2 * axis + usize::from(point[axis] > 0.0), index }
    }

    /// The unit direction at these shares of a cell's sides.
    pub fn point(&self, cell: Cell, shares: [f64; 2]) -> DVec3 {
        let (axis, mut point) = (cell.face / 2, DVec3::ZERO);
        point[axis] = if cell.face % 2 == 1 { 1.0 } else { -1.0 };
        for side in 0..2 {
            let share = (cell.index[side] as f64 + shares[side]) / self.per_side as f64;
            point[(axis + side + 1) % 3] = libm::tan((share - 0.5) * FRAC_PI_2);
        }
        point.normalize()
    }

    /// All that a box reaches into, and maybe a few more.
    pub fn within(&self, [min, max]: [DVec3; 2]) -> Vec<Cell> {
        let mut cells = Vec::new();
        for face in 0..6 {
            let axis = face / 2;
            let (near, far) =
                if face % 2 == 1 { (min[axis], max[axis]) } else { (-max[axis], -min[axis]) };
            let near = near.max(NEAREST * self.radius_m);
            let tangents = [1, 2].map(|side| {
                let (low, high) = (min[(axis + side) % 3], max[(axis + side) % 3]);
                [(low / near).min(low / far), (high / near).max(high / far)]
            });
            if near > far || tangents.iter().any(|&[low, high]| low > 1.0 || high < -1.0) {
                continue;
            }
            let [us, vs] = tangents.map(|[low, high]| self.index_at(low)..=self.index_at(high));
            cells.extend(us.flat_map(|u| vs.clone().map(move |v| Cell { face, index: [u, v] })));
        }
        cells
    }
}
