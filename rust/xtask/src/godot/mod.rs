//! Finding, installing and starting Godot.

pub mod log;
mod official;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::system::{self, packages};
use crate::{announce, paths, process, progress};
use official::Release;

const OLDEST: (u32, u32) = (4, 5);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Display {
    None,
    /// The user's, or else a virtual one.
    Any,
}

#[derive(Clone)]
pub struct Godot {
    program: PathBuf,
}

/// From what `godot --version` prints, such as `4.6.3.stable.official.1234abc`.
fn parse_version(output: &str) -> Option<(u32, u32)> {
    output.lines().rev().find_map(|line| {
        let mut numbers = line.trim().split('.').map(|part| part.parse().ok());
        Some((numbers.next()??, numbers.next()??))
    })
}

impl Godot {
    fn at(program: PathBuf) -> Result<Self> {
        let name = program.display();
        let output = Command::new(&program)
            .arg("--version")
            .output()
            .with_context(|| format!("cannot start {name}"))?;
        let version = parse_version(&String::from_utf8_lossy(&output.stdout))
            .with_context(|| format!("{name} does not print a Godot version"))?;
        ensure!(
            version >= OLDEST,
            "{name} is Godot {}.{}, but {}.{} or newer is needed",
            version.0,
            version.1,
            OLDEST.0,
            OLDEST.1
        );
        announce(format!("Using Godot {}.{} at {name}", version.0, version.1));
        Ok(Self { program })
    }

    /// `$GODOT`, then `PATH`, then the cache, and otherwise a new installation there.
    pub fn find_or_install() -> Result<Self> {
        if let Some(named) = std::env::var_os("GODOT").filter(|name| !name.is_empty()) {
            return Self::at(named.into()).context("$GODOT is set, but cannot be used");
        }
        for program in ["godot", "godot4"].into_iter().filter_map(system::find_program) {
            match Self::at(program) {
                Ok(godot) => return Ok(godot),
                Err(cause) => announce(format!("Looking further: {cause}")),
            }
        }
        Self::install(false)
    }

    pub fn official(version: &str) -> Result<Self> {
        Self::at(Release::of(version, &paths::cache()?)?.install(false)?)
    }

    /// The one in the cache, installed if it is not there yet. If one source fails, the other is tried.
    pub fn install(with_templates: bool) -> Result<Self> {
        let cache = paths::cache()?;
        let (debian, release) = (cache.join("debian"), Release::of(official::PINNED, &cache)?);
        if debian.join("godot").is_file() {
            return Self::at(debian.join("godot"));
        }
        let from_release = || release.install(with_templates);
        if !system::has_debian_packages() {
            return Self::at(from_release()?);
        }
        let from_debian = || {
            let mut script = Command::new("bash");
            script.arg(paths::root().join("tools/godot-from-debian")).arg(&debian);
            let name = format!("Unpacking Debian's Godot into {}", debian.display());
            progress::stage(name, |_| process::output(&mut script))?;
            Ok(debian.join("godot"))
        };
        let mut sources: [&dyn Fn() -> Result<PathBuf>; 2] = [&from_release, &from_debian];
        // Debian's brings software renderers, and draws only with those.
        if !release.program().is_file() && !system::has_gpu() {
            sources.reverse();
        }
        Self::at(sources[0]().or_else(|cause| {
            announce(format!("Trying another source: {cause:#}"));
            sources[1]()
        })?)
    }

    /// Gets what it needs to draw on a machine with no display.
    pub fn prepare_to_draw(&self) -> Result<()> {
        if system::has_display() {
            return Ok(());
        }
        let renderers = self.driver_wrapper().map_or(packages::SOFTWARE_RENDERERS, |_| &[]);
        packages::require(&[packages::VIRTUAL_DISPLAY, renderers].concat())
    }

    pub fn program(&self) -> &Path {
        &self.program
    }

    /// The script that gives games exported by Debian's Godot their software renderers.
    pub fn driver_wrapper(&self) -> Option<PathBuf> {
        Some(self.program.with_file_name("with-mesa")).filter(|wrapper| wrapper.is_file())
    }

    pub fn command(&self, display: Display, limit: Duration) -> Result<Command> {
        self.command_for(&self.program, &[], display, limit)
    }

    /// Starts `program`, which is this Godot or a game that it exported, with nobody watching.
    pub fn command_for(
        &self,
        program: &Path,
        first_arguments: &[PathBuf],
        display: Display,
        limit: Duration,
    ) -> Result<Command> {
        let mut words: Vec<PathBuf> = Vec::new();
        if display == Display::Any && !system::has_display() {
            self.prepare_to_draw()?;
            let server = packages::x_server_arguments()?;
            words.extend(["xvfb-run", "-a", "-s", &server].map(PathBuf::from));
            // Killing xvfb-run would orphan Godot and the X server, so Godot is stopped first.
            let seconds = limit.as_secs().saturating_sub(5).to_string();
            words.extend(["timeout", "--foreground", "-v", "-s", "KILL", &seconds].map(Into::into));
        }
        words.extend(self.driver_wrapper().into_iter().chain([program.into()]));
        words.extend_from_slice(first_arguments);
        let mut command = Command::new(&words[0]);
        packages::lend_to(&mut command)?;
        command
            .args(&words[1..])
            .args(["--audio-driver", "Dummy"])
            .args((display == Display::None).then_some("--headless"));
        Ok(command)
    }

    pub fn import(&self, project: &Path) -> Result<()> {
        const LIMIT: Duration = Duration::from_secs(300);
        let mut command = self.command(Display::None, LIMIT)?;
        command.arg("--path").arg(project).arg("--import");
        let name = format!("Importing {}", project.display());
        log::require_clean(&progress::stage(name, |_| process::capture(command, LIMIT, |_| ()))?)
            .with_context(|| format!("cannot import {}", project.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_read_as_numbers_past_any_chatter() {
        assert_eq!(
            parse_version("a warning. Really.\r\n4.10.stable.official.abc\r\n"),
            Some((4, 10))
        );
        assert!(parse_version("4.4.1.stable.mono").unwrap() < OLDEST);
        assert_eq!(parse_version("not Godot"), None);
    }
}
