//! Rocks: an ellipsoid, broken along random planes and worn at the edges.

use glam::{Vec2, Vec3};

use super::foliage::Pattern;
use super::{Dice, Model, Paint, Vertex};
use crate::Form;

/// No rock reaches farther from its axis.
pub(super) const WIDEST: f32 = 2.6;
const BREAKS: usize = 16;
/// The higher, the sharper the edges.
const HARDNESS: i32 = 28;

pub(super) struct Rock {
    /// Each plane's normal over its distance.
    planes: Vec<Vec3>,
    radii: Vec3,
}

impl Rock {
    pub fn new(form: Form, dice: &mut Dice) -> Self {
        let mut planes: Vec<Vec3> =
            (0..BREAKS).map(|_| dice.direction() / dice.between(0.62, 0.92)).collect();
        planes.push(Vec3::new(0.15, 1.0, 0.1) / if form == Form::Slab { 0.55 } else { 0.85 });
        let radii = if form == Form::Slab {
            Vec3::new(WIDEST, 1.4, 1.8)
        } else {
            Vec3::new(1.3, 0.95, 1.05)
        };
        Self { planes, radii }
    }

    /// It lies sunk in the ground by a third.
    fn surface(&self, towards: Vec3) -> Vec3 {
        let towards = towards.normalize();
        let nearness = |plane: &Vec3| libm::powf(plane.dot(towards).max(0.0), HARDNESS as f32);
        let sum = 1.0 + self.planes.iter().map(nearness).sum::<f32>();
        towards * libm::powf(sum, -1.0 / HARDNESS as f32) * self.radii + Vec3::Y * 0.2
    }

    /// For each face of a cube, its rows of directions.
    fn faces(steps: usize) -> impl Iterator<Item = Vec<Vec3>> {
        (0..6).map(move |face| {
            let side = if face < 3 { 1.0 } else { -1.0 };
            let [out, a, b] = [0, 1, 2].map(|turn| Vec3::AXES[(face + turn) % 3]);
            let spread = |step: usize| libm::tanf((step as f32 / steps as f32 - 0.5) * 1.570_796_4);
            let point =
                |i: usize| side * (out + a * spread(i % (steps + 1))) + b * spread(i / (steps + 1));
            (0..(steps + 1).pow(2)).map(point).collect()
        })
    }

    pub fn build(&self, model: &mut Model, paint: Paint) {
        self.mesh(model, paint, 5);
    }

    fn mesh(&self, model: &mut Model, paint: Paint, steps: usize) {
        for face in Self::faces(steps) {
            let vertex = |(index, &towards): (usize, &Vec3)| {
                let position = self.surface(towards);
                let (a, b) = towards.normalize().any_orthonormal_pair();
                let [a, b] = [a, b].map(|step| self.surface(towards + 0.03 * step) - position);
                let place = Vec2::new((index % (steps + 1)) as f32, (index / (steps + 1)) as f32);
                Vertex {
                    position,
                    normal: a.cross(b).normalize_or(towards),
                    color: paint.leaf * (0.72 + 0.4 * position.y.clamp(0.0, 0.8)),
                    openness: (0.5 + 0.8 * position.y).clamp(0.3, 1.0),
                    uv: place / steps as f32,
                    picture: Pattern::Stone as u8,
                    is_leaf: false,
                }
            };
            model.sheet(steps + 1, face.iter().enumerate().map(vertex));
        }
    }

    /// Clockwise from outside.
    pub fn triangles(&self, steps: usize) -> Vec<[Vec3; 3]> {
        let mut model = Model::bare(Vec::new(), Vec::new());
        self.mesh(&mut model, Paint { leaf: Vec3::ZERO, bark: Vec3::ZERO }, steps);
        let corner = |index: u32| model.vertices[index as usize].position;
        model.indices.as_chunks().0.iter().map(|triangle| triangle.map(corner)).collect()
    }
}
