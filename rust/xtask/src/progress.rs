//! Telling the user what is going on, and that it still is.

use std::fmt::Display;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The longest time without a word.
const PATIENCE: Duration = Duration::from_secs(15);

static START: LazyLock<Instant> = LazyLock::new(Instant::now);

fn clock(time: Duration) -> String {
    format!("{}:{:02}", time.as_secs() / 60, time.as_secs() % 60)
}

/// Says what is about to happen, with the time since the first such line.
pub fn announce(step: impl Display) {
    println!("==> [{}] {step}", clock(START.elapsed()));
}

/// How far a stage has come, in its own words.
#[derive(Default)]
pub struct Status(Mutex<String>);

impl Status {
    pub fn set(&self, text: impl Display) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = format!(": {text}");
    }
}

/// Announces a long piece of work, and repeats its status until it ends.
pub fn stage<T>(name: impl Display, work: impl FnOnce(&Status) -> T) -> T {
    let (name, status) = (name.to_string(), Status::default());
    announce(&name);
    let (working, has_ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let status = &status;
        scope.spawn(move || {
            while has_ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                let status = status.0.lock().unwrap_or_else(PoisonError::into_inner);
                println!("    [{}] {name}{status}", clock(START.elapsed()));
            }
        });
        let _working = working;
        work(status)
    })
}
