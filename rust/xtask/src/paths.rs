//! Where things are.

use std::env;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub const ADDON: &str = "addons/starloom";

/// The workspace. `cargo run` sets the variable anew, so a moved checkout still works.
pub fn root() -> PathBuf {
    let manifest =
        env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    manifest.ancestors().nth(2).unwrap_or(&manifest).into()
}

pub fn project() -> PathBuf {
    root().join("godot_project")
}

/// Cargo's folder for what it builds.
pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub fn dist() -> PathBuf {
    root().join("dist")
}

/// Where Godot is installed, for all checkouts of this user.
pub fn cache() -> Result<PathBuf> {
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let named = env::var_os(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" })
        .filter(|path| !path.is_empty());
    let base = named.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(in_home)));
    Ok(base.context("found no home folder for the cache: set XDG_CACHE_HOME")?.join("starloom"))
}

/// Every file under `folder`, relative to it and sorted.
pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(files_under(&entry.path())?.iter().map(|file| name.join(file)));
        } else {
            files.push(name);
        }
    }
    files.sort();
    Ok(files)
}

/// Makes `folder` exist and be empty.
pub fn empty_folder(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)
            .with_context(|| format!("cannot remove {}", folder.display()))?;
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

/// Writes by renaming, so a program that has the old file open or loaded is not harmed.
pub fn replace_file(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        // Created as any file is: tempfile's own way would let only its owner read it.
        let mut draft = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        draft.write_all(contents)?;
        let draft = draft.into_temp_path();
        // Windows cannot replace a library that is loaded, but lets it be moved away.
        if cfg!(windows) && path.exists() && fs::remove_file(path).is_err() {
            fs::create_dir_all(target())?;
            fs::rename(path, target().join(draft.file_name().unwrap_or_default()))?;
        }
        fs::rename(&draft, path)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
