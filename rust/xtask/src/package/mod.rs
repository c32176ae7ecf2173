//! The zip that a Godot user unpacks into a project. All of it is in the addon's folder, which is
//! the layout that the Asset Library installs.

mod licences;

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{announce, library, paths};

/// By their paths within the addon.
type Files = BTreeMap<String, Vec<u8>>;

fn read_folder(folder: &Path, prefix: &str) -> Result<Files> {
    let read = |file: PathBuf| {
        let name = format!("{prefix}{}", file.to_string_lossy().replace('\\', "/"));
        Ok((name, fs::read(folder.join(file))?))
    };
    paths::files_under(folder)?.into_iter().map(read).collect()
}

fn contents() -> Result<Files> {
    let (root, project) = (paths::root(), paths::project());
    let mut files = read_folder(&project.join(paths::ADDON), "")?;
    for (name, bytes) in read_folder(&project.join("examples"), "examples/")? {
        let home = format!("res://{}/examples/", paths::ADDON);
        let moved = str::from_utf8(&bytes).map(|text| text.replace("res://examples/", &home));
        files.insert(name, moved.map_or(bytes, String::into_bytes));
    }
    files.extend(read_folder(&root.join("docs"), "docs/")?);
    // Keeps the manual's pictures out of Godot's imports, and so out of games.
    files.insert("docs/.gdignore".into(), Vec::new());
    for name in ["README.md", "CONTRIBUTING.md", "LICENSE"] {
        files.insert(name.into(), fs::read(root.join(name))?);
    }
    files.insert("THIRD_PARTY_LICENSES.txt".into(), licences::notices()?.into_bytes());
    Ok(files)
}

/// The libraries that the addon names, and that `files` lack.
fn missing_libraries(files: &Files) -> Vec<&str> {
    let description = files.get("starloom.gdextension").and_then(|it| str::from_utf8(it).ok());
    let quoted = description.unwrap_or_default().split('"');
    quoted.filter(|path| path.starts_with("bin/") && !files.contains_key(*path)).collect()
}

pub fn package(all_platforms: bool) -> Result<PathBuf> {
    library::build_for_other_machines()?;
    let files = contents()?;
    let missing = missing_libraries(&files).join(", ");
    ensure!(!all_platforms || missing.is_empty(), "these libraries are missing: {missing}");
    if !missing.is_empty() {
        announce(format!("Only their own systems build these, so the zip lacks them: {missing}"));
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(format!("{}/{name}", paths::ADDON), SimpleFileOptions::default())?;
        zip.write_all(&bytes)?;
    }
    let path = paths::dist().join("starloom-addon.zip");
    paths::replace_file(&path, &zip.finish()?.into_inner())?;
    announce(format!("Wrote {}", path.display()));
    Ok(path)
}
