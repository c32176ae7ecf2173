//! Reads Godot's output. Godot exits with success after most errors, so the log decides.
//!
//! A test suite prints `TEST name`, then any `EXPECT text`, `FAIL reason` and `SKIP reason`, and `DONE` after the
//! last suite. Each `EXPECT` accounts for exactly one error or warning within its test.

use anyhow::{Result, ensure};

use crate::process::Run;

const ALARMS: [&str; 7] =
    ["ERROR", "WARNING", "panicked", "[panic", "leaked", "Leaked", "handle_crash"];
/// Software renderers have no V-Sync, and can starve Jolt's threads. Containers run as root.
/// Debian's release template prints the last two whenever it frees a child of a `Container`, in a
/// project with no script and no extension too. A script's own callable would be named.
const HARMLESS: [&str; 5] = [
    "Could not set V-Sync mode",
    "Waiting for jobs to become available",
    "as `root`",
    "Signal: 'size_flags_changed', callable: ''.",
    "Signal: 'visibility_changed', callable: ''.",
];

fn is_alarm(line: &str) -> bool {
    ALARMS.iter().any(|word| line.contains(word))
        && !HARMLESS.iter().any(|text| line.contains(text))
}

pub fn require_clean(run: &Run) -> Result<()> {
    let start = run.lines.iter().position(|line| is_alarm(line));
    let excerpt = || {
        run.lines[start.unwrap_or(run.lines.len().saturating_sub(20))..]
            .iter()
            .take(40)
            .cloned()
            .collect::<Vec<_>>()
            .join("\n")
    };
    ensure!(
        start.is_none() && run.failure.is_none(),
        "Godot {}:\n{}",
        run.failure.as_deref().unwrap_or("reported a problem"),
        excerpt()
    );
    Ok(())
}

pub struct Verdict {
    pub name: String,
    /// Empty if it passed.
    pub faults: Vec<String>,
    /// What this machine could not check.
    pub skips: Vec<String>,
}

impl Verdict {
    pub fn of(name: &str, result: Result<()>) -> Self {
        let faults = result.err().iter().map(|error| format!("{error:#}")).collect();
        Self { name: name.into(), faults, skips: Vec::new() }
    }

    pub fn skipped(name: &str, reason: String) -> Self {
        Self { name: name.into(), faults: Vec::new(), skips: vec![reason] }
    }
}

/// One verdict a test, and one more if the suite's start or end went wrong.
pub fn judge(run: &Run) -> Vec<Verdict> {
    let mut outside = Verdict::of("start and exit", Ok(()));
    outside.faults.extend(run.failure.clone());
    let mut verdicts = Vec::new();
    for section in run.lines.chunk_by(|_, next| !next.starts_with("TEST ") && next != "DONE") {
        let mut expected: Vec<&str> =
            section.iter().filter_map(|line| line.strip_prefix("EXPECT ")).collect();
        let mut faults = Vec::new();
        for (index, line) in
            section.iter().enumerate().filter(|(_, line)| !line.starts_with("EXPECT "))
        {
            if let Some(reason) = line.strip_prefix("FAIL ") {
                faults.push(reason.to_owned());
            } else if is_alarm(line) {
                match expected.iter().position(|text| line.contains(text)) {
                    Some(found) => _ = expected.remove(found),
                    None => faults.push(format!(
                        "{line} {}",
                        section.get(index + 1).map_or("", |place| place.trim())
                    )),
                }
            }
        }
        faults.extend(expected.iter().map(|text| format!("no error said: {text}")));
        let skips =
            section.iter().filter_map(|it| it.strip_prefix("SKIP ")).map(Into::into).collect();
        match section[0].strip_prefix("TEST ") {
            Some(name) => verdicts.push(Verdict { name: name.into(), faults, skips }),
            None => outside.faults.extend(faults),
        }
    }
    if verdicts.is_empty() || !run.lines.iter().any(|line| line == "DONE") {
        let cut_short = verdicts.last_mut().unwrap_or(&mut outside);
        cut_short.faults.push("the suite did not run to its end".into());
    }
    verdicts.extend(Some(outside).filter(|outside| !outside.faults.is_empty()));
    verdicts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failures(log: &str) -> Vec<String> {
        let run = Run { lines: log.split('|').map(Into::into).collect(), failure: None };
        judge(&run)
            .into_iter()
            .filter(|verdict| !verdict.faults.is_empty())
            .map(|verdict| verdict.name)
            .collect()
    }

    #[test]
    fn an_error_passes_only_once_and_only_where_it_is_expected() {
        assert!(failures("banner|TEST a|EXPECT radius|ERROR: radius is 0|TEST b|DONE").is_empty());
        assert_eq!(failures("TEST a|EXPECT radius|ERROR: radius|ERROR: radius|DONE"), ["a"]);
        assert_eq!(failures("TEST a|EXPECT radius|TEST b|ERROR: radius|DONE"), ["a", "b"]);
    }

    #[test]
    fn script_errors_panics_leaks_and_early_ends_all_fail() {
        for line in ["SCRIPT ERROR: x", "thread 'a' panicked at", "FAIL 1 is not 2"] {
            assert_eq!(failures(&format!("TEST a|{line}|DONE")), ["a"]);
        }
        assert_eq!(
            failures("TEST a|DONE|WARNING: ObjectDB instances leaked at exit"),
            ["start and exit"]
        );
        assert_eq!(failures("TEST a|TEST b"), ["b"]);
        assert_eq!(failures("banner|DONE"), ["start and exit"]);
    }
}
