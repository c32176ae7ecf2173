//! How a shape is rated. Lower is better.

use glam::{DVec3, Vec3, Vec3A};
use starloom_gravity::polyhedron::MeshError;
use starloom_simd::SimdLevel;
use starloom_texture::color::linear;

use crate::{Mesh, Shape};

/// Reports are for the mesh with this many quads along each side: 8,064 triangles.
pub const REPORTED_SIDE: usize = 64;
/// Ground is safe to land on where gravity is within 15° of pointing straight into it.
pub const SAFE_COSINE: f64 = 0.965_925_8;

/// The ratings that are built in. Each can judge an evolution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fitness {
    /// [`Report::fitness`].
    #[default]
    Strangeness,
    /// [`Report::safe_share`]: the less ground there is to land on, the better.
    SafeGround,
}

/// How gravity meets a shape's ground, if its density is even.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Report {
    /// The mean cosine between gravity and the inward normal, weighted by gravity's strength, over points
    /// that are even in `u` and `v`. A sphere has 1.
    pub fitness: f64,
    /// The same, over points that are even in area.
    pub area_fitness: f64,
    /// Of the area.
    pub safe_share: f64,
}

/// The mesh of [`REPORTED_SIDE`], with the exact gravity at each of its vertices.
#[derive(Clone, Debug)]
pub struct Survey {
    pub mesh: Mesh,
    /// For `Gρ = 1`.
    pub pulls: Vec<DVec3>,
    pub report: Report,
}

/// A linear colour for ground whose normal has this cosine with up: green where it is safe to land,
/// orange where gravity runs along it, and violet where gravity pulls off it.
pub fn color_of(cosine: f32) -> Vec3 {
    let [safe, leaning, sideways, lifting] = [0x4fb868, 0xd9c98f, 0xe0702e, 0x8a3fd1].map(linear);
    let color = match cosine < 0.0 {
        true => sideways.lerp(lifting, (-2.0 * cosine).min(1.0)),
        false => sideways.lerp(leaning, cosine),
    };
    color.lerp(safe, (0.5 + 40.0 * (cosine - SAFE_COSINE as f32)).clamp(0.0, 1.0))
}

/// A point's weight in `u` and `v`, its outward normal times its area, and gravity there.
type Sample = (f32, Vec3A, Vec3A);

impl Report {
    fn of(samples: impl Iterator<Item = Sample>) -> Self {
        let (mut even, mut by_area, mut safe, mut total) = ([0.0; 2], [0.0; 2], 0.0, 0.0);
        for (weight, across, gravity) in samples {
            let (area, strength) = (across.length().max(1e-20), gravity.length());
            let inward = -gravity.dot(across) / area;
            for (sums, weight) in [(&mut even, weight), (&mut by_area, area)] {
                *sums =
                    [sums[0] + f64::from(weight * inward), sums[1] + f64::from(weight * strength)];
            }
            // A soft edge, so that evolution feels its way.
            let margin = inward / strength.max(1e-20) - SAFE_COSINE as f32;
            safe += f64::from(area * (0.5 + 50.0 * margin).clamp(0.0, 1.0));
            total += f64::from(area);
        }
        Self {
            fitness: even[0] / even[1],
            area_fitness: by_area[0] / by_area[1],
            safe_share: safe / total,
        }
    }

    /// The one figure that `fitness` rates by.
    pub fn get(&self, fitness: Fitness) -> f64 {
        match fitness {
            Fitness::Strangeness => self.fitness,
            Fitness::SafeGround => self.safe_share,
        }
    }
}

impl Shape {
    /// It takes about 0.2 s.
    pub fn survey(&self) -> Result<Survey, MeshError> {
        let mesh = self.tessellate(REPORTED_SIDE).mesh();
        let points: Vec<DVec3> = mesh.positions.iter().map(|it| it.as_dvec3()).collect();
        let pulls = mesh.solid()?.pulls(SimdLevel::new(), &points);
        let mut areas = vec![0.0; points.len()];
        for corners in mesh.triangles.iter().map(|it| it.map(|index| index as usize)) {
            let [a, b, c] = corners.map(|index| mesh.positions[index]);
            corners.iter().for_each(|&index| areas[index] += (b - a).cross(c - a).length() / 6.0);
        }
        let sample = |index: usize| {
            // A pole stands for half a row.
            let is_pole = index == 0 || index + 1 == points.len();
            let weight = if is_pole { 0.5 * REPORTED_SIDE as f32 } else { 1.0 };
            (weight, (mesh.normals[index] * areas[index]).into(), pulls[index].as_vec3a())
        };
        let report = Report::of((0..points.len()).map(sample));
        Ok(Survey { mesh, pulls, report })
    }

    /// Normals are sampled four times for each control point, along each side.
    pub(crate) fn sample_side(&self) -> usize {
        4 * self.size()
    }

    /// Gravity at those [frames](Self::frames). It is far smoother than they are, so it is that of a
    /// mesh of half as many, between that mesh's vertices.
    pub(crate) fn sampled_pulls(&self) -> Result<Vec<Vec3A>, MeshError> {
        let (fine, coarse) = (self.sample_side(), self.sample_side() / 2);
        let grid = self.tessellate(coarse);
        let points: Vec<DVec3> = grid.points.iter().map(|it| it.as_dvec3()).collect();
        let pulls = grid.mesh().solid()?.pulls(SimdLevel::new(), &points);
        let between = |index: usize| {
            let (row, column) = (index / fine, index % fine);
            let [down, across] = [row, column].map(|at| 0.25 + 0.5 * (at % 2) as f64);
            let on = |row: usize| {
                pulls[row * coarse + column / 2]
                    .lerp(pulls[row * coarse + (column / 2 + 1) % coarse], across)
            };
            on(row / 2).lerp(on(row / 2 + 1), down).as_vec3a()
        };
        Ok((0..fine * fine).map(between).collect())
    }

    /// As the report of [`Self::survey`], some 25 times as fast.
    pub fn estimate(&self) -> Result<Report, MeshError> {
        let samples = self.frames(self.sample_side()).into_iter().zip(self.sampled_pulls()?);
        Ok(Report::of(samples.map(|(frame, pull)| (1.0, frame.area(), pull))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_safe_ground_is_green() {
        for degrees in [0f32, 10.0, 20.0, 90.0, 180.0] {
            let color = color_of(degrees.to_radians().cos());
            assert_eq!(color.y > color.x && color.y > color.z, degrees < 15.0, "{degrees}");
        }
    }
}
