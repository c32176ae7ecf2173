//! Direct summation in `f32` lanes, over tiles of neighbouring bodies.
//!
//! Each pair of tiles is measured from the smaller one's centre, and each pair of bodies is
//! computed once for both. A fixed schedule keeps threads on separate tiles.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::{Level, dispatch, prelude::*};
use glam::{DVec3, Vec3};

use super::lanes::{self, CLOSEST, Frame, Points, Pulled};
use super::precise::{self, Quantity, Source};
use super::sorted::Sorted;
use crate::bounds::Bounds;
use crate::fork::Fork;

const TILE: usize = 512;
/// A unit of length is at least this share of the farthest offset, or its sixth power would overflow.
const FINEST: f64 = 1e-6;

#[derive(Default)]
struct Scratch {
    lists: [Points; 2],
    /// The pull on the second list, a vector of each axis after another.
    reactions: Vec<f32>,
    results: Vec<DVec3>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

struct Tile<'a> {
    range: Range<usize>,
    bounds: Bounds,
    out: &'a mut [DVec3],
}

pub struct Direct<'a> {
    pub level: Level,
    pub fork: Fork,
    pub sources: &'a Sorted,
    pub softening: f64,
    /// Whether pairs in different tiles are good to 21 bits, and not 12.
    pub refines: bool,
    /// Once this is set, the rest of the work is left undone.
    pub is_abandoned: &'a AtomicBool,
}

