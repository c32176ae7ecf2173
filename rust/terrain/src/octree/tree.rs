//! The octree. Chunks that share a face differ by one level at most, which is what a seam can join.

use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use starloom_edits::Edit;

use super::Focus;
use super::mend::{self, Leaves};
use crate::lattice::Sampler;
use crate::mesh::Face;
use crate::{ChunkKey, Lattice};

/// No chunk splits for a viewer once there are this many.
pub const MAX_CHUNKS: usize = 40_000;
/// Small plans follow a moving viewer closely. Large ones build fewer chunks and seams that the
/// next plan replaces. So plans double in size for as long as they leave work undone.
const FEWEST_SPLITS: usize = 12;
const MOST_SPLITS: usize = 96;
const MERGES_PER_PLAN: usize = 48;
/// Chunks merge only well after they would split, so a viewer on the border causes no churn.
const MERGE_BELOW: f64 = 0.85;

/// One step from a closed surface to another.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Chunks with their seams. Each replaces any earlier chunk of its key.
    pub build: Vec<(ChunkKey, u8)>,
    /// Those of the last plan that this one no longer has.
    pub retire: Vec<ChunkKey>,
    /// Another plan for the same focus would change nothing.
    pub is_last: bool,
}

/// Which chunks a planet is made of. It starts empty, and each [`Self::plan`] moves it on.
#[derive(Default)]
pub struct Octree {
    /// Chunks proven to hold no surface are in neither set.
    leaves: FxHashSet<ChunkKey>,
    branches: FxHashSet<ChunkKey>,
    /// The leaves and their seams, as of the last plan.
    planned: Leaves,
    /// Leaves that edits have touched since.
    stale: FxHashSet<ChunkKey>,
    sampler: Sampler,
    /// How many splits the last plan was allowed, if they were too few.
    exhausted: usize,
}

impl Octree {
    /// Moves towards the chunks that `focus` wants. Without `may_grow` it only merges.
    pub fn plan(&mut self, lattice: &Lattice, focus: &Focus, may_grow: bool) -> Plan {
        if self.branches.is_empty() {
            self.leaves.extend(ChunkKey::roots(lattice));
        }
        let merged_all = self.merge_unneeded(lattice, focus);
        let split_all = !may_grow || self.split_needed(lattice, focus);

        let stale = std::mem::take(&mut self.stale);
        let now: Leaves = self.leaves.iter().map(|&key| (key, self.seams(key))).collect();
        let changed = now
            .iter()
            .filter(|(key, seams)| self.planned.get(key) != Some(seams) || stale.contains(key));
        let mut plan = Plan {
            build: changed.map(|(&key, &seams)| (key, seams)).collect(),
            retire: self.planned.keys().filter(|key| !now.contains_key(key)).copied().collect(),
            is_last: merged_all && split_all,
        };
        // Neighbours share coarse samples.
        plan.build.sort_by_key(|(key, _)| (key.level, key.index.to_array()));
        self.planned = now;
        plan
    }

    pub(super) fn planned(&self) -> &Leaves {
        &self.planned
    }

    /// Makes the next plan build what these edits touch. `lattice` has them already.
    pub fn take_in(&mut self, lattice: &Lattice, edits: &[Arc<Edit>]) {
        let mut born = Vec::new();
        for edit in edits.iter().filter(|_| !self.branches.is_empty()) {
            mend::descend(lattice, edit, |key| {
                if self.branches.contains(&key) {
                    return true;
                }
                let planned = self.planned.get(&key);
                if planned.is_some_and(|&seams| mend::touches(lattice, edit, (key, seams))) {
                    self.stale.insert(key);
                } else if edit.may_cut(key.bounds(lattice)) && self.leaves.insert(key) {
                    born.push(key);
                }
                false
            });
        }
        // While they were empty, their neighbours were free to get much finer.
        while let Some(key) = born.pop() {
            if key.level > 1 && key.children().any(|child| self.seams(child) != 0) {
                self.split(lattice, key, &mut born);
            }
        }
    }

    fn seams(&self, key: ChunkKey) -> u8 {
        Face::all()
            .filter(|&face| self.branches.contains(&key.neighbour(face)))
            .map(Face::bit)
            .sum()
    }

    /// A planet is a rounded shape even with no viewer.
    fn is_too_coarse(lattice: &Lattice, key: ChunkKey) -> bool {
        key.width_m(lattice) > 2.0 * lattice.field().radius_m()
    }

    fn merge_unneeded(&mut self, lattice: &Lattice, focus: &Focus) -> bool {
        let unneeded = |key: &ChunkKey| {
            !Self::is_too_coarse(lattice, *key) && focus.need(lattice, *key) < MERGE_BELOW
        };
        let mut candidates: Vec<ChunkKey> =
            self.branches.iter().copied().filter(unneeded).collect();
        candidates.sort_by_key(|key| (key.level, key.index.to_array()));
        let mut merges = 0;
        for key in candidates {
            if key.children().any(|child| self.branches.contains(&child) || self.seams(child) != 0)
            {
                continue;
            }
            if merges == MERGES_PER_PLAN {
                return false;
            }
            key.children().for_each(|child| _ = self.leaves.remove(&child));
            self.branches.remove(&key);
            self.leaves.insert(key);
            merges += 1;
        }
        true
    }

    fn split_needed(&mut self, lattice: &Lattice, focus: &Focus) -> bool {
        // The bits of positive floats sort as the numbers do.
        let entry = |key: &ChunkKey| {
            let forced = Self::is_too_coarse(lattice, *key);
            (key.level > 0 && (forced || focus.need(lattice, *key) > 1.0)).then(|| {
                let urgency = if forced { f64::INFINITY } else { focus.urgency(lattice, *key) };
                (urgency.to_bits(), key.level, key.index.to_array())
            })
        };
        let mut queue: BinaryHeap<_> = self.leaves.iter().filter_map(entry).collect();
        let allowed = (2 * std::mem::take(&mut self.exhausted)).clamp(FEWEST_SPLITS, MOST_SPLITS);
        let mut enough = self.branches.len() + allowed;
        let mut born = Vec::new();
        while let Some((_, level, index)) = queue.pop() {
            if self.leaves.len() >= MAX_CHUNKS {
                break;
            }
            if self.branches.len() >= enough {
                self.exhausted = allowed;
                return false;
            }
            let key = ChunkKey { level, index: index.into() };
            // A root that is this wide only makes room for building, and has one child with ground.
            enough += usize::from(key.width_m(lattice) > 2.0 * lattice.field().outer_radius_m());
            self.split(lattice, key, &mut born);
            queue.extend(born.drain(..).filter_map(|key| entry(&key)));
        }
        true
    }

    /// Makes `key` a branch unless it holds no surface, and first whatever must split before it.
    fn split(&mut self, lattice: &Lattice, key: ChunkKey, born: &mut Vec<ChunkKey>) {
        if key.level > lattice.root_level() || self.branches.contains(&key) {
            return;
        }
        self.split(lattice, key.parent(), born);
        if !self.leaves.remove(&key) {
            return;
        }
        for face in Face::all() {
            self.split(lattice, key.neighbour(face).parent(), born);
        }
        self.branches.insert(key);
        let children = self.sampler.occupied_children(lattice, key);
        self.leaves.extend(&children);
        born.extend(children);
    }
}
