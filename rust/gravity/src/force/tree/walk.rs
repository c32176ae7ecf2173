//! One pass down the pulled bodies' own cells, each sifting the sources that its parent left.
//!
//! A source that is far from a whole cell goes into that cell's Taylor series, once for all its
//! bodies. A group of neighbours at the bottom shares one list of the rest. "Far" means that the
//! estimated error is within a share of the local acceleration, so a light cell may be very near.

use std::cell::RefCell;
use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x8, mask32x8, prelude::*, u32x8};
use glam::{DVec3, Vec3};

use super::build::Block;
use super::local::Local;
use crate::bounds::Bounds;
use crate::force::SHORTEST_M;
use crate::force::lanes::{CLOSEST, Frame, Points, Pulled};
use crate::force::precise::{self, Quantity, Source};
use crate::force::sorted::{Sorted, TOTAL_MASS};
use crate::fork::Fork;

/// Up to this many neighbours share one list.
const GROUP: usize = 64;
/// A series is used out to this share of the distance to its sources.
const CONVERGENCE: f32 = 0.75;
/// Errors add up as a random walk, so each source may err by about this times the square of the
/// tolerance. Fitted on Plummer spheres.
const ALLOWANCE: f64 = 1300.0;
/// Where pulls cancel, errors are held to this share of their sum instead.
const WEAKEST_SHARE: f64 = 0.2;
/// Within the softening length cells all err the same way, so only this share of its square
/// counts as distance.
const SOFTENED_GAP: f32 = 0.2;
/// For fewer bodies, a source costs less in the list than in the series.
const SERIES_FROM: usize = 6;
/// Smaller cells are not worth handing to another thread.
const PARALLEL_FROM: usize = 384;
/// A cell's unit of length is at least this share of its parent's, or far sources would overflow.
const FINEST: f64 = 1e-6;

/// Some cells of one block.
#[derive(Clone, Copy)]
struct Candidates {
    block: u32,
    lanes: u8,
}

/// A list that takes any of eight numbers without a branch, which could not be predicted.
#[derive(Default)]
struct Numbers {
    room: Vec<u32>,
    count: usize,
}

impl Numbers {
    #[cold]
    fn grow(&mut self) {
        self.room.resize(2 * self.count + 1024, 0);
    }

    #[inline(always)]
    fn push_chosen<S: Simd>(&mut self, simd: S, numbers: u32x8<S>, chosen: u8) {
        if self.count + 8 > self.room.len() {
            self.grow();
        }
        let packed = numbers.compress(mask32x8::from_bitmask(simd, chosen.into()));
        packed.store_slice(&mut self.room[self.count..self.count + 8]);
        self.count += chosen.count_ones() as usize;
    }

    #[inline(always)]
    fn all(&self) -> &[u32] {
        &self.room[..self.count]
    }
}

#[derive(Default)]
struct Scratch {
    /// The blocks of cells that were opened.
    opened: Numbers,
    far: Points,
    near: Points,
    /// The bodies of near leaves: the first, and how many.
    leaves: [Numbers; 2],
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// What a cell hands to its parts.
struct Legacy {
    local: Local,
    candidates: Vec<Candidates>,
    unit_m: f64,
    /// About the weakest acceleration in the cell.
    typical: f64,
}

/// The cell whose turn it is.
struct Target {
    range: Range<usize>,
    bounds: Bounds,
    frame: Frame,
    is_group: bool,
}

pub struct Walk<'a> {
    pub level: Level,
    pub fork: Fork,
    pub blocks: &'a [Block],
    pub sources: &'a Sorted,
    pub pulled: &'a Sorted,
    pub quantity: Quantity,
    pub softening: f64,
    pub tolerance: f64,
    /// Whether near pulls are good to 21 bits, and not 10.
    pub refines: bool,
}

#[inline(always)]
fn offsets<S: Simd>(simd: S, frame: &Frame, block: &Block) -> [f32x8<S>; 3] {
    let [x, y, z] = &block.centres_of_mass;
    [frame.offsets(simd, 0, x), frame.offsets(simd, 1, y), frame.offsets(simd, 2, z)]
}

