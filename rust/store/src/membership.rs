//! One planet's place in a save.

use std::sync::Arc;

use rusqlite::Connection;
use starloom_edits::{Archive, Archived, Edit};

use crate::outbox::Account;
use crate::shared::{Shared, lock};
use crate::tables::{self, Planet, Stored};
use crate::{Cause, Save, SaveError};

pub(crate) struct Membership {
    pub save: Save,
    id: u64,
    /// That of the save when it joined.
    edition: u64,
}

impl Membership {
    /// Returns what is stored of the planet, and what other logs of it have not saved yet.
    pub fn new(save: Save, planet: Planet) -> (Self, Option<Stored>, Vec<Arc<Edit>>) {
        let shared = save.shared();
        // An edit that is being written would count twice. Those of other planets do not matter.
        let has_twin = lock(&shared.outbox).accounts.values().any(|it| it.planet.is(&planet));
        let writing = has_twin.then(|| lock(&shared.writing));
        let mut file = shared.file_for_reader();
        let (wanted, present) = (planet.clone(), lock(&shared.outbox).present());
        let row = shared.read(&mut file, move |db| tables::find(db, &wanted, &present));
        let conflict = row.as_ref().err().filter(|it| matches!(it, Cause::OtherPlanet(_))).cloned();
        let (id, waiting) = lock(&shared.outbox).open_account(planet, conflict);
        let edition = shared.edition();
        drop((file, writing));
        (Self { save, id, edition }, row.ok().flatten().flatten(), waiting)
    }

    fn with<T: Default>(&self, work: impl FnOnce(&mut Account) -> T) -> T {
        lock(&self.save.shared().outbox).accounts.get_mut(&self.id).map(work).unwrap_or_default()
    }

    /// Whether the planet must be read again.
    pub fn is_outdated(&self) -> bool {
        self.edition != self.save.shared().edition()
    }

    /// See [`crate::outbox::Outbox::add`].
    pub fn add(&self, edits: &[Arc<Edit>], are_sent: bool) -> Vec<Arc<Edit>> {
        lock(&self.save.shared().outbox).add(self.id, edits, are_sent)
    }

    pub fn unsaved(&self) -> usize {
        self.with(|account| account.unsaved.len())
    }

    /// Waits for a write that is under way, so that no edit is both saved and taken.
    pub fn take_unsaved(&self) -> Vec<Arc<Edit>> {
        let _writing = (self.unsaved() > 0).then(|| lock(&self.save.shared().writing));
        self.with(|account| std::mem::take(&mut account.unsaved))
    }

    pub fn failure(&self) -> Option<SaveError> {
        let conflict = self.with(|account| account.conflict.clone());
        conflict.map(|cause| self.save.shared().blame(cause)).or_else(|| self.save.failure())
    }

    pub fn archive(&self, row: Stored) -> Box<dyn Archive> {
        Box::new(Cells { shared: Arc::clone(self.save.shared()), row, edition: self.edition })
    }

    pub fn all_edits(&self, row: &Stored) -> Result<Vec<Arc<Edit>>, SaveError> {
        let row = row.clone();
        self.save.read(move |db| tables::all_edits(db, &row)).map(Option::unwrap_or_default)
    }
}

impl Drop for Membership {
    fn drop(&mut self) {
        self.with(|account| account.is_closed = true);
        let mut outbox = lock(&self.save.shared().outbox);
        outbox.accounts.retain(|_, account| !account.is_closed || !account.unsaved.is_empty());
        outbox.is_hurried = true;
        self.save.shared().wake.notify_all();
    }
}

struct Cells {
    shared: Arc<Shared>,
    row: Stored,
    edition: u64,
}

impl Archive for Cells {
    /// A cell that cannot be read is empty. The save's users learn why, and read it again once they can.
    fn read(&self, path: &str) -> Archived {
        let mut file = self.shared.file_for_reader();
        if self.edition != self.shared.edition() {
            return Archived::default();
        }
        let (row, path) = (self.row.clone(), path.to_owned());
        let cell = move |db: &Connection| tables::cell(db, &row, &path);
        self.shared.read(&mut file, cell).ok().flatten().unwrap_or_default()
    }
}
