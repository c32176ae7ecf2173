//! The field on a grid of voxels, evaluated only near the surface.
//!
//! Most of a chunk is air or rock. Skipping it by a bound that is ever wrong would let two chunks
//! disagree, and crack; a bound that is never wrong is too loose to skip anything. So the grid's
//! values are *defined* by subdivision. A point lies midway between two points of the next coarser
//! grid. If both are beyond a margin on one side of the surface, its value is their mean.
//! Otherwise it is the field's.
//!
//! That depends on the point alone, so all chunks agree whatever the margins are. And a box whose
//! samples are all beyond the margin is proven to hold no surface at any finer level.

mod sampler;
mod survey;

use std::sync::OnceLock;

use glam::I64Vec3;
use starloom_space::OutOfRange;

use crate::chunk::CELLS;
use crate::field::Field;
use crate::recipe::VOXEL_SIZE_M;
pub use sampler::Sampler;
pub use survey::Survey;

/// Voxels are halved until a radius is at least this many, so that a small planet is not blocky.
const MIN_VOXELS_PER_RADIUS: f64 = 96.0;

/// A box of grid points. Level 0 is the finest grid, and each level is twice as coarse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Block {
    pub level: u8,
    /// In steps of this level, from the planet's centre.
    pub min: I64Vec3,
    pub size: [usize; 3],
}

impl Block {
    /// The corners of `cells`³ cells, and one more layer all around for gradients.
    pub fn padded(level: u8, min: I64Vec3, cells: usize) -> Self {
        Self { level, min: min - 1, size: [cells + 3; 3] }
    }
}

/// Values at the points of a box, with x changing fastest.
#[derive(Clone, Debug, Default)]
pub struct Samples {
    pub size: [usize; 3],
    pub values: Vec<f32>,
}

impl Samples {
    #[inline]
    pub fn strides(&self) -> [usize; 3] {
        [1, self.size[0], self.size[0] * self.size[1]]
    }

    #[inline]
    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        x + self.size[0] * (y + self.size[1] * z)
    }
}

#[derive(Debug)]
pub struct Lattice {
    field: Field,
    voxel_m: f64,
    root_level: u8,
    survey: OnceLock<Survey>,
}

impl Lattice {
    /// A grid whose finest voxel is `voxel_size_m`, or finer on a small planet.
    pub fn new(field: Field, voxel_size_m: f64) -> Result<Self, OutOfRange> {
        let mut voxel_m = VOXEL_SIZE_M.check(voxel_size_m)?;
        while voxel_m * MIN_VOXELS_PER_RADIUS > field.radius_m() {
            voxel_m /= 2.0;
        }
        Ok(Self::with_exact_voxel(field, voxel_m))
    }

    pub(crate) fn with_exact_voxel(field: Field, voxel_m: f64) -> Self {
        let mut lattice = Self { field, voxel_m, root_level: 0, survey: OnceLock::new() };
        while lattice.cell_m(lattice.root_level) * (CELLS - 1) as f64
            <= lattice.field.outer_radius_m()
        {
            lattice.root_level += 1;
        }
        lattice
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn cell_m(&self, level: u8) -> f64 {
        self.voxel_m * (1u64 << level) as f64
    }

    /// The level at which the eight chunks around the centre hold the whole planet.
    pub fn root_level(&self) -> u8 {
        self.root_level
    }

    /// Takes a few milliseconds the first time.
    pub fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(self))
    }
}
