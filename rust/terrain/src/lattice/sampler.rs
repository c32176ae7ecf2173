//! Fills a block by subdividing coarser ones, one axis at a time.

use std::mem::swap;
use std::sync::{Arc, Weak};

use fearless_simd::{dispatch, prelude::*};
use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;
use starloom_edits::Edit;
use starloom_edits::cell::Cell;

use super::chunk_key::{CELLS, ChunkKey};
use super::{Block, Lattice, Samples, Terrain};
use crate::caves::{DEEPEST_M, SPARED_M};
use starloom_noise::PointBatch;

/// Buffers that are reused from block to block.
#[derive(Default)]
pub struct Sampler {
    spare: Samples,
    points: PointBatch,
    /// Where each of `points` belongs.
    slots: Vec<u32>,
    values: Vec<f32>,
    /// For each level, the last block that was only a cell or two wide. Neighbours descend from the
    /// same ones, and each would take three calls of the field for a handful of points.
    ancestors: FxHashMap<u8, (Weak<Terrain>, Block, Vec<f32>)>,
    /// The last block before any carving, and before its edits. Empty if those changed nothing.
    pub(crate) uncarved: Samples,
    pub(crate) unedited: Samples,
    /// Those of the last block.
    pub(crate) edits: Vec<Arc<Edit>>,
}

/// The mean of two values far on one side of the surface; otherwise NaN, to be evaluated.
#[inline(always)]
fn midpoint(a: f32, b: f32, margin: f32) -> f32 {
    let clear = ((a > margin) & (b > margin)) | ((a < -margin) & (b < -margin));
    if clear { 0.5 * (a + b) } else { f32::NAN }
}

impl Sampler {
    /// The field itself at every point.
    pub fn sample_field(&mut self, lattice: &Lattice, block: Block, out: &mut Samples) {
        let cell_m = lattice.cell_m(block.level);
        self.points.clear();
        for z in 0..block.size[2] as i64 {
            for y in 0..block.size[1] as i64 {
                for x in 0..block.size[0] as i64 {
                    self.points.push((block.min + I64Vec3::new(x, y, z)).as_dvec3() * cell_m);
                }
            }
        }
        out.size = block.size;
        lattice.field().densities(&self.points, &mut out.values);
    }

    /// The lattice's values: the density near the surface, and of the same sign elsewhere.
    pub fn sample(&mut self, lattice: &Lattice, block: Block, out: &mut Samples) {
        self.subdivide(lattice, block, out);
        self.carve(lattice, block, out);
    }

    /// Cuts the caves and the edits into a block of the field.
    pub fn carve(&mut self, lattice: &Lattice, block: Block, out: &mut Samples) {
        let (field, grid) = (lattice.field(), (block, lattice.cell_m(0)));
        let keep = |copy: &mut Samples, values: &[f32]| {
            if copy.values.is_empty() {
                copy.size = block.size;
                copy.values.extend_from_slice(values);
            }
        };
        self.uncarved.values.clear();
        self.unedited.values.clear();
        lattice
            .caves()
            .carve_block(field, grid, &mut out.values, |it| keep(&mut self.uncarved, it));
        self.edits = lattice.edits().on_block(block);
        if !self.edits.is_empty() {
            keep(&mut self.uncarved, &out.values);
            keep(&mut self.unedited, &out.values);
            lattice.terrain.memo.carve(field.simd_level(), grid, &self.edits, &mut out.values);
        }
    }

    fn subdivide(&mut self, lattice: &Lattice, block: Block, out: &mut Samples) {
        if block.size.iter().any(|&size| size > 3) {
            return self.refine(lattice, block, out);
        }
        let terrain = Arc::downgrade(&lattice.terrain);
        match self.ancestors.get(&block.level) {
            Some((of, known, values)) if of.ptr_eq(&terrain) && *known == block => {
                out.size = block.size;
                out.values.clone_from(values);
            }
            _ => {
                self.refine(lattice, block, out);
                self.ancestors.insert(block.level, (terrain, block, out.values.clone()));
            }
        }
    }

    fn refine(&mut self, lattice: &Lattice, block: Block, out: &mut Samples) {
        let Some(margin) = lattice.survey().margin(block.level) else {
            return self.sample_field(lattice, block, out);
        };
        let end = block.min + I64Vec3::from_array(block.size.map(|size| size as i64));
        let mut min: I64Vec3 = block.min >> 1;
        let size: I64Vec3 = (end >> 1i64) - min + 1;
        self.subdivide(
            lattice,
            Block { level: block.level + 1, min, size: size.to_array().map(|size| size as usize) },
            out,
        );

        let mut steps_m = DVec3::splat(lattice.cell_m(block.level + 1));
        for axis in 0..3 {
            swap(&mut self.spare, out);
            min[axis] = block.min[axis];
            steps_m[axis] = lattice.cell_m(block.level);
            out.size = self.spare.size;
            out.size[axis] = block.size[axis];
            let skip = (min[axis] & 1) as usize;
            dispatch!(lattice.field().simd_level(), _simd => halve(&self.spare, axis, skip, margin, out));
            self.evaluate_gaps(lattice, min, steps_m, out);
        }
    }

