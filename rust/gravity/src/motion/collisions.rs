//! Merging the bodies that touched during a drift.
//!
//! Each body looks for the heaviest one that it touched, in a hierarchy of the boxes that bodies
//! swept. Looking for one partner, and not for all, keeps a heap of bodies at one point quick.

use std::ops::Range;

use glam::DVec3;

use crate::bounds::Bounds;
use crate::fork::Fork;
use crate::morton::Order;
use crate::{Bodies, BodyId};

const LEAF: usize = 8;
/// Points that meet head-on miss by rounding alone: at most this share of their approach.
const ROUNDING: f64 = 1e-12;

/// Two bodies that touched, and go on as one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Merger {
    /// The heavier; of equals, the one with the lower id.
    pub survivor: BodyId,
    pub absorbed: BodyId,
}

struct Cell {
    bounds: Bounds,
    heaviest: usize,
    /// Of the sorted sources.
    range: Range<usize>,
    halves: Option<[usize; 2]>,
}

struct Sweep<'a> {
    bodies: &'a Bodies,
    drift_s: f64,
    /// Boxes leave it out, which keeps them small.
    mean_velocity: DVec3,
    order: Order,
    cells: Vec<Cell>,
}

impl Sweep<'_> {
    /// Of equal masses, the first wins.
    fn outweighs(&self, a: usize, b: usize) -> bool {
        (self.bodies.masses[a], b) > (self.bodies.masses[b], a)
    }

    fn heavier(&self, a: usize, b: usize) -> usize {
        if self.outweighs(a, b) { a } else { b }
    }

    fn bounds(&self, body: usize) -> Bounds {
        let (end, velocity) = (self.bodies.positions[body], self.bodies.velocities[body]);
        let path = Bounds::around([end - (velocity - self.mean_velocity) * self.drift_s, end]);
        let margin = self.bodies.radii[body] + 2.0 * ROUNDING * path.radius();
        Bounds { min: path.min - margin, max: path.max + margin }
    }

    fn touched(&self, a: usize, b: usize) -> bool {
        let travel = (self.bodies.velocities[a] - self.bodies.velocities[b]) * self.drift_s;
        let start = self.bodies.positions[a] - self.bodies.positions[b] - travel;
        let share =
            (-start.dot(travel) / travel.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let reach = self.bodies.radii[a] + self.bodies.radii[b] + ROUNDING * travel.length();
        (start + share * travel).length() <= reach
    }

    fn members(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        self.order.indices[range].iter().map(|&index| index as usize)
    }

    fn build(&mut self, range: Range<usize>) -> usize {
        let halves = (range.len() > LEAF).then(|| {
            let middle = self.order.middle(range.clone());
            [self.build(range.start..middle), self.build(middle..range.end)]
        });
        let join = |a: (Bounds, usize), b: (Bounds, usize)| (a.0.with(b.0), self.heavier(a.1, b.1));
        let first = (Bounds::EMPTY, self.order.indices[range.start] as usize);
        let (bounds, heaviest) = match halves {
            Some(halves) => halves
                .iter()
                .map(|&half| (self.cells[half].bounds, self.cells[half].heaviest))
                .fold(first, join),
            None => {
                self.members(range.clone()).map(|body| (self.bounds(body), body)).fold(first, join)
            }
        };
        self.cells.push(Cell { bounds, heaviest, range, halves });
        self.cells.len() - 1
    }

    /// The heaviest of `best` and the bodies in `cell` that `body` touched.
    fn search(&self, cell: usize, body: usize, bounds: &Bounds, best: usize) -> usize {
        let cell = &self.cells[cell];
        if !cell.bounds.touches(*bounds) || !self.outweighs(cell.heaviest, best) {
            return best;
        }
        let Some([a, b]) = cell.halves else {
            let better = |best, other| {
                if self.outweighs(other, best) && self.touched(body, other) { other } else { best }
            };
            return self.members(cell.range.clone()).fold(best, better);
        };
        let halves = if self.cells[a].heaviest == cell.heaviest { [a, b] } else { [b, a] };
        halves.into_iter().fold(best, |best, half| self.search(half, body, bounds, best))
    }
}

/// For each body, the one that absorbs it, or itself.
fn find_partners(fork: Fork, bodies: &Bodies, drift_s: f64) -> Vec<usize> {
    let mut partners: Vec<usize> = (0..bodies.len()).collect();
    let indices =
        (0..).zip(&bodies.masses).filter(|&(_, &mass)| mass > 0.0).map(|(index, _)| index);
    let mut order = Order { indices: indices.collect(), ..Order::default() };
    let sources = order.indices.len();
    if sources > 0 {
        order.sort(fork, &bodies.positions);
        let mean_velocity = bodies.velocities.iter().sum::<DVec3>() / bodies.len() as f64;
        let mut sweep = Sweep { bodies, drift_s, mean_velocity, order, cells: Vec::new() };
        let root = sweep.build(0..sources);
        fork.pieces(&mut partners, 1024, |_, piece| {
            piece
                .iter_mut()
                .for_each(|body| *body = sweep.search(root, *body, &sweep.bounds(*body), *body));
        });
    }
    partners
}

/// Merges the bodies that touched in the last `drift_s`, keeping their mass, momentum,
/// centre of mass and volume. Two massless bodies pass through each other.
pub fn merge(fork: Fork, bodies: &mut Bodies, drift_s: f64) -> Vec<Merger> {
    let mut partners = find_partners(fork, bodies, drift_s);
    let mut mergers = Vec::new();
    for index in 0..partners.len() {
        let mut root = index;
        while partners[root] != root {
            partners[root] = partners[partners[root]];
            root = partners[root];
        }
        if root != index {
            let (light, mut heavy) = (bodies.get(index), bodies.get(root));
            heavy.mass += light.mass;
            heavy.position += (light.position - heavy.position) * (light.mass / heavy.mass);
            heavy.velocity += (light.velocity - heavy.velocity) * (light.mass / heavy.mass);
            heavy.radius = (heavy.radius.powi(3) + light.radius.powi(3)).cbrt();
            bodies.put(bodies.ids[root], heavy);
            mergers.push(Merger { survivor: bodies.ids[root], absorbed: bodies.ids[index] });
        }
    }
    if !mergers.is_empty() {
        let kept: Vec<bool> =
            partners.iter().enumerate().map(|(index, &partner)| index == partner).collect();
        bodies.retain(&kept);
    }
    mergers
}
