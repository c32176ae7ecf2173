//! One planet's edits, as its terrain and its save path come and go.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use starloom_edits::cell::Filing;
use starloom_edits::{Edit, Edits, Identity, Journal, Tier};
use starloom_space::Generator;

use crate::membership::Membership;
use crate::save::resolved;
use crate::tables::{Planet, Stored};
use crate::{Cause, Save, SaveError};

/// The ground that a log's edits belong to, and the grid that they are filed on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Terrain {
    pub identity: Identity,
    /// The finest voxel's width.
    pub voxel_m: f64,
}

/// Where a planet is saved.
#[derive(Clone, Debug, PartialEq)]
pub struct Address {
    /// Of the save file. It is absolute.
    pub path: PathBuf,
    /// Tells apart planets that are otherwise the same.
    pub key: String,
    /// Tells a planet whose settings have changed from a new one.
    pub node: String,
}

struct Link {
    member: Membership,
    /// The edits that the journal reads from the file.
    archived: Option<Stored>,
    /// What [`EditLog::keep_edits_on_any_ground`] had last set.
    keeps_edits: bool,
}

/// Edits that are in no file are never dropped. They go with the planet to a new address, and they
/// wait while it has another terrain.
pub struct EditLog {
    generator: Generator,
    terrain: Terrain,
    address: Option<Address>,
    journal: Journal,
    link: Option<Link>,
    shelved: Vec<(Identity, Vec<Arc<Edit>>)>,
    /// A file that was deleted or replaced, and the edits that it never got. They may go along to
    /// another path, but not into the file that has taken its place.
    orphans: Option<(PathBuf, Vec<Arc<Edit>>)>,
    keeps_edits: bool,
}

impl Terrain {
    fn filing(&self) -> Filing {
        Filing::new(self.identity.radius_m, self.voxel_m)
    }
}

impl EditLog {
    /// [`Self::for_generator`] with generator 1.
    pub fn new(terrain: Terrain, address: Option<&Address>) -> Self {
        Self::for_generator(Generator::V1, terrain, address)
    }

    /// `generator` made the terrain, and the save records it. With no address, edits are kept in
    /// memory alone. See [`Self::failure`] for a bad file.
    pub fn for_generator(
        generator: Generator,
        terrain: Terrain,
        address: Option<&Address>,
    ) -> Self {
        let journal = Journal::new(terrain.filing(), None);
        let (no_address, link, shelved, orphans, keeps_edits) = Default::default();
        let mut edit_log = Self {
            generator,
            terrain,
            address: no_address,
            journal,
            link,
            shelved,
            orphans,
            keeps_edits,
        };
        edit_log.follow_generator(generator, terrain, address);
        edit_log
    }

    /// Whether its edits stay when its ground changes, as long as its key, seed and radius do not. It
    /// takes effect at the next [`Self::follow_generator`].
    pub fn keep_edits_on_any_ground(&mut self, keeps_edits: bool) {
        self.keeps_edits = keeps_edits;
    }

    /// Finishes its writes, and lets go of its file at once. Call [`Self::ship`] again afterwards.
    pub fn leave_save(&mut self) {
        if self.link.is_some() {
            self.reopen(self.generator, self.terrain, None);
        }
    }

    /// Finishes its writes, and closes its file. Unlike [`Self::leave_save`], it keeps its address, and
    /// whoever needs the file next opens it again. See [`Self::failure`] for how it went.
    pub fn close_file(&self) {
        if let Some(Link { member, .. }) = &self.link {
            _ = member.save.has_unsaved().then(|| member.save.flush());
            member.save.close_for_now();
        }
    }

    /// Whether its file has been deleted or replaced since it was read. It stays out of the new one until
    /// [`Self::leave_save`].
    pub fn is_file_gone(&self) -> bool {
        self.link.as_ref().is_some_and(|link| link.member.save.shared().file_for_reader().is_gone())
    }

    /// [`Self::follow_generator`] with generator 1.
    pub fn follow(&mut self, terrain: Terrain, address: Option<&Address>) -> bool {
        self.follow_generator(Generator::V1, terrain, address)
    }

    /// Takes the planet's present generator, terrain and address. Returns whether it started
    /// afresh, after which [`Self::ship`] must be called again.
    pub fn follow_generator(
        &mut self,
        generator: Generator,
        terrain: Terrain,
        address: Option<&Address>,
    ) -> bool {
        let is_outdated =
            |link: &Link| link.member.is_outdated() || link.keeps_edits != self.keeps_edits;
        let has_changed = (generator, terrain, address)
            != (self.generator, self.terrain, self.address.as_ref())
            || self.link.as_ref().is_some_and(is_outdated);
        if has_changed {
            self.reopen(generator, terrain, address.cloned());
        }
        has_changed
    }

