//! What this machine has.

pub mod packages;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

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

/// Whether Debian's Godot can be unpacked here.
pub fn has_debian_packages() -> bool {
    let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
    let has_mirror =
        release.lines().any(|line| line == "ID=debian") || env::var_os("DEBIAN_MIRROR").is_some();
    cfg!(target_arch = "x86_64") && has_mirror && find_program("apt-get").is_some()
}

pub fn has_gpu() -> bool {
    ["/dev/dri/renderD128", "/dev/nvidia0", "/dev/dxg"].iter().any(|it| Path::new(it).exists())
}

fn is_root() -> bool {
    Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout.trim_ascii() == b"0")
}
