//! The meshes of plants, rocks and birds. A plant is 1 tall, with its foot at the origin.

pub mod foliage;
mod fronds;
mod hull;
pub mod impostor;
mod rocks;
mod shape;
pub mod small;
mod trees;

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use starloom_space::Seed;
use starloom_texture::color::linear;

use crate::{Form, Stratum};
use foliage::{Pattern, Picture};
pub(crate) use hull::{Hull, hull_triangles};
pub use shape::Shape;

/// Trunks go on this far under the foot, so that none floats on a slope.
const ROOT: f32 = 0.05;

/// In its model's frame, where y is up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// Linear. Its picture multiplies it.
    pub color: Vec3,
    /// The share of the sky's light that gets here.
    pub openness: f32,
    pub uv: Vec2,
    /// An index of [`Model::pictures`].
    pub picture: u8,
    pub is_leaf: bool,
}

/// A mesh, and the pictures on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub vertices: Vec<Vertex>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
    pub pictures: Arc<[Picture]>,
    /// How tall the user's mesh is that it was scaled from; otherwise 1.
    pub unit: f32,
    /// The engine's number for that mesh.
    pub source: Option<i64>,
}

/// All that one stratum is drawn with: for each shape, its mesh and its impostor.
pub struct Kit {
    pub models: Vec<Model>,
    /// What [`impostor::Frame::bake`] made of each model.
    pub pictures: Vec<[Vec<u8>; 2]>,
}

impl Kit {
    /// Pixels along each side of one view of an impostor.
    pub fn view_size(stratum: Stratum) -> usize {
        if stratum == Stratum::Trees { 128 } else { 64 }
    }
}

/// Numbers for one model, one after another.
struct Dice(Seed);

impl Dice {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        self.0 = self.0.child(0);
        low + (high - low) * self.0.unit() as f32
    }

    fn direction(&mut self) -> Vec3 {
        self.0 = self.0.child(0);
        self.0.child(1).direction().as_vec3()
    }
}

/// The level unit vector at this many turns.
fn compass(turns: f32) -> Vec3 {
    let (sin, cos) = libm::sincosf(TAU * turns);
    Vec3::new(cos, 0.0, sin)
}

/// A quadratic Bézier curve.
fn curve([from, pull, to]: [Vec3; 3], t: f32) -> Vec3 {
    from.lerp(pull, t).lerp(pull.lerp(to, t), t)
}

/// The colours of one model.
#[derive(Clone, Copy)]
struct Paint {
    leaf: Vec3,
    bark: Vec3,
}

impl Model {
    /// Without pictures.
    fn bare(vertices: Vec<Vertex>, indices: Vec<u32>) -> Self {
        Self { vertices, indices, pictures: [].into(), unit: 1.0, source: None }
    }

    /// A user's triangles, scaled to a height of 1.
    pub fn own(
        mut vertices: Vec<Vertex>,
        indices: Vec<u32>,
        pictures: Vec<Picture>,
        source: i64,
    ) -> Result<Self, String> {
        let unit = vertices.iter().map(|vertex| vertex.position.y).fold(0.0, f32::max);
        if indices.len() < 3 || indices.iter().any(|&index| index as usize >= vertices.len()) {
            return Err("the mesh has no whole triangles".into());
        }
        if unit < 1e-6 || vertices.iter().any(|vertex| !vertex.position.is_finite()) {
            return Err(
                "the mesh must be finite, and rise above its origin, which is its foot".into()
            );
        }
        vertices.iter_mut().for_each(|vertex| vertex.position /= unit);
        Ok(Self { vertices, indices, pictures: pictures.into(), unit, source: Some(source) })
    }

    /// Joins rows of `width` vertices each.
    fn sheet(&mut self, width: usize, vertices: impl IntoIterator<Item = Vertex>) {
        let first = self.vertices.len();
        self.vertices.extend(vertices);
        for at in (first..self.vertices.len() - width).filter(|at| (at - first) % width < width - 1)
        {
            let corners = [at, at + width, at + 1, at + 1, at + width, at + width + 1];
            self.indices.extend(corners.map(|corner| corner as u32));
        }
    }

