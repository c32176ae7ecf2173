//! What this machine has, and the system packages that it lacks.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};

use crate::{announce, process};

/// Programs, each with its Debian package.
pub const FOR_VIRTUAL_DISPLAY: [(&str, &str); 2] = [("xvfb-run", "xvfb"), ("xauth", "xauth")];
pub const FOR_DEBIAN_GODOT: [(&str, &str); 2] = [("patchelf", "patchelf"), ("readelf", "binutils")];
pub const FOR_OLD_CPU: [(&str, &str); 1] = [("qemu-x86_64", "qemu-user")];
pub const FOR_ZIG: [(&str, &str); 1] = [("pip3", "python3-pip")];

pub fn find_program(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?)
        .map(|folder| folder.join(&file))
        .find(|path| path.is_file())
}

pub fn has_display() -> bool {
    let is_set = |name: &&str| env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(target_os = "linux") || ["DISPLAY", "WAYLAND_DISPLAY"].iter().any(is_set)
}

/// Official builds need a graphics driver there; Debian's packages bring a software one.
pub fn is_debian_without_gpu() -> bool {
    let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
    let has_gpu = ["/dev/dri/renderD128", "/dev/nvidia0", "/dev/dxg"]
        .iter()
        .any(|device| Path::new(device).exists());
    cfg!(target_arch = "x86_64") && release.lines().any(|line| line == "ID=debian") && !has_gpu
}

fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout.trim_ascii() == b"0")
}

/// Installs the missing ones as root, and otherwise names the one command that does.
pub fn require(programs: &[(&str, &str)]) -> Result<()> {
    let missing: Vec<_> =
        programs.iter().filter(|(program, _)| find_program(program).is_none()).collect();
    let packages: Vec<&str> = missing.iter().map(|(_, package)| *package).collect();
    if missing.is_empty() {
        return Ok(());
    }
    if find_program("apt-get").is_none() {
        let names: Vec<&str> = missing.iter().map(|(program, _)| *program).collect();
        bail!(
            "these programs are missing; install them with your package manager: {}",
            names.join(", ")
        );
    }
    if !is_root() {
        bail!(
            "some system packages are missing. Install them with:\n\n    sudo apt-get install {}\n",
            packages.join(" ")
        );
    }
    announce(format!("Installing system packages: {}", packages.join(" ")));
    process::run(Command::new("apt-get").args(["update", "-qq"]))?;
    process::run(
        Command::new("apt-get")
            .args(["install", "-y", "-qq", "--no-install-recommends"])
            .args(packages)
            .env("DEBIAN_FRONTEND", "noninteractive"),
    )
}
