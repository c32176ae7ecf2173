//! The licences of all that is linked into the library.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use crate::library::platform::{self, Platform};
use crate::process;

const PREAMBLE: &str = "\
Starloom's library holds the works below. Ship this file and LICENSE with your game.

- SQLite, which is in the public domain: https://sqlite.org/copyright.html
- Rust's standard library (MIT OR Apache-2.0): https://github.com/rust-lang/rust
- On Linux and Windows, LLVM's libunwind (Apache-2.0 WITH LLVM-exception): https://llvm.org
- Zig's compiler runtime (MIT): https://ziglang.org
- On Windows, the start-up code of mingw-w64 (public domain and ZPL-2.1): https://www.mingw-w64.org
";

/// Its crates state it in each source file, and hold no copy.
const MOZILLA: &str = "\
These are under the Mozilla Public License 2.0: https://mozilla.org/MPL/2.0/
They are used unchanged. Their source is at the addresses above.";

fn ask_cargo(question: &str) -> Result<String> {
    process::output(process::cargo().args(question.split(' ')).args(["--locked", "--quiet"]))
}

fn texts_in(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if path.is_file() && ["licen", "copying", "notice"].iter().any(|part| name.contains(part)) {
            texts.push(String::from_utf8_lossy(&fs::read(path)?).replace('\r', "").trim().into());
        }
    }
    Ok(texts)
}

/// A list of the crates, and each different text once.
pub fn notices() -> Result<String> {
    let targets = platform::ALL.map(Platform::targets).concat();
    let tree = "tree --package starloom-godot --edges normal,no-proc-macro --prefix none";
    let tree = ask_cargo(&format!("{tree} --target {}", targets.join(" --target ")))?;
    let linked: BTreeSet<(&str, &str)> = tree
        .lines()
        .filter_map(|line| line.split_once(" v"))
        .filter(|(name, _)| !name.starts_with("starloom-"))
        .filter_map(|(name, rest)| Some((name, rest.split(' ').next()?)))
        .collect();
    // For our platforms alone, so that cargo fetches no other's crates. It takes one at a time.
    let mut packages = Vec::new();
    for target in targets {
        let metadata = format!("metadata --format-version 1 --filter-platform {target}");
        let mut metadata: Value = serde_json::from_str(&ask_cargo(&metadata)?)?;
        packages.append(metadata["packages"].as_array_mut().context("cargo listed no packages")?);
    }

    let mut notices = PREAMBLE.to_owned();
    let mut holders: BTreeMap<String, BTreeSet<&str>> = BTreeMap::new();
    for (name, version) in linked {
        let package = packages.iter().find(|it| it["name"] == name && it["version"] == version);
        let field = |key: &str| {
            let value = package.and_then(|package| package[key].as_str());
            value.with_context(|| format!("{name} {version} states no {key}"))
        };
        let licence = field("license")?;
        writeln!(notices, "- {name} {version} ({licence}): {}", field("repository")?)?;
        let manifest = Path::new(field("manifest_path")?);
        let mut texts = texts_in(manifest.parent().unwrap_or(manifest))?;
        match (texts.is_empty(), licence) {
            (true, "MPL-2.0") => texts.push(MOZILLA.into()),
            (true, _) => bail!("{name} {version} holds no text of its licence, {licence}"),
            _ => {}
        }
        texts.into_iter().for_each(|text| _ = holders.entry(text).or_default().insert(name));
    }
    for (text, names) in holders {
        let (rule, names) = ("=".repeat(80), Vec::from_iter(names).join(", "));
        write!(notices, "\n{rule}\n{names}\n{rule}\n\n{text}\n")?;
    }
    Ok(notices)
}

#[cfg(test)]
mod tests {
    #[test]
    fn crates_that_only_one_platform_links_are_listed_and_those_of_tests_are_not() {
        let notices = super::notices().unwrap();
        let has = |name: &str| notices.contains(&format!("\n- {name} "));
        for name in ["gltf-json", "tempfile", "linux-raw-sys", "windows-sys"] {
            assert!(has(name), "{name} is missing");
        }
        assert!(!has("gltf") && !has("proptest"));
    }
}
