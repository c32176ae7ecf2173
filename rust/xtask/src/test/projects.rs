//! The projects that tests run in. All but the demo are empty ones with the packaged addon unzipped.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result};
use zip::ZipArchive;

use crate::godot::Godot;
use crate::library::platform::Platform;
use crate::{library, paths};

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
    fn folder(self) -> PathBuf {
        match self {
            Self::Demo => paths::project(),
            _ => paths::dist().join("test").join(format!("{self:?}").to_lowercase()),
        }
    }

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

pub struct Projects {
    pub godot: Godot,
    addon_zip: PathBuf,
    prepared: Mutex<Vec<Project>>,
}

impl Projects {
    pub fn new(godot: Godot, addon_zip: PathBuf) -> Self {
        Self { godot, addon_zip, prepared: Mutex::default() }
    }

    /// Returns the project's folder, imported.
    pub fn prepare(&self, project: Project) -> Result<PathBuf> {
        let mut prepared = self.prepared.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = project.folder();
        if project == Project::Demo && !prepared.contains(&project) {
            self.install_library()?;
            self.godot.import(&folder)?;
        } else if !prepared.contains(&project) {
            // The others are copies of this one, which saves importing each.
            let imported = paths::dist().join("test/imported");
            if prepared.iter().all(|it| *it == Project::Demo) {
                self.import_new(&imported)?;
            }
            paths::empty_folder(&folder)?;
            copy_files(&imported, &folder)?;
            let settings = format!("config_version=5\n{}", project.settings());
            fs::write(folder.join("project.godot"), settings)?;
        }
        prepared.push(project);
        Ok(folder)
    }

    /// As a user's first import, which must end well too.
    fn import_new(&self, folder: &Path) -> Result<()> {
        paths::empty_folder(folder)?;
        ZipArchive::new(File::open(&self.addon_zip)?)?.extract(folder)?;
        copy_files(&paths::project().join("tests"), &folder.join("tests"))?;
        fs::write(folder.join("project.godot"), "config_version=5\n")?;
        self.godot.import(folder)
    }

    /// The demo is tested with the zip's library too, wherever that was built.
    fn install_library(&self) -> Result<()> {
        let (platform, mut library) = (Platform::this_machine()?, Vec::new());
        let mut zip = ZipArchive::new(File::open(&self.addon_zip)?)?;
        let name = format!("{}/{}", paths::ADDON, platform.in_addon());
        zip.by_name(&name)
            .with_context(|| format!("the zip lacks {name}"))?
            .read_to_end(&mut library)?;
        library::install(platform, &library)
    }
}

fn copy_files(from: &Path, to: &Path) -> Result<()> {
    let copy = |file: PathBuf| paths::replace_file(&to.join(&file), &fs::read(from.join(file))?);
    paths::files_under(from)?.into_iter().try_for_each(copy)
}
