//! Where edits are filed: in the cubes of an octree, which are the planet's chunks.
//!
//! A coarse chunk holds a great many edits, but nearly all fall between its samples. So an edit is
//! filed at the coarsest level that has a sample within its reach. A chunk then reads only its own
//! cell and those above it, and a view from orbit reads next to nothing.

use glam::{DVec3, I64Vec3};

use crate::edit::REACH_IN_RADII;
use crate::{Edit, SIZE_M};

/// Voxels of its level along a cell's side.
pub const VOXELS: i64 = 32;

/// A cube of the octree, [`VOXELS`] voxels of its level wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    /// 0 is the finest, and each level is twice as wide.
    pub level: u8,
    /// In cells of this level, from the planet's centre.
    pub index: I64Vec3,
}

/// The octree of one planet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Filing {
    voxel_m: f64,
    /// The level at which the eight cells around the centre hold every possible edit.
    top: u8,
}

impl Filing {
    /// `voxel_m` is the width of a voxel of level 0.
    pub fn new(radius_m: f64, voxel_m: f64) -> Self {
        let farthest_m = REACH_IN_RADII * radius_m + 5.0 * SIZE_M.max + 4.0 * voxel_m;
        let mut filing = Self { voxel_m, top: 0 };
        while filing.step_m(filing.top) * (VOXELS - 1) as f64 <= farthest_m {
            filing.top += 1;
        }
        filing
    }

    /// At level 0.
    pub fn voxel_m(&self) -> f64 {
        self.voxel_m
    }

    pub(crate) fn step_m(&self, level: u8) -> f64 {
        self.voxel_m * (1u64 << level) as f64
    }

    /// It stands above the eight top cells, and holds no edit itself.
    pub(crate) fn root(&self) -> Cell {
        Cell { level: self.top + 1, index: I64Vec3::ZERO }
    }

    /// `octant` has 1 for the upper half in x, 2 for y and 4 for z.
    pub(crate) fn child(&self, cell: Cell, octant: u8) -> Cell {
        let half = I64Vec3::from_array([0, 1, 2].map(|axis| i64::from(octant >> axis & 1)));
        let first = if cell.level > self.top { I64Vec3::NEG_ONE } else { cell.index * 2 };
        Cell { level: cell.level - 1, index: first + half }
    }

    /// With the octant that `cell` is of it. `None` for the root.
    pub(crate) fn parent(&self, cell: Cell) -> Option<(Cell, u8)> {
        let index = cell.index + i64::from(cell.level == self.top);
        let octant = (index & 1i64).dot(I64Vec3::new(1, 2, 4)) as u8;
        (cell.level <= self.top)
            .then(|| (Cell { level: cell.level + 1, index: index >> 1 }, octant))
    }

    pub(crate) fn bounds(&self, cell: Cell) -> [DVec3; 2] {
        let width_m = self.step_m(cell.level) * VOXELS as f64;
        [cell.index, cell.index + 1].map(|corner| corner.as_dvec3() * width_m)
    }

    /// The octants from the root down to `cell`, as digits. All below it start with these.
    pub fn path(&self, cell: Cell) -> String {
        let steps = std::iter::successors(self.parent(cell), |&(cell, _)| self.parent(cell));
        let digits: Vec<char> = steps.map(|(_, octant)| char::from(b'0' + octant)).collect();
        digits.into_iter().rev().collect()
    }

    /// The cells that hold `edit`: eight at most.
    pub fn cells(&self, edit: &Edit) -> impl Iterator<Item = Cell> + use<> {
        let [min, max] = edit.reach(self.voxel_m);
        let has_sample = |&level: &u8| {
            (min / self.step_m(level)).ceil().cmple((max / self.step_m(level)).floor()).all()
        };
        let mut level = (1..=self.top).take_while(has_sample).last().unwrap_or(0);
        // A long, thin box would be in too many cells of that level.
        while self.step_m(level) * (VOXELS as f64) < (max - min).max_element() && level < self.top {
            level += 1;
        }
        let width_m = self.step_m(level) * VOXELS as f64;
        let [low, high] = [min, max].map(|corner| (corner / width_m).floor().as_i64vec3());
        (low.z..=high.z).flat_map(move |z| {
            (low.y..=high.y).flat_map(move |y| {
                (low.x..=high.x).map(move |x| Cell { level, index: I64Vec3::new(x, y, z) })
            })
        })
    }
}
