//! Loads a library outside Godot, in a program that stands in for a double-precision one. That
//! resolves all that the library needs, and runs its entry point up to its refusal.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::wine::{self, Wine};
use crate::{paths, process, zig};

const STAND_IN: &str = "double_precision_godot.c";

/// The stand-in as a Windows program, for one of Zig's targets.
pub fn windows_program(target: &str) -> Result<PathBuf> {
    let program = paths::target().join("stand-in").join(format!("{target}.exe"));
    zig::compile(STAND_IN, target, &[], &program)?;
    Ok(program)
}

pub fn under_wine(library: &Path) -> Result<()> {
    let mut command = Wine::find_or_install()?.command();
    command.arg(windows_program(wine::ZIG_TARGET)?).arg(format!("Z:{}", library.display()));
    expect_refusal(command)
}

/// On Linux and macOS.
pub fn here(library: &Path) -> Result<()> {
    let program = paths::target().join("stand-in/here");
    std::fs::create_dir_all(paths::target().join("stand-in"))?;
    let mut compiler = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    compiler.arg(paths::root().join("tools").join(STAND_IN)).args(["-ldl", "-o"]).arg(&program);
    process::run(&mut compiler)?;
    let mut command = Command::new(program);
    command.arg(library);
    expect_refusal(command)
}

fn expect_refusal(command: Command) -> Result<()> {
    let run = process::capture(command, Duration::from_secs(120), |_| ())?;
    let errors = Vec::from_iter(run.lines.iter().filter(|line| line.starts_with("ERROR")));
    let is_refusal = matches!(errors[..], [error] if error.contains("double precision"));
    let is_alone =
        !run.lines.iter().any(|line| line.contains("panic") || line.contains("asks for"));
    ensure!(
        run.failure.is_none() && is_refusal && is_alone,
        "loading it {}:\n{}",
        run.failure.as_deref().unwrap_or("gave no clear refusal"),
        run.lines.join("\n")
    );
    Ok(())
}
