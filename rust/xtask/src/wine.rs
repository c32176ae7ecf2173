//! Runs Windows programs on Linux.

use std::env::consts::{ARCH, OS};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::system::packages;
use crate::{paths, process, progress, zig};

pub const ZIG_TARGET: &str = "x86_64-windows-gnu";

/// A Windows of our own, in the cache.
pub struct Wine {
    prefix: PathBuf,
}

impl Wine {
    pub fn runs_here() -> bool {
        (OS, ARCH) == ("linux", "x86_64")
    }

    pub fn find_or_install() -> Result<Self> {
        ensure!(Self::runs_here(), "Wine is used only on Linux on x86-64");
        packages::require(&[packages::WINE])?;
        let wine = Self { prefix: paths::cache()?.join("wine") };
        // Rust's standard library needs this one. Without it, a program ends without a word.
        let random = wine.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !random.is_file() {
            std::fs::create_dir_all(&wine.prefix)?;
            let mut boot = wine.command();
            progress::stage("Setting Wine up", |_| {
                process::output(boot.args(["wineboot", "--init"]))
            })?;
        }
        // Wine 8 and older lack it.
        if !random.is_file() {
            let options = ["-shared", "-ladvapi32"];
            let compile = |_: &_| zig::compile("bcryptprimitives.c", ZIG_TARGET, &options, &random);
            progress::stage("Compiling a library that this Wine lacks", compile)?;
        }
        Ok(wine)
    }

    /// Gives a command the variables under which it may start `wine`.
    pub fn lend_to(&self, command: &mut Command) {
        command.env("WINEPREFIX", &self.prefix).env("WINEDEBUG", "-all");
        // Wine would offer to download .NET and a browser, and open a window after a crash.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=");
        // It maps file names by the locale.
        command.env("LC_ALL", "C.UTF-8");
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(packages::WINE.0);
        self.lend_to(&mut command);
        command
    }
}
