//! Checks with cargo-semver-checks that the core crates keep their released Rust API.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::{announce, paths, process};

const RELEASED_COMMIT: &str = "9a7d39998a8fa19de55371f3dd2954f53220fe0d";
const TOOL: &str = "cargo-semver-checks";
/// The tool reads rustdoc's JSON, whose format changes: a newer Rust may need a newer version.
const TOOL_VERSION: &str = "0.51.0";
/// The folders in rust/ that have no Rust API.
const NOT_CORE: [&str; 2] = ["godot", "xtask"];

fn find_or_install_tool() -> Result<PathBuf> {
    let root = paths::target().join("tools").join(format!("{TOOL}-{TOOL_VERSION}"));
    let program = root.join("bin").join(format!("{TOOL}{EXE_SUFFIX}"));
    if !program.is_file() {
        announce(format!("Building {TOOL} {TOOL_VERSION}, which takes some minutes"));
        // An optimised build would take far longer than it saves.
        let install = ["install", TOOL, "--version", TOOL_VERSION, "--locked", "--debug", "--root"];
        process::run(process::cargo().args(install).arg(&root))?;
    }
    Ok(program)
}

/// The core crates of the released commit. Later ones have no API to keep yet.
fn released_crates() -> Result<Vec<String>> {
    let mut list = Command::new("git");
    list.current_dir(paths::root()).args(["ls-tree", "-d", "--name-only"]);
    let folders = process::output(list.arg(format!("{RELEASED_COMMIT}:rust"))).context(
        "cannot read the released commit: a shallow clone needs `git fetch --unshallow`",
    )?;
    let core = folders.lines().filter(|folder| !NOT_CORE.contains(folder));
    Ok(core.map(|folder| format!("starloom-{folder}")).collect())
}

pub fn check() -> Result<()> {
    let crates = released_crates()?;
    let tool = find_or_install_tool()?;
    announce("Compiling the released names of starloom-space, which the tool cannot follow");
    let names = ["check", "--release", "--package", "starloom-space", "--test", "released_names"];
    process::run(process::cargo().args(names))?;
    announce(format!("Comparing {} crates with commit {RELEASED_COMMIT:.7}", crates.len()));
    let mut command = Command::new(tool);
    command.current_dir(paths::root());
    // The tool makes a project for each crate. With this, they compile their dependencies once.
    command.env("CARGO_BUILD_BUILD_DIR", paths::target().join("semver-checks/build"));
    // Before version 1.0 a higher version number would allow any break. A minor release allows none.
    command.args(["semver-checks", "--release-type", "minor", "--baseline-rev", RELEASED_COMMIT]);
    process::run(command.args(crates.iter().flat_map(|name| ["--package", name])))
}
