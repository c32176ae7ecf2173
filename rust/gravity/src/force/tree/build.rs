//! The octree of sources, as blocks of up to eight sibling cells that one vector can test.

use std::ops::Range;

use glam::DVec3;

use crate::bounds::Bounds;
use crate::force::sorted::{Sorted, TOTAL_MASS};
use crate::fork::Fork;

const LEAF: usize = 8;
/// One thread builds a subtree of up to this many bodies.
const SUBTREE: usize = 4096;
/// Even a cell with no quadrupole has higher moments. They are taken as this share of Σ m r².
const HIGHER_MOMENTS: f64 = 0.22;

#[derive(Clone, Default)]
#[repr(C, align(32))]
pub struct Block {
    pub centres_of_mass: [[f64; 8]; 3],
    pub masses: [f32; 8],
    /// From the centre of mass to the farthest body.
    pub radii: [f32; 8],
    /// Taking a cell as a point errs by about (roughness / distance)⁴ of the total mass.
    pub roughness: [f32; 8],
    /// A leaf's first body; or how many blocks before this one a cell's own block lies.
    pub links: [u32; 8],
    /// The bodies in each leaf.
    pub counts: [u8; 8],
    /// A bit for each cell.
    pub occupied: u8,
    pub leaves: u8,
}

#[derive(Clone, Copy)]
struct Cell {
    mass: f64,
    centre: DVec3,
    /// Σ m x², Σ m y² and Σ m z² about the centre of mass, then Σ m x y, Σ m y z and Σ m z x.
    moments: [DVec3; 2],
    radius: f64,
    bounds: Bounds,
    /// A leaf's bodies; or a block's index, and 0.
    content: (usize, u8),
}

impl Cell {
    const EMPTY: Self = Self::point(DVec3::ZERO, 0.0);

    #[inline(always)]
    const fn point(centre: DVec3, mass: f64) -> Self {
        let bounds = Bounds { min: centre, max: centre };
        Self { mass, centre, moments: [DVec3::ZERO; 2], radius: 0.0, bounds, content: (0, 1) }
    }

    #[inline(always)]
    fn of(parts: impl Iterator<Item = Self> + Clone, content: (usize, u8)) -> Self {
        let (mut mass, mut moment, mut bounds) = (0.0, DVec3::ZERO, Bounds::EMPTY);
        let first = parts.clone().next().map_or(DVec3::ZERO, |part| part.centre);
        for part in parts.clone() {
            mass += part.mass;
            moment += part.mass * (part.centre - first);
            bounds = bounds.with(part.bounds);
        }
        let centre = if mass > 0.0 { first + moment * mass.recip() } else { first };
        let (mut moments, mut reach) = ([DVec3::ZERO; 2], 0.0);
        for part in parts {
            let offset = part.centre - centre;
            moments[0] += part.moments[0] + part.mass * offset * offset;
            moments[1] +=
                part.moments[1] + part.mass * offset * DVec3::new(offset.y, offset.z, offset.x);
            // A leaf's parts are points, so it needs only one root.
            let far =
                if content.1 > 0 { offset.length_squared() } else { offset.length() + part.radius };
            reach = if far > reach { far } else { reach };
        }
        let to_corner = || (centre - bounds.min).max(bounds.max - centre).length();
        let radius = if content.1 > 0 { reach.sqrt() } else { to_corner().min(reach) };
        Self { mass, centre, moments, radius, bounds, content }
    }

    #[inline(always)]
    fn leaf(bodies: &Sorted, range: Range<usize>) -> Self {
        let [x, y, z] = &bodies.axes;
        let axes = x[range.clone()].iter().zip(&y[range.clone()]).zip(&z[range.clone()]);
        let point =
            |(((&x, &y), &z), &mass): (_, &f32)| Self::point(DVec3::new(x, y, z), mass.into());
        Self::of(
            axes.zip(&bodies.masses[range.clone()]).map(point),
            (range.start, range.len() as u8),
        )
    }

    fn roughness(&self) -> f32 {
        let [squares, products] = self.moments;
        let trace = squares.element_sum();
        let quadrupole = (squares - trace / 3.0).length_squared() + 2.0 * products.length_squared();
        let moment = (quadrupole + (HIGHER_MOMENTS * trace).powi(2)).sqrt();
        (((moment / TOTAL_MASS).sqrt()) as f32).sqrt()
    }
}

/// Appends a block of `cells`, and returns the cell that they make up.
fn join(blocks: &mut Vec<Block>, cells: &[Cell]) -> Cell {
    let index = blocks.len();
    blocks.push(Block { occupied: u8::MAX >> (8 - cells.len()), ..Block::default() });
    let block = &mut blocks[index];
    for (lane, cell) in cells.iter().enumerate() {
        (0..3).for_each(|axis| block.centres_of_mass[axis][lane] = cell.centre[axis]);
        let (link, count) = cell.content;
        block.masses[lane] = cell.mass as f32;
        block.radii[lane] = cell.radius as f32;
        block.roughness[lane] = cell.roughness();
        block.links[lane] = if count > 0 { link } else { index - link } as u32;
        block.counts[lane] = count;
        block.leaves |= u8::from(count > 0) << lane;
    }
    Cell::of(cells.iter().copied(), (index, 0))
}

/// Builds the cell around `range`, with `finish` making those of at most `limit` bodies.
fn grow(
    bodies: &Sorted,
    blocks: &mut Vec<Block>,
    range: Range<usize>,
    limit: usize,
    finish: &mut impl FnMut(&mut Vec<Block>, Range<usize>) -> Cell,
) -> Cell {
    if range.len() <= limit {
        return finish(blocks, range);
    }
    let (mut cells, mut count) = ([Cell::EMPTY; 8], 0);
    for (cell, octant) in cells.iter_mut().zip(bodies.order.octants(range)) {
        *cell = if octant.len() <= limit {
            finish(blocks, octant)
        } else {
            grow(bodies, blocks, octant, limit, finish)
        };
        count += 1;
    }
    join(blocks, &cells[..count])
}

fn find_subtrees(bodies: &Sorted, range: Range<usize>, found: &mut Vec<Range<usize>>) {
    if range.len() <= SUBTREE {
        found.push(range);
    } else {
        bodies.order.octants(range).for_each(|octant| find_subtrees(bodies, octant, found));
    }
}

/// Fills `blocks`. The last holds the root alone. There must be a body.
pub fn build(fork: Fork, bodies: &Sorted, blocks: &mut Vec<Block>) {
    let mut ranges = Vec::new();
    find_subtrees(bodies, 0..bodies.len(), &mut ranges);
    let subtrees = fork.only_if(ranges.len() > 1).map(ranges, |range| {
        let mut own = Vec::with_capacity(range.len() / 16);
        let top = grow(bodies, &mut own, range, LEAF, &mut |_, range| Cell::leaf(bodies, range));
        (top, own)
    });
    blocks.clear();
    blocks.reserve(subtrees.iter().map(|(_, own)| own.len() + 1).sum::<usize>() + 1);
    let mut subtrees = subtrees.into_iter();
    let root = grow(bodies, blocks, 0..bodies.len(), SUBTREE, &mut |blocks, _| {
        let (mut top, own) = subtrees.next().expect("both passes find the same subtrees");
        if top.content.1 == 0 {
            top.content.0 += blocks.len();
        }
        blocks.extend(own);
        top
    });
    join(blocks, &[root]);
}
