//! What spreads from cell to cell: the cheapest first, or outwards from the nearest source.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::Grid;

/// Cells, the one of the lowest cost first. Ties go by index, so the order is the same everywhere.
#[derive(Default)]
pub(crate) struct Frontier(BinaryHeap<Reverse<u64>>);

impl Frontier {
    pub fn push(&mut self, cost: f32, cell: usize) {
        let bits = cost.to_bits();
        let ordered = if cost.is_sign_negative() { !bits } else { bits | 1 << 31 };
        self.0.push(Reverse(u64::from(ordered) << 32 | cell as u64));
    }

    pub fn pop(&mut self) -> Option<usize> {
        self.0.pop().map(|Reverse(key)| key as u32 as usize)
    }
}

/// A cell's nearest source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    /// The source's place in its list.
    pub source: u32,
    /// The chord to it; infinite if there is none in reach.
    pub distance: f32,
}

/// Spreads from `sources` as far as `reach`, between neighbours that are `joined`.
pub(crate) fn nearest(
    grid: &Grid,
    sources: &[usize],
    reach: f32,
    joined: impl Fn(usize, usize) -> bool,
) -> Vec<Nearest> {
    let mut found = vec![Nearest { source: 0, distance: f32::INFINITY }; grid.cells()];
    let mut is_waiting = vec![false; grid.cells()];
    for (source, &cell) in sources.iter().enumerate() {
        (found[cell], is_waiting[cell]) = (Nearest { source: source as u32, distance: 0.0 }, true);
    }
    let origins: Vec<_> = sources.iter().map(|&cell| grid.points()[cell]).collect();
    let mut queue: VecDeque<usize> = sources.iter().copied().collect();
    while let Some(cell) = queue.pop_front() {
        is_waiting[cell] = false;
        let source = found[cell].source;
        for next in grid.neighbours(cell).filter(|&next| joined(cell, next)) {
            if found[next].source == source && found[next].distance < reach {
                continue;
            }
            let distance = grid.points()[next].distance(origins[source as usize]) as f32;
            // A slightly nearer source is not worth another wave through all that lies behind.
            if distance < reach.min(0.998 * found[next].distance) {
                found[next] = Nearest { source, distance };
                if !std::mem::replace(&mut is_waiting[next], true) {
                    queue.push_back(next);
                }
            }
        }
    }
    found
}
