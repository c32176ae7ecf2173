//! The files that scripts name.

use std::path::PathBuf;

use godot::classes::ProjectSettings;
use godot::prelude::*;

use super::arguments::Call;

/// The file that a `user://` or absolute path names.
pub fn file_at(name: &str, path: &GString) -> Result<PathBuf, String> {
    let text = path.to_string();
    let file = match text.starts_with("user://") {
        true => {
            std::path::absolute(ProjectSettings::singleton().globalize_path(path).to_string()).ok()
        }
        false => Some(PathBuf::from(&text)),
    };
    let is_file = !text.ends_with(['/', '\\']);
    let file = file.filter(|file| file.is_absolute() && is_file).ok_or_else(|| {
        format!("{name} is \"{text}\", but must name a file, and be absolute or start with user://")
    })?;
    let file_name = text.rsplit(['/', '\\']).next().unwrap_or_default();
    match cfg!(windows) && !starloom_formats::names::suits_windows(file_name) {
        true => Err(format!("{name} is \"{text}\", but Windows lets no file have that name")),
        false => Ok(file),
    }
}

/// The file of a `save_path`, which may be empty. `None` after an error.
pub fn accept_path(call: Call, path: &GString) -> Option<Option<PathBuf>> {
    call.accept((!path.is_empty()).then(|| file_at("save_path", path)).transpose())
}
