//! The zip that a Godot user unpacks into a project. All of it is in the addon's folder, which is
//! the layout that the Asset Library installs.

mod licences;

use std::collections::BTreeMap;
use std::env::consts::OS;
use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::library::platform::{self, Platform};
use crate::library::{self, cross, inspect, load};
use crate::wine::Wine;
use crate::{announce, paths, progress};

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
    files.retain(|name, _| !name.starts_with("bin/"));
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

pub fn for_this_machine() -> Result<PathBuf> {
    library::build_for_other_machines()?;
    let (present, missing): (Vec<_>, Vec<_>) =
        platform::ALL.into_iter().partition(|platform| platform.library().is_file());
    if present.len() > 1 {
        announce("The other systems' libraries go in as they were last built");
    }
    if !missing.is_empty() {
        let names = Vec::from_iter(missing.into_iter().map(Platform::name)).join(", ");
        announce(format!("Without --all-platforms, the zip has no library for {names}"));
    }
    write(&present)
}

pub fn for_all_platforms() -> Result<PathBuf> {
    ensure!(OS == "linux", "only Linux builds for all platforms");
    if Wine::runs_here() {
        // What is missing is named before the long build.
        Wine::find_or_install()?;
    }
    library::build_for_other_machines()?;
    let this = Platform::this_machine()?;
    cross::build(&Vec::from_iter(platform::ALL.into_iter().filter(|it| *it != this)))?;
    for platform in platform::ALL {
        let needs = Vec::from_iter(inspect::check(platform, &fs::read(platform.library())?)?);
        announce(format!("The library for {} needs only {}", platform.name(), needs.join(", ")));
    }
    load::here(&this.library())?;
    if Wine::runs_here() {
        load::under_wine(&platform::WINDOWS.library())?;
        announce("Wine has loaded the library for windows-x86_64, and run its entry point");
    } else {
        announce("No library for Windows has been loaded: that needs Wine, on x86-64");
    }
    write(&platform::ALL)
}

/// As [`for_this_machine`], built quickly, and with no need of Zig.
pub fn for_tests(path: &Path) -> Result<()> {
    library::build_quickly()?;
    write_to(path, &[Platform::this_machine()?], CompressionMethod::Stored)
}

/// Zips the addon with the libraries that these platforms have now.
fn write_to(path: &Path, platforms: &[Platform], method: CompressionMethod) -> Result<()> {
    let mut files = contents()?;
    for platform in platforms {
        files.insert(platform.in_addon(), fs::read(platform.library())?);
    }
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(
            format!("{}/{name}", paths::ADDON),
            SimpleFileOptions::default().compression_method(method),
        )?;
        zip.write_all(&bytes)?;
    }
    paths::replace_file(path, &zip.finish()?.into_inner())
}

fn write(platforms: &[Platform]) -> Result<PathBuf> {
    let path = paths::dist().join("starloom-addon.zip");
    progress::stage("Zipping the addon", |_| {
        write_to(&path, platforms, CompressionMethod::Deflated)
    })?;
    announce(format!("Wrote {}", path.display()));
    Ok(path)
}
