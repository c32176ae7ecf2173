//! Which chunks an edit concerns.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;
use starloom_edits::{Action, Edit};

use crate::chunk::CELLS;
use crate::lattice::Block;
use crate::mesh::Face;
use crate::{ChunkKey, Lattice};

/// Chunks with their seams.
pub type Leaves = FxHashMap<ChunkKey, u8>;

/// Whether the edit reaches any sample of the chunk.
pub fn touches(lattice: &Lattice, edit: &Edit, (key, seams): (ChunkKey, u8)) -> bool {
    let (voxel_m, reach) = (lattice.cell_m(0), edit.reach(lattice.cell_m(0)));
    let slabs = Face::all().filter(|face| seams & face.bit() != 0).map(|face| key.slab(face));
    let mut blocks =
        std::iter::once(Block::padded(key.level, key.first_cell(), CELLS)).chain(slabs);
    *edit.action() != Action::Fell
        && blocks.any(|block| block.part_within(reach, voxel_m).is_some())
}

/// Visits, from the top, each chunk of any level that the edit is in or beside. It goes on into the
/// children of those for which `visit` returns true.
pub fn descend(lattice: &Lattice, edit: &Edit, mut visit: impl FnMut(ChunkKey) -> bool) {
    let [min, max] = edit.reach(lattice.cell_m(0));
    let is_near = |key: &ChunkKey| {
        let ([low, high], padding) = (key.bounds(lattice), DVec3::splat(lattice.cell_m(key.level)));
        (low - padding).cmple(max).all() && min.cmple(high + padding).all()
    };
    let mut open: Vec<ChunkKey> = ChunkKey::roots(lattice).filter(is_near).collect();
    while let Some(key) = open.pop() {
        if visit(key) && key.level > 0 {
            open.extend(key.children().filter(is_near));
        }
    }
}

/// The leaves that these edits touch; `None` if they make surface where there is no leaf.
pub fn touched(lattice: &Lattice, edits: &[Arc<Edit>], leaves: &Leaves) -> Option<Leaves> {
    let (mut touched, mut is_covered) = (Leaves::default(), true);
    for edit in edits {
        descend(lattice, edit, |key| {
            let leaf = leaves.get(&key).map(|&seams| (key, seams));
            touched.extend(leaf.filter(|&leaf| touches(lattice, edit, leaf)));
            is_covered &= leaf.is_some() || key.level > 0 || !edit.may_cut(key.bounds(lattice));
            leaf.is_none() && is_covered
        });
    }
    is_covered.then_some(touched)
}
