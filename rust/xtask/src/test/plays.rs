//! The demo playing itself: the tour, and the game to its ending.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::godot::log::{self, Verdict};
use crate::godot::{Display, Godot};
use crate::{demo, paths, process};

/// Returns each verdict with its group.
pub fn run(
    exported: &(PathBuf, Godot),
    [tours, plays]: [bool; 2],
) -> Result<Vec<(&'static str, Verdict)>> {
    let (game, godot) = exported;
    let mut verdicts = Vec::new();
    let mut judge = |group, name, result| verdicts.push((group, Verdict::of(name, result)));
    if tours {
        judge("export", "the exported game plays the tour within its budgets", play_tour(exported));
    }
    if plays {
        let mut project = godot.command(Display::None, demo::LIMIT)?;
        project.arg("--path").arg(paths::project());
        judge(
            "playthrough",
            "input alone reaches the ending, from an Earth",
            play_game(project, "6371 km"),
        );
        let command = godot.command_for(game, &[], Display::None, demo::LIMIT)?;
        judge(
            "playthrough",
            "so it does in the exported game, from a small planet",
            play_game(command, "2,5 km"),
        );
    }
    Ok(verdicts)
}

fn play_game(mut command: Command, radius: &str) -> Result<()> {
    let data = paths::dist().join("test/playthrough");
    paths::empty_folder(&data)?;
    // With a fixed step, Godot does not wait for the clock.
    command
        .args(["--fixed-fps", "60", "--", "--playthrough", "--radius", radius, "--data"])
        .arg(data);
    let run = process::capture(command, demo::LIMIT, |_| ())?;
    log::require_clean(&run)?;
    ensure!(run.lines.iter().any(|line| line.contains("played to its ending")), "it quit early");
    Ok(())
}

fn play_tour((game, godot): &(PathBuf, Godot)) -> Result<()> {
    let out = paths::dist().join("test/tour");
    paths::empty_folder(&out)?;
    let mut command = godot.command_for(game, &[], Display::Any, demo::LIMIT)?;
    command.args(["--resolution", "640x360", "--", "--tour", "--out"]).arg(&out);
    log::require_clean(&process::capture(command, demo::LIMIT, |_| ())?)?;

    let report = demo::read_report(&out)?;
    let legs = report["legs"].as_array().cloned().unwrap_or_default();
    let names = "still dive dash map walk to_second_star evolved_world cave dig continued";
    for name in names.split(' ') {
        ensure!(legs.iter().any(|leg| leg["name"] == name), "the tour has no leg {name}");
    }
    let mut pictures = paths::files_under(&out)?;
    pictures.retain(|file| file.extension().is_some_and(|extension| extension == "png"));
    ensure!(pictures.len() >= legs.len(), "a leg has no picture");
    ensure!(report["jobs_while_still"] == 0, "workers were busy while nothing moved");
    for leg in legs {
        let within = |name: &str, most: u64| {
            leg[name].as_u64().is_some_and(|count| (10..=most).contains(&count))
        };
        ensure!(
            within("draw_calls", 1000)
                && within("triangles", 2_000_000)
                && within("video_mb", 1000),
            "a leg drew nothing, or too much: {leg}"
        );
        let queued = leg["queued_jobs"].as_f64();
        ensure!(queued.is_some_and(|jobs| jobs < 2000.0), "jobs piled up: {leg}");
    }
    Ok(())
}
