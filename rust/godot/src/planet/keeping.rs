//! Keeps a planet's edits in step with its terrain, its `edits` resource and its save.

use std::path::PathBuf;
use std::sync::Arc;

use godot::prelude::*;
use starloom_store::{Address, Ledger, SaveError, Terrain};
use starloom_terrain::Lattice;

use super::OctreePlanet;
use crate::settings::PlanetEdits;
use crate::stage;

#[derive(Default)]
pub struct Keeping {
    /// That of `save_path`.
    pub file: Option<PathBuf>,
    address: Option<Address>,
    /// Made when it is first needed, since it needs the maps.
    ledger: Option<Ledger>,
    /// The resource that was last read, with its revision.
    shipped: Option<(InstanceId, u64)>,
    /// Why that is not used.
    pub problem: Option<String>,
    edited: Option<Arc<Lattice>>,
    /// The failure that was last reported.
    pub reported: Option<SaveError>,
}

impl Keeping {
    fn follow(&mut self, lattice: &Lattice, resource: Option<&Gd<PlanetEdits>>) -> &mut Ledger {
        let terrain = Terrain { identity: lattice.identity(), voxel_m: lattice.cell_m(0) };
        let address = self.address.as_ref();
        let ledger = self.ledger.get_or_insert_with(|| Ledger::new(terrain, address));
        let is_renewed = ledger.follow(terrain, address);
        let stamp = resource.map(|resource| (resource.instance_id(), resource.bind().revision()));
        if std::mem::replace(&mut self.shipped, stamp) != stamp || is_renewed {
            let resource = resource.map(Gd::bind);
            let edits = resource.as_ref().map_or(Ok(&[][..]), |it| it.edits_for(&terrain.identity));
            ledger.ship(edits.as_deref().unwrap_or_default());
            let problem =
                edits.err().map(|cause| format!("OctreePlanet leaves out its edits: {cause}."));
            if let Some(message) =
                problem.as_ref().filter(|_| problem != self.problem && !stage::in_editor())
            {
                godot_error!("{message}");
            }
            self.problem = problem;
        }
        ledger
    }

    /// A failure that has not been reported yet.
    pub fn take_news(&mut self) -> Option<SaveError> {
        let failure = self.ledger.as_ref()?.failure();
        let is_new = failure != self.reported;
        self.reported.clone_from(&failure);
        failure.filter(|_| is_new)
    }

    /// See [`Ledger::counts`].
    pub fn counts(&self) -> [usize; 3] {
        self.ledger.as_ref().map(Ledger::counts).unwrap_or_default()
    }
}

impl Drop for Keeping {
    fn drop(&mut self) {
        let unsaved = self.ledger.as_ref().filter(|ledger| ledger.counts()[1] > 0);
        if let Some(Err(error)) = unsaved.and_then(Ledger::save)
            && self.reported.as_ref() != Some(&error)
        {
            godot_error!("An OctreePlanet is freed with edits unsaved: {error}.");
        }
    }
}

impl OctreePlanet {
    /// The node's name is taken once, so that renaming it does not load its save again.
    fn review_address(&mut self) {
        let key = self.save_key.to_string();
        let file = self.keeping.file.as_ref().filter(|_| !stage::in_editor());
        if self.keeping.address.as_ref().map(|it| (&it.path, &it.key)) != file.map(|it| (it, &key))
        {
            // Names that Godot makes up differ from run to run.
            let node =
                Some(self.base().get_name().to_string()).filter(|name| !name.starts_with('@'));
            self.keeping.address = file.map(|path| Address {
                path: path.clone(),
                key,
                node: node.unwrap_or_default(),
            });
        }
    }

    /// It waits for the maps.
    pub(super) fn ledger(&mut self) -> Option<&mut Ledger> {
        let lattice = self.lattice()?;
        self.review_address();
        Some(self.keeping.follow(&lattice, self.edits.as_ref()))
    }

    /// The terrain with its edits. If it may have any, this waits for the maps.
    pub fn edited(&mut self) -> Option<Arc<Lattice>> {
        self.lattice().map(|lattice| self.with_edits(lattice))
    }

    /// `lattice` is the present one.
    pub(super) fn with_edits(&mut self, lattice: Arc<Lattice>) -> Arc<Lattice> {
        if self.keeping.ledger.is_none() && self.keeping.file.is_none() && self.edits.is_none() {
            return lattice;
        }
        self.review_address();
        let edits = self.keeping.follow(&lattice, self.edits.as_ref()).snapshot();
        let now = lattice.with_edits(edits);
        self.keeping
            .edited
            .take_if(|known| !(known.continues(&now) && *known.edits() == *now.edits()));
        Arc::clone(self.keeping.edited.get_or_insert_with(|| Arc::new(now)))
    }
}
