//! Builds the extension, and puts it where the addon looks for it.

use std::env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX, OS};
use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{announce, paths, process};

pub fn build_and_install() -> Result<()> {
    announce("Building the extension (the first build takes several minutes)");
    let mut command = process::cargo();
    command.args([
        "build",
        "--release",
        "--package",
        "starloom-godot",
        "--message-format",
        "json-render-diagnostics",
    ]);
    let output = command.stderr(Stdio::inherit()).output().context("cannot start cargo")?;
    ensure!(output.status.success(), "the extension did not build");

    let name = format!("{DLL_PREFIX}starloom{DLL_SUFFIX}");
    let messages = output
        .stdout
        .split(|&byte| byte == b'\n')
        .filter_map(|line| serde_json::from_slice::<Value>(line).ok());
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
    Ok(())
}
