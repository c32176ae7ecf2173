//! Applies edits to a box of samples.
//!
//! A sample's value depends on its position alone, to the last bit, and not on the box or the level
//! that it is in. That is why edited chunks meet without cracks.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use glam::{I64Vec3, Mat3, Vec3};

use crate::edit::SKIN_M;
use crate::{Action, Block, Edit, Shape};

const LANES: usize = 8;
/// Beyond every brush, and its square is still finite.
const FAR_M: f32 = 1e15;
/// A block is remembered once its edits have visited this many samples.
const WORTH_REMEMBERING: usize = 200_000;
const REMEMBERED_BLOCKS: usize = 96;

/// What a long list of edits made of a block.
struct Remembered {
    block: Block,
    edits: usize,
    hash: u64,
    values: Vec<f32>,
}

/// Keeps the blocks of one terrain that were costly to edit, so that one more edit costs one.
#[derive(Default)]
pub struct Memo(Mutex<VecDeque<Remembered>>);

impl std::fmt::Debug for Memo {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Memo")
    }
}

fn hash_of(edits: &[Arc<Edit>]) -> u64 {
    edits.iter().fold(0, |hash: u64, edit| (hash.rotate_left(23) ^ edit.hash()).wrapping_mul(5))
}

impl Memo {
    /// Turns the generated `values` of `block` into the edited ones.
    pub fn carve(
        &self,
        simd: Level,
        (block, voxel_m): (Block, f64),
        edits: &[Arc<Edit>],
        values: &mut Vec<f32>,
    ) {
        if edits.is_empty() {
            return;
        }
        let blocks = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = {
            let mut blocks = blocks();
            blocks.iter().position(|known| known.block == block).and_then(|at| blocks.remove(at))
        };
        let known = known.filter(|known| edits.get(..known.edits).map(hash_of) == Some(known.hash));
        let done = known.map_or(0, |known| {
            *values = known.values;
            known.edits
        });
        let count = values.len();
        values.resize(count + LANES, 0.0);
        let mut canvas = Canvas { block, voxel_m, values, ys: Vec::new(), visited: 0 };
        dispatch!(simd, simd => {
            for edit in &edits[done..] {
                canvas.apply(simd, edit);
            }
        });
        let is_costly = done > 0 || canvas.visited > WORTH_REMEMBERING;
        values.truncate(count);
        if is_costly {
            let (hash, values) = (hash_of(edits), values.clone());
            let mut blocks = blocks();
            blocks.truncate(REMEMBERED_BLOCKS - 1);
            blocks.push_front(Remembered { block, edits: edits.len(), hash, values });
        }
    }
}

struct Canvas<'a> {
    block: Block,
    voxel_m: f64,
    /// With room for one more vector at the end.
    values: &'a mut [f32],
    /// The offsets of a column of rows from the brush's centre.
    ys: Vec<f32>,
    visited: usize,
}

/// [`crate::Brush::distance_m`] along a row, with its operations in the same order.
#[derive(Clone, Copy)]
enum Distance {
    Sphere(f32),
    Box(Mat3, Vec3),
}

impl Distance {
    #[inline(always)]
    fn at<S: Simd>(self, xs: f32x8<S>, y: f32, z: f32) -> f32x8<S> {
        match self {
            Self::Sphere(radius_m) => (xs * xs + (y * y + z * z)).sqrt() - radius_m,
            Self::Box(axes, half_m) => {
                let (a, b, c) = (axes.x_axis, axes.y_axis, axes.z_axis);
                let a = (xs * a.x + (a.y * y + a.z * z)).abs() - half_m.x;
                let b = (xs * b.x + (b.y * y + b.z * z)).abs() - half_m.y;
                let c = (xs * c.x + (c.y * y + c.z * z)).abs() - half_m.z;
                let (x, y, z) = (a.max(0.0), b.max(0.0), c.max(0.0));
                (x * x + (y * y + z * z)).sqrt() + a.max(b).max(c).min(0.0)
            }
        }
    }
}

impl Canvas<'_> {
    #[inline(always)]
    fn apply<S: Simd>(&mut self, simd: S, edit: &Edit) {
        let part = self.block.part_within(edit.reach(self.voxel_m), self.voxel_m);
        let Some(part) = part.filter(|_| edit.shapes_ground()) else { return };
        self.visited += (part[1] - part[0] + 1).element_product() as usize;
        let distance = match edit.brush().shape() {
            Shape::Sphere { radius_m } => Distance::Sphere(radius_m),
            Shape::Box { half_m, .. } => Distance::Box(*edit.brush().axes(), half_m),
        };
        // Each arm gets a loop of its own, with no branch in it.
        match (edit.action(), distance) {
            (Action::Dig, Distance::Sphere(r)) => {
                self.sweep::<S, true>(simd, edit, part, Distance::Sphere(r))
            }
            (Action::Fill, Distance::Sphere(r)) => {
                self.sweep::<S, false>(simd, edit, part, Distance::Sphere(r))
            }
            (Action::Dig, _) => self.sweep::<S, true>(simd, edit, part, distance),
            (Action::Fill, _) => self.sweep::<S, false>(simd, edit, part, distance),
            _ => self.point_by_point(edit, part),
        }
    }

    /// Lanes beyond a row's end get an offset that leaves them as they are.
    #[inline(always)]
    fn sweep<S: Simd, const DIGS: bool>(
        &mut self,
        simd: S,
        edit: &Edit,
        [low, high]: [I64Vec3; 2],
        distance: Distance,
    ) {
        let (min, step_m) = (self.block.min, self.block.step_m(self.voxel_m));
        let (centre, band_m) = (edit.brush().centre(), edit.band_m(self.voxel_m));
        let offset =
            |axis: usize, at: i64| ((min[axis] + at) as f64 * step_m - centre[axis]) as f32;
        let far = f32x8::splat(simd, FAR_M);
        self.ys.clear();
        self.ys.extend((low.y..high.y + 1).map(|y| offset(1, y)));
        for x in (low.x..high.x + 1).step_by(LANES) {
            let mut xs = [FAR_M; LANES];
            for (slot, x) in xs.iter_mut().zip(x..high.x + 1) {
                *slot = offset(0, x);
            }
            let xs = f32x8::from_slice(simd, &xs);
            for z in low.z..high.z + 1 {
                let (dz, mut start) = (offset(2, z), self.block.index(I64Vec3::new(x, low.y, z)));
                for &dy in &self.ys {
                    let row = &mut self.values[start..start + LANES];
                    let (old, distance_m) = (f32x8::from_slice(simd, row), distance.at(xs, dy, dz));
                    // Choosing between old and new would compile to a masked store, which is slow.
                    let distance_m = distance_m.simd_lt(band_m).select(distance_m, far);
                    let new =
                        if DIGS { old.max(-distance_m) } else { old.min(distance_m - SKIN_M) };
                    new.store_slice(row);
                    start += self.block.size[0];
                }
            }
        }
    }

    fn point_by_point(&mut self, edit: &Edit, [low, high]: [I64Vec3; 2]) {
        let step_m = self.block.step_m(self.voxel_m);
        for z in low.z..=high.z {
            for y in low.y..=high.y {
                for at in (low.x..=high.x).map(|x| I64Vec3::new(x, y, z)) {
                    let (point, index) =
                        ((self.block.min + at).as_dvec3() * step_m, self.block.index(at));
                    self.values[index] = edit.apply(point, self.values[index], self.voxel_m);
                }
            }
        }
    }
}
