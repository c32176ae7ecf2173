//! An official release, checked against its published SHA-512 sums.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha512};
use zip::ZipArchive;

use crate::{paths, progress};

/// The one that is installed unless another is asked for.
pub const PINNED: &str = "4.6.3";
const RELEASES: &str = "https://github.com/godotengine/godot/releases/download";
const SUMS: &str = "SHA512-SUMS.txt";

pub struct Release {
    version: String,
    /// The folder of the release's files on a server.
    url: String,
    folder: PathBuf,
    archive: String,
    /// Within the archive.
    program: String,
}

impl Release {
    pub fn of(version: &str, cache: &Path) -> Result<Self> {
        let is_version = version.split('.').all(|part| part.parse::<u8>().is_ok());
        ensure!(is_version, "{version:?} is no version of Godot, such as {PINNED}");
        Self::new(RELEASES, version, cache, OS, ARCH)
    }

    fn new(server: &str, version: &str, cache: &Path, os: &str, arch: &str) -> Result<Self> {
        let stem = format!("Godot_v{version}-stable");
        // On Windows only the console program prints.
        let (platform, program) = match (os, arch) {
            ("linux", "x86_64") => ("linux.x86_64", format!("{stem}_linux.x86_64")),
            ("linux", "aarch64") => ("linux.arm64", format!("{stem}_linux.arm64")),
            ("windows", "x86_64") => ("win64.exe", format!("{stem}_win64_console.exe")),
            ("windows", "aarch64") => {
                ("windows_arm64.exe", format!("{stem}_windows_arm64_console.exe"))
            }
            ("macos", _) => ("macos.universal", "Godot.app/Contents/MacOS/Godot".into()),
            _ => bail!(
                "there is no official Godot for {os} on {arch}: build one, and set $GODOT to it"
            ),
        };
        let (url, folder) =
            (format!("{server}/{version}-stable"), cache.join(format!("godot-{version}")));
        Ok(Self {
            version: version.into(),
            url,
            folder,
            archive: format!("{stem}_{platform}.zip"),
            program,
        })
    }

    pub fn program(&self) -> PathBuf {
        self.folder.join(&self.program)
    }

    /// Downloads what is missing, and returns the program.
    pub fn install(&self, with_templates: bool) -> Result<PathBuf> {
        let version = &self.version;
        if !self.program().is_file() {
            self.unpack(&self.archive, "", &self.folder)?;
        }
        // This marker keeps the editor's settings and templates apart from any other Godot's.
        fs::write(self.folder.join("._sc_"), "")?;
        let templates = self.folder.join(format!("editor_data/export_templates/{version}.stable"));
        if with_templates && !templates.join("version.txt").is_file() {
            self.unpack(
                &format!("Godot_v{version}-stable_export_templates.tpz"),
                "templates",
                &templates,
            )?;
        }
        Ok(self.program())
    }

    /// `destination` appears whole or not at all.
    fn unpack(&self, name: &str, inner_folder: &str, destination: &Path) -> Result<()> {
        let scratch = self.folder.with_file_name("download");
        paths::empty_folder(&scratch)?;
        let unpack = || {
            self.download(name, &scratch.join(name))?;
            ZipArchive::new(File::open(scratch.join(name))?)?.extract(scratch.join("unpacked"))?;
            paths::empty_folder(destination)?;
            fs::remove_dir(destination)?;
            anyhow::Ok(fs::rename(scratch.join("unpacked").join(inner_folder), destination)?)
        };
        let outcome = unpack();
        fs::remove_dir_all(&scratch)?;
        outcome.with_context(|| {
            format!("cannot install {name}. To use a Godot of your own, set $GODOT to it")
        })
    }

    /// By curl, which knows the system's proxies and certificates, and costs no time to compile.
    fn get(&self, name: &str, path: &Path) -> Result<()> {
        let url = format!("{}/{name}", self.url);
        let mut curl = Command::new("curl");
        curl.args(["--fail", "--location", "--silent", "--show-error", "--noproxy", "127.0.0.1"]);
        curl.args(["--connect-timeout", "60", "--speed-time", "60", "--speed-limit", "1000"]);
        curl.stderr(Stdio::piped()).arg("--output").arg(path).arg(&url);
        progress::stage(format!("Downloading {url}"), |status| {
            let mut curl = curl.spawn().context("cannot start curl")?;
            while curl.try_wait()?.is_none() {
                status.set(format!("{} MB", fs::metadata(path).map_or(0, |it| it.len() >> 20)));
                std::thread::sleep(Duration::from_millis(20));
            }
            let output = curl.wait_with_output()?;
            let cause = String::from_utf8_lossy(&output.stderr);
            ensure!(output.status.success(), "cannot download {url}: {}", cause.trim());
            Ok(())
        })
    }

    fn download(&self, name: &str, path: &Path) -> Result<()> {
        self.get(SUMS, path)?;
        let listed = |line: &str| {
            line.split_once(' ')
                .filter(|(_, file)| file.trim().trim_start_matches('*') == name)
                .map(|(sum, _)| sum.to_lowercase())
        };
        let published = fs::read_to_string(path)?
            .lines()
            .find_map(listed)
            .with_context(|| format!("{SUMS} does not list {name}"))?;

        self.get(name, path)?;
        let (mut file, mut hasher, mut buffer) =
            (File::open(path)?, Sha512::new(), vec![0; 1 << 16]);
        while let count @ 1.. = file.read(&mut buffer)? {
            hasher.update(&buffer[..count]);
        }
        ensure!(
            hex(&hasher.finalize()) == published,
            "the download does not match its published SHA-512 sum"
        );
        Ok(())
    }
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests;
