//! The projects that tests run in. All but the demo are empty ones with the packaged addon unzipped.

use std::fs::{self, File};
use std::path::PathBuf;

use anyhow::Result;

use crate::godot::{Display, Godot};
use crate::{package, paths};

const RENDERERS: [&str; 3] = ["forward_plus", "mobile", "gl_compatibility"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Project {
    Demo,
    /// Every setting at its default.
    Plain,
    /// Jolt, with physics interpolation.
    Jolt,
    /// The test suite is an editor plugin.
    Editor,
    /// It has a main scene, and is exported.
    Shipped,
}

impl Project {
    fn settings(self) -> &'static str {
        match self {
            Self::Demo | Self::Plain => "",
            Self::Jolt => {
                "[physics]\n3d/physics_engine=\"Jolt Physics\"\ncommon/physics_interpolation=true\n"
            }
            Self::Shipped => {
                "[application]\nconfig/name=\"Starloom\"\nrun/main_scene=\"res://tests/shipped/game.tscn\"\n[rendering]\ntextures/vram_compression/import_etc2_astc=true\n"
            }
            Self::Editor => {
                "[editor_plugins]\nenabled=PackedStringArray(\"res://tests/editor/plugin.cfg\")\n"
            }
        }
    }
}

/// One run of Godot.
pub struct Group {
    pub name: String,
    pub project: Project,
    pub display: Display,
    pub arguments: Vec<String>,
}

/// The hosts' suite compares pictures with each other, and compiles every shader to do so.
fn renderers_for(suite: &str) -> &'static [&'static str] {
    let is_thorough = std::env::var_os("STARLOOM_THOROUGH").is_some();
    if suite == "hosts" && !is_thorough { &RENDERERS[2..] } else { &RENDERERS }
}

/// Each test_*.gd in the folders of godot_project/tests, in every setting that its folder calls for.
pub fn groups() -> Result<Vec<Group>> {
    let mut groups = Vec::new();
    for file in paths::files_under(&paths::project().join("tests"))? {
        let file = file.to_string_lossy().replace('\\', "/");
        let Some((folder, suite)) =
            file.strip_suffix(".gd").and_then(|file| file.split_once("/test_"))
        else {
            continue;
        };
        let path = format!("res://tests/{file}");
        let mut add = |variant: &str, project, display, options: &[&str]| {
            let runner: &[&str] = if project == Project::Editor {
                &["--editor"]
            } else {
                &["--script", "res://tests/run.gd"]
            };
            let arguments =
                [options, runner, &["--", &path]].concat().into_iter().map(Into::into).collect();
            groups.push(Group {
                name: format!("{folder}/{suite}{variant}"),
                project,
                display,
                arguments,
            });
        };
        match folder {
            "headless" => add("", Project::Plain, Display::None, &[]),
            "project" => add("", Project::Demo, Display::None, &[]),
            "editor" => {
                add("", Project::Editor, Display::Any, &["--rendering-method", "gl_compatibility"])
            }
            "physics" => {
                add("/godot_physics", Project::Plain, Display::None, &[]);
                add("/jolt", Project::Jolt, Display::None, &[]);
            }
            "rendered" => renderers_for(suite).iter().for_each(|renderer| {
                add(
                    &format!("/{renderer}"),
                    Project::Plain,
                    Display::Any,
                    &["--rendering-method", renderer, "--resolution", "480x270"],
                );
            }),
            _ => anyhow::bail!("nothing runs the tests in tests/{folder}"),
        }
    }
    Ok(groups)
}

pub struct Projects {
    addon_zip: PathBuf,
    prepared: Vec<Project>,
}

impl Projects {
    pub fn new() -> Result<Self> {
        Ok(Self { addon_zip: package::package(false)?, prepared: Vec::new() })
    }

    /// Returns the project's folder, imported.
    pub fn prepare(&mut self, godot: &Godot, project: Project) -> Result<PathBuf> {
        let is_demo = project == Project::Demo;
        let folder = if is_demo {
            paths::project()
        } else {
            paths::dist().join("test").join(format!("{project:?}").to_lowercase())
        };
        if self.prepared.contains(&project) {
            return Ok(folder);
        }
        if !is_demo {
            paths::empty_folder(&folder)?;
            zip::ZipArchive::new(File::open(&self.addon_zip)?)?.extract(&folder)?;
            let tests = paths::project().join("tests");
            for file in paths::files_under(&tests)? {
                paths::replace_file(
                    &folder.join("tests").join(&file),
                    &fs::read(tests.join(file))?,
                )?;
            }
            fs::write(folder.join("project.godot"), "config_version=5\n")?;
        }
        godot.import(&folder)?;
        if !is_demo {
            // After the import, which would otherwise start the editor's test suite.
            fs::write(
                folder.join("project.godot"),
                format!("config_version=5\n{}", project.settings()),
            )?;
        }
        self.prepared.push(project);
        Ok(folder)
    }
}
