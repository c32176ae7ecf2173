//! The count of all tests, which any thread may add to.

use std::process::ExitCode;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::godot::log::Verdict;

#[derive(Default)]
struct Counts {
    passed: usize,
    failures: Vec<String>,
    skips: Vec<String>,
}

#[derive(Default)]
pub struct Tally(Mutex<Counts>);

impl Tally {
    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn record(&self, group: &str, verdicts: Vec<Verdict>) {
        let mut counts = self.counts();
        for Verdict { name, faults, skips } in verdicts {
            let mark = match (&faults[..], &skips[..]) {
                ([], []) => "  ok",
                ([], _) => "skip",
                _ => "FAIL",
            };
            println!("{mark} {group}: {name}");
            faults.iter().chain(&skips).take(12).for_each(|line| println!("       {line}"));
            match mark {
                "FAIL" => counts.failures.push(format!("{group}: {name}")),
                "skip" => counts.skips.push(format!("{group}: {name}: {}", skips.join("; "))),
                _ => counts.passed += 1,
            }
        }
    }

    pub fn record_error(&self, group: &str, error: anyhow::Error) {
        self.record(group, vec![Verdict::of("could not be completed", Err(error))]);
    }

    pub fn is_empty(&self) -> bool {
        let counts = self.counts();
        counts.passed + counts.failures.len() + counts.skips.len() == 0
    }

    pub fn finish(&self) -> ExitCode {
        let Counts { passed, failures, skips } = &*self.counts();
        skips.iter().for_each(|name| println!("skipped: {name}"));
        failures.iter().for_each(|name| println!("failed: {name}"));
        let skipped = (!skips.is_empty()).then(|| format!(", {} skipped", skips.len()));
        println!("{passed} passed, {} failed{}", failures.len(), skipped.unwrap_or_default());
        if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}
