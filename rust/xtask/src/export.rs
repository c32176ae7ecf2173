//! Exporting a project for this system, with the demo's presets.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use crate::godot::{Display, Godot, log};
use crate::{announce, library, paths, process};

const LIMIT: Duration = Duration::from_secs(900);

/// Returns the game's program, and the Godot that exported it.
pub fn export(project: &Path, folder: &Path) -> Result<(PathBuf, Godot)> {
    let (preset, file, program) = match (OS, ARCH) {
        ("linux", "x86_64") => ("Linux", "starloom.x86_64", "starloom.x86_64"),
        ("windows", "x86_64") => ("Windows", "starloom.exe", "starloom.exe"),
        ("macos", _) => ("macOS", "starloom.app", "starloom.app/Contents/MacOS/Starloom"),
        _ => bail!("godot_project/export_presets.cfg has no preset for {OS} on {ARCH}"),
    };
    let attempt = |godot: &Godot| {
        announce(format!("Exporting {} for {preset}", project.display()));
        paths::empty_folder(folder)?;
        let mut command = godot.command(Display::None, LIMIT)?;
        command
            .arg("--path")
            .arg(project)
            .args(["--export-release", preset])
            .arg(folder.join(file));
        process::capture(command, LIMIT, |_| ())
    };
    library::build_for_other_machines()?;
    let mut godot = Godot::find_or_install()?;
    godot.import(project)?;
    let mut run = attempt(&godot)?;
    if run.lines.iter().any(|line| line.contains("No export template found")) {
        announce("That Godot has no export templates, so one with templates goes into the cache");
        godot = Godot::install(true)?;
        run = attempt(&godot)?;
    }
    log::require_clean(&run)?;
    let game = folder.join(program);
    ensure!(game.is_file(), "Godot did not write {}", game.display());
    announce(format!("Wrote {}", game.display()));
    if let Some(wrapper) = godot.driver_wrapper() {
        println!(
            "Debian's templates use this machine's libraries, so the game runs only here. Start it through {}",
            wrapper.display()
        );
    }
    Ok((game, godot))
}
