//! Exporting a project for this system, with the demo's presets.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use crate::godot::{Display, Godot, log};
use crate::{announce, paths, process, progress};

const LIMIT: Duration = Duration::from_secs(900);

/// The project has its library already. Returns the game's program, and the Godot that exported it.
pub fn export(project: &Path, folder: &Path) -> Result<(PathBuf, Godot)> {
    let (preset, file, program) = match (OS, ARCH) {
        ("linux", "x86_64") => ("Linux", "starloom.x86_64", "starloom.x86_64"),
        ("windows", "x86_64") => ("Windows", "starloom.exe", "starloom.exe"),
        ("macos", _) => ("macOS", "starloom.app", "starloom.app/Contents/MacOS/Starloom"),
        _ => bail!("godot_project/export_presets.cfg has no preset for {OS} on {ARCH}"),
    };
    let attempt = |godot: &Godot| {
        paths::empty_folder(folder)?;
        let mut command = godot.command(Display::None, LIMIT)?;
        command
            .arg("--path")
            .arg(project)
            .args(["--export-release", preset])
            .arg(folder.join(file));
        let name = format!("Exporting {} for {preset}", project.display());
        progress::stage(name, |_| process::capture(command, LIMIT, |_| ()))
    };
    let mut godot = Godot::find_or_install()?;
    godot.import(project)?;
    let mut run = attempt(&godot)?;
    if lacks_templates(&run) {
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

/// Godot says so in the editor's language. Only the path where it has looked is the same in all.
fn lacks_templates(run: &process::Run) -> bool {
    run.failure.is_some() && run.lines.iter().any(|line| line.contains("export_templates"))
}
