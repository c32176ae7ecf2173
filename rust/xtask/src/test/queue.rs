//! Runs tests side by side, so that no core waits.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use anyhow::Result;

use super::tally::Tally;
use crate::godot::log::Verdict;
use crate::progress::{self, announce};

type Work<'a> = Box<dyn FnOnce() -> Result<Vec<Verdict>> + Send + 'a>;

/// Tests that share a process, or that must run one after another.
pub struct Job<'a> {
    pub name: String,
    /// It draws on the CPU, with every core and gigabytes of memory. So only one such runs at a time.
    pub draws: bool,
    pub work: Work<'a>,
}

impl<'a> Job<'a> {
    pub fn new(name: &str, work: impl FnOnce() -> Result<Vec<Verdict>> + Send + 'a) -> Self {
        Self { name: name.into(), draws: false, work: Box::new(work) }
    }
}

/// In their order, as far as there are free lanes.
pub fn run(jobs: Vec<Job>, tally: &Tally) {
    let total = jobs.len();
    let (drawn, others): (Vec<_>, Vec<_>) = jobs.into_iter().partition(|job| job.draws);
    let [drawn, others] = [drawn, others].map(|jobs| Mutex::new(jobs.into_iter()));
    let state = Mutex::new((0, BTreeSet::new()));
    progress::stage(format!("Running {total} groups of tests"), |status| {
        let note = |name: &str, has_ended: bool| {
            let (done, running) = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
            _ = if has_ended { running.remove(name) } else { running.insert(name.to_owned()) };
            *done += usize::from(has_ended);
            let names = Vec::from_iter(running.iter().cloned()).join(", ");
            status.set(format!("{done} are done; now {names}"));
            *done
        };
        let work = |queue: &Mutex<std::vec::IntoIter<Job>>| {
            while let Some(Job { name, work, .. }) = queue.lock().ok().and_then(|mut it| it.next())
            {
                let start = Instant::now();
                note(&name, false);
                let outcome = work();
                let (done, seconds) = (note(&name, true), start.elapsed().as_secs());
                announce(format!("{done} of {total}: {name}, in {seconds} s"));
                match outcome {
                    Ok(verdicts) => tally.record(&name, verdicts),
                    Err(error) => tally.record_error(&name, error),
                }
            }
        };
        // Most tests spend part of their time waiting for their next frame.
        let lanes = std::thread::available_parallelism().map_or(2, usize::from).min(8) + 1;
        std::thread::scope(|scope| {
            (0..lanes).for_each(|_| _ = scope.spawn(|| work(&others)));
            work(&drawn);
            work(&others);
        });
    });
}
