//! How near a place is to a river or a lake, and how the ground lies there.

use glam::DVec3;
use starloom_space::{Seed, smoothstep};

use super::{Reach, Waters};
use crate::{Spot, Spots};

/// A valley reaches this share of a cell from its water, and no further than the second.
const VALLEY_CELLS: f64 = 0.42;
const WIDEST_VALLEY_M: f64 = 7000.0;
const HIGHEST_BANK_M: f64 = 2.0;

/// The water that a place is in or near.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shore {
    /// Of the water's surface, above the radius.
    pub level_m: f64,
    /// To the water's edge; negative in the water.
    pub distance_m: f64,
    /// How far the bank is above the water, or the bed below it.
    pub floor_m: f64,
    /// From the middle of the nearest river, positive on its left; and its half width, 0 with none.
    pub across_m: f64,
    pub half_width_m: f64,
    /// To the nearest lake's edge; negative in the lake, and infinite with none.
    pub lake_m: f64,
}

/// The reaches that may matter between three cells.
struct Nearby {
    reaches: [u32; 18],
    count: usize,
    /// One of the cells that is in a lake.
    lake: Option<usize>,
}

impl Reach {
    /// The share of the way that is nearest to `up`, and the offset from there.
    #[inline(always)]
    fn nearest(&self, up: DVec3) -> (f64, DVec3) {
        let t = (up - self.from).dot(self.per_way).clamp(0.0, 1.0);
        // A chord sags under the sphere, so only the part along the ground counts.
        (t, (up - self.from - self.way * t).reject_from_normalized(up))
    }

    /// No bay reaches farther from its middle.
    fn widest_m(&self) -> f64 {
        1.5 * self.half_widths_m[0].max(self.half_widths_m[1])
    }
}

impl Waters {
    /// How far from its edge water shapes the ground.
    pub fn valley_m(&self) -> f64 {
        Self::valley_for(self.cell_m)
    }

    /// [`Self::valley_m`] for cells that are `cell_m` apart, before any maps are made.
    pub fn valley_for(cell_m: f64) -> f64 {
        (VALLEY_CELLS * cell_m).min(WIDEST_VALLEY_M)
    }

    /// How much wider than its mean a reach is, `t` of the way along it and `across` half widths from
    /// its middle. Each bank has bays of its own.
    fn bays(&self, reach: u32, t: f64, across: f64) -> f64 {
        if across.abs() >= 3.0 {
            return 1.0;
        }
        let half_width_m = self.reaches[reach as usize].half_widths_m[1];
        let seed = Seed::new(reach.into()).child(u64::from(across > 0.0));
        let wander = |wavelength: f64| {
            let along = t * self.cell_m / (wavelength * half_width_m);
            let [from, to] = [0, 1].map(|next| seed.child(along as u64 + next).signed());
            from + (to - from) * smoothstep(0.0, 1.0, along.fract())
        };
        let on_bank = smoothstep(0.0, 1.0, across.abs()) * smoothstep(3.0, 1.0, across.abs());
        let between_ends = (t.min(1.0 - t) * self.cell_m / (3.0 * half_width_m)).min(1.0);
        1.0 + (0.34 * wander(4.3) + 0.13 * wander(1.1)) * on_bank * between_ends
    }

    #[inline(always)]
    fn nearby(&self, cells: [usize; 3]) -> Nearby {
        let lake = cells.into_iter().find(|&cell| self.lakes[cell] > 0.0);
        let mut nearby = Nearby { reaches: [0; 18], count: 0, lake };
        for cell in cells {
            for &index in &self.touching[self.starts[cell] as usize..self.starts[cell + 1] as usize]
            {
                // One that touches two of the cells counts once.
                let spring = self.reaches[index as usize].spring;
                nearby.reaches[nearby.count] = index;
                nearby.count += usize::from(spring == cell || !cells.contains(&spring));
            }
        }
        nearby
    }

    /// `None` if no reach and no lake touches the spot's cells. Within a valley, it has no steps.
    /// Rivers that are farther than `within_m` may be left out.
    pub fn shore(&self, spot: &Spot, up: DVec3, within_m: f64) -> Option<Shore> {
        self.shore_among(&self.nearby(spot.cells), spot, up, within_m)
    }

