//! Where water goes from each cell, by flooding upwards from the sea (Barnes et al., 2014).

use crate::Grid;
use crate::spread::Frontier;

pub(crate) struct Drainage {
    /// The neighbour that each cell drains to. An outlet has itself.
    pub down: Vec<u32>,
    /// The cells that are no outlets, each after the one that it drains to.
    pub upwards: Vec<u32>,
    /// The heights with every hollow filled to its brim.
    pub filled: Vec<f32>,
}

impl Drainage {
    /// Outlets are the cells below `sea_level`; if there are none, the lowest cell.
    pub fn new(grid: &Grid, heights: &[f32], sea_level: f32) -> Self {
        let cells = 0..grid.cells();
        let mut is_reached: Vec<bool> = heights.iter().map(|&height| height < sea_level).collect();
        if !is_reached.contains(&true) {
            let lowest = cells.clone().min_by(|&a, &b| heights[a].total_cmp(&heights[b]));
            is_reached[lowest.unwrap_or(0)] = true;
        }
        let mut frontier = Frontier::default();
        for cell in cells.clone().filter(|&cell| is_reached[cell]) {
            if grid.neighbours(cell).any(|next| !is_reached[next]) {
                frontier.push(heights[cell], cell);
            }
        }
        let mut down: Vec<u32> = cells.map(|cell| cell as u32).collect();
        let (mut filled, mut upwards) = (heights.to_vec(), Vec::new());
        while let Some(cell) = frontier.pop() {
            for next in grid.neighbours(cell) {
                if !std::mem::replace(&mut is_reached[next], true) {
                    (down[next], filled[next]) = (cell as u32, heights[next].max(filled[cell]));
                    upwards.push(next as u32);
                    // By its own height, so that water crosses a hollow along its floor.
                    frontier.push(heights[next], next);
                }
            }
        }
        Self { down, upwards, filled }
    }

    /// Each cell with the one that it drains to, from the coast upwards.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.upwards.iter().map(|&cell| (cell as usize, self.down[cell as usize] as usize))
    }

    /// Adds to each cell's amount all that lies upstream of it.
    pub fn gather(&self, mut amounts: Vec<f32>) -> Vec<f32> {
        self.steps().rev().for_each(|(cell, down)| amounts[down] += amounts[cell]);
        amounts
    }
}
