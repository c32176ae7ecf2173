//! The main-thread time that all nodes together may spend in one frame. Uploading and freeing
//! get what shifting, culling and placing leave of it.

use std::time::{Duration, Instant};

use godot::classes::ProjectSettings;
use godot::prelude::*;

const SETTING: &str = "starloom/upload_budget_ms";
const DEFAULT_MS: f64 = 2.0;
/// Where frames are slow anyway, a fixed budget would take minutes to fill in a planet.
const SHARE_OF_A_SLOW_FRAME: f64 = 0.08;
const LONGEST_MS: f64 = 250.0;

pub struct Budget {
    end: Instant,
}

impl Budget {
    /// `spent` has gone on other work since the last budget.
    pub fn start(last_frame: Duration, spent: Duration) -> Self {
        let setting = ProjectSettings::singleton().get_setting(SETTING).try_to_relaxed::<f64>();
        let budget_ms = setting
            .unwrap_or(DEFAULT_MS)
            .max(SHARE_OF_A_SLOW_FRAME * 1e3 * last_frame.as_secs_f64());
        Self {
            end: Instant::now()
                + Duration::from_secs_f64(budget_ms.min(LONGEST_MS) / 1e3).saturating_sub(spent),
        }
    }

    /// Calls `step` until it returns false or another would overrun. It is called at least once, so that no
    /// node starves.
    pub fn spend(&self, mut step: impl FnMut() -> bool) {
        let mut start = Instant::now();
        while step() {
            let now = Instant::now();
            if now + (now - start) > self.end {
                break;
            }
            start = now;
        }
    }
}
