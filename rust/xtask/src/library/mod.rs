//! Builds the extension, and puts it where the addon looks for it.

pub mod cross;
pub mod inspect;
pub mod load;
mod macos;
pub mod platform;

use std::env::consts::OS;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{paths, process, progress, zig};
use platform::Platform;

/// As [`build`], for what is shipped.
pub fn build_for_other_machines() -> Result<()> {
    if OS != "linux" {
        return build();
    }
    zig::install()?;
    build()?;
    let platform = Platform::this_machine()?;
    inspect::check(platform, &fs::read(platform.library())?).map(drop)
}

/// This machine's library, as fast as the one that is shipped.
pub fn build() -> Result<()> {
    // Once it is there it is always used, since a change of linker compiles the crate again.
    build_with(zig::linker().map(|linker| format!("-Clinker={}", linker.display())))
}

/// The same, with the binding compiled on every core. Its frames take a few percent longer.
pub fn build_quickly() -> Result<()> {
    build_with(Some("-Ccodegen-units=16".into()))
}

fn build_with(rustc_option: Option<String>) -> Result<()> {
    let platform = Platform::this_machine()?;
    let mut command = process::cargo();
    command.args(["rustc", "--release", "--package", "starloom-godot"]);
    command.args(MESSAGES).arg("--").args(rustc_option);
    let files = collect_files("Building the extension", command)?;
    let built = files.into_iter().find(|file| file.ends_with(platform.file_name()));
    let built = built.with_context(|| format!("cargo did not report {}", platform.file_name()))?;
    install(platform, &fs::read(built)?)
}

const MESSAGES: [&str; 2] = ["--message-format", "json-render-diagnostics"];

/// Runs a build of cargo's. Returns the files that it made.
pub fn compile(name: &str, mut cargo: Command) -> Result<Vec<PathBuf>> {
    cargo.args(MESSAGES);
    collect_files(name, cargo)
}

fn collect_files(name: &str, mut cargo: Command) -> Result<Vec<PathBuf>> {
    progress::stage(name, |status| {
        // Cargo's own bar would be torn by our lines.
        cargo.env("CARGO_TERM_PROGRESS_WHEN", "never").stdout(Stdio::piped());
        let mut child = cargo.spawn().context("cannot start cargo")?;
        let (mut files, mut done) = (Vec::new(), 0);
        for line in BufReader::new(child.stdout.take().context("cargo has no output")?).lines() {
            let message: Value = serde_json::from_str(&line?).unwrap_or_default();
            if let Some(names) = message["filenames"].as_array() {
                files.extend(names.iter().filter_map(Value::as_str).map(PathBuf::from));
                done += 1;
                let name = message["target"]["name"].as_str().unwrap_or_default();
                status.set(format!("{done} crates and build scripts are done, the last {name}"));
            }
        }
        ensure!(child.wait()?.success(), "the build failed");
        Ok(files)
    })
}

pub fn install(platform: Platform, library: &[u8]) -> Result<()> {
    if fs::read(platform.library()).is_ok_and(|old| old == library) {
        return Ok(());
    }
    paths::replace_file(&platform.library(), library)
}
