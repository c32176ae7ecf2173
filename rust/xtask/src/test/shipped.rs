//! A user's game: the zip in an empty project, exported, and run on this CPU and on an old one.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use super::projects::{Project, Projects};
use super::queue::Job;
use super::{Options, exports};
use crate::godot::log::{self, Verdict};
use crate::godot::{Display, Godot};
use crate::library::load;
use crate::library::platform::Platform;
use crate::system::packages;
use crate::{export, paths, process};

/// Emulated, a landing takes over two minutes of a core that it shares with other suites.
const LIMIT: Duration = Duration::from_secs(1200);
/// The oldest that Godot runs on. It has SSE4.2, and neither AVX nor FMA.
const OLD_CPU: &str = "Nehalem";

pub const GROUP: &str = "shipped";

pub fn jobs<'a>(options: &'a Options, projects: &'a Projects) -> Option<Job<'a>> {
    options.wants(GROUP).then(|| Job::new(GROUP, || run(projects, options.is_thorough())))
}

fn run(projects: &Projects, is_thorough: bool) -> Result<Vec<Verdict>> {
    let project = projects.prepare(Project::Shipped)?;
    let presets = fs::read_to_string(paths::project().join("export_presets.cfg"))?;
    fs::write(project.join("export_presets.cfg"), presets.replace("tests/*", ""))?;
    let (game, godot) = export::export(&project, &paths::dist().join("test/game"))?;
    let here = play(&godot, &game, &[], true);

    let name = "with no AVX2 it runs, on the same ground";
    let emulator = match (OS, ARCH) {
        ("linux", "x86_64") => packages::require(&[packages::QEMU]),
        _ => Err(anyhow!("it needs Linux on x86-64")),
    };
    let on_old_cpu = || {
        let arguments = ["-cpu".into(), OLD_CPU.into(), game.clone()];
        let ground = play(&godot, Path::new(packages::QEMU.0), &arguments, is_thorough)?;
        ensure!(here.as_ref().ok() == Some(&ground), "it has other ground: {ground}");
        Ok(())
    };
    let on_old_cpu = match emulator {
        Ok(()) => Verdict::of(name, on_old_cpu()),
        Err(cause) => Verdict::skipped(name, format!("{cause:#}")),
    };

    let name = "a double-precision Godot gets one clear error";
    let in_double_precision = match OS {
        "windows" => Verdict::skipped(name, "its stand-in is compiled only by cc".into()),
        _ => Verdict::of(
            name,
            load::here(&project.join(paths::ADDON).join(Platform::this_machine()?.in_addon())),
        ),
    };
    let exports =
        Verdict::of("each system's export has its own library", exports::check(&godot, &project));
    let here = Verdict::of("a user's exported game lands and digs", here.map(drop));
    Ok(vec![here, on_old_cpu, in_double_precision, exports])
}

/// Returns the digest of its ground.
fn play(godot: &Godot, program: &Path, arguments: &[PathBuf], lands: bool) -> Result<String> {
    let mut command = godot.command_for(program, arguments, Display::None, LIMIT)?;
    command.arg("--").args(lands.then_some("--land"));
    let run = process::capture(command, LIMIT, |_| ())?;
    log::require_clean(&run)?;
    let ground = run.lines.iter().find_map(|line| line.strip_prefix("GROUND "));
    Ok(ground.and_then(|it| it.strip_suffix(" with 11 biomes")).context("it lacks ground")?.into())
}
