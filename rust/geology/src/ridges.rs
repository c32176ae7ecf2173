//! Branching ridges, by diffusion-limited aggregation (Witten and Sander, 1981).
//!
//! Particles wander until they touch what has grown from the seeds. Each starts within the belt
//! where ridges may stand, and gives up after a while, so the time is bounded by their number.

use starloom_space::Seed;

use crate::Grid;

const LONGEST_WALK: u64 = 160;
/// A particle that touches nothing starts again this many times.
const TRIES: u64 = 6;
/// A crest with this many cells behind it is half as high as the highest.
const HALF_HEIGHT_CELLS: f32 = 2.5;

/// Each ridge cell with the one that it stuck to, in the order of their arrival. A seed has itself.
pub(crate) fn aggregate(
    grid: &Grid,
    seed: Seed,
    seeds: &[usize],
    belt: &[usize],
    particles: usize,
) -> Vec<(usize, usize)> {
    let mut tree = Vec::new();
    let mut is_frozen = vec![false; grid.cells()];
    let mut contacts = vec![0u8; grid.cells()];
    let mut freeze = |cell: usize, stuck_to: Option<usize>, contacts: &mut [u8]| {
        let parent = stuck_to.or_else(|| grid.neighbours(cell).find(|&next| is_frozen[next]));
        if !std::mem::replace(&mut is_frozen[cell], true) {
            tree.push((cell, parent.unwrap_or(cell)));
            contacts[cell] += 2;
            grid.neighbours(cell).for_each(|next| contacts[next] += 1);
        }
    };
    seeds.iter().for_each(|&cell| freeze(cell, Some(cell), &mut contacts));
    for particle in 0..if belt.is_empty() { 0 } else { particles as u64 } {
        let walk = |attempt: u64| {
            let seed = seed.child(particle).child(attempt);
            let mut cell = belt[(seed.unit() * belt.len() as f64) as usize];
            for step in 0..LONGEST_WALK {
                match contacts[cell] {
                    0 => {}
                    // A second contact would thicken the branch, or close a loop.
                    1 => return Some(cell),
                    _ => return None,
                }
                let mut around = grid.neighbours(cell);
                cell = around.nth((seed.child(step).unit() * around.len() as f64) as usize)?;
            }
            None
        };
        if let Some(cell) = (0..TRIES).find_map(walk) {
            freeze(cell, None, &mut contacts);
        }
    }
    tree
}

/// From 0 to 1: highest where the longest branches hang, and falling away to both sides.
pub(crate) fn heights(grid: &Grid, tree: &[(usize, usize)]) -> Vec<f32> {
    let mut behind = vec![0.0f32; grid.cells()];
    for &(cell, parent) in tree.iter().rev() {
        behind[cell] = behind[cell].max(1.0);
        behind[parent] = behind[parent].max(behind[cell] + 1.0);
    }
    let crests: Vec<f32> = behind.iter().map(|cells| cells / (cells + HALF_HEIGHT_CELLS)).collect();
    let mut flanks = crests.clone();
    grid.blur(&mut flanks, 2);
    crests.iter().zip(flanks).map(|(crest, flank)| 0.5 * crest + 0.9 * flank).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn particles_grow_a_thin_tree_with_many_tips() {
        let grid = Grid::new(10_000);
        let start = grid.locate(glam::DVec3::Y).nearest();
        let belt: Vec<usize> = (0..grid.cells()).filter(|&i| grid.points()[i].y > 0.7).collect();
        let tree = aggregate(&grid, Seed::new(1), &[start], &belt, 400);
        assert!((200..=401).contains(&tree.len()), "{}", tree.len());
        let has = |cell: usize| tree.iter().any(|entry| entry.0 == cell);
        let contacts =
            |&(cell, _): &(usize, usize)| grid.neighbours(cell).filter(|&n| has(n)).count();
        // A connected graph without loops has one edge fewer than it has cells.
        assert_eq!(tree.iter().map(contacts).sum::<usize>(), 2 * (tree.len() - 1));
        assert!(tree.iter().filter(|entry| contacts(entry) == 1).count() > tree.len() / 10);
        let heights = heights(&grid, &tree);
        assert!(heights[start] > 1.5 * heights[tree[tree.len() - 1].0]);
    }
}
