//! A planet's edits by cell, which a journal shares with its snapshots.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::Edit;
use crate::cell::{Cell, Filing};
use crate::recent::Recent;

/// The tier of an archive's edits. An entry's order holds its tier above `TIER_SHIFT` bits.
const ARCHIVED: u64 = 1;
pub(crate) const TIER_SHIFT: u32 = 60;

/// One cell of an [`Archive`].
#[derive(Default)]
pub struct Archived {
    /// Each with its number in the planet's order.
    pub edits: Vec<(u64, Edit)>,
    /// A bit for each octant that has edits somewhere below it.
    pub children: u8,
}

/// Earlier edits, which are read a cell at a time, when first needed, and on any thread.
pub trait Archive: Send + Sync {
    /// `path` is a [`Filing::path`].
    fn read(&self, path: &str) -> Archived;
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub order: u64,
    pub reach: [DVec3; 2],
    pub edit: Arc<Edit>,
    /// The versions in which it exists. One that is undone stays, for the snapshots that have it.
    pub versions: std::ops::Range<u64>,
}

#[derive(Default)]
pub(crate) struct Node {
    pub entries: Vec<Entry>,
    pub children: u8,
}

#[derive(Default)]
pub(crate) struct State {
    pub nodes: FxHashMap<Cell, Node>,
    /// What was added or undone to make each version from the one before.
    pub changes: Vec<Arc<Edit>>,
    /// The last version that was not made by adding an edit over all others.
    pub last_reordered: u64,
}

/// The cells that were last read from an archive. Once the newer half is full, the older one is dropped.
#[derive(Default)]
struct CellCache {
    newer: FxHashMap<Cell, Arc<Node>>,
    older: FxHashMap<Cell, Arc<Node>>,
    /// The cells and edits of `newer`.
    size: usize,
}

impl CellCache {
    /// About 40 MB of digs.
    const HALF: usize = 200_000;

    fn get(&mut self, cell: Cell) -> Option<Arc<Node>> {
        self.newer.get(&cell).cloned().or_else(|| {
            let node = self.older.remove(&cell)?;
            Some(self.insert(cell, node))
        })
    }

    fn insert(&mut self, cell: Cell, node: Arc<Node>) -> Arc<Node> {
        // One cell may be larger than the whole cache, and the search that needs it also needs its parents.
        let size = 1 + node.entries.len().min(Self::HALF / 32);
        if self.size + size > Self::HALF {
            (self.older, self.size) = (std::mem::take(&mut self.newer), 0);
        }
        self.size += size;
        Arc::clone(self.newer.entry(cell).or_insert(node))
    }
}

pub(crate) struct Shared {
    pub filing: Filing,
    state: RwLock<State>,
    pub archive: Option<Box<dyn Archive>>,
    archived: Mutex<CellCache>,
    pub edits_read: AtomicU64,
    pub recent: Recent,
}

impl Shared {
    pub fn new(filing: Filing, archive: Option<Box<dyn Archive>>) -> Self {
        let (state, archived, edits_read, recent) = Default::default();
        Self { filing, state, archive, archived, edits_read, recent }
    }

    pub fn state_mut(&self) -> RwLockWriteGuard<'_, State> {
        self.state.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn state(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn archived(&self, cell: Cell) -> Arc<Node> {
        let cache = || self.archived.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(node) = cache().get(cell) {
            return node;
        }
        let read = self.archive.as_ref().map(|archive| archive.read(&self.filing.path(cell)));
        let Archived { edits, children } = read.unwrap_or_default();
        self.edits_read.fetch_add(edits.len() as u64, Ordering::Relaxed);
        let entry = |(number, edit): (u64, Edit)| Entry {
            order: ARCHIVED << TIER_SHIFT | number,
            reach: edit.reach(self.filing.voxel_m()),
            edit: Arc::new(edit),
            versions: 0..u64::MAX,
        };
        let node = Arc::new(Node { entries: edits.into_iter().map(entry).collect(), children });
        cache().insert(cell, node)
    }
}

#[cfg(test)]
mod tests {
    use glam::I64Vec3;

    use super::*;

    #[test]
    fn the_cache_of_cells_stays_bounded_and_keeps_what_is_in_use() {
        let (mut cache, cell) =
            (CellCache::default(), |x| Cell { level: 0, index: I64Vec3::X * x });
        cache.insert(cell(0), Arc::default());
        for x in 1..5 * CellCache::HALF as i64 {
            cache.insert(cell(x), Arc::default());
            assert!(cache.get(cell(0)).is_some());
        }
        assert!(cache.newer.len() + cache.older.len() <= 2 * CellCache::HALF);
        assert!(cache.get(cell(1)).is_none());
    }
}
