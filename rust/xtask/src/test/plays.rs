//! The demo playing itself: the tour, and the game to its ending.

use std::path::Path;
use std::process::Command;
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow, ensure};

use super::Options;
use super::projects::{Project, Projects};
use super::queue::Job;
use crate::godot::log::{self, Verdict};
use crate::godot::{Display, Godot};
use crate::{demo, paths, process};

pub const GROUPS: [&str; 3] = ["export", "playthrough", "preview"];

pub fn jobs<'a>(options: &'a Options, projects: &'a Projects) -> Vec<Job<'a>> {
    let [tours, plays, previews] = GROUPS.map(|group| options.wants(group));
    let in_project = |display| {
        let mut command = projects.godot.command(display, demo::LIMIT)?;
        command.arg("--path").arg(projects.prepare(Project::Demo)?);
        anyhow::Ok(command)
    };
    let exported = Arc::new(OnceLock::new());
    let export = move || {
        let export = || projects.prepare(Project::Demo).and_then(|_| demo::export());
        let game = exported.get_or_init(export).as_ref();
        game.cloned().map_err(|cause| anyhow!("{cause:#}"))
    };
    let export_too = export.clone();
    let toured = move || {
        let (game, godot) = export()?;
        let name = "the exported game plays the tour within its budgets";
        Ok(vec![Verdict::of(name, play_tour(&game, &godot))])
    };
    let played = move || {
        let name = "input alone reaches the ending, from an Earth";
        let from_project = Verdict::of(name, play_game(in_project(Display::None)?, "6371 km"));
        let (game, godot) = export_too()?;
        let command = godot.command_for(&game, &[], Display::None, demo::LIMIT)?;
        let name = "so it does in the exported game, from a small planet";
        Ok(vec![from_project, Verdict::of(name, play_game(command, "2,5 km"))])
    };
    let previewed = move || {
        let name = "with no display, play leaves pictures from orbit to the ground";
        Ok(vec![Verdict::of(name, preview(in_project(Display::Any)?))])
    };
    let jobs = [
        tours.then(|| Job::new(GROUPS[0], toured)),
        plays.then(|| Job::new(GROUPS[1], played)),
        previews.then(|| Job { draws: true, ..Job::new(GROUPS[2], previewed) }),
    ];
    jobs.into_iter().flatten().collect()
}

fn preview(mut command: Command) -> Result<()> {
    let out = paths::dist().join("test/preview");
    paths::empty_folder(&out)?;
    command.args(["--resolution", "320x180", "--", "--preview", "--out"]).arg(&out);
    log::require_clean(&process::capture(command, demo::LIMIT, |_| ())?)?;
    // A picture of one colour is far smaller.
    let sizes = paths::files_under(&out)?.into_iter().map(|file| out.join(file).metadata());
    let drawn = sizes.flatten().filter(|file| file.len() > 10_000).count();
    ensure!(drawn == 4, "{drawn} of its four pictures show anything");
    Ok(())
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

fn play_tour(game: &Path, godot: &Godot) -> Result<()> {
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
