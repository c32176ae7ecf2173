//! Draws the array bodies, as points in `MultiMesh`es that are filled within the frame's budget.
//!
//! An instance's transform holds what points.gdshader needs: the position at the end of a step, the
//! way there as its x axis, the radius as the length of its y axis, and the colour as its z axis.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use godot::classes::multi_mesh::TransformFormat;
use godot::classes::{MultiMesh, MultiMeshInstance3D, QuadMesh, ShaderMaterial};
use godot::prelude::*;
use starloom_gravity::World;
use starloom_gravity::playback::Playback;

use crate::render::shaders::material_of;
use crate::render::{Canvas, everywhere};
use crate::schedule::Budget;

const SHADER: &str = "points";
const BATCH: usize = 16_384;
/// Points are filled in again when the scene's origin has left their anchor this far behind.
const LONGEST_DRIFT: f64 = 1e4;
/// Up to this many points shine fully. In a larger crowd each is fainter.
const FULLY_LIT: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Style {
    pub size_px: f64,
    pub color: Color,
}

struct Batch {
    node: Gd<MultiMeshInstance3D>,
    multimesh: Gd<MultiMesh>,
    material: Gd<ShaderMaterial>,
    /// The playback's revision and the canvas's scale that it was filled for.
    filled_for: Option<(u64, f64)>,
    anchor: DVec3,
    /// At the two ends of the way that it shows.
    times_s: [f64; 2],
    /// What the material was last told.
    lag: f64,
    turn: Basis,
    style: Option<(Style, usize)>,
}

impl Batch {
    fn new(canvas: &mut Canvas) -> Self {
        let (mut multimesh, material) = (MultiMesh::new_gd(), material_of(SHADER));
        multimesh.set_transform_format(TransformFormat::TRANSFORM_3D);
        multimesh.set_mesh(&QuadMesh::new_gd());
        multimesh.set_custom_aabb(everywhere());
        let mut node = MultiMeshInstance3D::new_alloc();
        node.set_multimesh(&multimesh);
        node.set_material_override(&material);
        canvas.add("Points", node.clone().upcast());
        Self {
            node,
            multimesh,
            material,
            filled_for: None,
            anchor: DVec3::ZERO,
            times_s: [0.0; 2],
            lag: 0.0,
            turn: Basis::IDENTITY,
            style: None,
        }
    }

    fn fill(
        &mut self,
        canvas: &Canvas,
        [start, end]: &[Arc<World>; 2],
        bodies: Range<usize>,
        colors: &[Vec3],
    ) {
        (self.anchor, self.times_s) = (canvas.anchor(), [start.time_s, end.time_s]);
        let (before, after, scale) = (start.bodies(), end.bodies(), canvas.scale());
        let (first, count) = (bodies.start, bodies.len());
        let mut buffer = PackedFloat32Array::new();
        buffer.resize(12 * count);
        let mut earlier = before.ids.partition_point(|&id| id < after.ids[first]);
        for (index, rows) in (first..).zip(buffer.as_mut_slice().chunks_exact_mut(12)) {
            // Bodies that have merged away lie between.
            while before.ids.get(earlier).is_some_and(|&id| id < after.ids[index]) {
                earlier += 1;
            }
            let position = after.positions[index];
            let way = before.positions.get(earlier).map_or(DVec3::ZERO, |from| position - from);
            let [at, way] = [position - self.anchor, way].map(|part| (part * scale).as_vec3());
            let radius = (after.radii[index] * scale) as f32;
            let color = colors.get(after.ids[index] as usize).unwrap_or(&Vec3::ONE);
            rows.copy_from_slice(&[
                way.x, 0.0, color.x, at.x, way.y, radius, color.y, at.y, way.z, 0.0, color.z, at.z,
            ]);
        }
        if self.multimesh.get_instance_count() != count as i32 {
            self.multimesh.set_instance_count(count as i32);
        }
        self.multimesh.set_buffer(&buffer);
    }

    fn set_style(&mut self, style: Style, count: usize) {
        if self.style.replace((style, count)) != Some((style, count)) {
            let crowding = (FULLY_LIT / count as f64).min(1.0).sqrt();
            self.material.set_shader_parameter("size_px", &style.size_px.to_variant());
            self.material.set_shader_parameter("color", &style.color.to_variant());
            self.material.set_shader_parameter("crowding", &crowding.to_variant());
        }
    }
}

#[derive(Default)]
pub struct Points {
    batches: Vec<Batch>,
    /// The batch whose turn it is.
    next: usize,
    /// By id. Empty: all are white.
    colors: Vec<Vec3>,
}

impl Points {
    pub fn set_colors(&mut self, colors: Vec<Vec3>) {
        self.colors = colors;
        self.batches.iter_mut().for_each(|batch| batch.filled_for = None);
    }

    pub fn upload(
        &mut self,
        canvas: &mut Canvas,
        playback: &Playback,
        style: Style,
        budget: &Budget,
    ) {
        let (ends, _) = playback.ends(1.0);
        let ids = &ends[1].bodies().ids[..ends[1].bodies().array_len()];
        let has_color = |id: &u32| self.colors.is_empty() || (*id as usize) < self.colors.len();
        let count = if style.size_px > 0.0 { ids.partition_point(has_color) } else { 0 };
        let wanted = count.div_ceil(BATCH);
        self.batches.retain(|batch| batch.node.is_instance_valid());
        self.batches.drain(wanted.min(self.batches.len())..).for_each(|batch| batch.node.free());

        let (anchor, scale) = (canvas.anchor(), canvas.scale());
        let is_stale = |batch: &Batch| {
            batch.filled_for.is_none_or(|(revision, known)| {
                revision != playback.revision() || (known - scale).abs() > 1e-6 * scale
            }) || batch.anchor.distance(anchor) * scale > LONGEST_DRIFT
        };
        budget.spend(|| {
            let mut turns = (self.next..wanted).chain(0..self.next.min(wanted));
            let due = turns.find(|&index| self.batches.get(index).is_none_or(is_stale));
            let Some(index) = due.map(|index| index.min(self.batches.len())) else { return false };
            if index == self.batches.len() {
                self.batches.push(Batch::new(canvas));
            }
            let bodies = index * BATCH..count.min((index + 1) * BATCH);
            self.batches[index].fill(canvas, ends, bodies, &self.colors);
            (self.batches[index].filled_for, self.next) =
                (Some((playback.revision(), scale)), index + 1);
            true
        });
        self.batches.iter_mut().for_each(|batch| batch.set_style(style, count));
    }

    pub fn place(&mut self, canvas: &Canvas, time_s: f64) {
        for batch in self.batches.iter_mut().filter(|batch| batch.node.is_instance_valid()) {
            canvas.place(&mut batch.node, batch.anchor);
            let turn = batch.node.get_basis();
            if std::mem::replace(&mut batch.turn, turn) != turn {
                batch.material.set_shader_parameter("unturn", &turn.transposed().to_variant());
            }
            // A batch that still waits for its turn coasts on.
            let [start_s, end_s] = batch.times_s;
            let lag = if start_s == end_s { 0.0 } else { (end_s - time_s) / (end_s - start_s) };
            if std::mem::replace(&mut batch.lag, lag) != lag {
                batch.material.set_shader_parameter("lag", &lag.to_variant());
            }
        }
    }
}
