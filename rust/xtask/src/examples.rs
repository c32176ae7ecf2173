//! Runs the core crates' examples in a project outside this workspace, which has the crates as git
//! dependencies. So it sees the last commit, and not the working tree.

use std::fmt::Write;
use std::fs;

use anyhow::{Result, ensure};

use crate::{announce, paths, process};

/// It takes half a minute, and its crate has another.
const TOO_LONG: &str = "evolve.rs";

pub fn run() -> Result<()> {
    let (crates, project) = (paths::root().join("rust"), paths::dist().join("outside"));
    paths::empty_folder(&project.join("src/bin"))?;
    let root = paths::root().to_string_lossy().replace('\\', "/");
    let address = serde_json::to_string(&format!("file:///{}", root.trim_start_matches('/')))?;
    let mut manifest = String::from(
        "[workspace]\n[package]\nname = \"outside\"\nedition = \"2024\"\n[dependencies]\nglam = \"0.32\"\n",
    );
    let mut programs = Vec::new();
    for file in paths::files_under(&crates)? {
        let parts = Vec::from_iter(file.iter().map(|part| part.to_string_lossy()));
        if let [name, folder, example] = &parts[..]
            && folder == "examples"
            && example != TOO_LONG
        {
            writeln!(manifest, "starloom-{name} = {{ git = {address} }}")?;
            fs::copy(crates.join(&file), project.join(format!("src/bin/{name}.rs")))?;
            programs.push(name.to_string());
        }
    }
    ensure!(!programs.is_empty(), "found no example in {}", crates.display());
    fs::write(project.join("Cargo.toml"), manifest)?;
    paths::replace_file(&project.join("Cargo.lock"), b"")?;
    for program in programs {
        announce(format!("starloom-{program}"));
        let arguments = ["run", "--quiet", "--release", "--bin", &program];
        process::run(process::cargo().current_dir(&project).args(arguments))?;
    }
    Ok(())
}
