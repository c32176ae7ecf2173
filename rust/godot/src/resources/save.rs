//! Save files as scripts see them: their errors, and the game's own values.

use std::path::Path;

use godot::global::{Error, bytes_to_var, var_to_bytes};
use godot::prelude::*;
use starloom_store::{Cause, Save, SaveError};

use crate::values::{Call, paths};

/// Godot's own encoding gives up somewhat deeper.
const DEEPEST_VALUE: usize = 64;

pub fn code_of(error: &SaveError) -> Error {
    match error.cause {
        Cause::Full => Error::ERR_FILE_CANT_WRITE,
        Cause::ReadOnly => Error::ERR_FILE_NO_PERMISSION,
        Cause::Truncated(_) | Cause::Damaged(_) => Error::ERR_FILE_CORRUPT,
        Cause::Foreign | Cause::Newer(_) => Error::ERR_FILE_UNRECOGNIZED,
        Cause::Held => Error::ERR_FILE_ALREADY_IN_USE,
        Cause::Gone => Error::ERR_FILE_NOT_FOUND,
        Cause::OtherPlanet(_) => Error::ERR_INVALID_DATA,
        Cause::Unusable(_) if error.cause == Cause::missing() => Error::ERR_FILE_NOT_FOUND,
        Cause::Unusable(_) => Error::ERR_FILE_CANT_OPEN,
    }
}

pub fn close() {
    for error in starloom_store::close_all() {
        godot_error!("Starloom quits with changes unsaved: {error}.");
    }
}

/// Why a value would not come back as it is, if it would not.
fn flaw_of(value: &Variant, depth: usize) -> Option<&'static str> {
    let inner = |value: Variant| flaw_of(&value, depth + 1);
    match value.get_type() {
        _ if depth > DEEPEST_VALUE => Some("value holds itself, or is nested over 64 deep"),
        VariantType::OBJECT | VariantType::CALLABLE | VariantType::SIGNAL | VariantType::RID => {
            Some("value holds an object, a callable, a signal or an RID, but must be plain data")
        }
        VariantType::ARRAY => value.try_to::<AnyArray>().ok()?.iter_shared().find_map(inner),
        VariantType::DICTIONARY => {
            ["keys", "values"].into_iter().find_map(|part| inner(value.call(part, &[])))
        }
        _ => None,
    }
}

/// A game's own small values, such as the player's place, in the same file as its planets' edits.
///
/// Values are written in the background within a few seconds, when the file's last user goes, and on
/// quitting. Each write takes all that is waiting, so a place never gets ahead of the tunnel that it is in.
/// It also copies, restores and deletes the whole file, while the game goes on.
/// [codeblock]
/// var save := StarloomSave.new()
/// save.open("user://game.save")
/// save.set_value("coins", save.get_value("coins", 0) + 1)
/// [/codeblock]
#[derive(GodotClass)]
#[class(tool, init, base = RefCounted)]
pub struct StarloomSave {
    save: Option<Save>,
    /// The failure that was last reported.
    reported: Option<SaveError>,
}

#[godot_api]
impl StarloomSave {
    /// `path` is absolute or starts with `user://`. The file and its folder are made when there is
    /// something to save. If a file is there and cannot be read, it returns why, and leaves the file
    /// alone; values are then kept in memory, and written if that becomes possible.
    #[func]
    fn open(&mut self, path: GString) -> Error {
        let call = Call("StarloomSave.open");
        let Some(file) = call.accept(paths::file_at("path", &path)) else {
            return Error::ERR_FILE_BAD_PATH;
        };
        let checked = self.save.insert(Save::at(&file)).check();
        self.answer(call, checked)
    }

    /// Saves, and lets go of the file. Other processes can use it once its planets have too.
    #[func]
    fn close(&mut self) -> Error {
        let save = self.save.take().filter(Save::has_unsaved);
        self.answer(Call("StarloomSave.close"), save.map_or(Ok(()), |save| save.flush()))
    }

