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
//!
//! Caves and edits are far smaller than any margin, so they are carved into the values afterwards.

pub(crate) mod chunk_key;
pub(crate) mod face;
mod queries;
mod sampler;
mod survey;

use std::sync::{Arc, OnceLock};

pub use starloom_edits::Block;
use starloom_edits::cell::Filing;
use starloom_edits::{Edits, Identity, Memo, REACH_IN_RADII};
use starloom_settings::OutOfRange;

use crate::caves::Caves;
use crate::field::Field;
use crate::recipe::VOXEL_SIZE_M;
use chunk_key::CELLS;
pub use queries::Hit;
pub use sampler::Sampler;
pub use survey::Survey;

/// Voxels are halved until a radius is at least this many, so that a small planet is not blocky.
const MIN_VOXELS_PER_RADIUS: f64 = 96.0;

/// Values at the points of a box, with x changing fastest.
#[derive(Clone, Debug, Default)]
pub struct Samples {
    /// Points along each axis.
    pub size: [usize; 3],
    pub values: Vec<f32>,
}

impl Samples {
    /// How far an index moves for one step along x, y and z.
    #[inline]
    pub fn strides(&self) -> [usize; 3] {
        [1, self.size[0], self.size[0] * self.size[1]]
    }

    /// The place in `values` of a point that is counted from the first.
    #[inline]
    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        x + self.size[0] * (y + self.size[1] * z)
    }
}

/// What the seed and the settings make.
#[derive(Debug)]
struct Terrain {
    field: Field,
    caves: Caves,
    voxel_m: f64,
    root_level: u8,
    survey: OnceLock<Survey>,
    identity: OnceLock<Identity>,
    memo: Memo,
}

/// A terrain with the edits of one moment.
#[derive(Debug)]
pub struct Lattice {
    terrain: Arc<Terrain>,
    edits: Edits,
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
        let reach_m = field.outer_radius_m().max(REACH_IN_RADII * field.radius_m());
        let holds = |level: &u8| voxel_m * (1u64 << level) as f64 * (CELLS - 1) as f64 > reach_m;
        let root_level = (0..64).find(holds).unwrap_or(0);
        let (caves, (survey, identity, memo)) = (Caves::new(&field), Default::default());
        let terrain = Terrain { field, caves, voxel_m, root_level, survey, identity, memo };
        Self { terrain: Arc::new(terrain), edits: Edits::default() }
    }

    /// `edits` are from a journal with this lattice's [`Self::filing`].
    pub fn with_edits(&self, edits: Edits) -> Self {
        Self { terrain: Arc::clone(&self.terrain), edits }
    }

    /// The octree that a journal for this planet must file its edits in.
    pub fn filing(&self) -> Filing {
        Filing::new(self.field().radius_m(), self.cell_m(0))
    }

    pub fn edits(&self) -> &Edits {
        &self.edits
    }

    /// Whether it is `earlier` with nothing changed but some more edits.
    pub fn continues(&self, earlier: &Self) -> bool {
        Arc::ptr_eq(&self.terrain, &earlier.terrain) && self.edits.continues(&earlier.edits)
    }

    /// The ground without caves and edits.
    pub fn field(&self) -> &Field {
        &self.terrain.field
    }

    pub(crate) fn caves(&self) -> &Caves {
        &self.terrain.caves
    }

    /// The width of a cell: a voxel at level 0, and twice as much at each level above.
    pub fn cell_m(&self, level: u8) -> f64 {
        self.terrain.voxel_m * (1u64 << level) as f64
    }

    /// The level at which the eight chunks around the centre hold the whole planet, and all that
    /// can be built on it.
    pub fn root_level(&self) -> u8 {
        self.terrain.root_level
    }

    /// Takes a few milliseconds the first time.
    pub fn survey(&self) -> &Survey {
        self.terrain.survey.get_or_init(|| Survey::new(self))
    }
}
