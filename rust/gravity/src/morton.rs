//! Sorting points along the Morton curve, to any depth.
//!
//! A key has room for about 14 levels of an octree. Points that share one are sorted again within
//! their own bounds, so a solar system inside a galaxy is ordered as finely as one alone.

use std::ops::Range;

use glam::DVec3;

use crate::bounds::Bounds;
use crate::fork::Fork;

/// The depth between two points that were not told apart.
const TIE: u16 = u16::MAX;
/// Ties of more points than this are sorted again.
const LONGEST_TIE: usize = 8;
const MAX_ROUNDS: u16 = 12;
/// More than a round can use, and a multiple of three.
const DEPTH_PER_ROUND: u16 = 66;
const PIECE: usize = 8192;

/// Spreads 21 bits out to every third place.
#[inline]
fn spread(bits: u32) -> u64 {
    const STEPS: [(u32, u64); 5] = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    STEPS.iter().fold(bits.into(), |bits: u64, &(shift, mask)| (bits | bits << shift) & mask)
}

/// Turns points within some bounds into keys, which hold a Morton code above an index.
pub struct Encoder {
    corner: DVec3,
    cells_per_metre: f64,
    levels: u32,
}

impl Encoder {
    /// For indices below `count`.
    pub fn new(bounds: Bounds, count: usize) -> Self {
        let levels = count.leading_zeros().min(63) / 3;
        let side = (bounds.max - bounds.min).max_element();
        let cells_per_metre = (f64::from(1u32 << levels) - 0.5) / side;
        Self { corner: bounds.min, cells_per_metre, levels }
    }

    /// Keys sort along the curve. `point` must be within the bounds.
    #[inline]
    pub fn key(&self, point: DVec3, index: u64) -> u64 {
        let cell = ((point - self.corner) * self.cells_per_metre).as_uvec3();
        let code = spread(cell.x) << 2 | spread(cell.y) << 1 | spread(cell.z);
        code << self.index_bits() | index
    }

    fn index_bits(&self) -> u32 {
        64 - 3 * self.levels
    }
}

fn sort_keys(fork: Fork, keys: &mut [u64], pieces: usize) {
    if pieces > 1 && fork.is_parallel() && keys.len() > PIECE {
        let (low, _, high) = keys.select_nth_unstable(keys.len() / 2);
        fork.join(|| sort_keys(fork, low, pieces / 2), || sort_keys(fork, high, pieces / 2));
    } else {
        keys.sort_unstable();
    }
}

/// Some points in Morton order.
#[derive(Default)]
pub(crate) struct Order {
    /// Of the points. Set these, then call [`Self::sort`].
    pub indices: Vec<u64>,
    /// How many halvings of space keep each point together with the one before it.
    pub depths: Vec<u16>,
}

impl Order {
    /// Puts `indices` in the order of their `points`, and fills `depths`.
    pub(crate) fn sort(&mut self, fork: Fork, points: &[DVec3]) {
        self.depths.resize(self.indices.len(), TIE);
        sort_round(fork, points, &mut self.indices, &mut self.depths, 0);
    }

    /// Where the two halves of the smallest cell around `range` meet. It needs two points.
    pub fn middle(&self, range: Range<usize>) -> usize {
        let depths = &self.depths[range.start + 1..range.end];
        match least(depths) {
            TIE => range.start + range.len() / 2,
            least => range.start + 1 + find(depths, |depth| depth == least).unwrap_or(0),
        }
    }

    /// The occupied eighths of the smallest cube around `range`: from two to eight.
    pub fn octants(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let least = least(&self.depths[range.start + 1..range.end]);
        let mut start = range.start;
        std::iter::from_fn(move || {
            let rest = self.depths.get(start + 1..range.end)?;
            let length = match least {
                TIE => range.len().div_ceil(8).min(rest.len() + 1),
                _ => 1 + find(rest, |depth| depth < least / 3 * 3 + 3).unwrap_or(rest.len()),
            };
            start += length;
            Some(start - length..start)
        })
    }
}

fn least(depths: &[u16]) -> u16 {
    // Signed, because SSE2 has no unsigned minimum.
    let flipped = depths.iter().map(|&depth| (depth ^ 0x8000) as i16);
    flipped.fold(i16::MAX, i16::min) as u16 ^ 0x8000
}

