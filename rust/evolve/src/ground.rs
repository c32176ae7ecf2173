//! A shape as ground to stand on: its mesh, its gravity and its landing site.

use std::f64::consts::PI;

use glam::{DVec3, Vec2};
use starloom_gravity::polyhedron::{MeshError, Skin};
use starloom_simd::SimdLevel;

use crate::{Mesh, Shape, Tree};

/// Farther out, single precision is too coarse for the tree of triangles.
const FARTHEST: f64 = 1e3;
const SIDE: usize = 128;

/// All lengths are in radii of a sphere of its volume.
#[non_exhaustive]
pub struct Ground {
    tree: Tree,
    pub mesh: Mesh,
    /// For each vertex: the cosine between its normal and up, and the strength of gravity.
    pub uvs: Vec<Vec2>,
    /// The vertex that is best to land on.
    pub landing: usize,
    /// How far its far ends are from its centre.
    pub extent: f64,
    skin: Skin,
}

impl Ground {
    /// Takes about a second.
    pub fn new(shape: &Shape) -> Result<Self, MeshError> {
        let tree = Tree::new(shape.tessellate(SIDE));
        let mesh = tree.grid.mesh();
        let skin = mesh.solid()?.skin();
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

    /// The nearest point of the surface, and the distance to that, which is negative in rock.
    pub fn nearest(&self, point: DVec3) -> (DVec3, f64) {
        let near = point.clamp_length_max(FARTHEST);
        let (surface, altitude) = self.tree.nearest(near.as_vec3a());
        (surface.as_dvec3(), f64::from(altitude) + point.distance(near))
    }

    /// The first ground between two points, its normal, and its distance from the first.
    pub fn cast_ray(&self, from: DVec3, to: DVec3) -> Option<(DVec3, DVec3, f64)> {
        // Only the part that is near it fits single precision.
        let (way, length) = (to - from).normalize_and_length();
        let [start, end] =
            [-1.0, 1.0].map(|side| (side * self.extent - from.dot(way)).clamp(0.0, length));
        let (origin, ray) = ((from + way * start).as_vec3a(), (way * (end - start)).as_vec3a());
        let (share, normal) = self.tree.cast(origin, ray, |_| true)?;
        let along = start + f64::from(share) * (end - start);
        Some((from + way * along, normal.as_dvec3(), along))
    }
}

fn ordered(value: f32) -> i32 {
    (value * 1e6) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sphere_has_the_gravity_the_altitudes_and_the_hits_of_one() {
        let (ground, up) =
            (Ground::new(&Shape::usual_sphere()).unwrap(), DVec3::new(0.6, 0.0, 0.8));
        assert!(ground.pull(up * 2.0).distance(up * -0.25) < 0.005);
        for radius in [0.5, 3.0, 1e7] {
            assert!((ground.nearest(up * radius).1 - (radius - 1.0)).abs() < 0.01);
        }
        let (hit, normal, along) = ground.cast_ray(up * 1e9, DVec3::ZERO).unwrap();
        assert!(
            hit.distance(up) < 0.01
                && normal.distance(up) < 0.05
                && (along - (1e9 - 1.0)).abs() < 0.01
        );
        assert!(ground.cast_ray(up * 3.0, up * 2.0).is_none());
    }
}
