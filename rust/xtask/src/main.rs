//! Builds, runs, tests and packages Starloom. Each command does its own set-up.

mod demo;
mod examples;
mod export;
mod godot;
mod library;
mod package;
mod paths;
mod process;
mod semver;
mod system;
mod test;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Builds, runs, tests and packages Starloom")]
enum Task {
    /// Build everything, find or install Godot, and start the demo. With no display, run the tour.
    Play {
        #[arg(long, allow_negative_numbers = true)]
        seed: Option<i64>,
        /// Open the demo in the editor.
        #[arg(long)]
        editor: bool,
    },
    /// Run every test: in Rust, inside Godot, rendered, and of the exported game.
    Test {
        /// Run only the groups whose name contains this, such as "rust", "jolt" or "player".
        filter: Option<String>,
    },
    /// Write dist/starloom-addon.zip.
    Package {
        /// Fail unless every library that the addon names is there, as for a release.
        #[arg(long)]
        all_platforms: bool,
    },
    /// Write a playable build of the demo for this system into dist/.
    Export,
    /// Run each core crate's example in an outside project, with the crates as git dependencies.
    Examples,
    /// Check that the core crates keep their released Rust API.
    Semver,
    /// Play the demo by script, and write pictures and tour.json.
    Tour {
        #[arg(long, allow_negative_numbers = true)]
        seed: Option<i64>,
        /// Draw nothing, so that frame times are the main thread's own.
        #[arg(long)]
        headless: bool,
        /// [default: dist/tour]
        #[arg(long)]
        out: Option<PathBuf>,
    },
    /// Play the tour while drawing every frame, and report the CPU's and the GPU's times.
    Benchmark {
        #[arg(long, allow_negative_numbers = true)]
        seed: Option<i64>,
    },
    /// Travel, land and dig for a long time, and check that memory and objects stay flat.
    Soak {
        #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u16).range(10..))]
        minutes: u16,
    },
    /// Render the pictures in docs/images again.
    Gallery,
    /// Time a drawn frame with the air, the sea and the clouds on and off.
    Effects,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Play { seed, editor } => demo::play(seed, editor),
        Task::Test { filter } => return test::run(filter.as_deref().unwrap_or_default()),
        Task::Package { all_platforms } => package::package(all_platforms).map(drop),
        Task::Examples => examples::run(),
        Task::Semver => semver::check(),
        Task::Export => demo::export().map(drop),
        Task::Tour { seed, headless, out } => demo::tour(seed, headless, out),
        Task::Benchmark { seed } => demo::benchmark(seed),
        Task::Soak { minutes } => demo::soak(minutes),
        Task::Gallery => demo::gallery(),
        Task::Effects => demo::effects(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Tells the user what is about to happen.
fn announce(step: impl std::fmt::Display) {
    println!("==> {step}");
}
