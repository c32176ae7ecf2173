//! Every test, with one count at the end.

mod plays;
mod projects;
mod shipped;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::godot::log::{self, Verdict};
use crate::godot::{Display, Godot};
use crate::{announce, demo, process};
use projects::{Project, Projects};

/// The hashes of generated worlds. The group `rust` has them too.
const GOLDEN: &str = "--release --no-fail-fast --tests -p starloom-terrain -p starloom-life -p starloom-galaxy -p starloom-evolve golden";

#[derive(Default)]
struct Tally {
    passed: usize,
    failures: Vec<String>,
}

impl Tally {
    fn record(&mut self, group: &str, Verdict { name, faults }: Verdict) {
        println!("{} {group}: {name}", if faults.is_empty() { "  ok" } else { "FAIL" });
        faults.iter().take(8).for_each(|fault| println!("       {fault}"));
        if faults.is_empty() {
            self.passed += 1;
        } else {
            self.failures.push(format!("{group}: {name}"));
        }
    }

    fn record_error(&mut self, group: &str, error: anyhow::Error) {
        self.record(group, Verdict::of("could not be completed", Err(error)));
    }
}

pub fn run(filter: &str) -> ExitCode {
    let mut tally = Tally::default();
    if "rust".contains(filter) {
        // With the binding selected, the core crates get its features, and are built only once. The
        // benches have no tests, and xtask itself is not worth an optimised build.
        let core = "--release --no-fail-fast --workspace --exclude starloom-benches --exclude starloom-xtask";
        // Examples are doctests too, so they are not built by themselves.
        let (tests, examples) = (format!("{core} --tests"), format!("{core} --doc"));
        for arguments in [&tests, &examples, "--package starloom-xtask"] {
            rust_tests(arguments, &mut tally)
                .unwrap_or_else(|error| tally.record_error("rust", error));
        }
    }
    if filter == "golden" {
        rust_tests(GOLDEN, &mut tally).unwrap_or_else(|error| tally.record_error("golden", error));
    }
    // The tour mostly waits for its next frame, so it plays beside the other suites.
    let is_wanted = ["export", "playthrough"].map(|group| group.contains(filter));
    let exported = is_wanted.contains(&true).then(demo::export);
    let playing = exported.map(|game| std::thread::spawn(move || plays::run(&game?, is_wanted)));
    godot_tests(filter, &mut tally).unwrap_or_else(|error| tally.record_error("godot", error));
    if let Some(playing) = playing {
        match playing.join().unwrap_or_else(|_| Err(anyhow::anyhow!("its thread panicked"))) {
            Ok(verdicts) => verdicts.into_iter().for_each(|(group, it)| tally.record(group, it)),
            Err(error) => tally.record_error("export", error),
        }
    }
    if tally.passed == 0 && tally.failures.is_empty() {
        tally.record_error("filter", anyhow::anyhow!("no group's name contains {filter:?}"));
    }
    tally.failures.iter().for_each(|name| println!("failed: {name}"));
    println!("{} passed, {} failed", tally.passed, tally.failures.len());
    if tally.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn rust_tests(arguments: &str, tally: &mut Tally) -> Result<()> {
    announce(format!("cargo test {arguments}"));
    let mut command = process::cargo();
    command.arg("test").args(arguments.split(' '));
    let run = process::capture(command, Duration::from_secs(3600), |line| println!("{line}"))?;
    let ending_in = |result: &'static str| {
        run.lines.iter().filter_map(move |line| line.strip_prefix("test ")?.strip_suffix(result))
    };
    tally.passed += ending_in(" ... ok").count();
    tally.failures.extend(ending_in(" ... FAILED").map(|name| format!("rust: {name}")));
    ensure!(
        run.failure.is_none() || ending_in(" ... FAILED").next().is_some(),
        "cargo test {}",
        run.failure.unwrap_or_default()
    );
    Ok(())
}

fn godot_tests(filter: &str, tally: &mut Tally) -> Result<()> {
    const LIMIT: Duration = Duration::from_secs(420);
    let groups: Vec<_> =
        projects::groups()?.into_iter().filter(|group| group.name.contains(filter)).collect();
    let ships = "shipped".contains(filter);
    if groups.is_empty() && !ships {
        return Ok(());
    }
    let godot = Godot::find_or_install()?;
    let mut projects = Projects::new()?;
    let (mut headless, mut drawn) = (Vec::new(), Vec::new());
    for group in groups {
        let mut command = godot.command(group.display, LIMIT)?;
        command.arg("--path").arg(projects.prepare(&godot, group.project)?).args(&group.arguments);
        let queue = if matches!(group.display, Display::None) { &mut headless } else { &mut drawn };
        queue.push((group.name, command));
    }
    let to_ship = ships.then(|| projects.prepare(&godot, Project::Shipped)).transpose()?;
    let tally = Mutex::new(tally);
    let ship = |project: PathBuf| {
        let verdicts = shipped::run(&project);
        let mut tally = tally.lock().unwrap_or_else(PoisonError::into_inner);
        match verdicts {
            Ok(verdicts) => verdicts.into_iter().for_each(|it| tally.record("shipped", it)),
            Err(error) => tally.record_error("shipped", error),
        }
    };
    // Headless suites mostly wait for their next tick, so several run at once. Drawing takes every core.
    for (queue, lanes, to_ship) in [(headless, 3, to_ship), (drawn, 1, None)] {
        let queue = Mutex::new(queue.into_iter());
        let next = || queue.lock().ok()?.next();
        let work = || {
            while let Some((name, command)) = next() {
                let start = Instant::now();
                let run = process::capture(command, LIMIT, |_| ());
                let mut tally = tally.lock().unwrap_or_else(PoisonError::into_inner);
                announce(format!("{name}, in {} s", start.elapsed().as_secs()));
                match run {
                    Ok(run) => log::judge(&run)
                        .into_iter()
                        .for_each(|verdict| tally.record(&name, verdict)),
                    Err(error) => tally.record_error(&name, error),
                }
            }
        };
        std::thread::scope(|scope| {
            (0..lanes).for_each(|_| _ = scope.spawn(work));
            to_ship.into_iter().for_each(ship);
        });
    }
    Ok(())
}