    fn reopen(&mut self, generator: Generator, terrain: Terrain, address: Option<Address>) {
        let (loose, save) = self.unlink();
        self.shelved.extend((!loose.is_empty()).then_some((self.terrain.identity, loose)));
        let keeps_edits = self.keeps_edits;
        let fits = |(identity, _): &mut (Identity, _)| {
            let ground = if keeps_edits { terrain.identity.ground } else { identity.ground };
            Identity { ground, ..*identity } == terrain.identity
        };
        let mut loose: Vec<_> =
            self.shelved.extract_if(.., fits).flat_map(|(_, edits)| edits).collect();

        let mut played = Vec::new();
        self.link = address.as_ref().map(|Address { path, key, node }| {
            if let Some((_, orphans)) = self.orphans.take().filter(|it| it.0 == resolved(path)) {
                let orphans: HashSet<_> = orphans.iter().map(Arc::as_ptr).collect();
                loose.retain(|edit| !orphans.contains(&Arc::as_ptr(edit)));
            }
            let (Terrain { identity, voxel_m }, key, node) = (terrain, key.clone(), node.clone());
            let planet = Planet { key, node, identity, voxel_m, generator, keeps_edits };
            let (member, mut archived, left) = Membership::new(Save::at(path), planet);
            // They were filed for another grid, so its cells say nothing of what is near.
            if let Some(row) = archived.take_if(|row| row.planet.voxel_m != voxel_m) {
                played = member.all_edits(&row).unwrap_or_default();
            }
            played.extend(left);
            loose = member.add(&loose, true);
            Link { member, archived, keeps_edits }
        });
        drop(save);
        played.extend(loose);

        let archive =
            self.link.as_ref().and_then(|it| Some(it.member.archive(it.archived.clone()?)));
        let is_same = archive.is_none()
            && !self.journal.has_archive()
            && terrain == self.terrain
            && self.journal.edits(Tier::Played) == played;
        if !is_same {
            self.journal = Journal::new(terrain.filing(), archive);
            played.into_iter().for_each(|edit| self.journal.push(Tier::Played, edit));
        }
        (self.generator, self.terrain, self.address) = (generator, terrain, address);
    }

    /// Returns the edits that are in no file, and the save, so that it can stay open.
    fn unlink(&mut self) -> (Vec<Arc<Edit>>, Option<Save>) {
        let Some(Link { member, .. }) = self.link.take() else {
            return (self.journal.edits(Tier::Played).to_vec(), None);
        };
        if member.unsaved() > 0 {
            // If this fails, the edits are still unsaved, and are returned.
            _ = member.save.flush();
        }
        let unsaved = member.take_unsaved();
        if let Some(error) = member.failure().filter(|error| error.cause == Cause::Gone) {
            self.orphans = Some((resolved(&error.path), unsaved.clone()));
        }
        (unsaved, Some(member.save.clone()))
    }

    pub fn identity(&self) -> &Identity {
        &self.terrain.identity
    }

    /// All edits as they are now, shipped and played. Later ones leave it as it is.
    pub fn snapshot(&self) -> Edits {
        self.journal.snapshot()
    }

    /// Sets the edits that are part of the game. They are never saved.
    pub fn ship(&mut self, edits: &[Arc<Edit>]) {
        self.journal.ship(edits);
    }

    /// What [`Self::ship`] last set.
    pub fn shipped(&self) -> &[Arc<Edit>] {
        self.journal.edits(Tier::Shipped)
    }

    /// They must have passed [`Edit::check_on`].
    pub fn add(&mut self, edits: &[Arc<Edit>]) {
        self.push(edits, false);
    }

    /// As [`Self::add`], for edits that were made elsewhere. Where several logs of one planet share a
    /// save and are all sent an edit, it is stored once.
    pub fn receive(&mut self, edits: &[Arc<Edit>]) {
        self.push(edits, true);
    }

    fn push(&mut self, edits: &[Arc<Edit>], are_sent: bool) {
        let new = self.link.as_ref().map(|link| link.member.add(edits, are_sent));
        let new = new.unwrap_or_else(|| edits.to_vec());
        new.into_iter().for_each(|edit| self.journal.push(Tier::Played, edit));
    }

    /// Forgets all but the shipped edits, unless it has an address. Returns whether it did.
    pub fn clear(&mut self) -> bool {
        if self.link.is_none() && !self.journal.edits(Tier::Played).is_empty() {
            let shipped = self.shipped().to_vec();
            self.journal = Journal::new(self.terrain.filing(), None);
            self.journal.ship(&shipped);
        }
        self.link.is_none()
    }

    /// All but the shipped ones. It reads them all from the file.
    pub fn played(&self) -> Result<Vec<Arc<Edit>>, SaveError> {
        let read = |link: &Link| link.archived.as_ref().map(|row| link.member.all_edits(row));
        let mut edits = self.link.as_ref().and_then(read).transpose()?.unwrap_or_default();
        edits.extend_from_slice(self.journal.edits(Tier::Played));
        Ok(edits)
    }

    /// How many edits there are, how many of them are in no file, and how many have been read from one.
    pub fn counts(&self) -> [usize; 3] {
        let played = self.journal.edits(Tier::Played).len();
        let archived =
            self.link.iter().flat_map(|link| &link.archived).map(|row| row.edits as usize);
        [
            self.shipped().len() + archived.sum::<usize>() + played,
            self.link.as_ref().map_or(played, |link| link.member.unsaved()),
            self.journal.edits_read() as usize,
        ]
    }

    /// Returns once every edit is durable. `None` with no address.
    pub fn save(&self) -> Option<Result<(), SaveError>> {
        let member = &self.link.as_ref()?.member;
        Some(member.save.flush().and_then(|()| member.failure().map_or(Ok(()), Err)))
    }

    /// Why its file cannot be read or written at present.
    pub fn failure(&self) -> Option<SaveError> {
        self.link.as_ref()?.member.failure()
    }
}
