//! One planet's edits as they change.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use crate::cell::Filing;
use crate::index::{Archive, Entry, Shared, TIER_SHIFT};
use crate::{Edit, Edits};

/// Edits apply tier by tier. Those of an [`Archive`] come between the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// Part of the game, and under everything that a player does.
    Shipped = 0,
    /// Made during play, and over all others.
    Played = 2,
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
        let shared = Arc::new(Shared::new(filing, archive));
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
        let mut state = self.shared.state_mut();
        state.changes.push(Arc::clone(&edit));
        if tier == Tier::Shipped {
            state.last_reordered = state.changes.len() as u64;
        }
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
        let mut state = self.shared.state_mut();
        for (order, edit) in self.shipped.split_off(kept).into_iter().enumerate().rev() {
            state.changes.push(Arc::clone(&edit));
            let (version, order) = (state.changes.len() as u64, (kept + order) as u64);
            state.last_reordered = version;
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
