//! The colour that edits leave at points of the surface.

use std::sync::Arc;

use glam::{DVec3, IVec3, Vec3, Vec4};
use starloom_space::smoothstep;
use starloom_texture::color::linear;

use crate::{Action, Edit};

/// Points are sorted into this many bins along each side of their bounds.
const BINS: i32 = 12;

/// For each point: linear colour times opacity, and opacity. Empty if nothing is painted.
///
/// Digging and filling make fresh ground, which has no paint. A brush's edge is a voxel soft.
pub fn paint(edits: &[Arc<Edit>], points: &[DVec3], voxel_m: f64) -> Vec<Vec4> {
    let is_paint = |edit: &Arc<Edit>| matches!(edit.action(), Action::Paint(_));
    let Some(first) = edits.iter().position(is_paint) else { return Vec::new() };
    let min = points.iter().copied().fold(DVec3::MAX, DVec3::min);
    let size_m = points.iter().copied().fold(DVec3::MIN, DVec3::max) - min + voxel_m;
    let bin_of = |point: DVec3| {
        ((point - min) / size_m * f64::from(BINS))
            .as_ivec3()
            .clamp(IVec3::ZERO, IVec3::splat(BINS - 1))
    };
    let slot = |bin: IVec3| (bin.x + BINS * (bin.y + BINS * bin.z)) as usize;
    let mut bins = vec![Vec::new(); BINS.pow(3) as usize];
    points.iter().enumerate().for_each(|(index, &point)| bins[slot(bin_of(point))].push(index));

    // From the last coat down, so that a point is done once nothing more shows through.
    let (mut colors, mut through) = (vec![Vec4::ZERO; points.len()], vec![1.0; points.len()]);
    for edit in edits[first..].iter().rev() {
        let (coat, opacity) = match *edit.action() {
            Action::Dig | Action::Fill | Action::Paint([.., 0]) => (Vec4::ZERO, 1.0),
            Action::Paint([r, g, b, a]) => {
                let color: Vec3 = linear(u32::from_be_bytes([0, r, g, b]));
                (color.extend(1.0), f32::from(a) / 255.0)
            }
            Action::Smooth(_) | Action::Fell => continue,
        };
        let edge = if is_paint(edit) { [0.5, -0.5] } else { [0.6, 0.2] }.map(|at| at * voxel_m);
        let [low, high] = edit.brush().bounds(voxel_m as f32).map(bin_of);
        for (z, y) in (low.z..=high.z).flat_map(|z| (low.y..=high.y).map(move |y| (z, y))) {
            for bin in &mut bins[slot(IVec3::new(low.x, y, z))..=slot(IVec3::new(high.x, y, z))] {
                bin.retain(|&index| {
                    let distance_m = edit.brush().distance_m(points[index]).into();
                    let share = opacity * smoothstep(edge[0], edge[1], distance_m) as f32;
                    colors[index] += coat * share * through[index];
                    through[index] *= 1.0 - share;
                    through[index] > 0.002
                });
            }
        }
    }
    colors
}
