//! What waits to be written to a save.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use starloom_edits::Edit;

use crate::Cause;
use crate::tables::{Planet, Values};

/// Edits by their hashes, each as often as it was added.
#[derive(Default)]
struct EditCounts(HashMap<u64, usize>);

impl EditCounts {
    fn add(&mut self, hash: u64) {
        *self.0.entry(hash).or_default() += 1;
    }

    /// Returns whether there was one.
    fn take(&mut self, hash: u64) -> bool {
        let Some(count) = self.0.remove(&hash) else { return false };
        self.0.extend((count > 1).then_some((hash, count - 1)));
        true
    }
}

/// One planet node's part of a save. Nodes of the same planet, as in a server's worlds, are twins.
pub struct Account {
    pub planet: Planet,
    pub unsaved: Vec<Arc<Edit>>,
    /// Its log has gone. It stays until its edits are saved, or another log takes them.
    pub is_closed: bool,
    pub conflict: Option<Cause>,
    /// The hashes of the edits that it has given to the save.
    stored: Vec<u64>,
    /// What its twins have stored since it came. If it is sent these, it does not store them again.
    expected: EditCounts,
    /// What they had stored before. It has these already, but they may still be on their way to it.
    inherited: EditCounts,
}

#[derive(Default)]
pub struct Outbox {
    pub accounts: BTreeMap<u64, Account>,
    last_id: u64,
    /// `None` erases one.
    pub values: Values,
    /// Of the last write.
    pub failure: Option<Cause>,
    pub is_hurried: bool,
    pub is_closed: bool,
}

impl Outbox {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.accounts.values().all(|account| account.unsaved.is_empty())
    }

    pub fn present(&self) -> Vec<Planet> {
        let open = self.accounts.values().filter(|account| !account.is_closed);
        open.map(|account| account.planet.clone()).collect()
    }

    /// Returns the new account's id, and what other logs of its planet have not saved yet.
    pub fn open_account(
        &mut self,
        planet: Planet,
        conflict: Option<Cause>,
    ) -> (u64, Vec<Arc<Edit>>) {
        let is_left = |_: &u64, old: &mut Account| old.is_closed && old.planet.is(&planet);
        let left = self.accounts.extract_if(.., is_left);
        let unsaved: Vec<_> = left.flat_map(|(_, account)| account.unsaved).collect();
        let (mut waiting, mut inherited) = (unsaved.clone(), EditCounts::default());
        for twin in self.accounts.values().filter(|other| other.planet.is(&planet)) {
            waiting.extend_from_slice(&twin.unsaved);
            twin.stored.iter().for_each(|&hash| inherited.add(hash));
        }
        let (stored, expected, is_closed) = Default::default();
        self.last_id += 1;
        let account = Account { planet, unsaved, is_closed, conflict, stored, expected, inherited };
        self.accounts.insert(self.last_id, account);
        (self.last_id, waiting)
    }

    /// Returns the edits that are new to the account. Those that `are_sent` from elsewhere are stored
    /// only by the first of its twins to get them.
    pub fn add(&mut self, id: u64, edits: &[Arc<Edit>], are_sent: bool) -> Vec<Arc<Edit>> {
        let Some(mut account) = self.accounts.remove(&id) else { return edits.to_vec() };
        let (mut new, first_stored) = (Vec::with_capacity(edits.len()), account.stored.len());
        for edit in edits {
            let is_expected = are_sent && account.expected.take(edit.hash());
            if !is_expected && are_sent && account.inherited.take(edit.hash()) {
                continue;
            }
            if are_sent {
                // Edits come in order, so no earlier one is on its way now.
                account.inherited = EditCounts::default();
            }
            new.push(Arc::clone(edit));
            if !is_expected {
                account.unsaved.push(Arc::clone(edit));
                account.stored.push(edit.hash());
            }
        }
        for twin in self.accounts.values_mut().filter(|other| other.planet.is(&account.planet)) {
            account.stored[first_stored..].iter().for_each(|&hash| twin.expected.add(hash));
        }
        self.accounts.insert(id, account);
        new
    }

    /// Drops all that belonged to a file that has been replaced.
    pub fn clear(&mut self) {
        (self.values, self.failure) = Default::default();
        self.accounts.retain(|_, account| !account.is_closed);
        for it in self.accounts.values_mut() {
            (it.unsaved, it.stored, it.expected, it.inherited, it.conflict) = Default::default();
        }
    }
}
