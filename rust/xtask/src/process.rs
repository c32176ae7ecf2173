//! Running other programs.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

/// What a program printed on both streams, in order, and how it ended.
pub struct Run {
    pub lines: Vec<String>,
    /// `None` if it exited with success.
    pub failure: Option<String>,
}

pub fn cargo() -> Command {
    like_cargo(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// A program of Rust's, in the workspace.
pub fn like_cargo(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(crate::paths::root());
    // Build scripts watch these, so those that `cargo run` set for us would force rebuilds.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command
}

/// Runs it in the user's terminal.
pub fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let status = command.status().with_context(|| format!("cannot start {name}"))?;
    ensure!(status.success(), "{name} failed ({status})");
    Ok(())
}

/// What it prints. Its errors go to the user's terminal.
pub fn output(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {name}"))?;
    ensure!(output.status.success(), "{name} failed ({})", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

/// Kills the program if it is still running after `limit`.
pub fn capture(
    mut command: Command,
    limit: Duration,
    mut on_line: impl FnMut(&str),
) -> Result<Run> {
    let (reader, writer) = std::io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    let mut child = command
        .spawn()
        .with_context(|| format!("cannot start {}", command.get_program().display()))?;
    // The command holds the pipe's other end, and would keep it from closing.
    drop(command);
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut lines = BufReader::new(reader).split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).trim_end().to_owned()))
    });

    let (start, mut lines) = (Instant::now(), Vec::new());
    let failure = loop {
        const PAUSE: Duration = Duration::from_millis(50);
        if start.elapsed() > limit {
            child.kill()?;
            child.wait()?;
            break Some(format!("timed out after {} s", limit.as_secs()));
        }
        match receiver.recv_timeout(PAUSE) {
            Ok(line) => {
                on_line(&line);
                lines.push(line);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => match child.try_wait()? {
                Some(status) => break (!status.success()).then(|| format!("ended with {status}")),
                None => std::thread::sleep(PAUSE),
            },
        }
    };
    Ok(Run { lines, failure })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell(script: &str, limit_ms: u64) -> Run {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        capture(command, Duration::from_millis(limit_ms), |_| ()).unwrap()
    }

    #[test]
    fn both_streams_and_the_status_are_reported() {
        let run = shell("echo out; echo err >&2; exit 3", 30_000);
        assert_eq!(run.lines, ["out", "err"]);
        assert!(run.failure.unwrap().contains('3'));
    }

    #[test]
    fn a_program_that_hangs_is_killed() {
        assert!(shell("exec sleep 600", 200).failure.unwrap().contains("timed out"));
    }
}