    fn evaluate_gaps(
        &mut self,
        lattice: &Lattice,
        min: I64Vec3,
        steps_m: DVec3,
        out: &mut Samples,
    ) {
        self.points.clear();
        self.slots.clear();
        dispatch!(lattice.field().simd_level(), simd => self.find_gaps(simd, min, steps_m, out));
        lattice.field().densities(&self.points, &mut self.values);
        for (&slot, &value) in self.slots.iter().zip(&self.values) {
            out.values[slot as usize] = value;
        }
    }

    #[inline(always)]
    fn find_gaps<S: Simd>(&mut self, simd: S, min: I64Vec3, steps_m: DVec3, samples: &Samples) {
        let vectors = samples.values.chunks_exact(S::f32s::LEN);
        let rest = samples.values.len() - vectors.remainder().len()..samples.values.len();
        for (first, values) in (0..).step_by(S::f32s::LEN).zip(vectors) {
            let mut gaps = S::f32s::from_slice(simd, values).is_nan().to_bitmask();
            while gaps != 0 {
                self.slots.push(first + gaps.trailing_zeros());
                gaps &= gaps - 1;
            }
        }
        self.slots.extend(rest.filter(|&at| samples.values[at].is_nan()).map(|at| at as u32));

        let [width, height, _] = samples.size.map(|size| size as u32);
        let (mut row, mut row_min) = (0..0, DVec3::ZERO);
        for &slot in &self.slots {
            if slot >= row.end {
                let index = slot / width;
                row = index * width..(index + 1) * width;
                row_min = min.as_dvec3()
                    + DVec3::new(0.0, (index % height).into(), (index / height).into());
            }
            self.points.push(row_min.with_x(row_min.x + f64::from(slot - row.start)) * steps_m);
        }
    }

    /// The children of `parent` that may hold surface. The others hold none at any level.
    pub fn occupied_children(&mut self, lattice: &Lattice, parent: ChunkKey) -> Vec<ChunkKey> {
        const HALF: usize = CELLS / 4;
        let mut samples = Samples::default();
        let block = Block {
            level: parent.level + 1,
            min: parent.first_cell() / 2,
            size: [2 * HALF + 1; 3],
        };
        self.subdivide(lattice, block, &mut samples);
        let occupied = |child: &ChunkKey| {
            let [x, y, z] = (child.index & 1).to_array().map(|half| half as usize * HALF);
            let rows = (z..=z + HALF).flat_map(|z| (y..=y + HALF).map(move |y| [x, y, z]));
            let values = rows.flat_map(|row| &samples.values[samples.index(row)..][..=HALF]);
            let (field, [min, max]) = (lattice.field(), child.bounds(lattice));
            let is_in_space = DVec3::ZERO.clamp(min, max).length() > field.outer_radius_m();
            let clearance_m = lattice.survey().clearance_m(block.level, values);
            // No cave's roof is this far above the ground, and no floor is deeper.
            let may_have_caves =
                (-1.3 * DEEPEST_M..12.0).contains(&clearance_m) && !lattice.caves().is_empty();
            let is_too_wide_to_search = lattice.cell_m(child.level) >= SPARED_M / 4.0;
            let has_caves = || match is_too_wide_to_search {
                true => clearance_m < 0.0,
                false => lattice.caves().may_cut(field, [min, max]),
            };
            !is_in_space && (clearance_m == 0.0 || may_have_caves && has_caves())
                || lattice.edits().may_cut(Cell { level: child.level, index: child.index.into() })
        };
        parent.children().filter(occupied).collect()
    }
}

/// Doubles the resolution along `axis`. `skip` is 1 if the result starts at a midpoint.
#[inline(always)]
fn halve(coarse: &Samples, axis: usize, skip: usize, margin: f32, fine: &mut Samples) {
    fine.values.resize(fine.size.iter().product(), 0.0);
    let run = coarse.strides()[axis];
    let lines = coarse.values.chunks_exact(run * coarse.size[axis]);
    for (from, to) in lines.zip(fine.values.chunks_exact_mut(run * fine.size[axis])) {
        if run == 1 {
            let (first, rest) = to.split_at_mut(skip);
            first.iter_mut().for_each(|first| *first = midpoint(from[0], from[1], margin));
            let (from, (pairs, last)) = (&from[skip..], rest.as_chunks_mut::<2>());
            for (pair, (&a, &b)) in pairs.iter_mut().zip(from.iter().zip(&from[1..])) {
                *pair = [a, midpoint(a, b, margin)];
            }
            last.iter_mut().for_each(|last| *last = from[pairs.len()]);
            continue;
        }
        for (step, out) in (skip..).zip(to.chunks_exact_mut(run)) {
            let (before, after) = from[step / 2 * run..].split_at(run);
            if step % 2 == 0 {
                out.copy_from_slice(before);
            } else {
                for (out, (&a, &b)) in out.iter_mut().zip(before.iter().zip(after)) {
                    *out = midpoint(a, b, margin);
                }
            }
        }
    }
}
