//! Draws the stars that can be seen: one `MultiMesh` for each tier, made again on a worker whenever
//! the viewer is about to outrun it.

use std::sync::Arc;

use glam::DVec3;
use godot::prelude::*;
use starloom_galaxy::Frame;
use starloom_galaxy::Galaxy;
use starloom_galaxy::points::Order;
use starloom_galaxy::sight::Sight;
use starloom_galaxy::star::TIERS;
use starloom_jobs::{Priority, Task};

use crate::render::{Exposure, Sprites};
use crate::schedule::{Budget, workers};
use crate::values::convert::{narrow, pack_fours};

/// A tier is made again while this share of the distance that it allows for is left.
const MARGIN: f64 = 0.3;

struct Tier {
    sprites: Sprites,
    /// Where the points that it holds are counted from.
    centre_ly: DVec3,
    /// `None` while those are not this galaxy's.
    shown: Option<Order>,
    job: Option<(Order, Task<Vec<f32>>)>,
}

pub struct StarField {
    tiers: Vec<Tier>,
}

impl StarField {
    pub fn new(owner: &Gd<Node3D>) -> Self {
        let tier = |index: usize| Tier {
            sprites: Sprites::quads(owner, &format!("Stars{index}"), "galaxy/stars"),
            centre_ly: DVec3::ZERO,
            shown: None,
            job: None,
        };
        Self { tiers: (0..TIERS).map(tier).collect() }
    }

    pub fn free(self) {
        self.tiers.into_iter().for_each(|tier| tier.sprites.free());
    }

    /// The old stars stay until the new ones are made.
    pub fn forget(&mut self) {
        self.tiers.iter_mut().for_each(|tier| (tier.shown, tier.job) = (None, None));
    }

    pub fn update(&mut self, galaxy: &Arc<Galaxy>, sight: Sight, budget: &Budget) {
        budget.spend(|| self.tiers.iter_mut().any(Tier::take_result));
        let Some(spawner) = workers::spawner() else { return };
        // The brightest first: they are most of a sky, and stay good the longest.
        for (index, tier) in self.tiers.iter_mut().enumerate().rev() {
            if tier.job.is_none() && !tier.shown.is_some_and(|order| order.serves(&sight, MARGIN)) {
                let (order, galaxy) = (Order { tier: index as u8, sight }, Arc::clone(galaxy));
                let task = spawner.spawn(Priority::Visible, move || order.points(&galaxy));
                tier.job = Some((order, task));
            }
        }
    }

    pub fn is_settled(&self, sight: &Sight) -> bool {
        let is_done = |tier: &Tier| {
            tier.job.is_none() && tier.shown.is_some_and(|order| order.serves(sight, 0.0))
        };
        self.tiers.iter().all(is_done)
    }

    pub fn count(&self) -> usize {
        self.tiers.iter().map(|tier| tier.sprites.count()).sum()
    }

    /// `neighbors` is how far they reach, and their least brightness. `hidden` stars are drawn by
    /// their systems.
    pub fn present(
        &mut self,
        frame: &Frame,
        exposure: Exposure,
        neighbors: Vector2,
        hidden: &[DVec3],
    ) {
        for Tier { sprites, centre_ly, .. } in &mut self.tiers {
            if !sprites.show(exposure.brightness > 0.0) {
                continue;
            }
            sprites.set_exposure(exposure);
            sprites.set_axes(frame.pose.matrix3);
            sprites.set("scene_origin", narrow(frame.offset_from(*centre_ly, DVec3::ZERO)));
            sprites.set("light_year", frame.light_year);
            sprites.set("neighbors", neighbors);
            let place = |index: usize| {
                hidden
                    .get(index)
                    .map_or(glam::DVec4::ZERO, |place| (place - *centre_ly).extend(1.0))
            };
            sprites.set("hidden", pack_fours([0, 1].map(place)));
        }
    }
}

impl Tier {
    fn take_result(&mut self) -> bool {
        let Some(result) = self.job.as_mut().and_then(|(_, task)| task.try_take()) else {
            return false;
        };
        self.shown = self.job.take().map(|(order, _)| order);
        self.centre_ly = self.shown.map_or(self.centre_ly, |order| order.sight.eye);
        let points = result.inspect_err(|failure| godot_error!("Starloom: {failure}"));
        self.sprites.fill(&points.unwrap_or_default());
        true
    }
}