    /// Through points with their radii.
    fn tube(&mut self, path: &[(Vec3, f32)], sides: usize, color: Vec3, pattern: Pattern) {
        let (mut rings, mut aside, mut along) = (Vec::new(), Vec3::new(0.8, 0.01, 0.6), 0.0);
        let girth = TAU * path[path.len() / 3].1;
        for (index, &(middle, radius)) in path.iter().enumerate() {
            let (before, after) =
                (path[index.max(1) - 1].0, path[(index + 1).min(path.len() - 1)].0);
            let way = (after - before).normalize();
            aside = aside.reject_from_normalized(way).normalize();
            along += middle.distance(before) / girth;
            rings.extend((0..=sides).map(|side| {
                let turn = compass(side as f32 / sides as f32);
                let normal = aside * turn.x + way.cross(aside) * turn.z;
                Vertex {
                    position: middle + normal * radius,
                    normal,
                    color,
                    openness: 0.75,
                    uv: Vec2::new(side as f32 / sides as f32, along) * (sides / 4).max(1) as f32,
                    picture: pattern as u8,
                    is_leaf: false,
                }
            }));
        }
        self.sheet(sides + 1, rings);
    }

    /// A tube that tapers along a curve.
    fn bough(
        &mut self,
        way: [Vec3; 3],
        radii: [f32; 2],
        steps: usize,
        color: Vec3,
        pattern: Pattern,
    ) {
        let point = |step: usize| {
            let t = step as f32 / steps as f32;
            (curve(way, t), radii[0] + (radii[1] - radii[0]) * t)
        };
        self.tube(&(0..=steps).map(point).collect::<Vec<_>>(), steps.min(3) + 2, color, pattern);
    }

    /// A strip of foliage along a path. `shade` gives a place's normal and openness.
    fn spray(
        &mut self,
        path: &[Vec3],
        across: &[Vec3],
        (color, pattern): (Vec3, Pattern),
        shade: impl Fn(Vec3) -> (Vec3, f32),
    ) {
        let share = |index: usize, count: usize| index as f32 / (count - 1) as f32;
        let vertex = |index: usize| {
            let (row, column) = (index / across.len(), index % across.len());
            let position = path[row] + across[column];
            let (normal, openness) = shade(position);
            let uv = Vec2::new(share(column, across.len()), share(row, path.len()));
            Vertex { position, normal, color, openness, uv, picture: pattern as u8, is_leaf: true }
        };
        self.sheet(across.len(), (0..path.len() * across.len()).map(vertex));
    }
}

fn dice_for(shape: &Shape) -> Dice {
    Dice(Seed::new(shape.seed).child(shape.form as u64))
}

/// Generates it from its form and seed, or copies the user's own.
pub fn build(shape: &Shape) -> Model {
    if let Some(own) = &shape.own {
        return Model::clone(&own.0);
    }
    let mut model = Model { pictures: foliage::all(), ..Model::bare(Vec::new(), Vec::new()) };
    let mut dice = dice_for(shape);
    let paint = Paint { leaf: linear(shape.color), bark: linear(shape.bark_color) };
    match shape.form {
        Form::Spruce => trees::spruce(&mut model, &mut dice, paint),
        Form::Palm => fronds::palm(&mut model, &mut dice, paint),
        Form::Fern => fronds::fern(&mut model, &mut dice, paint),
        Form::Cactus => fronds::cactus(&mut model, &mut dice, paint),
        Form::Boulder | Form::Slab => {
            rocks::Rock::new(shape.form, &mut dice).build(&mut model, paint)
        }
        form => trees::crowned(&mut model, &mut dice, paint, trees::Habit::of(form)),
    }
    if Hull::of(shape).is_none() {
        // A bush's sprays are so large that they decide its height.
        let top = model.vertices.iter().map(|vertex| vertex.position.y).fold(0.0, f32::max);
        model.vertices.iter_mut().for_each(|vertex| vertex.position /= top);
    }
    model
}
