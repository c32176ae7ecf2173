//! A user's game: the zip in an empty project, exported, and run on this CPU and on an old one.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::godot::log::{self, Verdict};
use crate::godot::{Display, Godot};
use crate::{announce, export, paths, process, system};

/// Emulated, the game takes over two minutes of a core that it shares with other suites.
const LIMIT: Duration = Duration::from_secs(1200);
/// The oldest that Godot runs on. It has SSE4.2, and neither AVX nor FMA.
const OLD_CPU: &str = "Nehalem";

pub fn run(project: &Path) -> Result<Vec<Verdict>> {
    let presets = fs::read_to_string(paths::project().join("export_presets.cfg"))?;
    fs::write(project.join("export_presets.cfg"), presets.replace("tests/*", ""))?;
    let (game, godot) = export::export(project, &paths::dist().join("test/game"))?;
    let here = play(&godot, &game, &[]);
    let mut verdicts = Vec::new();
    if (OS, ARCH) == ("linux", "x86_64") {
        let same = play_on_old_cpu(&godot, &game).and_then(|ground| {
            ensure!(here.as_ref().ok() == Some(&ground), "it has other ground: {ground}");
            Ok(())
        });
        verdicts.push(Verdict::of("with no AVX2 it runs, on the same ground", same));
    } else {
        announce("The run on a CPU without AVX2 is left out: it needs Linux on x86-64");
    }
    verdicts.insert(0, Verdict::of("a user's exported game lands and digs", here.map(drop)));
    Ok(verdicts)
}

fn play_on_old_cpu(godot: &Godot, game: &Path) -> Result<String> {
    system::require(&system::FOR_OLD_CPU)?;
    let arguments = ["-cpu".into(), OLD_CPU.into(), game.into()];
    play(godot, Path::new(system::FOR_OLD_CPU[0].0), &arguments)
}

/// Returns the digest of its ground.
fn play(godot: &Godot, program: &Path, arguments: &[PathBuf]) -> Result<String> {
    let command = godot.command_for(program, arguments, Display::None, LIMIT)?;
    let run = process::capture(command, LIMIT, |_| ())?;
    log::require_clean(&run)?;
    let ground = run.lines.iter().find_map(|line| line.strip_prefix("GROUND "));
    Ok(ground.and_then(|it| it.strip_suffix(" with 11 biomes")).context("it lacks ground")?.into())
}
