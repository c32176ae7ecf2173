//! The address of one cube of the octree.

use glam::{DVec3, I64Vec3, IVec3};

use super::face::Face;
use super::{Block, Lattice};

/// Cells along each side of a chunk.
pub const CELLS: usize = starloom_edits::cell::VOXELS as usize;

/// The address of a cube that is [`CELLS`] cells of its level wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ChunkKey {
    /// 0 is the finest.
    pub level: u8,
    /// In chunks of this level, from the planet's centre.
    pub index: IVec3,
}

impl ChunkKey {
    /// `point` is in the planet's frame.
    pub fn containing(lattice: &Lattice, level: u8, point: DVec3) -> Self {
        Self { level, index: (point / (lattice.cell_m(level) * CELLS as f64)).floor().as_ivec3() }
    }

    /// The eight chunks that meet at the centre and hold the whole planet.
    pub fn roots(lattice: &Lattice) -> impl Iterator<Item = Self> + use<> {
        let above = Self { level: lattice.root_level() + 1, index: IVec3::ZERO };
        above.children().map(|child| Self { index: child.index - 1, ..child })
    }

    /// The cube of the next coarser level that holds it.
    pub fn parent(self) -> Self {
        Self { level: self.level + 1, index: self.index >> 1 }
    }

    /// Its eighths, with x changing fastest. Its level must be above 0.
    pub fn children(self) -> impl Iterator<Item = Self> {
        (0..8).map(move |i| Self {
            level: self.level - 1,
            index: self.index * 2 + IVec3::new(i & 1, i >> 1 & 1, i >> 2),
        })
    }

    /// The cube of the same level beyond that face.
    pub fn neighbour(mut self, face: Face) -> Self {
        self.index[face.axis] += if face.upper { 1 } else { -1 };
        self
    }

    /// Its lowest, in cells of its level from the planet's centre.
    pub fn first_cell(self) -> I64Vec3 {
        self.index.as_i64vec3() * CELLS as i64
    }

    /// Along each side. It doubles with each level.
    pub fn width_m(self, lattice: &Lattice) -> f64 {
        lattice.cell_m(self.level) * CELLS as f64
    }

    /// The lowest corner, in the planet's frame.
    pub fn origin(self, lattice: &Lattice) -> DVec3 {
        self.first_cell().as_dvec3() * lattice.cell_m(self.level)
    }

    /// The lowest and the highest corner, in the planet's frame.
    pub fn bounds(self, lattice: &Lattice) -> [DVec3; 2] {
        [self.origin(lattice), self.origin(lattice) + self.width_m(lattice)]
    }

    /// The finer samples that a seam on this face reads.
    pub(crate) fn slab(self, face: Face) -> Block {
        let mut slab = Block::padded(self.level - 1, self.first_cell() * 2, 2 * CELLS);
        slab.min[face.axis] += if face.upper { 2 * CELLS as i64 } else { 0 };
        slab.size[face.axis] = 3;
        slab
    }
}