    /// Calls `visit` with the index of each of `spots` that has a [`Self::shore`], and with that.
    #[inline(always)]
    pub fn shores(&self, spots: &Spots, within_m: f64, mut visit: impl FnMut(usize, Shore)) {
        for run in &spots.runs {
            let mut nearby = self.nearby(run.cells);
            if nearby.count > 0 && run.range.len() > 2 && within_m.is_finite() {
                let (first, spread) = (spots.up(run.range.start), spots.spread(run));
                let (all, count) = (nearby.reaches, std::mem::take(&mut nearby.count));
                for &index in &all[..count] {
                    let reach = &self.reaches[index as usize];
                    // An offset changes with the place, and with the plane that it is laid into.
                    let slack = spread * (1.0 + 2.0 * (first.distance(reach.from) + spread));
                    let least_m = (reach.nearest(first).1.length() - slack) * self.radius_m;
                    nearby.reaches[nearby.count] = index;
                    nearby.count += usize::from(least_m <= 1.001 * (within_m + reach.widest_m()));
                }
            }
            if nearby.count == 0 && nearby.lake.is_none() {
                continue;
            }
            for at in run.range.clone() {
                let shore = self.shore_among(&nearby, &spots.spot(run, at), spots.up(at), within_m);
                shore.into_iter().for_each(|shore| visit(at, shore));
            }
        }
    }

    #[inline(always)]
    fn shore_among(&self, nearby: &Nearby, spot: &Spot, up: DVec3, within_m: f64) -> Option<Shore> {
        let valley_m = self.valley_m();
        let mut shore = Shore {
            level_m: 0.0,
            distance_m: f64::INFINITY,
            floor_m: f64::INFINITY,
            across_m: f64::INFINITY,
            half_width_m: 0.0,
            lake_m: f64::INFINITY,
        };
        let (mut levels, mut weights) = (0.0, 1e-300);
        let mut add = |distance_m: f64, from_middle_m: f64, level_m: f64, depth_m: f64| {
            shore.distance_m = shore.distance_m.min(distance_m);
            let out = distance_m / valley_m;
            if out < 1.0 {
                let square = from_middle_m * from_middle_m / (valley_m * valley_m);
                let weight = (1.0 - out.max(0.0)) / (square * square + 1e-24);
                (levels, weights) = (levels + weight * level_m, weights + weight);
                let rise_m =
                    if distance_m < 0.0 { depth_m } else { (0.6 * depth_m).min(HIGHEST_BANK_M) };
                let floor_m = rise_m * distance_m / (distance_m.abs() + 3.0 * rise_m + 1e-9);
                let fading_m = HIGHEST_BANK_M.min(0.02 * self.cell_m) * out.max(0.0);
                shore.floor_m = shore.floor_m.min(floor_m + fading_m);
            }
        };
        let mut lake_m = f64::INFINITY;
        if let Some(cell) = nearby.lake {
            let lake = spot.blend(&self.lakes);
            let has_reaches = |&cell: &usize| self.starts[cell] < self.starts[cell + 1];
            (lake > 0.0 || spot.cells.iter().any(has_reaches)).then_some(())?;
            lake_m = (0.42 - lake) * self.cell_m;
            let from_middle_m = (lake_m + 0.02 * valley_m).max(0.0);
            add(lake_m, from_middle_m, self.levels_m[cell].into(), (0.07 * self.cell_m).min(30.0));
        }
        let mut nearest = (f64::INFINITY, f64::INFINITY, 0.0);
        for &index in &nearby.reaches[..nearby.count] {
            let reach @ Reach { way, levels_m, half_widths_m, falls, .. } =
                &self.reaches[index as usize];
            let ((t, offset), farthest_m) = (reach.nearest(up), within_m + reach.widest_m());
            if offset.length_squared() * self.radius_m * self.radius_m > farthest_m * farthest_m {
                continue;
            }
            let from_middle_m = offset.length() * self.radius_m;
            let half_width_m =
                half_widths_m[0] + (half_widths_m[1] - half_widths_m[0]) * smoothstep(0.0, 0.4, t);
            let fallen = ((t - falls[0]) / (falls[1] - falls[0])).clamp(0.0, 1.0);
            let across_m = from_middle_m.copysign(way.cross(offset).dot(up));
            let half_width_m =
                half_width_m * self.bays(index, t, across_m / half_width_m.max(1e-9));
            let distance_m = from_middle_m - half_width_m;
            let depth_m = (0.4 * half_width_m).min(0.55 * half_width_m.sqrt());
            add(
                distance_m,
                from_middle_m,
                levels_m[0] + (levels_m[1] - levels_m[0]) * fallen,
                depth_m,
            );
            if distance_m < nearest.0 {
                nearest = (distance_m, across_m, half_width_m);
            }
        }
        if shore.distance_m == f64::INFINITY {
            return None;
        }
        let (level_m, (_, across_m, half_width_m)) = (levels / weights, nearest);
        Some(Shore { level_m, across_m, half_width_m, lake_m, ..shore })
    }
}
