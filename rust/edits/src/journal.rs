//! One planet's edits as they change, and the cells that have been read from its save.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::cell::{Cell, Filing};
use crate::{Edit, Edits};

/// Edits apply tier by tier. Those of an [`Archive`] come between the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// Part of the game, and under everything that a player does.
    Shipped = 0,
    /// Made during play, and over all others.
    Played = 2,
}

const ARCHIVED: u64 = 1;
const TIER_SHIFT: u32 = 60;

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
}

pub(crate) struct Shared {
    pub filing: Filing,
    state: RwLock<State>,
    pub archive: Option<Box<dyn Archive>>,
    archived: RwLock<FxHashMap<Cell, Arc<Node>>>,
    pub edits_read: AtomicU64,
}

impl Shared {
    pub fn state(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn archived(&self, cell: Cell) -> Arc<Node> {
        if let Some(node) = self.archived.read().unwrap_or_else(PoisonError::into_inner).get(&cell)
        {
            return Arc::clone(node);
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
        let mut archived = self.archived.write().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(archived.entry(cell).or_insert(node))
    }
}

/// Its edits must have passed [`Edit::check_on`].
pub struct Journal {
    shared: Arc<Shared>,
    shipped: Vec<Arc<Edit>>,
    played: Vec<Arc<Edit>>,
}

impl Journal {
    /// An archive's edits must have been filed by the same `filing`.
    pub fn new(filing: Filing, archive: Option<Box<dyn Archive>>) -> Self {
        let (state, archived, edits_read) = Default::default();
        let shared = Arc::new(Shared { filing, state, archive, archived, edits_read });
        Self { shared, shipped: Vec::new(), played: Vec::new() }
    }

    /// Whether there are earlier edits in an [`Archive`], which [`Self::edits`] leaves out.
    pub fn has_archive(&self) -> bool {
        self.shared.archive.is_some()
    }

    /// In their order, without those of the archive.
    pub fn edits(&self, tier: Tier) -> &[Arc<Edit>] {
        if tier == Tier::Shipped { &self.shipped } else { &self.played }
    }

    /// How many have been read from the archive so far.
    pub fn edits_read(&self) -> u64 {
        self.shared.edits_read.load(Ordering::Relaxed)
    }

    /// Adds an edit after all others of its tier. Earlier snapshots do not see it.
    pub fn push(&mut self, tier: Tier, edit: Arc<Edit>) {
        let list = if tier == Tier::Shipped { &mut self.shipped } else { &mut self.played };
        let filing = self.shared.filing;
        let mut state = self.shared.state.write().unwrap_or_else(PoisonError::into_inner);
        state.changes.push(Arc::clone(&edit));
        let entry = Entry {
            order: (tier as u64) << TIER_SHIFT | list.len() as u64,
            reach: edit.reach(filing.voxel_m()),
            edit: Arc::clone(&edit),
            versions: state.changes.len() as u64..u64::MAX,
        };
        for mut cell in filing.cells(&edit) {
            state.nodes.entry(cell).or_default().entries.push(entry.clone());
            while let Some((parent, octant)) = filing.parent(cell) {
                let children = &mut state.nodes.entry(parent).or_default().children;
                if *children >> octant & 1 == 1 {
                    break;
                }
                (*children, cell) = (*children | 1 << octant, parent);
            }
        }
        list.push(edit);
    }

    /// Makes these the shipped edits, by undoing and adding as few as it can.
    pub fn ship(&mut self, edits: &[Arc<Edit>]) {
        let same = |(old, new): &(&Arc<Edit>, &Arc<Edit>)| old.hash() == new.hash();
        let kept = self.shipped.iter().zip(edits).take_while(same).count();
        let mut state = self.shared.state.write().unwrap_or_else(PoisonError::into_inner);
        for (order, edit) in self.shipped.split_off(kept).into_iter().enumerate().rev() {
            state.changes.push(Arc::clone(&edit));
            let (version, order) = (state.changes.len() as u64, (kept + order) as u64);
            for cell in self.shared.filing.cells(&edit) {
                let entries = &mut state.nodes.entry(cell).or_default().entries;
                if let Some(entry) = entries.iter_mut().rfind(|entry| entry.order == order) {
                    entry.versions.end = version;
                }
            }
        }
        drop(state);
        edits[kept..].iter().for_each(|edit| self.push(Tier::Shipped, Arc::clone(edit)));
    }

    /// The present state. Later changes leave it as it is.
    pub fn snapshot(&self) -> Edits {
        Edits::new(Arc::clone(&self.shared), self.shared.state().changes.len() as u64)
    }
}
