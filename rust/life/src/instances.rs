//! Many copies of one mesh, in the floats of Godot's `MultiMesh.buffer`.

use glam::{DVec3, Mat3, Vec3};

/// Three rows of a transform, and four numbers for the shader.
pub const STRIDE: usize = 16;

/// Transforms in `f32` about one origin, and the box around all that they draw.
#[derive(Clone, Debug, PartialEq)]
pub struct Instances {
    /// In the planet's frame. All else is relative to it.
    pub origin: DVec3,
    /// [`STRIDE`] floats for each.
    pub buffer: Vec<f32>,
    pub min: Vec3,
    pub max: Vec3,
}

impl Instances {
    /// With none yet. `origin` should be near them, or their places lose precision.
    pub fn new(origin: DVec3) -> Self {
        Self { origin, buffer: Vec::new(), min: Vec3::MAX, max: Vec3::MIN }
    }

    /// Of copies, and not of floats.
    pub fn count(&self) -> usize {
        self.buffer.len() / STRIDE
    }

    /// Nothing of it is drawn farther than `extent_m` from `position`.
    pub fn push(&mut self, position: DVec3, basis: Mat3, extent_m: f32, custom: [f32; 4]) {
        let offset = (position - self.origin).as_vec3();
        let rows = [0, 1, 2].map(|row| basis.row(row).extend(offset[row]).to_array());
        self.buffer.extend(rows.as_flattened().iter().chain(&custom));
        (self.min, self.max) = (self.min.min(offset - extent_m), self.max.max(offset + extent_m));
    }

    /// The buffer for a `MultiMesh` that uses colours.
    pub fn with_white(&self) -> Vec<f32> {
        let rows = self.buffer.chunks(STRIDE);
        rows.flat_map(|row| row[..12].iter().chain(&[1.0; 4]).chain(&row[12..])).copied().collect()
    }

    /// From a point of the planet's frame to the box around them.
    pub fn distance_m(&self, point: DVec3) -> f64 {
        let offset = (point - self.origin).as_vec3();
        offset.distance(offset.max(self.min).min(self.max)).into()
    }
}
