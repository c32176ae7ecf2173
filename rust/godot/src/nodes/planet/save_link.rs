//! Keeps a planet's edits in step with its terrain, its `edits` resource and its save.

use std::path::PathBuf;
use std::sync::Arc;

use godot::prelude::*;
use starloom_store::{Address, EditLog, SaveError, Terrain};
use starloom_terrain::Lattice;

use super::OctreePlanet;
use crate::resources::PlanetEdits;
use crate::values::{Problem, in_editor};

#[derive(Default)]
pub struct SaveLink {
    /// That of `save_path`.
    file: Option<PathBuf>,
    address: Option<Address>,
    /// Made when it is first needed, since it needs the maps.
    edit_log: Option<EditLog>,
    /// The resource that was last read, with its revision.
    shipped: Option<(InstanceId, u64)>,
    /// Why that is not used.
    pub problem: Problem,
    /// The solid terrain with its edits, and the drawn one if that is another.
    edited: [Option<Arc<Lattice>>; 2],
    /// The failure that was last reported.
    pub reported: Option<SaveError>,
}

impl SaveLink {
    /// Lets go of the old file at once. The new one is opened when it is first needed, since a script
    /// may be about to set the key too.
    pub fn set_file(&mut self, file: Option<PathBuf>) {
        if file != self.file || self.edit_log.as_ref().is_some_and(EditLog::is_file_gone) {
            self.edit_log.iter_mut().for_each(EditLog::leave_save);
            (self.file, self.address, self.shipped) = (file, None, None);
        }
    }

    /// Whether it is saved with neither a key nor a name.
    pub fn is_nameless(&self) -> bool {
        self.address.as_ref().is_some_and(|it| it.key.is_empty() && it.node.is_empty())
    }

    pub fn close_file(&self) {
        self.edit_log.iter().for_each(EditLog::close_file);
    }

    fn follow(
        &mut self,
        lattice: &Lattice,
        resource: Option<&Gd<PlanetEdits>>,
        keeps_edits: bool,
    ) -> &mut EditLog {
        let terrain = Terrain { identity: lattice.identity(), voxel_m: lattice.cell_m(0) };
        let (address, generator) = (self.address.as_ref(), lattice.field().generator());
        let edit_log =
            self.edit_log.get_or_insert_with(|| EditLog::for_generator(generator, terrain, None));
        edit_log.keep_edits_on_any_ground(keeps_edits);
        let is_renewed = edit_log.follow_generator(generator, terrain, address);
        let stamp = resource.map(|resource| (resource.instance_id(), resource.bind().revision()));
        if std::mem::replace(&mut self.shipped, stamp) != stamp || is_renewed {
            let resource = resource.map(Gd::bind);
            let edits = resource.as_ref().map_or(Ok(&[][..]), |it| it.edits_for(&terrain.identity));
            edit_log.ship(edits.as_deref().unwrap_or_default());
            self.problem.set(
                edits.err().map(|cause| format!("OctreePlanet leaves out its edits: {cause}.")),
            );
        }
        edit_log
    }

    /// A failure that has not been reported yet.
    pub fn take_news(&mut self) -> Option<SaveError> {
        let failure = self.edit_log.as_ref()?.failure();
        let is_new = failure != self.reported;
        self.reported.clone_from(&failure);
        failure.filter(|_| is_new)
    }

    /// See [`EditLog::counts`].
    pub fn counts(&self) -> [usize; 3] {
        self.edit_log.as_ref().map(EditLog::counts).unwrap_or_default()
    }
}

impl Drop for SaveLink {
    fn drop(&mut self) {
        let unsaved = self.edit_log.as_ref().filter(|edit_log| edit_log.counts()[1] > 0);
        if let Some(Err(error)) = unsaved.and_then(EditLog::save)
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
        let file = self.save_link.file.as_ref().filter(|_| !in_editor());
        if self.save_link.address.as_ref().map(|it| (&it.path, &it.key))
            != file.map(|it| (it, &key))
        {
            // Names that Godot makes up differ from run to run.
            let node =
                Some(self.base().get_name().to_string()).filter(|name| !name.starts_with('@'));
            self.save_link.address = file.map(|path| Address {
                path: path.clone(),
                key,
                node: node.unwrap_or_default(),
            });
        }
    }

    /// It waits for the maps.
    pub(super) fn edit_log(&mut self) -> Option<&mut EditLog> {
        let lattice = self.solid()?;
        self.review_address();
        Some(self.save_link.follow(&lattice, self.edits.as_ref(), self.keep_edits))
    }

    /// The terrain with its edits. If it may have any, this waits for the maps.
    pub fn edited(&mut self) -> Option<Arc<Lattice>> {
        self.finish_site();
        self.solid().map(|lattice| self.with_edits(lattice))
    }

    /// `lattice` is the present solid or drawn one.
    pub(super) fn with_edits(&mut self, lattice: Arc<Lattice>) -> Arc<Lattice> {
        let has_edits = self.save_link.edit_log.is_some()
            || self.save_link.file.is_some()
            || self.edits.is_some();
        let Some(life) = self.reader.solid.clone().filter(|_| has_edits) else { return lattice };
        self.review_address();
        let now = lattice.with_edits(
            self.save_link.follow(life.lattice(), self.edits.as_ref(), self.keep_edits).snapshot(),
        );
        let [solid, drawn] = &mut self.save_link.edited;
        drawn.take_if(|_| {
            self.reader.life.as_ref().is_some_and(|it| Arc::ptr_eq(it.lattice(), life.lattice()))
        });
        let known = if Arc::ptr_eq(&lattice, life.lattice()) { solid } else { drawn };
        known.take_if(|known| !(known.continues(&now) && *known.edits() == *now.edits()));
        Arc::clone(known.get_or_insert_with(|| Arc::new(now)))
    }
}
