//! Builds for other systems on Linux.

use std::env::consts::OS;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

use super::macos;
use super::platform::Platform;
use crate::progress::{self, announce};
use crate::{paths, process, system, zig};

/// The oldest that Godot runs on with Apple's own processors.
const OLDEST_MACOS: &str = "11.0";

fn ask_rustc(arguments: &[&str]) -> Result<String> {
    let rustc = std::env::var_os("RUSTC").unwrap_or("rustc".into());
    Ok(process::output(process::like_cargo(rustc).args(arguments))?.trim().into())
}

fn rustup(arguments: &[&str]) -> bool {
    let mut command = process::like_cargo("rustup");
    command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null());
    command.status().is_ok_and(|status| status.success())
}

/// `None` if Rust has its standard library for all the targets. Otherwise the source of that.
fn standard_library(targets: &[String]) -> Result<Option<PathBuf>> {
    const SOURCE: &str = "lib/rustlib/src/rust/library";
    let sysroot = PathBuf::from(ask_rustc(&["--print", "sysroot"])?);
    let version = ask_rustc(&["--version"])?;
    let version = version.split(' ').nth(1).context("rustc does not print its version")?;
    let cached = paths::cache()?.join(format!("rust-src-{version}"));
    let is_whole = |root: &Path| root.join(SOURCE).join("Cargo.lock").is_file();
    let has = |target: &String| sysroot.join("lib/rustlib").join(target).join("lib").is_dir();
    if targets.iter().all(has) {
        return Ok(None);
    }
    if !is_whole(&cached) {
        let add = [&["target", "add"][..], &Vec::from_iter(targets.iter().map(String::as_str))];
        if progress::stage("Asking rustup for Rust's standard libraries", |_| rustup(&add.concat()))
        {
            return Ok(None);
        }
        announce("rustup cannot add them, so they are built from their source");
        if is_whole(&sysroot) {
            return Ok(Some(sysroot.join(SOURCE)));
        }
        let conda = ["micromamba", "mamba", "conda"].into_iter().find_map(system::find_program);
        let Some(conda) = conda else {
            bail!(
                "Rust has no standard library for {}. Use rustup's Rust, install its source \
                 (rust-src), or install micromamba, which can fetch that",
                targets.join(", ")
            );
        };
        let mut fetch = Command::new(conda);
        fetch.args(["create", "--yes", "--quiet", "--no-deps", "-c", "conda-forge", "-p"]);
        fetch.arg(&cached).arg(format!("rust-src={version}"));
        progress::stage("Fetching that source", |_| process::output(&mut fetch))?;
    }
    Ok(Some(cached.join(SOURCE)))
}

/// Apart from this machine's builds, whose build scripts would run again for the other variables.
fn target_folder() -> PathBuf {
    paths::target().join("cross")
}

/// A release build by cargo-zigbuild's `subcommand`.
pub fn cargo(subcommand: &str, targets: &[String]) -> Result<Command> {
    ensure!(OS == "linux", "only Linux builds for other systems");
    let mut command = zig::cargo()?;
    command.args([subcommand, "--release", "--locked", "--target-dir"]).arg(target_folder());
    for target in targets {
        let glibc = target.contains("linux").then(|| format!(".2.{}", zig::OLDEST_GLIBC));
        command.args(["--target", &format!("{target}{}", glibc.unwrap_or_default())]);
    }
    if let Some(source) = standard_library(targets)? {
        command.arg("-Zbuild-std").env("RUSTC_BOOTSTRAP", "1");
        command.env("__CARGO_TESTS_ONLY_SRC_ROOT", source);
    }
    command.env("MACOSX_DEPLOYMENT_TARGET", OLDEST_MACOS);
    Ok(command)
}

/// Puts each platform's library into the addon.
pub fn build(platforms: &[Platform]) -> Result<()> {
    let targets = Vec::from_iter(platforms.iter().flat_map(|it| it.targets()));
    let mut command = cargo("zigbuild", &targets)?;
    command.args(["--package", "starloom-godot"]);
    // As Zig does by itself on Linux.
    command.args(["--config", "profile.release.package.starloom-godot.strip=true"]);
    super::compile(
        &format!("Building the extension for {} other targets", targets.len()),
        command,
    )?;
    for platform in platforms {
        let read = |target: String| {
            let path = target_folder().join(target).join("release").join(platform.file_name());
            fs::read(&path).with_context(|| format!("cargo did not write {}", path.display()))
        };
        let parts = platform.targets().into_iter().map(read).collect::<Result<Vec<_>>>()?;
        let library =
            if platform.os == "macos" { macos::universal(parts)? } else { parts.concat() };
        super::install(*platform, &library)?;
    }
    Ok(())
}
