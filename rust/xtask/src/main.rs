//! Builds, runs, tests and packages Starloom. Each command does its own set-up.

mod demo;
mod examples;
mod export;
mod godot;
mod godot_api;
mod library;
mod package;
mod paths;
mod process;
mod progress;
mod semver;
mod system;
mod test;
mod wine;
mod zig;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use progress::announce;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Builds, runs, tests and packages Starloom")]
enum Task {
    /// Build everything, find or install Godot, and start the demo. With no display, take a few pictures.
    Play {
        #[arg(long, allow_negative_numbers = true)]
        seed: Option<i64>,
        /// Open the demo in the editor.
        #[arg(long)]
        editor: bool,
    },
    /// Run every test: in Rust, inside Godot, rendered, and of the exported game.
    Test(test::Options),
    /// Write dist/starloom-addon.zip.
    Package {
        /// Build the libraries for Linux, Windows and macOS, and check them. It needs Linux.
        #[arg(long)]
        all_platforms: bool,
    },
    /// Write a playable build of the demo for this system into dist/.
    Export,
    /// Run each core crate's example in an outside project, with the crates as git dependencies.
    Examples,
    /// Check that the core crates keep their released Rust API.
    Semver,
    /// Give the binding the Godot classes that its source names.
    Api,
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
        Task::Test(options) => return test::run(&options),
        Task::Package { all_platforms: false } => package::for_this_machine().map(drop),
        Task::Package { all_platforms: true } => package::for_all_platforms().map(drop),
        Task::Examples => examples::run(),
        Task::Api => godot_api::update(),
        Task::Semver => semver::check(),
        Task::Export => library::build_for_other_machines().and_then(|()| demo::export().map(drop)),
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
