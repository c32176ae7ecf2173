//! Rivers and lakes.
//!
//! A river runs along the grid's edges, and its level only ever falls. The ground is shaped to fit
//! the water, and not the other way round, so no noise can dam it.

mod shore;

use glam::DVec3;

use crate::drainage::Drainage;
use crate::{Grid, Weather};
pub use shore::Shore;

const YEAR_S: f64 = 3.156e7;
/// A river is at most this share of a cell wide, to each side.
const WIDEST_RIVER_CELLS: f64 = 0.11;
/// A hollow holds a lake if it is this deep, as on Earth. A river cuts through a shallower one.
const LAKE_DEPTH_M: f32 = 100.0;
/// No lake covers more than this many steradians: twice the Caspian Sea.
const LARGEST_LAKE: f32 = 0.018;
/// The least fall from one cell to the next, as on Earth.
const LEAST_FALL_M: f32 = 0.5;

/// The stretch of river from one cell to the next.
#[derive(Clone, Copy, Debug)]
struct Reach {
    /// The cell that it leaves.
    spring: usize,
    from: DVec3,
    /// To the next cell; and that over its length squared.
    way: DVec3,
    per_way: DVec3,
    levels_m: [f64; 2],
    half_widths_m: [f64; 2],
    /// The water is level before and after these shares of the way.
    falls: [f64; 2],
}

/// Where a planet's water flows and stands. Each list has an entry for each cell.
#[derive(Debug)]
pub struct Waters {
    /// The cell that each drains to. The sea has itself, as has the lowest cell of a dry planet.
    pub down: Vec<u32>,
    /// Above the radius.
    pub levels_m: Vec<f32>,
    /// Of the river that leaves each cell; 0 with none.
    pub half_widths_m: Vec<f32>,
    /// From 0.5 to 1 in a lake, and otherwise 0.
    pub lakes: Vec<f32>,
    reaches: Vec<Reach>,
    /// For each cell, where its reaches start in `touching`.
    starts: Vec<u32>,
    touching: Vec<u32>,
    radius_m: f64,
    cell_m: f64,
}

impl Waters {
    /// `heights_m` are as on Earth, and `shrink` times that on this planet. `plenty` is 1 for the
    /// usual number of rivers.
    pub fn new(
        grid: &Grid,
        heights_m: &[f32],
        weather: &Weather,
        has_sea: bool,
        plenty: f64,
        [radius_m, shrink]: [f64; 2],
    ) -> Self {
        let sea_m = if has_sea { 0.0 } else { f32::MIN };
        let drainage = Drainage::new(grid, heights_m, sea_m);
        let cell_m = grid.spacing() * radius_m;
        let runoff = |cell: usize| {
            let celsius =
                weather.celsius[cell] - crate::LAPSE_PER_M as f32 * heights_m[cell].max(0.0);
            let (rain_mm, thirst_mm) = (weather.rain_mm[cell], (300.0 + 30.0 * celsius).max(100.0));
            let is_liquid = weather.celsius[cell] > -9.0 && celsius < 100.0;
            f32::from(is_liquid) * grid.areas()[cell] * rain_mm * rain_mm
                / (rain_mm + 2.0 * thirst_mm)
        };
        // In steradians times millimetres a year.
        let flows = drainage.gather((0..grid.cells()).map(runoff).collect());
        // On a small planet, a river in every third cell would leave no land between them.
        let cells = (3.0 * libm::pow(6e4 / cell_m, 0.24)).clamp(3.0, 18.0);
        let least = cells * grid.spacing() * grid.spacing() * 0.866 * 400.0 / plenty;
        let is_fed = |cell: usize| f64::from(flows[cell]) > least;

        let lakes = find_lakes(grid, &drainage, heights_m, sea_m, is_fed);
        let mut levels_m = find_levels(&drainage, heights_m, &lakes, sea_m);
        levels_m.iter_mut().for_each(|level_m| *level_m *= shrink as f32);
        let half_width_m = |cell: usize| {
            let flow = f64::from(flows[cell]);
            // Width goes as the root of the discharge (Leopold and Maddock, 1953).
            let natural_m = 2.0 * (flow * radius_m * radius_m * 1e-3 / YEAR_S).sqrt();
            let visible_m = (0.05 * cell_m).min(1.7) * libm::pow(flow / least, 0.3);
            natural_m.max(visible_m).min(WIDEST_RIVER_CELLS * cell_m) as f32
        };
        let mut half_widths_m = vec![0.0; grid.cells()];
        for (cell, _) in drainage.steps().filter(|&(cell, _)| is_fed(cell)) {
            half_widths_m[cell] = half_width_m(cell);
        }
        let (reaches, starts, touching) = Default::default();
        let down = drainage.down;
        let mut waters = Self {
            down,
            levels_m,
            half_widths_m,
            lakes,
            reaches,
            starts,
            touching,
            radius_m,
            cell_m,
        };
        waters.lay_reaches(grid, heights_m);
        waters
    }

