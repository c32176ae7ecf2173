//! One planet's edits, as its terrain and its save path come and go.

use std::path::PathBuf;
use std::sync::Arc;

use starloom_edits::cell::Filing;
use starloom_edits::{Edit, Edits, Identity, Journal, Tier};
use starloom_space::Generator;

use crate::save::Membership;
use crate::tables::{Planet, Stored};
use crate::{Save, SaveError};

/// The ground that a ledger's edits belong to, and the grid that they are filed on.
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
    /// The file could not be read, so it may have edits that the journal lacks.
    is_blind: bool,
}

/// Edits that are in no file are never dropped. They go with the planet to a new address, and they
/// wait while it has another terrain.
pub struct Ledger {
    generator: Generator,
    terrain: Terrain,
    address: Option<Address>,
    journal: Journal,
    link: Option<Link>,
    shelved: Vec<(Identity, Vec<Arc<Edit>>)>,
}

impl Terrain {
    fn filing(&self) -> Filing {
        Filing::new(self.identity.radius_m, self.voxel_m)
    }
}

impl Ledger {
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
        let mut ledger =
            Self { generator, terrain, address: None, journal, link: None, shelved: Vec::new() };
        ledger.follow_generator(generator, terrain, address);
        ledger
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
        let can_see = |link: &Link| link.is_blind && link.member.failure().is_none();
        let has_changed = (generator, terrain, address)
            != (self.generator, self.terrain, self.address.as_ref())
            || self.link.as_ref().is_some_and(can_see);
        if has_changed {
            self.reopen(generator, terrain, address.cloned());
        }
        has_changed
    }

    fn reopen(&mut self, generator: Generator, terrain: Terrain, address: Option<Address>) {
        let (loose, save) = self.unlink();
        self.shelved.extend((!loose.is_empty()).then_some((self.terrain.identity, loose)));
        let fits = |(identity, _): &mut (Identity, _)| *identity == terrain.identity;
        let loose: Vec<_> =
            self.shelved.extract_if(.., fits).flat_map(|(_, edits)| edits).collect();

        let mut played = Vec::new();
        self.link = address.as_ref().map(|Address { path, key, node }| {
            let Terrain { identity, voxel_m } = terrain;
            let planet =
                Planet { key: key.clone(), node: node.clone(), identity, voxel_m, generator };
            let (member, row, left) = Save::at(path).enrol(planet);
            let (is_blind, mut archived) = (row.is_err(), row.ok().flatten());
            // They were filed for another grid, so its cells say nothing of what is near.
            if let Some(row) = archived.take_if(|row| row.planet.voxel_m != voxel_m) {
                played = member.all_edits(&row).unwrap_or_default();
            }
            played.extend(left);
            member.add(&loose);
            Link { member, archived, is_blind }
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
        (member.take_unsaved(), Some(member.save.clone()))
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
        edits.iter().for_each(|edit| self.journal.push(Tier::Played, Arc::clone(edit)));
        self.link.iter().for_each(|link| link.member.add(edits));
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
