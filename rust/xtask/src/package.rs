//! The zip that a Godot user unpacks into a project.

use std::fs;
use std::io::{Cursor, Write};
use std::path::PathBuf;

use anyhow::Result;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{announce, library, paths};

pub fn package() -> Result<PathBuf> {
    library::build_and_install()?;
    let addon = paths::project().join(paths::ADDON);
    let mut files: Vec<(String, PathBuf)> = vec![("LICENSE".into(), paths::root().join("LICENSE"))];
    for file in paths::files_under(&addon)? {
        files.push((file.to_string_lossy().replace('\\', "/"), addon.join(file)));
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, source) in files {
        zip.start_file(format!("{}/{name}", paths::ADDON), SimpleFileOptions::default())?;
        zip.write_all(&fs::read(source)?)?;
    }
    let path = paths::dist().join("starloom-addon.zip");
    paths::replace_file(&path, &zip.finish()?.into_inner())?;
    announce(format!("Wrote {}", path.display()));
    Ok(path)
}
