//! The systems that the addon has a library for.

use std::env::consts::{ARCH, OS};
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::paths;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Platform {
    /// As Rust names them.
    pub os: &'static str,
    /// A library with two is universal.
    pub architectures: &'static [&'static str],
}

pub const WINDOWS: Platform = Platform { os: "windows", architectures: &["x86_64"] };
pub const ALL: [Platform; 5] = [
    Platform { os: "linux", architectures: &["x86_64"] },
    Platform { os: "linux", architectures: &["aarch64"] },
    WINDOWS,
    Platform { os: "windows", architectures: &["aarch64"] },
    Platform { os: "macos", architectures: &["x86_64", "aarch64"] },
];

impl Platform {
    pub fn this_machine() -> Result<Self> {
        let is_this = |it: &Self| it.os == OS && it.architectures.contains(&ARCH);
        ALL.into_iter()
            .find(is_this)
            .with_context(|| format!("the addon has no library for {OS} on {ARCH}"))
    }

    /// Its folder in the addon's `bin`.
    pub fn name(self) -> String {
        match self.architectures {
            [only] => format!("{}-{only}", self.os),
            _ => self.os.into(),
        }
    }

    pub fn file_name(self) -> &'static str {
        match self.os {
            "windows" => "starloom.dll",
            "macos" => "libstarloom.dylib",
            _ => "libstarloom.so",
        }
    }

    /// Its library's path within the addon.
    pub fn in_addon(self) -> String {
        format!("bin/{}/{}", self.name(), self.file_name())
    }

    pub fn library(self) -> PathBuf {
        paths::project().join(paths::ADDON).join(self.in_addon())
    }

    /// Rust's targets, when it is built on Linux.
    pub fn targets(self) -> Vec<String> {
        let system = match self.os {
            "windows" => "pc-windows-gnullvm",
            "macos" => "apple-darwin",
            _ => "unknown-linux-gnu",
        };
        self.architectures.iter().map(|architecture| format!("{architecture}-{system}")).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_the_libraries_that_the_addon_names() {
        let path = paths::project().join(paths::ADDON).join("starloom.gdextension");
        let text = std::fs::read_to_string(path).unwrap();
        let named = Vec::from_iter(text.split('"').filter(|path| path.starts_with("bin/")));
        assert_eq!(named, ALL.map(Platform::in_addon));
    }
}
