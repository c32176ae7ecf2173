//! Playing, touring, photographing and exporting the demo.

use std::env::consts::OS;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::godot::{Display, Godot, log};
use crate::{announce, export, library, paths, process, progress, system};

pub const LIMIT: Duration = Duration::from_secs(900);

/// Godot is installed while the extension is built.
pub fn build_and_find_godot(
    display: Display,
    build: impl FnOnce() -> Result<()>,
    find: impl FnOnce() -> Result<Godot> + Send,
) -> Result<Godot> {
    std::thread::scope(|scope| {
        let finding = scope.spawn(|| {
            let godot = find().and_then(|godot| match display {
                Display::Any => godot.prepare_to_draw().map(|()| godot),
                Display::None => Ok(godot),
            });
            // The user can see to it while the build goes on.
            godot.inspect_err(|cause| announce(format!("Godot cannot be used yet: {cause:#}")))
        });
        build()?;
        finding.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn prepare(display: Display, build: fn() -> Result<()>) -> Result<Godot> {
    let godot = build_and_find_godot(display, build, Godot::find_or_install)?;
    godot.import(&paths::project())?;
    Ok(godot)
}

fn seed_arguments(seed: Option<i64>) -> Vec<OsString> {
    seed.into_iter().flat_map(|seed| ["--seed".into(), seed.to_string().into()]).collect()
}

pub fn play(seed: Option<i64>, editor: bool) -> Result<()> {
    if !system::has_display() {
        ensure!(
            !editor,
            "the editor needs a display, and neither DISPLAY nor WAYLAND_DISPLAY is set"
        );
        return preview(seed);
    }
    let godot = prepare(Display::Any, library::build_quickly)?;
    announce(if editor { "Opening the editor" } else { "Starting the demo" });
    let mut command = std::process::Command::new(godot.program());
    command.arg("--path").arg(paths::project()).args(editor.then_some("--editor"));
    process::run(command.arg("--").args(seed_arguments(seed)))
}

fn preview(seed: Option<i64>) -> Result<()> {
    announce("There is no display, so the demo will take a few pictures of itself");
    let out = paths::dist().join("preview");
    paths::empty_folder(&out)?;
    direct("preview", Display::Any, &out, seed_arguments(seed), LIMIT)?;
    announce("The pictures are below. For the whole tour, run `cargo xtask tour`");
    paths::files_under(&out)?.iter().for_each(|file| println!("{}", out.join(file).display()));
    Ok(())
}

/// Runs one of the demo's scripts to its end, with a clean log.
fn direct(
    script: &str,
    display: Display,
    out: &Path,
    arguments: Vec<OsString>,
    limit: Duration,
) -> Result<()> {
    let build = if script == "preview" { library::build_quickly } else { library::build };
    let godot = prepare(display, build)?;
    let mut command = godot.command(display, limit)?;
    command.arg("--path").arg(paths::project()).args(["--", &format!("--{script}")]);
    command.args(arguments).arg("--out").arg(out);
    let run = |_: &_| process::capture(command, limit, |line| println!("{line}"));
    log::require_clean(&progress::stage(format!("Running the {script}"), run)?)
}

pub fn tour(seed: Option<i64>, headless: bool, out: Option<PathBuf>) -> Result<()> {
    let out = std::path::absolute(out.unwrap_or(paths::dist().join("tour")))?;
    let display = if headless { Display::None } else { Display::Any };
    direct("tour", display, &out, seed_arguments(seed), LIMIT)
}

pub fn benchmark(seed: Option<i64>) -> Result<()> {
    ensure!(system::has_display(), "a benchmark needs a display: without one, use tour --headless");
    direct("benchmark", Display::Any, &paths::dist().join("benchmark"), seed_arguments(seed), LIMIT)
}

pub fn soak(minutes: u16) -> Result<()> {
    let limit = LIMIT + Duration::from_secs(60 * u64::from(minutes));
    let out = paths::dist().join("soak");
    direct("soak", Display::None, &out, vec![minutes.to_string().into()], limit)
}

pub fn read_report(folder: &Path) -> Result<Value> {
    let path = folder.join("tour.json");
    Ok(serde_json::from_slice(
        &fs::read(&path).with_context(|| format!("the tour did not write {}", path.display()))?,
    )?)
}

pub fn effects() -> Result<()> {
    direct("effects", Display::Any, &paths::dist(), Vec::new(), LIMIT)
}

pub fn gallery() -> Result<()> {
    let out = paths::root().join("docs").join("images");
    direct("gallery", Display::Any, &out, Vec::new(), LIMIT)?;
    let data = paths::dist().join("gallery");
    paths::empty_folder(&data)?;
    let mut command = prepare(Display::Any, library::build)?.command(Display::Any, LIMIT)?;
    command.arg("--path").arg(paths::project()).args(["--fixed-fps", "60", "--", "--playthrough"]);
    command.args(["--only", "creator,game", "--data"]).arg(data).arg("--out").arg(&out);
    log::require_clean(&process::capture(command, LIMIT, |line| println!("{line}"))?)?;
    announce(format!("The pictures are in {}", out.display()));
    Ok(())
}

pub fn export() -> Result<(PathBuf, Godot)> {
    export::export(&paths::project(), &paths::dist().join(OS))
}
