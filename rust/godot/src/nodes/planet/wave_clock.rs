//! The clock of a planet's waves, on which the peers of a game must agree.

use godot::prelude::*;

use crate::nodes::gravity::NBodyWorld;
use crate::schedule;
use crate::values::ancestor;

/// Later than this, a double no longer tells one frame from the next.
const LATEST_S: f64 = 1e12;

/// It follows the clock of the planet's world, but at the pace of real waves. While that stands, and
/// with no world, it runs on by itself.
#[derive(Default)]
pub struct WaveClock {
    /// Its lead over the schedule's clock.
    lead_s: f64,
    /// What a script has added.
    pub offset_s: f64,
    time_scale: Option<f64>,
    /// As of the last [`Self::update`], which is what other threads get.
    last_s: f64,
}

impl WaveClock {
    pub fn update(&mut self, planet: &Node) {
        let clock_s = schedule::frame().clock_s;
        if let Some((time_s, scale)) = ancestor(planet).as_ref().and_then(NBodyWorld::clock) {
            // While the scale is being changed, this would jump in every frame.
            let is_steady = self.time_scale.replace(scale).is_none_or(|last| last == scale);
            if is_steady && (time_s / scale).abs() < LATEST_S {
                self.lead_s = time_s / scale - clock_s;
            }
        }
        self.last_s = clock_s + self.lead_s;
    }

    pub fn time_s(&self) -> f64 {
        self.last_s + self.offset_s
    }
}