    fn lay_reaches(&mut self, grid: &Grid, heights_m: &[f32]) {
        let rivers = (0..grid.cells()).filter(|&cell| self.half_widths_m[cell] > 0.0);
        let steps: Vec<[usize; 2]> = rivers.map(|cell| [cell, self.down[cell] as usize]).collect();
        let mut inflows_m = vec![0.0f32; grid.cells()];
        for &[cell, down] in &steps {
            inflows_m[down] = inflows_m[down].max(self.half_widths_m[cell]);
        }
        for &[cell, down] in &steps {
            let [from, to] = [cell, down].map(|cell| grid.points()[cell]);
            // Water lies level where rivers meet, so that none runs into the side of another.
            let pool = |cell: usize| {
                let joint = 2.5 * f64::from(self.half_widths_m[cell]) / self.cell_m;
                let lake = f64::from(self.lakes[cell]);
                if lake > 0.0 { 1.0 - 0.4 / lake } else { joint.min(0.25) }
            };
            let is_mouth = self.down[down] as usize == down && self.lakes[down] == 0.0;
            let coast = f64::from(heights_m[cell] / (heights_m[cell] - heights_m[down]).max(1e-3));
            let end = if is_mouth { coast.clamp(0.3, 1.0) } else { 1.0 - pool(down) };
            self.reaches.push(Reach {
                spring: cell,
                from,
                way: to - from,
                per_way: (to - from) / from.distance_squared(to),
                levels_m: [cell, down].map(|cell| self.levels_m[cell].into()),
                half_widths_m: [inflows_m[cell], self.half_widths_m[cell]].map(f64::from),
                falls: [pool(cell).min(end - 0.05), end],
            });
        }
        let mut ends: Vec<(usize, u32)> = steps
            .as_flattened()
            .iter()
            .enumerate()
            .map(|(i, &cell)| (cell, i as u32 / 2))
            .collect();
        ends.sort_unstable();
        self.starts = vec![0; grid.cells() + 1];
        ends.iter().for_each(|&(cell, _)| self.starts[cell + 1] += 1);
        (0..grid.cells()).for_each(|cell| self.starts[cell + 1] += self.starts[cell]);
        self.touching = ends.into_iter().map(|(_, reach)| reach).collect();
    }
}

fn find_lakes(
    grid: &Grid,
    drainage: &Drainage,
    heights_m: &[f32],
    sea_m: f32,
    is_fed: impl Fn(usize) -> bool,
) -> Vec<f32> {
    let depth_m = |cell: usize| drainage.filled[cell] - heights_m[cell];
    let mut lakes = vec![0.0; grid.cells()];
    let mut is_seen = vec![false; grid.cells()];
    for start in 0..grid.cells() {
        let is_sink = drainage.down[start] as usize == start && heights_m[start] >= sea_m;
        if is_sink && is_fed(start) {
            lakes[start] = 1.0;
        }
        if depth_m(start) <= 0.0 || std::mem::replace(&mut is_seen[start], true) {
            continue;
        }
        let (mut hollow, mut next) = (vec![start], 0);
        while let Some(&cell) = hollow.get(next) {
            let is_new =
                |&cell: &usize| depth_m(cell) > 0.0 && !std::mem::replace(&mut is_seen[cell], true);
            hollow.extend(grid.neighbours(cell).filter(is_new));
            next += 1;
        }
        let deepest_m = hollow.iter().map(|&cell| depth_m(cell)).fold(0.0, f32::max);
        let area: f32 = hollow.iter().map(|&cell| grid.areas()[cell]).sum();
        if deepest_m > LAKE_DEPTH_M
            && area < LARGEST_LAKE
            && hollow.iter().any(|&cell| is_fed(cell))
        {
            hollow.iter().for_each(|&cell| lakes[cell] = 0.55 + 0.45 * depth_m(cell) / deepest_m);
        }
    }
    // Two lakes that touch must have one level, which the flood has given all but a dry planet's last.
    for cell in (0..grid.cells()).filter(|&cell| drainage.down[cell] as usize == cell) {
        if lakes[cell] > 0.0 {
            grid.neighbours(cell).for_each(|next| lakes[next] = 0.0);
        }
    }
    lakes
}

/// Lakes stand at their brim. A river cuts through any other sill, but never below the next lake.
fn find_levels(drainage: &Drainage, heights_m: &[f32], lakes: &[f32], sea_m: f32) -> Vec<f32> {
    let start =
        |cell: usize| if lakes[cell] > 0.0 { drainage.filled[cell] } else { heights_m[cell] };
    let mut levels_m: Vec<f32> = (0..lakes.len()).map(|cell| start(cell).max(sea_m)).collect();
    for (cell, down) in drainage.steps().rev() {
        if lakes[down] == 0.0 && drainage.down[down] as usize != down {
            levels_m[down] = levels_m[down].min(levels_m[cell] - LEAST_FALL_M);
        }
    }
    for (cell, down) in drainage.steps().filter(|&(cell, _)| lakes[cell] == 0.0) {
        levels_m[cell] =
            levels_m[cell].max(levels_m[down] + LEAST_FALL_M).min(drainage.filled[cell]);
    }
    levels_m
}
