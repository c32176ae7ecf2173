//! Linking for Linux systems that are older than this one.
//!
//! A library needs the glibc that it was linked against, or a newer one. Zig's linker brings the
//! symbols of every glibc, so it can link against the one that Godot itself asks for.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{announce, paths, process, system};

/// The minor version of glibc 2.
const OLDEST: u32 = 28;
const ZIG: &str = "0.17.1";
/// It translates rustc's arguments for Zig.
const ZIGBUILD: &str = "0.24.1";
/// From this name rustc tells which arguments it takes.
const LINKER: &str = "zig-gcc";

fn folder() -> Result<PathBuf> {
    Ok(paths::cache()?.join(format!("zig-{ZIG}-{ZIGBUILD}-glibc-2.{OLDEST}")))
}

/// The linker, if an earlier command has installed it.
pub fn linker() -> Option<PathBuf> {
    Some(folder().ok()?.join(LINKER)).filter(|linker| linker.is_file())
}

pub fn install_linker() -> Result<()> {
    if linker().is_some() {
        return Ok(());
    }
    system::require(&system::FOR_ZIG)?;
    let folder = folder()?;
    announce(format!("Installing Zig's linker into {}", folder.display()));
    paths::empty_folder(&folder)?;
    let mut pip = Command::new("pip3");
    pip.args(["install", "--quiet", "--no-compile", "--only-binary", ":all:", "--target"]);
    pip.arg(&folder).args([format!("ziglang=={ZIG}"), format!("cargo-zigbuild=={ZIGBUILD}")]);
    process::run(pip.env("PIP_ROOT_USER_ACTION", "ignore")).context("cannot install Zig")?;

    let script = format!(
        "#!/bin/sh\nhere=$(dirname \"$0\")\n\
         export CARGO_ZIGBUILD_ZIG_PATH=\"$here/ziglang/zig\" ZIG_GLOBAL_CACHE_DIR=\"$here/cache\"\n\
         exec \"$here/bin/cargo-zigbuild\" zig cc -- -target {}-linux-gnu.2.{OLDEST} -Wl,-z,defs \"$@\"\n",
        std::env::consts::ARCH
    );
    // It gets its name last, since that marks the installation as whole.
    let draft = folder.join("draft");
    fs::write(&draft, script)?;
    process::run(Command::new("chmod").arg("+x").arg(&draft))?;
    Ok(fs::rename(draft, folder.join(LINKER))?)
}

/// Fails if the library names a version of glibc that old systems lack.
pub fn check(library: &[u8]) -> Result<()> {
    let minor = |name: &[u8]| {
        let version = str::from_utf8(name.strip_prefix(b"GLIBC_2.")?).ok()?;
        version.split('.').next()?.parse::<u32>().ok()
    };
    let newest = library.split(|&byte| byte == 0).filter_map(minor).max();
    let newest = newest.context("the library names no version of glibc")?;
    ensure!(newest <= OLDEST, "the library needs glibc 2.{newest}, but 2.{OLDEST} must do");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn versions_are_compared_as_numbers() {
        assert!(check(b"\0GLIBC_2.2.5\0GLIBC_2.9\0GLIBC_2.28\0").is_ok());
        let error = check(b"\0GLIBC_2.34\0GLIBC_2.4\0").unwrap_err();
        assert!(error.to_string().contains("needs glibc 2.34"));
        assert!(check(b"not a library").is_err());
    }
}
