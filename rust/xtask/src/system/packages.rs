//! Gets the Linux packages that a command needs, and that this machine lacks.
//!
//! Root installs them. For another user, apt's are unpacked into the cache. Failing both, the error
//! names the one command that installs them.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail, ensure};

use super::{find_program, is_root};
use crate::{paths, process, progress};

/// A program or a library, and its packages under each of [`MANAGERS`].
#[derive(Clone, Copy)]
pub struct Need(pub &'static str, [&'static str; 3]);

/// Each with the arguments that install packages without a question.
const MANAGERS: [(&str, &str); 3] = [
    ("apt-get", "install -y -qq --no-install-recommends"),
    ("dnf", "install -y -q"),
    ("pacman", "-S --needed --noconfirm"),
];

pub const VIRTUAL_DISPLAY: &[Need] = &[
    Need("xvfb-run", ["xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"]),
    Need("xauth", ["xauth", "xorg-x11-xauth", "xorg-xauth"]),
];
/// What the official Godot loads to draw on a virtual display. Debian's brings its own.
pub const SOFTWARE_RENDERERS: &[Need] = &[
    Need("libX11.so.6", ["libx11-6", "libX11", "libx11"]),
    Need("libXcursor.so.1", ["libxcursor1", "libXcursor", "libxcursor"]),
    Need("libXext.so.6", ["libxext6", "libXext", "libxext"]),
    Need("libXi.so.6", ["libxi6", "libXi", "libxi"]),
    Need("libXinerama.so.1", ["libxinerama1", "libXinerama", "libxinerama"]),
    Need("libXrandr.so.2", ["libxrandr2", "libXrandr", "libxrandr"]),
    Need("libXrender.so.1", ["libxrender1", "libXrender", "libxrender"]),
    Need("libxkbcommon.so.0", ["libxkbcommon0", "libxkbcommon", "libxkbcommon"]),
    Need("libfontconfig.so.1", ["libfontconfig1", "fontconfig", "fontconfig"]),
    Need("libvulkan.so.1", ["libvulkan1", "vulkan-loader", "vulkan-icd-loader"]),
    Need(LAVAPIPE, ["mesa-vulkan-drivers", "mesa-vulkan-drivers", "vulkan-swrast"]),
    Need("libGL.so.1", ["libgl1", "libglvnd-glx", "libglvnd"]),
    Need("libGLX_mesa.so.0", ["libglx-mesa0", "mesa-libGL mesa-dri-drivers", "mesa"]),
];
pub const QEMU: Need = Need("qemu-x86_64", ["qemu-user"; 3]);
/// These two do not run from the cache.
pub const PIP: Need = Need("pip3", ["python3-pip", "python3-pip", "python-pip"]);
pub const WINE: Need = Need("wine", ["wine wine64", "wine-core", "wine"]);

/// Mesa's Vulkan driver for the CPU.
const LAVAPIPE: &str = "libvulkan_lvp.so";

fn unpacked() -> Result<PathBuf> {
    Ok(paths::cache()?.join("packages"))
}

fn libraries_in(root: &Path) -> PathBuf {
    root.join(format!("usr/lib/{}-linux-gnu", env::consts::ARCH))
}

fn missing(needs: &[Need]) -> Result<Vec<Need>> {
    let root = unpacked()?;
    let ldconfig = find_program("ldconfig").unwrap_or("/sbin/ldconfig".into());
    let known = Command::new(ldconfig).arg("-p").output().map(|it| it.stdout).unwrap_or_default();
    let known = String::from_utf8_lossy(&known);
    let is_there = |name: &str| match name.starts_with("lib") {
        true => known.contains(&format!("/{name}\n")) || libraries_in(&root).join(name).exists(),
        false => find_program(name).is_some() || root.join("usr/bin").join(name).exists(),
    };
    Ok(needs.iter().filter(|need| !is_there(need.0)).copied().collect())
}

fn packages_of(needs: &[Need], manager: usize) -> Vec<&'static str> {
    needs.iter().flat_map(|need| need.1[manager].split(' ')).collect()
}

fn advice(needs: &[Need], manager: Option<usize>) -> String {
    let names = Vec::from_iter(needs.iter().map(|need| need.0)).join(", ");
    let Some(manager) = manager else {
        return format!("this machine lacks {names}: install them with its package manager");
    };
    let ((program, install), packages) = (MANAGERS[manager], packages_of(needs, manager).join(" "));
    format!(
        "this machine lacks {names}. To install them:\n\n    sudo {program} {install} {packages}\n"
    )
}