impl Direct<'_> {
    /// Adds the sources' pull on each other to `out`.
    pub fn pull_sources(&self, out: &mut [DVec3]) {
        self.among(&mut self.tiles(self.sources, out));
    }

    /// Adds the sources' pull on other bodies to `out`.
    pub fn pull_others(&self, bodies: &Sorted, out: &mut [DVec3]) {
        let sources = self.cells(self.sources);
        self.fork.map(self.tiles(bodies, out), |mut tile| {
            for (range, bounds) in sources.iter().take_while(|_| self.is_wanted()) {
                self.pull_one_way(bodies, &mut tile, range.clone(), *bounds);
            }
        });
    }

    fn is_wanted(&self) -> bool {
        !self.is_abandoned.load(Ordering::Relaxed)
    }

    fn cells(&self, bodies: &Sorted) -> Vec<(Range<usize>, Bounds)> {
        let (mut cells, mut ranges) = (Vec::new(), vec![0..bodies.len(); 1]);
        // A small set still gets enough tiles for several threads.
        let longest = (bodies.len() / 8).clamp(TILE / 4, TILE);
        while let Some(range) = ranges.pop() {
            if range.len() > longest {
                let middle = bodies.order.middle(range.clone());
                ranges.extend([middle..range.end, range.start..middle]);
            } else if !range.is_empty() {
                cells.push((
                    range.clone(),
                    dispatch!(self.level, simd => bodies.bounds(simd, range)),
                ));
            }
        }
        cells
    }

    fn tiles<'a>(&self, bodies: &Sorted, mut rest: &'a mut [DVec3]) -> Vec<Tile<'a>> {
        let tile = |(range, bounds): (Range<usize>, Bounds)| {
            let out;
            (out, rest) = std::mem::take(&mut rest).split_at_mut(range.len());
            Tile { range, bounds, out }
        };
        self.cells(bodies).into_iter().map(tile).collect()
    }

    fn among(&self, tiles: &mut [Tile]) {
        if let [tile] = tiles {
            self.pull_one_way(self.sources, tile, tile.range.clone(), tile.bounds);
        } else if !tiles.is_empty() {
            let (a, b) = halves(tiles);
            self.fork.join(|| self.among(a), || self.among(b));
            self.between(a, b);
        }
    }

    fn between<'t>(&self, a: &mut [Tile<'t>], b: &mut [Tile<'t>]) {
        if a.len() == 1 || b.len() == 1 {
            a.iter_mut().for_each(|a| b.iter_mut().for_each(|b| self.pull_both_ways(a, b)));
        } else if self.is_wanted() {
            let ((a0, a1), (b0, b1)) = (halves(a), halves(b));
            self.fork.join(|| self.between(a0, b0), || self.between(a1, b1));
            self.fork.join(|| self.between(a0, b1), || self.between(a1, b0));
        }
    }

    /// Around `small`, for pairs with `other`.
    fn frame(&self, small: Bounds, other: Bounds) -> Frame {
        let unit = small.radius().max(small.gap_to(other)).max(FINEST * small.with(other).radius());
        Frame {
            centre: small.centre(),
            per_metre: unit.max(self.softening).max(super::SHORTEST_M).recip(),
        }
    }

    fn pull_one_way(
        &self,
        bodies: &Sorted,
        tile: &mut Tile,
        sources: Range<usize>,
        bounds: Bounds,
    ) {
        let (softening, range) = (self.softening, tile.range.clone());
        let frame = self.frame(tile.bounds, bounds);
        let are_listed = std::ptr::eq(bodies, self.sources) && sources == range;
        let pulled = Pulled { bodies, range: range.clone(), frame, softening, are_listed };
        SCRATCH.with_borrow_mut(|Scratch { lists: [list, _], results, .. }| {
            list.clear();
            results.resize(range.len(), DVec3::ZERO);
            dispatch!(self.level, simd => list.push_bodies(simd, &frame, self.sources, sources.clone()));
            if dispatch!(self.level, simd => pulled.pull::<_, true>(simd, list, results)) {
                tile.out.iter_mut().zip(results).for_each(|(out, result)| *out += *result);
            } else {
                let sources: Vec<Source> = sources.map(|place| self.sources.source(place)).collect();
                let points: Vec<DVec3> = range.map(|place| bodies.position(place)).collect();
                dispatch!(self.level, simd => {
                    precise::add(simd, Quantity::Acceleration, &sources, softening, &points, tile.out);
                });
            }
        });
    }

    fn pull_both_ways<'t>(&self, a: &mut Tile<'t>, b: &mut Tile<'t>) {
        let (small, large) = if a.bounds.radius() < b.bounds.radius() {
            (a.bounds, b.bounds)
        } else {
            (b.bounds, a.bounds)
        };
        let frame = self.frame(small, large);
        if small.gap_to(large).max(self.softening) * frame.per_metre < CLOSEST.into() {
            self.pull_one_way(self.sources, a, b.range.clone(), b.bounds);
            self.pull_one_way(self.sources, b, a.range.clone(), a.bounds);
            return;
        }
        let (few, many) = if a.range.len() < b.range.len() { (&mut *a, &mut *b) } else { (b, a) };
        SCRATCH.with_borrow_mut(|scratch| {
            if self.refines {
                dispatch!(self.level, simd => self.mutual::<_, true>(simd, &frame, few, many, scratch));
            } else {
                dispatch!(self.level, simd => self.mutual::<_, false>(simd, &frame, few, many, scratch));
            }
        });
    }

    /// Takes the bodies of `few` a handful at a time, and those of `many` a vector at a time.
    #[inline(always)]
    fn mutual<S: Simd, const REFINE: bool>(
        &self,
        simd: S,
        frame: &Frame,
        few: &mut Tile,
        many: &mut Tile,
        scratch: &mut Scratch,
    ) {
        let Scratch { lists, reactions, .. } = scratch;
        for (list, tile) in lists.iter_mut().zip([&few.range, &many.range]) {
            list.clear();
            list.push_bodies(simd, frame, self.sources, tile.clone());
        }
        let ([outer, inner], width) = (lists, S::f32s::LEN);
        let inner = inner.padded::<S>(1);
        reactions.clear();
        reactions.resize(3 * inner[0].len() + width, 0.0);
        let aligned = reactions.as_ptr().align_offset(4 * width).min(width);
        let reactions = &mut reactions[aligned..];
        let softness = frame.softness(self.softening);
        let factor = frame.per_metre.powi(2) * if REFINE { 1.5 } else { 1.0 };

        macro_rules! in_handfuls {
            ($size:literal) => {
                for (first, out) in (0..).step_by($size).zip(few.out.chunks_mut($size)) {
                    let mut handful = [(outer.get(first).0, 0.0); $size];
                    (0..out.len()).for_each(|row| handful[row] = outer.get(first + row));
                    let sums = sweep::<S, REFINE, $size>(simd, handful, inner, softness, reactions);
                    out.iter_mut().zip(sums).for_each(|(out, sum)| *out += sum.as_dvec3() * factor);
                }
            };
        }
        // As many as the registers hold.
        if width == 16 {
            in_handfuls!(4)
        } else {
            in_handfuls!(2)
        }
        for (out, reaction) in many.out.chunks_mut(width).zip(reactions.chunks_exact(3 * width)) {
            for (lane, out) in out.iter_mut().enumerate() {
                let back =
                    Vec3::new(reaction[lane], reaction[width + lane], reaction[2 * width + lane]);
                *out -= back.as_dvec3() * factor;
            }
        }
    }
}

