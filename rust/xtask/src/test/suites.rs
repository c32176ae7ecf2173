//! The suites that run inside Godot.

use std::time::Duration;

use anyhow::Result;

use super::Options;
use super::projects::{Project, Projects};
use super::queue::Job;
use crate::godot::{Display, log};
use crate::{paths, process};

const RENDERERS: [&str; 3] = ["forward_plus", "mobile", "gl_compatibility"];

/// One run of Godot, for one suite or several.
pub struct Run {
    name: String,
    project: Project,
    /// Without one, it has no display.
    renderer: Option<&'static str>,
    suites: Vec<String>,
}

impl Run {
    pub fn display(&self) -> Display {
        if self.renderer.is_some() { Display::Any } else { Display::None }
    }

    fn arguments(&self) -> Vec<String> {
        let mut words = Vec::new();
        words.extend(self.renderer.iter().flat_map(|renderer| ["--rendering-method", renderer]));
        if self.project == Project::Editor {
            words.push("--editor");
        } else {
            words.extend(self.renderer.iter().flat_map(|_| ["--resolution", "480x270"]));
            words.extend(["--script", "res://tests/run.gd"]);
        }
        let suites = self.suites.join(",");
        words.into_iter().chain(["--", &suites]).map(Into::into).collect()
    }
}

/// The hosts' suite compares pictures with each other, and compiles every shader to do so.
fn renderers_for(suite: &str, is_thorough: bool) -> &'static [&'static str] {
    if suite == "hosts" && !is_thorough { &RENDERERS[2..] } else { &RENDERERS }
}

/// Each test_*.gd in the folders of godot_project/tests, in every setting that its folder calls for.
pub fn wanted(options: &Options) -> Result<Vec<Run>> {
    let mut runs: Vec<Run> = Vec::new();
    for file in paths::files_under(&paths::project().join("tests"))? {
        let file = file.to_string_lossy().replace('\\', "/");
        let Some((folder, suite)) =
            file.strip_suffix(".gd").and_then(|file| file.split_once("/test_"))
        else {
            continue;
        };
        let mut add = |variant: &str, project, renderer: Option<&'static str>| {
            let own_name = format!("{folder}/{suite}{variant}");
            if !options.wants(&own_name) {
                return;
            }
            // Starting a renderer and compiling its shaders takes long, so suites that draw share that.
            let name = renderer.map_or(own_name, |_| format!("{folder}{variant}"));
            let path = format!("res://tests/{file}");
            match runs.iter_mut().find(|run| run.name == name) {
                Some(run) => run.suites.push(path),
                None => runs.push(Run { name, project, renderer, suites: vec![path] }),
            }
        };
        match folder {
            "headless" => add("", Project::Plain, None),
            "project" => add("", Project::Demo, None),
            "editor" => add("", Project::Editor, Some("gl_compatibility")),
            "physics" => {
                add("/godot_physics", Project::Plain, None);
                add("/jolt", Project::Jolt, None);
            }
            "rendered" => renderers_for(suite, options.is_thorough())
                .iter()
                .for_each(|renderer| add(&format!("/{renderer}"), Project::Plain, Some(renderer))),
            _ => anyhow::bail!("nothing runs the tests in tests/{folder}"),
        }
    }
    Ok(runs)
}

pub fn jobs<'a>(options: &'a Options, runs: Vec<Run>, projects: &'a Projects) -> Vec<Job<'a>> {
    let minutes_a_suite = if options.is_thorough() { 60 } else { 7 };
    let job = |run: Run| {
        let (name, draws) = (run.name.clone(), run.renderer.is_some());
        let limit = Duration::from_secs(60 * minutes_a_suite * run.suites.len() as u64);
        let work = move || {
            let mut command = projects.godot.command(run.display(), limit)?;
            command.arg("--path").arg(projects.prepare(run.project)?).args(run.arguments());
            command.envs(options.variables());
            Ok(log::judge(&process::capture(command, limit, |_| ())?))
        };
        Job { draws, ..Job::new(&name, work) }
    };
    runs.into_iter().map(job).collect()
}
