//! The tests in Rust: on this machine, or under Wine.

use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};

use super::Options;
use super::queue::Job;
use super::tally::Tally;
use crate::godot::log::Verdict;
use crate::library::{self, cross, platform};
use crate::process::{self, Run};
use crate::wine::Wine;

const LIMIT: Duration = Duration::from_secs(3600);
/// The benches have no tests, and xtask itself is not worth an optimised build.
const CORE: &str = "--workspace --exclude starloom-benches --exclude starloom-xtask";
/// The hashes of generated worlds. The group `rust` has them too.
const GOLDEN: &str = "-p starloom-terrain -p starloom-life -p starloom-galaxy -p starloom-evolve";

fn cargo_test(arguments: &str) -> Command {
    let mut command = process::cargo();
    command.arg("test").args(arguments.split(' '));
    command
}

/// It compiles them first, so that the compiler does not slow the other tests down.
pub fn jobs<'a>(options: &'a Options, tally: &Tally) -> Vec<Job<'a>> {
    let mut jobs = Vec::new();
    let mut add = |group: &str, command: &dyn Fn() -> Result<Command>, words: &[&str]| {
        let prepare = || {
            let mut build = command()?;
            build.arg("--no-run");
            if !words.contains(&"--doc") {
                library::compile(&format!("Compiling the tests of {group}"), build)?;
            }
            command()
        };
        match prepare() {
            Ok(mut command) => {
                command
                    .arg("--no-fail-fast")
                    .args(words)
                    .args(["--", "--show-output"])
                    .envs(options.variables());
                jobs.push(Job::new(group, || judge(&process::capture(command, LIMIT, |_| ())?)));
            }
            Err(error) => tally.record_error(group, error),
        }
    };
    // With the binding selected, the core crates get its features, and are built only once.
    if options.wants("rust/core") {
        add("rust/core", &|| Ok(cargo_test(&format!("--release {CORE} --tests"))), &[]);
    }
    // The examples are the doctests, so they are not built by themselves.
    if options.wants("rust/doc") {
        add("rust/doc", &|| Ok(cargo_test(&format!("--release {CORE}"))), &["--doc"]);
    }
    if options.wants("rust/xtask") {
        add("rust/xtask", &|| Ok(cargo_test("--package starloom-xtask")), &[]);
    }
    if options.names("golden") {
        add("golden", &|| Ok(cargo_test(&format!("--release {GOLDEN} --tests"))), &["golden"]);
    }
    if options.names("windows") {
        add("windows", &under_wine, &[]);
    }
    jobs
}

fn under_wine() -> Result<Command> {
    let wine = Wine::find_or_install()?;
    let mut command = cross::cargo("test", &platform::WINDOWS.targets())?;
    command.args(CORE.split(' ')).args(["--exclude", "starloom-settings-macros", "--tests"]);
    command.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNULLVM_RUNNER", "wine");
    wine.lend_to(&mut command);
    Ok(command)
}

/// One verdict a test. One that failed has what it printed as its faults.
fn judge(run: &Run) -> Result<Vec<Verdict>> {
    let verdict = |line: &String| {
        let (name, result) = line.strip_prefix("test ")?.rsplit_once(" ... ")?;
        let mut verdict = Verdict::of(name, Ok(()));
        let title = format!("---- {name} stdout ----");
        let output = run.lines.iter().skip_while(|line| **line != title).skip(1);
        let is_own = |line: &&String| {
            !line.starts_with("---- ") && !["successes:", "failures:"].contains(&line.as_str())
        };
        let output = output.take_while(is_own).filter(|line| !line.is_empty());
        if result == "FAILED" {
            verdict.faults.extend(output.cloned().chain(["it failed".into()]));
        } else {
            verdict.skips.extend(output.filter_map(|it| it.strip_prefix("SKIP ")).map(Into::into));
        }
        ["ok", "FAILED"].contains(&result).then_some(verdict)
    };
    let verdicts = Vec::from_iter(run.lines.iter().filter_map(verdict));
    // A program that crashes gives no verdict on the test that it was in.
    let has_crashed = run.lines.iter().any(|line| line.contains("didn't exit successfully"));
    let is_explained = !has_crashed && verdicts.iter().any(|it| !it.faults.is_empty());
    let last = run.lines[run.lines.len().saturating_sub(60)..].join("\n");
    ensure!(run.failure.is_none() || is_explained, "cargo test failed:\n{last}");
    Ok(verdicts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_keeps_its_message_and_a_crash_is_never_a_pass() {
        let run = |log: &str| {
            let lines = log.split('|').map(Into::into).collect();
            judge(&Run { lines, failure: Some("ended with 101".into()) })
        };
        let verdicts =
            run("test a ... ok|test b ... FAILED|---- b stdout ----|1 is not 2").unwrap();
        assert!(verdicts[0].faults.is_empty() && verdicts[1].faults[0] == "1 is not 2");
        assert!(run("test a ... ok|error: SIGSEGV").is_err());
    }
}