    /// `value` is plain data of at most 1 MiB: anything but objects, callables, signals and RIDs.
    /// Null erases it. `name` has from 1 to 1,024 bytes.
    #[func]
    fn set_value(&mut self, name: GString, value: Variant) -> Error {
        let (call, name) = (Call("StarloomSave.set_value"), name.to_string());
        let Some(save) = self.opened(call) else { return Error::ERR_UNCONFIGURED };
        let bytes = call.accept(flaw_of(&value, 0).map_or_else(|| Ok(var_to_bytes(&value)), Err));
        let set = |bytes: PackedByteArray| {
            call.accept(save.set_value(&name, (!value.is_nil()).then_some(bytes.as_slice())))
        };
        if bytes.and_then(set).is_none() {
            return Error::ERR_INVALID_PARAMETER;
        }
        self.report_news(call, save.failure());
        Error::OK
    }

    /// What was last set, in this run or an earlier one; otherwise `default`.
    #[func]
    fn get_value(&mut self, name: GString, default: Variant) -> Variant {
        let call = Call("StarloomSave.get_value");
        match self.opened(call).map(|save| save.value(&name.to_string())) {
            Some(Ok(Some(bytes))) => return bytes_to_var(&bytes[..].into()),
            Some(Err(error)) => self.report_news(call, Some(error)),
            Some(Ok(None)) | None => {}
        }
        default
    }

    /// Returns `OK` once all earlier values, and the edits of every planet that uses this file, are on
    /// the disk.
    #[func]
    fn save(&mut self) -> Error {
        let call = Call("StarloomSave.save");
        let Some(save) = self.opened(call) else { return Error::ERR_UNCONFIGURED };
        self.answer(call, save.flush().and_then(|()| save.conflict().map_or(Ok(()), Err)))
    }

    /// Saves, and makes the file at `path` a whole copy of this one: a slot, a quick save or a backup.
    /// Any earlier save there is replaced, but not a file that is no save. It waits for the disk.
    #[func]
    fn copy_to(&mut self, path: GString) -> Error {
        self.with_file(Call("StarloomSave.copy_to"), &path, Save::copy_to)
    }

    /// Replaces all of this save with a copy of the one at `path`, as a quick load does. Its planets show
    /// that one's edits, and what had not been saved is dropped. After an error nothing has changed.
    #[func]
    fn restore_from(&mut self, path: GString) -> Error {
        self.with_file(Call("StarloomSave.restore_from"), &path, Save::restore_from)
    }

    /// Deletes the file, with all its values and edits. It stays open, and its planets go on with an
    /// empty save, as a new game does.
    #[func]
    fn delete(&mut self) -> Error {
        let call = Call("StarloomSave.delete");
        let Some(save) = self.opened(call) else { return Error::ERR_UNCONFIGURED };
        self.answer(call, save.delete())
    }

    /// Why the file cannot be read or written at present; empty while all is well.
    #[func]
    fn get_failure(&self) -> GString {
        let failure =
            self.save.as_ref().and_then(|save| save.failure().or_else(|| save.conflict()));
        failure.map(|error| GString::from(&error.to_string())).unwrap_or_default()
    }
}

impl StarloomSave {
    fn opened(&self, call: Call) -> Option<Save> {
        self.save.clone().or_else(|| call.refuse("no file is open, but open must be called first"))
    }

    fn with_file(
        &mut self,
        call: Call,
        path: &GString,
        work: fn(&Save, &Path) -> Result<(), SaveError>,
    ) -> Error {
        let Some(save) = self.opened(call) else { return Error::ERR_UNCONFIGURED };
        let file = call.accept(paths::file_at("path", path));
        file.map_or(Error::ERR_FILE_BAD_PATH, |file| self.answer(call, work(&save, &file)))
    }

    fn answer(&mut self, call: Call, result: Result<(), SaveError>) -> Error {
        self.reported = result.clone().err();
        call.accept(result);
        self.reported.as_ref().map_or(Error::OK, code_of)
    }

    fn report_news(&mut self, call: Call, failure: Option<SaveError>) {
        if failure != self.reported {
            self.answer(call, failure.map_or(Ok(()), Err));
        }
    }
}