impl Walk<'_> {
    /// Adds the field to `out`, in the order of the pulled bodies. There must be one.
    pub fn run(&self, out: &mut [DVec3]) {
        let root = &self.blocks[self.blocks.len() - 1];
        let centre = DVec3::from_array(root.centres_of_mass.map(|axis| axis[0]));
        let legacy = Legacy {
            local: Local::ZERO,
            candidates: vec![Candidates { block: self.blocks.len() as u32 - 1, lanes: 1 }],
            unit_m: centre.distance(self.pulled.position(0)) + f64::from(root.radii[0]),
            typical: 0.0,
        };
        self.descend(0..self.pulled.len(), &legacy, out);
    }

    fn descend(&self, range: Range<usize>, inherited: &Legacy, out: &mut [DVec3]) {
        let is_group = range.len() <= GROUP;
        // Just above the groups, sifting costs more than it saves them.
        let sifts = is_group || range.len() > 2 * GROUP;
        let own = sifts.then(|| {
            SCRATCH.with_borrow_mut(|scratch| {
                let range = range.clone();
                dispatch!(self.level, simd => self.visit(simd, range, is_group, inherited, scratch, out))
            })
        });
        if !is_group {
            let (legacy, middle) =
                (own.as_ref().unwrap_or(inherited), self.pulled.order.middle(range.clone()));
            let (low, high) = out.split_at_mut(middle - range.start);
            self.fork.only_if(range.len() >= PARALLEL_FROM).join(
                || self.descend(range.start..middle, legacy, low),
                || self.descend(middle..range.end, legacy, high),
            );
        }
    }

    #[inline(always)]
    fn visit<S: Simd>(
        &self,
        simd: S,
        range: Range<usize>,
        is_group: bool,
        inherited: &Legacy,
        scratch: &mut Scratch,
        out: &mut [DVec3],
    ) -> Legacy {
        let bounds = self.pulled.bounds(simd, range.clone());
        let unit_m =
            bounds.radius().max(FINEST * inherited.unit_m).max(self.softening).max(SHORTEST_M);
        let frame = Frame { centre: bounds.centre(), per_metre: unit_m.recip() };
        let local = inherited.local.moved_to(frame.centre);
        let mut own = Legacy { local, candidates: Vec::new(), unit_m, typical: inherited.typical };
        let target = Target { range, bounds, frame, is_group };
        if !is_group || unit_m < 0.25 * inherited.unit_m || own.typical == 0.0 {
            own.typical =
                self.estimate_acceleration(simd, &frame, &own.local, &inherited.candidates);
        }
        dispatch!(self.level, simd => self.sift(simd, &target, &inherited.candidates, &mut own, scratch));
        if scratch.far.len() > 0 {
            dispatch!(self.level, simd => own.local.add(simd, &frame, self.softening, &mut scratch.far));
        }
        if is_group {
            self.pull_near(&target, scratch, out);
            own.local.evaluate(simd, self.quantity, self.pulled, target.range.start, out);
        }
        own
    }

    /// Takes each source as spread out, so it errs on the weak side.
    #[inline(always)]
    fn estimate_acceleration<S: Simd>(
        &self,
        simd: S,
        frame: &Frame,
        local: &Local,
        candidates: &[Candidates],
    ) -> f64 {
        let zero = f32x8::splat(simd, 0.0);
        let mut sums = [zero; 4];
        for &Candidates { block, lanes } in candidates {
            let block = &self.blocks[block as usize];
            let [x, y, z] = offsets(simd, frame, block);
            let size = f32x8::from_slice(simd, &block.radii).mul_add(frame.per_metre as f32, 1.0);
            let root =
                x.mul_add(x, y.mul_add(y, z.mul_add(z, size * size))).sqrt().approximate_recip();
            let pull = f32x8::from_slice(simd, &block.masses) * root * root;
            let chosen = mask32x8::from_bitmask(simd, lanes.into());
            for (sum, part) in
                sums.iter_mut().zip([pull * (x * root), pull * (y * root), pull * (z * root), pull])
            {
                *sum += chosen.select(part, zero);
            }
        }
        let [x, y, z, all] = [
            sums[0].reduce_sum(),
            sums[1].reduce_sum(),
            sums[2].reduce_sum(),
            sums[3].reduce_sum(),
        ];
        let scale = frame.per_metre.powi(2);
        let net = local.pull_at_centre() + Vec3::new(x, y, z).as_dvec3() * scale;
        // Where pulls cancel, no method keeps a relative error.
        net.length().max(WEAKEST_SHARE * f64::from(all) * scale)
    }

    /// Sorts `candidates`, and the cells inside them, into far, near, and left to the target's parts.
    #[inline(always)]
    fn sift<S: Simd>(
        &self,
        simd: S,
        target: &Target,
        candidates: &[Candidates],
        own: &mut Legacy,
        scratch: &mut Scratch,
    ) {
        let Scratch { opened: inner, far, near, leaves: [firsts, counts] } = scratch;
        let (frame, is_group, count) = (target.frame, target.is_group, target.range.len());
        far.clear();
        near.clear();
        (inner.count, firsts.count, counts.count) = (0, 0, 0);
        if !is_group {
            own.candidates.reserve(2 * candidates.len() + 16);
        }

        let half = (target.bounds.half_size() * frame.per_metre).as_vec3();
        let allowed = ALLOWANCE * self.tolerance.powi(2) * own.typical * own.unit_m.powi(2);
        // What a large cell takes in costs little for each body, so it can afford less error.
        let thrift = (count as f64 / GROUP as f64).max(1.0).sqrt();
        let per_roughness =
            (TOTAL_MASS * thrift / (allowed * own.unit_m.powi(2))).sqrt().sqrt() as f32;
        let per_radius = frame.per_metre as f32;
        let per_mass = (thrift.sqrt() * f64::from(half.length_squared()).powi(2) / allowed) as f32;
        let nearest_far = (half.length_squared() / CONVERGENCE.powi(2)).max(0.25);
        let largest_left = target.bounds.radius() as f32;
        // A depth must leave out a body's own mass, so its cell is opened whatever the softening.
        let softness =
            frame.softness(if self.quantity == Quantity::Depth { 0.0 } else { self.softening });
        let series_pays = if count >= SERIES_FROM { u8::MAX } else { 0 };

        for next in 0.. {
            let (index, lanes) = match candidates.get(next) {
                Some(cells) => (cells.block, cells.lanes),
                None if next - candidates.len() == inner.count => break,
                None => (inner.room[next - candidates.len()], u8::MAX),
            };
            let block = &self.blocks[index as usize];
            let (lanes, links) = (lanes & block.occupied, u32x8::from_slice(simd, &block.links));
            let [x, y, z] = offsets(simd, &frame, block);
            let square = x.mul_add(x, y.mul_add(y, z.mul_add(z, softness)));
            let gap = [
                (x.abs() - half.x).max(0.0),
                (y.abs() - half.y).max(0.0),
                (z.abs() - half.z).max(0.0),
            ];
            let gap = gap[0].mul_add(
                gap[0],
                gap[1].mul_add(gap[1], gap[2].mul_add(gap[2], SOFTENED_GAP * softness)),
            );
            let (mass, radius) =
                (f32x8::from_slice(simd, &block.masses), f32x8::from_slice(simd, &block.radii));
            let reach = (radius * per_radius)
                .max(f32x8::from_slice(simd, &block.roughness) * per_roughness);

            let is_point =
                gap.simd_gt(reach.mul_add(reach, CLOSEST * CLOSEST)).to_bitmask() as u8 & lanes;
            let converges =
                square.simd_gt(nearest_far) & (square * square * gap).simd_gt(mass * per_mass);
            let converges = converges.to_bitmask() as u8 & series_pays;
            far.push_chosen(simd, [x, y, z, mass], is_point & converges);

            let mut opened = lanes & !is_point & !block.leaves;
            if is_group {
                near.push_chosen(simd, [x, y, z, mass], is_point & !converges);
                let leaves = lanes & !is_point & block.leaves;
                firsts.push_chosen(simd, links, leaves);
                counts.push_chosen(
                    simd,
                    u32x8::from_fn(simd, |lane| block.counts[lane].into()),
                    leaves,
                );
            } else {
                opened &= converges | radius.simd_gt(largest_left).to_bitmask() as u8;
                let left = lanes & !opened & !(is_point & converges);
                own.candidates.push(Candidates { block: index, lanes: left });
                own.candidates.truncate(own.candidates.len() - usize::from(left == 0));
            }
            inner.push_chosen(simd, u32x8::splat(simd, index) - links, opened);
        }
    }

    fn pull_near(&self, target: &Target, scratch: &mut Scratch, out: &mut [DVec3]) {
        let (Scratch { near, leaves, .. }, Target { range, frame, .. }) = (scratch, target);
        let leaves = std::iter::zip(leaves[0].all(), leaves[1].all())
            .map(|(&first, &count)| first as usize..(first + count) as usize);
        let (cells, softening) = (near.len(), self.softening);
        if self.quantity == Quantity::Acceleration {
            let are_listed = std::ptr::eq(self.pulled, self.sources);
            let pulled = Pulled {
                bodies: self.pulled,
                range: range.clone(),
                frame: *frame,
                softening,
                are_listed,
            };
            let counts = dispatch!(self.level, simd => {
                for leaf in leaves.clone() {
                    near.push_bodies(simd, frame, self.sources, leaf);
                }
                if self.refines {
                    pulled.pull::<_, true>(simd, near, out)
                } else {
                    pulled.pull::<_, false>(simd, near, out)
                }
            });
            if counts {
                return;
            }
        }
        let cells = (0..cells).map(|index| near.get(index)).map(|(offset, mass)| Source {
            position: offset.as_dvec3() / frame.per_metre,
            mass: mass.into(),
        });
        let from_centre =
            |source: Source| Source { position: source.position - frame.centre, ..source };
        let bodies = leaves.flatten().map(|place| from_centre(self.sources.source(place)));
        let sources: Vec<Source> = cells.chain(bodies).collect();
        let points: Vec<DVec3> =
            range.clone().map(|place| self.pulled.position(place) - frame.centre).collect();
        out.fill(DVec3::ZERO);
        dispatch!(self.level, simd => precise::add(simd, self.quantity, &sources, softening, &points, out));
    }
}