/// `position`, in a form that the compiler turns into vector code.
fn find(depths: &[u16], wanted: impl Fn(u16) -> bool) -> Option<usize> {
    let lacks =
        |piece: &&[u16; 32]| !piece.iter().fold(false, |found, &depth| found | wanted(depth));
    let start = 32 * depths.as_chunks().0.iter().take_while(lacks).count();
    Some(start + depths[start..].iter().position(|&depth| wanted(depth))?)
}

/// Leaves `depths[0]` alone: it belongs to the round before.
fn sort_round(fork: Fork, points: &[DVec3], indices: &mut [u64], depths: &mut [u16], round: u16) {
    let fork = fork.only_if(indices.len() > PIECE);
    let bound = |piece: &[u64]| Bounds::around(piece.iter().map(|&index| points[index as usize]));
    let bounds =
        fork.map(indices.chunks(PIECE), bound).into_iter().fold(Bounds::EMPTY, Bounds::with);
    let encoder = Encoder::new(bounds, points.len());
    if indices.len() < 2 || !encoder.cells_per_metre.is_finite() {
        depths.iter_mut().skip(1).for_each(|depth| *depth = TIE);
        return;
    }
    fork.pieces(indices, PIECE, |_, piece| {
        piece.iter_mut().for_each(|index| *index = encoder.key(points[*index as usize], *index));
    });
    let threads = if fork.is_parallel() { rayon::current_num_threads() } else { 1 };
    sort_keys(fork, indices, threads.next_power_of_two());

    let index_mask = (1 << encoder.index_bits()) - 1;
    fork.pieces(&mut depths[1..], PIECE, |start, piece| {
        for (depth, pair) in piece.iter_mut().zip(indices[start..].windows(2)) {
            *depth = match (pair[0] ^ pair[1]) & !index_mask {
                0 => TIE,
                difference => round * DEPTH_PER_ROUND + difference.leading_zeros() as u16,
            };
        }
    });
    fork.pieces(indices, PIECE, |_, piece| piece.iter_mut().for_each(|key| *key &= index_mask));
    if round + 1 < MAX_ROUNDS {
        let ties = long_ties(indices, depths);
        fork.map(ties, |(indices, depths)| sort_round(fork, points, indices, depths, round + 1));
    }
}

fn long_ties<'a>(
    mut indices: &'a mut [u64],
    mut depths: &'a mut [u16],
) -> Vec<(&'a mut [u64], &'a mut [u16])> {
    let mut ties = Vec::new();
    while let Some(start) = depths.get(1..).and_then(|rest| find(rest, |depth| depth == TIE)) {
        let end = start + 1 + depths[start + 1..].iter().take_while(|&&depth| depth == TIE).count();
        let (these, those);
        ((these, indices), (those, depths)) = (indices.split_at_mut(end), depths.split_at_mut(end));
        if end - start > LONGEST_TIE {
            ties.push((&mut these[start..], &mut those[start..]));
        }
    }
    ties
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_interleaves_the_bits_of_the_cell() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let bits = random.u32(..1 << 21);
            let slowly: u64 =
                (0..21).map(|place| u64::from(bits >> place & 1) << (3 * place)).sum();
            assert_eq!(spread(bits), slowly);
        }
    }

    #[test]
    fn halves_never_overlap_however_small_a_cluster_is() {
        let points: Vec<DVec3> = (crate::sets::plummer(3000, 2).positions.iter().enumerate())
            .map(|(index, &point)| point * [1e-9, 1.0, 1e12][index % 3])
            .collect();
        let mut order = Order { indices: (0..3000).collect(), ..Order::default() };
        order.sort(Fork::SERIAL, &points);
        let bound = |range: Range<usize>| {
            Bounds::around(order.indices[range].iter().map(|&index| points[index as usize]))
        };
        let mut ranges = vec![0..1500 * 2; 1];
        while let Some(range) = ranges.pop() {
            let halves =
                [range.start..order.middle(range.clone()), order.middle(range.clone())..range.end];
            assert!(!bound(halves[0].clone()).touches(bound(halves[1].clone())));
            assert_eq!(
                order.octants(range.clone()).map(|part| part.len()).sum::<usize>(),
                range.len()
            );
            ranges.extend(halves.into_iter().filter(|half| half.len() > LONGEST_TIE));
        }
    }
}
