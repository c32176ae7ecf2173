//! Builds the extension, and puts it where the addon looks for it.

mod glibc;

use std::env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX, OS};
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::{announce, paths, process};

/// As [`build`], for what is shipped.
pub fn build_for_other_machines() -> Result<()> {
    if OS != "linux" {
        return build().map(drop);
    }
    glibc::install_linker()?;
    glibc::check(&fs::read(build()?)?)
}

/// Returns the library's place in the addon.
pub fn build() -> Result<PathBuf> {
    announce("Building the extension (the first build takes several minutes)");
    let mut command = process::cargo();
    command.args(["rustc", "--release", "--package", "starloom-godot"]);
    command.args(["--message-format", "json-render-diagnostics"]);
    // Once it is there it is always used, since a change of linker compiles the crate again.
    if let Some(linker) = glibc::linker() {
        command.args(["--", "-C"]).arg(format!("linker={}", linker.display()));
    }
    let output = process::output(&mut command).context("the extension did not build")?;

    let name = format!("{DLL_PREFIX}starloom{DLL_SUFFIX}");
    let messages = output.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let built = messages
        .flat_map(|message| message["filenames"].as_array().cloned().unwrap_or_default())
        .filter_map(|file| file.as_str().map(PathBuf::from))
        .find(|file| file.ends_with(&name))
        .with_context(|| format!("cargo did not report {name}"))?;

    let platform = if OS == "macos" { OS.into() } else { format!("{OS}-{ARCH}") };
    let installed = paths::project().join(paths::ADDON).join("bin").join(platform).join(name);
    let library = fs::read(built)?;
    if fs::read(&installed).ok().as_ref() != Some(&library) {
        paths::replace_file(&installed, &library)?;
    }
    Ok(installed)
}