/// The pull of `columns` on each of a handful of bodies. Adds the opposite pull to `reactions`.
#[inline(always)]
fn sweep<S: Simd, const REFINE: bool, const ROWS: usize>(
    simd: S,
    handful: [(Vec3, f32); ROWS],
    columns: [&[f32]; 4],
    softness: f32,
    reactions: &mut [f32],
) -> [Vec3; ROWS] {
    let (zero, width) = (S::f32s::splat(simd, 0.0), S::f32s::LEN);
    let (mut sums, mut cubes, softness) = ([[zero; 3]; ROWS], [zero; ROWS], zero + softness);
    // Roots are computed one vector ahead, so that nothing waits for them.
    let [x, y, z, mass] = columns;
    for row in 0..ROWS {
        let offsets =
            lanes::offsets(simd, [&x[..width], &y[..width], &z[..width], mass], handful[row].0);
        cubes[row] = lanes::inverse_cube::<S, REFINE>(simd, lanes::square::<S>(offsets, softness));
    }
    let vectors = lanes::vectors::<S>(columns).zip(lanes::vectors::<S>([
        &x[width..],
        &y[width..],
        &z[width..],
        mass,
    ]));
    for ((vector, ahead), reaction) in vectors.zip(reactions.chunks_exact_mut(3 * width)) {
        let mut back = [zero; 3];
        for axis in 0..3 {
            back[axis] = S::f32s::from_slice(simd, &reaction[axis * width..][..width]);
        }
        for row in 0..ROWS {
            let (at, mass) = handful[row];
            let (towards, away) =
                (cubes[row] * S::f32s::from_slice(simd, vector[3]), cubes[row] * mass);
            for (axis, offset) in lanes::offsets(simd, vector, at).into_iter().enumerate() {
                sums[row][axis] = towards.mul_add(offset, sums[row][axis]);
                back[axis] = away.mul_add(offset, back[axis]);
            }
            let square = lanes::square::<S>(lanes::offsets(simd, ahead, at), softness);
            cubes[row] = lanes::inverse_cube::<S, REFINE>(simd, square);
        }
        for axis in 0..3 {
            back[axis].store_slice(&mut reaction[axis * width..][..width]);
        }
    }
    let mut totals = [Vec3::ZERO; ROWS];
    for (total, [x, y, z]) in totals.iter_mut().zip(sums) {
        *total = Vec3::new(x.reduce_sum(), y.reduce_sum(), z.reduce_sum());
    }
    totals
}

/// Splits two or more tiles into parts with about as many bodies.
fn halves<'a, 'b>(tiles: &'a mut [Tile<'b>]) -> (&'a mut [Tile<'b>], &'a mut [Tile<'b>]) {
    let middle = tiles[0].range.start + tiles[tiles.len() - 1].range.end;
    let count = tiles.partition_point(|tile| tile.range.start + tile.range.end < middle);
    tiles.split_at_mut(count.clamp(1, tiles.len() - 1))
}
