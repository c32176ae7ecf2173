//! A user's project, exported for the other systems. Their templates are large downloads, so a few
//! bytes stand in for each. Godot picks the library and places it as it would with the real ones.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use zip::write::SimpleFileOptions;

use crate::godot::{Display, Godot, log};
use crate::library::platform::{self, Platform};
use crate::{paths, process};

const LIMIT: Duration = Duration::from_secs(300);

/// Just the header of a Windows program, from which Godot reads its architecture.
fn windows_template(architecture: &str) -> Vec<u8> {
    let machine: u16 = if architecture == "x86_64" { 0x8664 } else { 0xaa64 };
    let start = [&b"MZ"[..], &[0; 58], &64_u32.to_le_bytes()].concat();
    [&start[..], b"PE\0\0", &machine.to_le_bytes(), &[0; 256]].concat()
}

fn macos_template() -> Result<Vec<u8>> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for file in ["Info.plist", "MacOS/godot_macos_release.universal"] {
        zip.start_file(
            format!("macos_template.app/Contents/{file}"),
            SimpleFileOptions::default(),
        )?;
        zip.write_all(b"A stand-in\n")?;
    }
    Ok(zip.finish()?.into_inner())
}

/// `project` has the addon. A library that it lacks gets a stand-in too.
pub fn check(godot: &Godot, project: &Path) -> Result<()> {
    let library_of = |platform: Platform| project.join(paths::ADDON).join(platform.in_addon());
    for platform in platform::ALL.into_iter().filter(|&it| !library_of(it).exists()) {
        paths::replace_file(&library_of(platform), platform.name().as_bytes())?;
    }
    for platform in platform::ALL.into_iter().filter(|it| it.os != "linux") {
        let folder = paths::dist().join("test/exports").join(platform.name());
        let library = export(godot, project, platform, &folder)?;
        let is_own = fs::read(folder.join(&library)).ok() == Some(fs::read(library_of(platform))?);
        ensure!(is_own, "{library} is not the library for {}", platform.name());
        let is_library = |file: &Path| file.to_string_lossy().contains("starloom.");
        let count = paths::files_under(&folder)?.iter().filter(|file| is_library(file)).count();
        ensure!(count == 1, "the game for {} has {count} libraries", platform.name());
    }
    Ok(())
}

/// Returns where in `folder` that system's Godot looks for the library.
fn export(godot: &Godot, project: &Path, platform: Platform, folder: &Path) -> Result<String> {
    let (system, game, place, architecture, template) = match platform.architectures {
        [only] => ("Windows Desktop", "game.exe", "", *only, windows_template(only)),
        _ => ("macOS", "game.app", "game.app/Contents/Frameworks/", "universal", macos_template()?),
    };
    let template_path = folder.with_extension("template");
    paths::empty_folder(folder)?;
    fs::write(&template_path, template)?;
    let preset = format!(
        "[preset.0]\nname=\"Game\"\nplatform=\"{system}\"\nrunnable=true\nexport_filter=\"all_resources\"\n\
         include_filter=\"\"\nexclude_filter=\"tests/*\"\n\
         [preset.0.options]\ncustom_template/release={template_path:?}\n\
         binary_format/architecture=\"{}\"\napplication/modify_resources=false\n\
         application/bundle_identifier=\"org.starloom.test\"\ncodesign/codesign=0\n",
        architecture.replace("aarch64", "arm64")
    );
    fs::write(project.join("export_presets.cfg"), preset)?;
    let mut command = godot.command(Display::None, LIMIT)?;
    command.arg("--path").arg(project).args(["--export-release", "Game"]).arg(folder.join(game));
    log::require_clean(&process::capture(command, LIMIT, |_| ())?)
        .with_context(|| format!("cannot export for {}", platform.name()))?;
    Ok(format!("{place}{}", platform.file_name()))
}
