//! An evolved world at a mean radius of 1, made once on whichever thread first needs it.

use std::f64::consts::PI;
use std::sync::{Arc, OnceLock};

use glam::{DVec3, Vec2};
use starloom_evolve::{Mesh, Shape, Tree};
use starloom_gravity::polyhedron::Skin;
use starloom_simd::SimdLevel;

use crate::evolved::shape::Specimen;

const SIDE: usize = 128;

pub struct Ground {
    pub tree: Tree,
    pub mesh: Mesh,
    /// For each vertex: the cosine between its normal and up, and the strength of gravity.
    pub uvs: Vec<Vec2>,
    /// The vertex that is best to land on.
    pub landing: usize,
    pub extent: f64,
    skin: Skin,
}

impl Ground {
    fn new(shape: &Shape) -> Result<Self, String> {
        let tree = Tree::new(shape.tessellate(SIDE));
        let mesh = tree.grid.mesh();
        let skin = mesh.solid().map_err(|cause| cause.to_string())?.skin();
        let extent = mesh.positions.iter().map(|it| it.length()).fold(0.0, f32::max).into();
        let mut ground = Self { tree, mesh, uvs: Vec::new(), landing: 0, extent, skin };
        let Mesh { positions, normals, .. } = &ground.mesh;
        let uv = |index: usize| {
            let pull = ground.pull(positions[index].as_dvec3()).as_vec3();
            Vec2::new(-pull.normalize_or_zero().dot(normals[index]), pull.length())
        };
        let uvs: Vec<Vec2> = (0..positions.len()).map(uv).collect();
        // Level for some way around, and under the open sky.
        let score = |&index: &usize| {
            let around = [
                index.saturating_sub(SIDE),
                index.saturating_sub(1),
                index,
                index + 1,
                index + SIDE,
            ];
            let level =
                around.iter().filter_map(|&at| uvs.get(at)).map(|uv| uv.x).fold(1.0, f32::min);
            let (point, normal) =
                (glam::Vec3A::from(positions[index]), glam::Vec3A::from(normals[index]));
            let is_open = level > 0.5
                && ground.tree.cast(point + normal * 1e-3, normal * 10.0, |_| true).is_none();
            ordered(level + f32::from(is_open))
        };
        ground.landing = (0..uvs.len()).max_by_key(score).unwrap_or(0);
        Ok(Self { uvs, ..ground })
    }

    /// In units of the gravity on a sphere of its volume.
    pub fn pull(&self, point: DVec3) -> DVec3 {
        self.skin.pull(SimdLevel::new(), point) / (4.0 / 3.0 * PI)
    }
}

fn ordered(value: f32) -> i32 {
    (value * 1e6) as i32
}

#[derive(Clone)]
pub enum Source {
    Shape(Arc<Specimen>),
    Seed(i64),
}

pub struct Plan {
    source: Source,
    ground: OnceLock<Result<Ground, String>>,
}

impl Plan {
    pub fn new(source: Source) -> Arc<Self> {
        Arc::new(Self { source, ground: OnceLock::new() })
    }

    pub fn is_of(&self, source: &Source) -> bool {
        match (&self.source, source) {
            (Source::Shape(a), Source::Shape(b)) => Arc::ptr_eq(a, b),
            (Source::Seed(a), Source::Seed(b)) => a == b,
            _ => false,
        }
    }

    /// Makes it, or waits for the thread that does.
    pub fn ground(&self) -> &Result<Ground, String> {
        self.ground.get_or_init(|| match &self.source {
            Source::Shape(specimen) => Ground::new(&specimen.shape),
            Source::Seed(seed) => Ground::new(&Shape::from_seed(*seed)),
        })
    }

    /// Without waiting.
    pub fn made(&self) -> Option<&Result<Ground, String>> {
        self.ground.get()
    }
}
