//! Zig as the linker and C compiler for other machines.
//!
//! A Linux library needs the glibc that it was linked against, or a newer one. Zig brings the
//! symbols of every glibc, and those of Windows and macOS, so no system's own kit is needed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::system::packages;
use crate::{paths, process, progress};

/// The minor version of glibc 2 that Godot itself asks for.
pub const OLDEST_GLIBC: u32 = 28;
const ZIG: &str = "0.17.1";
/// It translates rustc's arguments for Zig.
const ZIGBUILD: &str = "0.24.1";
/// From this name rustc tells which arguments it takes.
const LINKER: &str = "zig-gcc";

fn folder() -> Result<PathBuf> {
    Ok(paths::cache()?.join(format!("zig-{ZIG}-{ZIGBUILD}-glibc-2.{OLDEST_GLIBC}")))
}

/// The linker for this machine's library, if an earlier command has installed it.
pub fn linker() -> Option<PathBuf> {
    Some(folder().ok()?.join(LINKER)).filter(|linker| linker.is_file())
}

pub fn install() -> Result<()> {
    if linker().is_some() {
        return Ok(());
    }
    packages::require(&[packages::PIP])?;
    let folder = folder()?;
    paths::empty_folder(&folder)?;
    let mut pip = Command::new("pip3");
    pip.args(["install", "--quiet", "--no-compile", "--only-binary", ":all:", "--target"]);
    pip.arg(&folder).args([format!("ziglang=={ZIG}"), format!("cargo-zigbuild=={ZIGBUILD}")]);
    pip.env("PIP_ROOT_USER_ACTION", "ignore").env("PIP_DISABLE_PIP_VERSION_CHECK", "1");
    progress::stage(format!("Installing Zig into {}", folder.display()), |_| {
        process::run(&mut pip)
    })
    .context("cannot install Zig")?;

    let script = format!(
        "#!/bin/sh\nhere=$(dirname \"$0\")\n\
         export CARGO_ZIGBUILD_ZIG_PATH=\"$here/ziglang/zig\" ZIG_GLOBAL_CACHE_DIR=\"$here/cache\"\n\
         exec \"$here/bin/cargo-zigbuild\" zig cc -- -target {}-linux-gnu.2.{OLDEST_GLIBC} -Wl,-z,defs \"$@\"\n",
        std::env::consts::ARCH
    );
    // It gets its name last, since that marks the installation as whole.
    let draft = folder.join("draft");
    fs::write(&draft, script)?;
    process::run(Command::new("chmod").arg("+x").arg(&draft))?;
    Ok(fs::rename(draft, folder.join(LINKER))?)
}

fn command(program: &str) -> Result<Command> {
    install()?;
    let folder = folder()?;
    let mut command = process::like_cargo(folder.join(program));
    command.env("CARGO_ZIGBUILD_ZIG_PATH", folder.join("ziglang/zig"));
    command.env("CARGO_ZIGBUILD_CACHE_DIR", folder.join("wrappers"));
    command.env("ZIG_GLOBAL_CACHE_DIR", folder.join("cache"));
    Ok(command)
}

/// Cargo, with Zig as its linker and C compiler.
pub fn cargo() -> Result<Command> {
    command("bin/cargo-zigbuild")
}

/// Compiles one C file of `tools/` for a target of Zig's.
pub fn compile(source: &str, target: &str, options: &[&str], output: &Path) -> Result<()> {
    fs::create_dir_all(output.parent().unwrap_or(output))?;
    let mut zig = command("ziglang/zig")?;
    zig.args(["cc", "-O1", "-s", "-target", target]).arg(paths::root().join("tools").join(source));
    process::run(zig.args(options).arg("-o").arg(output))
}
