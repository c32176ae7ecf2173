//! Smoothing, worked out once and kept as a small grid of the result.
//!
//! A blur reads the ground around each point, so replaying one would need all edits around it, and
//! all around those. A stamp needs nothing but the point.

use glam::{DVec3, IVec3, UVec3, Vec3};
use starloom_settings::Limit;
use starloom_space::smoothstep;

use crate::{Block, Brush, EditError};

/// Points along a side, at most.
pub(crate) const MAX_SIDE: u32 = 16;
const SPACING_M: Limit = Limit::new("a smoothing's spacing", 1e-3, 1e5);
/// Values are kept from minus to plus this many spacings.
const RANGE: f32 = 4.0;
const FULL: f32 = 127.0;
/// In this outer share of the brush, the stamp gives way to the ground that was there.
const RIM: f32 = 0.25;

/// Smoothed densities around a brush, on a grid of at most 16 points a side.
#[derive(Clone, Debug, PartialEq)]
pub struct Stamp {
    pub(crate) origin: DVec3,
    pub(crate) spacing_m: f64,
    pub(crate) size: UVec3,
    /// With x changing fastest.
    pub(crate) values: Vec<i8>,
}

fn points_of(size: UVec3) -> impl Iterator<Item = UVec3> {
    (0..size.z).flat_map(move |z| {
        (0..size.y).flat_map(move |y| (0..size.x).map(move |x| UVec3::new(x, y, z)))
    })
}

fn index_in(size: UVec3, at: UVec3) -> usize {
    (at.x + size.x * (at.y + size.y * at.z)) as usize
}

impl Stamp {
    pub(crate) fn new(
        origin: DVec3,
        spacing_m: f64,
        size: UVec3,
        values: Vec<i8>,
    ) -> Result<Self, EditError> {
        SPACING_M.check(spacing_m)?;
        if !origin.is_finite() || size.min_element() < 2 || size.max_element() > MAX_SIDE {
            return Err(EditError::Malformed("a smoothing has an impossible grid"));
        }
        Ok(Self { origin, spacing_m, size, values })
    }

    /// Blurs what `densities` gives. The grid is one of the planet's own, so that little is lost
    /// between its points.
    pub fn smoothing(
        brush: &Brush,
        voxel_m: f64,
        densities: impl FnOnce(Block) -> Vec<f32>,
    ) -> Self {
        let [min, max] = brush.bounds(0.0);
        let (mut spacing_m, mut level) = (voxel_m, 0);
        while (max - min).max_element() / spacing_m > f64::from(MAX_SIDE - 3) {
            (spacing_m, level) = (2.0 * spacing_m, level + 1);
        }
        let first = (min / spacing_m).floor();
        let size = ((max / spacing_m).floor() - first).as_uvec3() + 2;
        let padded = size + 2;
        let point = |at: UVec3| (first + at.as_dvec3() - 1.0) * spacing_m;
        let most = RANGE * spacing_m as f32;
        let sides = padded.to_array().map(|side| side as usize);
        let mut before = densities(Block { level, min: first.as_i64vec3() - 1, size: sides });
        before.iter_mut().for_each(|value| *value = value.clamp(-2.0 * most, 2.0 * most));
        let value = |at: UVec3| {
            let share = |tap: UVec3| {
                let weight = (2 - (tap.as_ivec3() - IVec3::ONE).abs()).element_product();
                before[index_in(padded, at + tap)] * weight as f32 / 64.0
            };
            let blurred: f32 = points_of(UVec3::splat(3)).map(share).sum();
            let depth = -brush.distance_m(point(at + 1)) / brush.inner_m();
            let old = before[index_in(padded, at + 1)];
            let new = old + (blurred - old) * smoothstep(0.0, 0.5, depth.into()) as f32;
            (new / most * FULL).round().clamp(-FULL, FULL) as i8
        };
        let values = points_of(size).map(value).collect();
        Self { origin: first * spacing_m, spacing_m, size, values }
    }

    /// `depth` runs from 0 at the brush's surface to 1 at its heart.
    pub(crate) fn apply(&self, point: DVec3, density: f32, depth: f32) -> f32 {
        if depth <= 0.0 {
            return density;
        }
        let last = (self.size - 1).as_dvec3();
        let at = ((point - self.origin) / self.spacing_m).clamp(DVec3::ZERO, last);
        let low = at.as_uvec3().min(self.size - 2);
        let part = (at - low.as_dvec3()).as_vec3();
        let share = |corner: UVec3| {
            let weights = Vec3::select(corner.cmpeq(UVec3::ONE), part, 1.0 - part);
            f32::from(self.values[index_in(self.size, low + corner)]) * weights.element_product()
        };
        let level = points_of(UVec3::splat(2)).map(share).sum::<f32>() / FULL;
        let value = level * RANGE * self.spacing_m as f32;
        let slack = (RIM / depth - 1.0).max(0.0) * self.spacing_m as f32;
        // A value at the end of its range says only "at least this far from the surface".
        let least = if level > -0.99 { value - slack } else { f32::MIN };
        let most = if level < 0.99 { value + slack } else { f32::MAX };
        density.max(least).min(most)
    }
}
