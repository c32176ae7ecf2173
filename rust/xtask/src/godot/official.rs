//! The pinned official release, checked against its published SHA-512 sums.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha512};
use zip::ZipArchive;

use crate::{announce, paths};

const VERSION: &str = "4.6.3";
const RELEASES: &str = "https://github.com/godotengine/godot/releases/download";
const SUMS: &str = "SHA512-SUMS.txt";

pub struct Release {
    /// The folder of the release's files on a server.
    url: String,
    folder: PathBuf,
    archive: String,
    /// Within the archive.
    program: String,
}

impl Release {
    pub fn pinned(cache: &Path) -> Result<Self> {
        Self::new(RELEASES, cache, OS, ARCH)
    }

    fn new(server: &str, cache: &Path, os: &str, arch: &str) -> Result<Self> {
        let stem = format!("Godot_v{VERSION}-stable");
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
            (format!("{server}/{VERSION}-stable"), cache.join(format!("godot-{VERSION}")));
        Ok(Self { url, folder, archive: format!("{stem}_{platform}.zip"), program })
    }

    pub fn program(&self) -> PathBuf {
        self.folder.join(&self.program)
    }

    /// Downloads what is missing, and returns the program.
    pub fn install(&self, with_templates: bool) -> Result<PathBuf> {
        if !self.program().is_file() {
            self.unpack(&self.archive, "", &self.folder)?;
        }
        // This marker keeps the editor's settings and templates apart from any other Godot's.
        fs::write(self.folder.join("._sc_"), "")?;
        let templates = self.folder.join(format!("editor_data/export_templates/{VERSION}.stable"));
        if with_templates && !templates.join("version.txt").is_file() {
            self.unpack(
                &format!("Godot_v{VERSION}-stable_export_templates.tpz"),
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

    fn get(&self, name: &str) -> Result<ureq::Body> {
        let url = format!("{}/{name}", self.url);
        let patience = Some(Duration::from_secs(60));
        let request = ureq::get(&url)
            .config()
            .timeout_connect(patience)
            .timeout_recv_body(Some(Duration::from_secs(4 * 3600)));
        // A proxy cannot reach this machine's own server.
        let request =
            if url.starts_with("http://127.0.0.1") { request.proxy(None) } else { request };
        Ok(request.build().call().with_context(|| format!("cannot download {url}"))?.into_body())
    }

    fn download(&self, name: &str, path: &Path) -> Result<()> {
        announce(format!("Downloading {}/{name}", self.url));
        let sums = self.get(SUMS)?.read_to_string()?;
        let listed = |line: &str| {
            line.split_once(' ')
                .filter(|(_, file)| file.trim().trim_start_matches('*') == name)
                .map(|(sum, _)| sum.to_lowercase())
        };
        let published = sums
            .lines()
            .find_map(listed)
            .with_context(|| format!("{SUMS} does not list {name}"))?;

        let (mut body, mut file, mut hasher) =
            (self.get(name)?.into_reader(), File::create(path)?, Sha512::new());
        let mut buffer = vec![0; 1 << 16];
        while let count @ 1.. = body.read(&mut buffer)? {
            hasher.update(&buffer[..count]);
            file.write_all(&buffer[..count])?;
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
