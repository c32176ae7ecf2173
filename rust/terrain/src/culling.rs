//! Which chunks some eyes can see over the horizon, and how far away those are.

use glam::DVec3;
use starloom_space::depth::Extent;
use starloom_space::horizon::Horizon;

use crate::chunk::Bounds;

/// An eye may move by this share of its height over the lowest ground before culling is done again.
const SLACK: f64 = 0.04;

/// One pass over a planet's chunks. It stays good while the eyes move a little.
pub struct Culling {
    eyes: Vec<DVec3>,
    /// All is rock within this of the centre.
    ball_m: f64,
    horizons: Vec<Horizon>,
    /// The squares of the least and the most distance from the first eye, so far.
    squares: [f64; 2],
}

fn slack_m(eye: DVec3, ball_m: f64) -> f64 {
    SLACK * (eye.length() - ball_m).max(0.0)
}

impl Culling {
    /// `eyes` are in the planet's frame. With none, nothing is hidden.
    pub fn new<'a>(eyes: Vec<DVec3>, chunks: impl Iterator<Item = &'a Bounds>) -> Self {
        let ball_m = chunks.map(|bounds| bounds.lowest_radius_m).fold(f64::MAX, f64::min);
        let horizon = |&eye: &DVec3| Horizon::new(eye, slack_m(eye, ball_m), ball_m);
        Self {
            horizons: eyes.iter().map(horizon).collect(),
            eyes,
            ball_m,
            squares: [f64::INFINITY, 0.0],
        }
    }

    /// Whether its answers are still right for these eyes.
    pub fn holds_for(&self, eyes: &[DVec3]) -> bool {
        let stayed =
            |(&then, &now): (&DVec3, &DVec3)| then.distance(now) <= slack_m(then, self.ball_m);
        self.eyes.len() == eyes.len() && self.eyes.iter().zip(eyes).all(stayed)
    }

    /// Whether any eye may see the chunk. If so, it counts for [`Self::extent`].
    pub fn shows(&mut self, &Bounds { min, max, ref patch, .. }: &Bounds) -> bool {
        if !self.horizons.is_empty() && self.horizons.iter().all(|it| it.hides(patch)) {
            return false;
        }
        let eye = self.eyes.first().copied().unwrap_or_default();
        let above_m = (eye.length() - patch.highest_radius_m).max(0.0);
        let nearest = eye.distance_squared(eye.clamp(min, max)).max(above_m * above_m);
        let farthest = (eye - min).abs().max((eye - max).abs()).length_squared();
        self.squares = [self.squares[0].min(nearest), self.squares[1].max(farthest)];
        true
    }

    /// How far what is shown lies from the first eye. `None` if nothing is.
    pub fn extent(&self) -> Option<Extent> {
        let eye = self.eyes.first().copied().unwrap_or_default();
        let ([nearest_m, farthest_m], slack_m) =
            (self.squares.map(f64::sqrt), slack_m(eye, self.ball_m));
        nearest_m.is_finite().then(|| Extent {
            nearest_m: (nearest_m - slack_m).max(0.0),
            farthest_m: farthest_m + slack_m,
            power: eye.length_squared() - self.ball_m * self.ball_m,
        })
    }
}
