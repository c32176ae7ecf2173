//! The same sums for many points near a solid, in single precision: good to about 1e-5 of the pull at
//! its surface, and some twenty times as fast.

use std::f32::consts::{FRAC_PI_2, LN_2, PI};

use fearless_simd::{Level, dispatch, f32x8, prelude::*, u32x8};
use glam::{DVec3, Mat3, Vec3};

use super::Polyhedron;

const LANES: usize = 8;

/// For `x` of at least 1, from the series of `atanh` about the nearest power of two.
#[inline(always)]
fn ln<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    const ROOT_OF_HALF: u32 = 0x3f35_04f3;
    let bits: u32x8<S> = x.bitcast();
    let power = (bits - ROOT_OF_HALF) >> 23;
    let mantissa: f32x8<S> = (bits - (power << 23)).bitcast();
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let q = s * s;
    // Added to 2²³, a small whole number is a float's low bits.
    let power: f32x8<S> = (power | 0x4b00_0000).bitcast();
    (power - 8_388_608.0) * LN_2 + s * (((q * (2.0 / 7.0) + 0.4) * q + 2.0 / 3.0) * q + 2.0)
}

/// For `y` of at least 0. The polynomial is 4.4.49 of Abramowitz and Stegun.
#[inline(always)]
fn atan2<S: Simd>(y: f32x8<S>, x: f32x8<S>) -> f32x8<S> {
    const TERMS: [f32; 8] = [
        -0.016_165_737,
        0.042_909_615,
        -0.075_289_64,
        0.106_562_64,
        -0.142_089,
        0.199_935_51,
        -0.333_331_47,
        1.0,
    ];
    let t = y.min(x.abs()) / y.max(x.abs()).max(1e-30);
    let (q, mut sum) = (t * t, f32x8::splat(t.simd, 0.002_866_225_7));
    for term in TERMS {
        sum = sum * q + term;
    }
    let angle = y.simd_gt(x.abs()).select(-(sum * t) + FRAC_PI_2, sum * t);
    x.simd_lt(0.0).select(-angle + PI, angle)
}

#[derive(Clone, Copy)]
struct Lanes<S: Simd>([f32x8<S>; 3]);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn to(self, point: Vec3) -> Self {
        Self([-self.0[0] + point.x, -self.0[1] + point.y, -self.0[2] + point.z])
    }

    #[inline(always)]
    fn along(self, axis: Vec3) -> f32x8<S> {
        self.0[0] * axis.x + self.0[1] * axis.y + self.0[2] * axis.z
    }
}

/// A solid of unit volume about its centre.
struct Small {
    vertices: Vec<Vec3>,
    /// Ends, length, and the rows of the dyad.
    edges: Vec<([usize; 2], f32, Mat3)>,
    /// Corners, normal, area, and the square of the side that is opposite each corner.
    faces: Vec<([usize; 3], Vec3, f32, Vec3)>,
}

impl Small {
    #[inline(always)]
    fn pull<S: Simd>(&self, simd: S, at: Lanes<S>, distances: &mut Vec<f32x8<S>>) -> [f32x8<S>; 3] {
        distances.clear();
        for &vertex in &self.vertices {
            let Lanes([x, y, z]) = at.to(vertex);
            distances.push((x * x + y * y + z * z).sqrt());
        }
        let [mut x, mut y, mut z] = [f32x8::splat(simd, 0.0); 3];
        for &([from, to], length, rows) in &self.edges {
            let (sum, r) = (distances[from] + distances[to], at.to(self.vertices[from]));
            let log = ln((sum + length) / (sum - length).max(1e-6 * length + 1e-30));
            x -= r.along(rows.x_axis) * log;
            y -= r.along(rows.y_axis) * log;
            z -= r.along(rows.z_axis) * log;
        }
        for &([i, j, k], normal, area, sides) in &self.faces {
            let (a, b, c) = (distances[i], distances[j], distances[k]);
            let height = at.to(self.vertices[i]).along(normal).abs();
            // Twice the denominator, with its dot products from the law of cosines.
            let spread = (a + b) * (b + c) * (c + a) - a * sides.x - b * sides.y - c * sides.z;
            let part = height * atan2(height * (4.0 * area), spread) * 2.0;
            (x, y, z) = (x + part * normal.x, y + part * normal.y, z + part * normal.z);
        }
        [x, y, z]
    }
}

impl Polyhedron {
    /// As [`Self::pull`], in single precision, and the same on every instruction set.
    pub fn pulls(&self, level: Level, points: &[DVec3]) -> Vec<DVec3> {
        let size = libm::cbrt(self.volume);
        let shrunk = |point: &DVec3| ((point - self.centre) / size).as_vec3();
        let vertices: Vec<Vec3> = self.vertices.iter().map(shrunk).collect();
        let edge =
            |it: &super::Edge| (it.ends, (it.length / size) as f32, it.dyad.transpose().as_mat3());
        let face = |it: &super::Face| {
            let [a, b, c] = it.corners.map(|index| vertices[index]);
            let sides =
                Vec3::new(b.distance_squared(c), c.distance_squared(a), a.distance_squared(b));
            (it.corners, it.normal.as_vec3(), (it.area / (size * size)) as f32, sides)
        };
        let faces = self.faces.iter().map(face).collect();
        let small = Small { edges: self.edges.iter().map(edge).collect(), faces, vertices };
        let mut pulls = Vec::with_capacity(points.len());
        dispatch!(level, simd => {
            let mut distances = Vec::new();
            for group in points.chunks(LANES) {
                let mut axes = [[0.0; LANES]; 3];
                for (lane, point) in group.iter().map(shrunk).enumerate() {
                    (axes[0][lane], axes[1][lane], axes[2][lane]) = point.into();
                }
                let at = Lanes(axes.map(|axis| f32x8::from_slice(simd, &axis)));
                let [x, y, z] = small.pull(simd, at, &mut distances);
                pulls.extend((0..group.len()).map(|i| Vec3::new(x[i], y[i], z[i]).as_dvec3() * size));
            }
        });
        pulls
    }
}