pub fn require(needs: &[Need]) -> Result<()> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let lacking = missing(needs)?;
    if lacking.is_empty() {
        return Ok(());
    }
    let manager = MANAGERS.iter().position(|(program, _)| find_program(program).is_some());
    let can_unpack = lacking.iter().all(|need| ![PIP.0, WINE.0].contains(&need.0));
    let outcome = match manager {
        Some(manager) if is_root() => install(manager, &packages_of(&lacking, manager)),
        Some(0) if can_unpack => unpack(&packages_of(&lacking, 0)),
        _ => bail!(advice(&lacking, manager)),
    };
    outcome.with_context(|| advice(&lacking, manager))?;
    let lacking = missing(needs)?;
    ensure!(lacking.is_empty(), advice(&lacking, manager));
    Ok(())
}

fn install(manager: usize, packages: &[&str]) -> Result<()> {
    let (program, install) = MANAGERS[manager];
    progress::stage(format!("Installing system packages: {}", packages.join(" ")), |_| {
        // A new container has no lists of packages. If one source is down, the others may do.
        match program {
            "apt-get" => _ = process::output(Command::new(program).args(["update", "-qq"])),
            "pacman" if !Path::new("/var/lib/pacman/sync/extra.db").exists() => {
                _ = process::output(Command::new(program).arg("-Sy"));
            }
            _ => {}
        }
        let mut command = Command::new(program);
        command.args(install.split(' ')).args(packages).env("DEBIAN_FRONTEND", "noninteractive");
        process::output(&mut command).map(drop)
    })
}

fn unpack(packages: &[&str]) -> Result<()> {
    let root = unpacked()?;
    progress::stage(format!("Unpacking {} into {}", packages.join(" "), root.display()), |_| {
        let mut command = Command::new("bash");
        process::run(command.arg(paths::root().join("tools/apt-unpack")).arg(&root).args(packages))
    })?;
    // Xvfb runs /usr/bin/xkbcomp. With that folder's name blanked, it looks on the PATH.
    let xvfb = root.join("usr/bin/Xvfb");
    if let Ok(mut bytes) = fs::read(&xvfb)
        && let Some(at) = bytes.windows(10).position(|it| it == b"\0/usr/bin\0")
    {
        bytes[at..at + 10].fill(0);
        fs::write(xvfb, bytes)?;
    }
    let driver = serde_json::json!({
        "file_format_version": "1.0.0",
        "ICD": {"library_path": LAVAPIPE, "api_version": "1.3.0"},
    });
    Ok(fs::write(root.join("lavapipe.json"), driver.to_string())?)
}

/// Lets a program find what has been unpacked into the cache.
pub fn lend_to(command: &mut Command) -> Result<()> {
    let root = unpacked()?;
    let libraries = libraries_in(&root);
    for (name, folder) in [
        ("PATH", root.join("usr/bin")),
        ("LD_LIBRARY_PATH", libraries.clone()),
        ("LIBGL_DRIVERS_PATH", libraries.join("dri")),
    ] {
        if folder.is_dir() {
            let others = env::var_os(name).map(|it| Vec::from_iter(env::split_paths(&it)));
            command
                .env(name, env::join_paths([vec![folder], others.unwrap_or_default()].concat())?);
        }
    }
    if libraries.join(LAVAPIPE).exists() {
        command.env("VK_ADD_DRIVER_FILES", root.join("lavapipe.json"));
    }
    Ok(())
}

/// The arguments for an X server.
pub fn x_server_arguments() -> Result<String> {
    let layouts = unpacked()?.join("usr/share/X11/xkb");
    let layouts = layouts.is_dir().then(|| format!(" -xkbdir {}", layouts.display()));
    Ok(format!("-screen 0 1600x900x24{}", layouts.unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_is_one_command_in_the_names_of_the_distribution() {
        let needs = [VIRTUAL_DISPLAY[0], SOFTWARE_RENDERERS[10]];
        let commands = [
            "sudo apt-get install -y -qq --no-install-recommends xvfb mesa-vulkan-drivers\n",
            "sudo dnf install -y -q xorg-x11-server-Xvfb mesa-vulkan-drivers\n",
            "sudo pacman -S --needed --noconfirm xorg-server-xvfb vulkan-swrast\n",
        ];
        for (manager, command) in commands.into_iter().enumerate() {
            assert!(advice(&needs, Some(manager)).ends_with(command));
        }
        assert!(advice(&needs, None).contains("xvfb-run, libvulkan_lvp.so"));
    }

    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[test]
    fn programs_and_libraries_are_found_by_their_whole_names() {
        let needs = ["sh", "libc.so.6", "libc.so.", "no-such-program"].map(|it| Need(it, [""; 3]));
        let names = Vec::from_iter(missing(&needs).unwrap().into_iter().map(|need| need.0));
        assert_eq!(names, ["libc.so.", "no-such-program"]);
    }
}
