//! The main-thread time that all nodes together may spend in one frame. Uploading and freeing
//! get what shifting, culling and placing leave of it, and at least half.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::project_settings::UPLOAD_BUDGET_MS;

/// Where frames are slow anyway, a fixed budget would take minutes to fill in a planet.
const SHARE_OF_A_SLOW_FRAME: f64 = 0.08;
const LEAST_SHARE: f64 = 0.5;
const LONGEST_MS: f64 = 250.0;

pub struct Budget {
    end: Instant,
    least: Duration,
    used: Cell<Duration>,
}

impl Default for Budget {
    /// One that is already spent.
    fn default() -> Self {
        Self { end: Instant::now(), least: Duration::ZERO, used: Cell::default() }
    }
}

impl Budget {
    /// `spent` has gone on other work since the last budget.
    pub fn start(last_frame: Duration, spent: Duration) -> Self {
        let budget_ms =
            UPLOAD_BUDGET_MS.clamped().max(SHARE_OF_A_SLOW_FRAME * 1e3 * last_frame.as_secs_f64());
        let whole = Duration::from_secs_f64(budget_ms.min(LONGEST_MS) / 1e3);
        let end = Instant::now() + whole.saturating_sub(spent);
        Self { end, least: whole.mul_f64(LEAST_SHARE), used: Cell::default() }
    }

    /// Calls `step` until it returns false or another would overrun. It is called at least once, so that no
    /// node starves.
    pub fn spend(&self, mut step: impl FnMut() -> bool) {
        self.spend_on(|| {
            let mut start = Instant::now();
            let end = self.end.max(start + self.least.saturating_sub(self.used()));
            while step() {
                let now = Instant::now();
                if now + (now - start) > end {
                    break;
                }
                start = now;
            }
        });
    }

    /// For work that cannot be divided.
    pub fn spend_on(&self, work: impl FnOnce()) {
        let start = Instant::now();
        work();
        self.used.set(self.used.get() + start.elapsed());
    }

    pub fn used(&self) -> Duration {
        self.used.get()
    }
}
