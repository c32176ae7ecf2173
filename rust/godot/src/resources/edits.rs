//! Edits that are part of a game.

use std::sync::Arc;

use godot::global::Error;
use godot::prelude::*;
use starloom_edits::bytes::{self, BytesError};
use starloom_edits::{Edit, Identity};
use starloom_settings::Limit;

use crate::values::Call;

/// What has been sculpted on a planet in the editor, in [member OctreePlanet.edits].
///
/// It is stored with the scene, or in a file of its own, and ships in an exported game. Its edits
/// belong to one seed and radius, and stay where they are when the planet's settings change.
#[derive(GodotClass)]
#[class(tool, init, base = Resource)]
pub struct PlanetEdits {
    /// All the edits, as the bytes of [method OctreePlanet.encode_edits].
    #[var(get, set, usage_flags = [STORAGE])]
    data: PhantomVar<PackedByteArray>,
    /// How many edits there are.
    #[var(get, no_set, usage_flags = [EDITOR, READ_ONLY])]
    count: PhantomVar<i64>,

    identity: Option<Identity>,
    edits: Vec<Arc<Edit>>,
    /// Data that could not be read is kept, so that saving the scene does not lose it.
    unread: Option<(PackedByteArray, BytesError)>,
    revision: u64,
    base: Base<Resource>,
}

#[godot_api]
impl PlanetEdits {
    #[func]
    fn get_data(&self) -> PackedByteArray {
        self.unread.as_ref().map_or_else(|| self.encode(0), |(data, _)| data.clone())
    }

    #[func]
    fn set_data(&mut self, data: PackedByteArray) {
        (self.identity, self.edits, self.unread) = (None, Vec::new(), None);
        match bytes::decode(data.as_slice()) {
            Ok((identity, edits)) => (self.identity, self.edits) = (Some(identity), edits),
            Err(_) if data.is_empty() => {}
            Err(cause) => {
                Call("PlanetEdits.data").refuse::<()>(&cause);
                self.unread = Some((data, cause));
            }
        }
        self.touch();
    }

    #[func]
    fn get_count(&self) -> i64 {
        self.edits.len() as i64
    }

    /// The edits from number `first` on, as bytes for [method append].
    #[func]
    fn slice(&self, first: i64) -> PackedByteArray {
        let first = self.place(Call("PlanetEdits.slice"), "first", first);
        first.map(|first| self.encode(first)).unwrap_or_default()
    }

    /// Keeps only the first `count` edits.
    #[func]
    fn truncate(&mut self, count: i64) {
        if let Some(count) = self.place(Call("PlanetEdits.truncate"), "count", count) {
            self.edits.truncate(count);
            self.touch();
        }
    }

    /// Adds edits that were made on the same seed and radius, such as those of
    /// [method OctreePlanet.encode_edits].
    #[func]
    fn append(&mut self, edits: PackedByteArray) -> Error {
        let decoded = bytes::decode(edits.as_slice()).map_err(|cause| cause.to_string());
        let added = decoded.and_then(|(identity, edits)| self.add(identity, &edits));
        Call("PlanetEdits.append").accept(added).map_or(Error::ERR_INVALID_DATA, |()| Error::OK)
    }
}

impl PlanetEdits {
    fn place(&self, call: Call, name: &'static str, index: i64) -> Option<usize> {
        call.number(Limit::new(name, 0.0, self.edits.len() as f64), index as f64)
            .map(|it| it as usize)
    }

    fn encode(&self, first: usize) -> PackedByteArray {
        let identity = self.identity.filter(|_| !self.edits.is_empty());
        identity.map(|it| bytes::encode(&it, &self.edits[first..]).into()).unwrap_or_default()
    }

    /// The signal is deferred, since a planet may be at work.
    fn touch(&mut self) {
        self.revision += 1;
        self.base_mut().call_deferred("emit_changed", &[]);
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Its edits, or why they are not for this planet.
    pub fn edits_for(&self, planet: &Identity) -> Result<&[Arc<Edit>], String> {
        if let Some((_, cause)) = &self.unread {
            return Err(format!("the PlanetEdits cannot be read: {cause}"));
        }
        let own = self.identity.filter(|_| !self.edits.is_empty());
        match own.and_then(|own| Identity { ground: planet.ground, ..own }.difference(planet)) {
            Some(difference) => Err(format!("the PlanetEdits were made on {difference}")),
            None => Ok(&self.edits),
        }
    }

    pub fn add(&mut self, identity: Identity, edits: &[Arc<Edit>]) -> Result<(), String> {
        self.edits_for(&identity)?;
        self.identity = Some(identity);
        self.edits.extend_from_slice(edits);
        self.touch();
        Ok(())
    }
}
