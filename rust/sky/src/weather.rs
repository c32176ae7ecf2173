//! Where a planet's clouds gather: belts by latitude, fronts, and the spirals of storms.
//!
//! The map is octahedral, with north at its centre, so it has no pole and needs no trigonometry.

use glam::{DQuat, DVec3};
use starloom_geology::RainMap;
use starloom_noise::{Basis, Fractal, PointBatch, Spectrum};
use starloom_simd::SimdLevel;
use starloom_space::{Seed, sphere};
use starloom_texture::mipmaps;

use crate::texels::equalised;

/// Texels along each side. The outermost lie on the map's edge.
pub const SIZE: usize = 1024;
const STORMS: u64 = 26;
/// The wind that bends the pattern is worked out at every this many texels.
const WIND_STRIDE: usize = 3;

struct Storm {
    eye: DVec3,
    /// In radians.
    reach: f64,
    twist: f64,
}

impl Storm {
    fn new(seed: Seed) -> Self {
        let side = if seed.bits().is_multiple_of(2) { 1.0 } else { -1.0 };
        let latitude = 18.0 + 50.0 * seed.child(0).unit().sqrt();
        Self {
            eye: sphere::direction_at(side * latitude, 180.0 * seed.child(1).signed()),
            reach: (0.05 + 0.0035 * latitude) * (0.6 + 0.8 * seed.child(2).unit()),
            // Cyclones turn anticlockwise in the north.
            twist: side * (3.0 + 4.0 * seed.child(3).unit()),
        }
    }

    /// Where the air at `point` came from.
    fn unwind(&self, point: DVec3) -> DVec3 {
        let distance = point.distance(self.eye) / self.reach;
        if distance > 2.0 {
            return point;
        }
        DQuat::from_axis_angle(self.eye, self.twist * (1.0 - distance / 2.0).powi(4)) * point
    }
}

/// The direction at a texel, which may lie between others.
pub fn direction_at(column: f64, row: f64) -> DVec3 {
    let [u, v] = [column, row].map(|place| 2.0 * place / (SIZE - 1) as f64 - 1.0);
    let north = 1.0 - u.abs() - v.abs();
    let fold = north.min(0.0);
    DVec3::new(u + fold * u.signum(), north, v + fold * v.signum()).normalize()
}

fn noise(
    seed: Seed,
    wavelength_m: f64,
    octaves: u32,
    persistence: f64,
    points: &[DVec3],
) -> Vec<f32> {
    let spectrum =
        Spectrum { basis: Basis::Perlin, wavelength_m, octaves, lacunarity: 2.13, persistence };
    let (batch, mut values) = (points.iter().copied().collect::<PointBatch>(), Vec::new());
    Fractal::new(seed, spectrum).sample(SimdLevel::new(), &batch, &mut values);
    values
}

/// For each coarse texel, the place in the noise that the winds have carried there.
fn sources(seed: Seed, side: usize) -> Vec<DVec3> {
    let storms: Vec<Storm> =
        (0..STORMS).map(|index| Storm::new(seed.named("storms").child(index))).collect();
    let unwound = |index: usize| {
        let [column, row] = [index % side, index / side].map(|step| (step * WIND_STRIDE) as f64);
        storms.iter().fold(direction_at(column, row), |point, storm| storm.unwind(point))
    };
    let points: Vec<DVec3> = (0..side * side).map(unwound).collect();
    let gusts = [0, 1, 2].map(|axis| noise(seed.named("gusts").child(axis), 0.45, 4, 0.5, &points));
    let blown = |(index, &point): (usize, &DVec3)| {
        let gust = DVec3::from_array(gusts.each_ref().map(|gust| gust[index].into()));
        // The trade winds and the westerlies draw clouds out along the parallels, and slant them.
        DQuat::from_rotation_y(0.3 * (5.0 * point.y).cos())
            * (point + 0.11 * gust)
            * DVec3::new(1.0, 1.5, 1.0)
    };
    points.iter().enumerate().map(blown).collect()
}

/// As [`bake`], for what stays over the same ground: the higher, the more it rains there.
pub fn bake_rain(maps: &impl RainMap) -> Vec<u8> {
    const STRIDE: usize = 4;
    let side = SIZE / STRIDE;
    let rain = |index: usize| {
        let [column, row] =
            [index % side, index / side].map(|step| (step * (SIZE - 1)) as f64 / (side - 1) as f64);
        maps.rain_mm_at(direction_at(column, row)) as f32
    };
    let coarse = equalised(&(0..side * side).map(rain).collect::<Vec<_>>());
    let texel = |index: usize| coarse[index % SIZE / STRIDE + side * (index / SIZE / STRIDE)];
    let mut bytes = (0..SIZE * SIZE).map(texel).collect();
    mipmaps::append::<2>(&mut bytes, SIZE, 1);
    bytes
}

/// One byte a texel, followed by every mipmap: the higher, the sooner it clouds over.
pub fn bake(seed: Seed) -> Vec<u8> {
    let side = (SIZE - 1) / WIND_STRIDE + 1;
    let coarse = sources(seed, side);
    let mut values = Vec::with_capacity(SIZE * SIZE);
    for row in 0..SIZE {
        let split = |place: usize| {
            let index = (place / WIND_STRIDE).min(side - 2);
            (index, place as f64 / WIND_STRIDE as f64 - index as f64)
        };
        let source = |column: usize| {
            let ((x, right), (y, down)) = (split(column), split(row));
            let line = |y: usize| coarse[x + side * y].lerp(coarse[x + 1 + side * y], right);
            line(y).lerp(line(y + 1), down)
        };
        let points: Vec<DVec3> = (0..SIZE).map(source).collect();
        let fronts = noise(seed.named("fronts"), 0.42, 7, 0.68, &points);
        // Air rises at the equator and along the storm tracks, and sinks over the subtropics.
        let belt = |point: &DVec3| {
            0.16 * (5.0 * point.y.abs().min(1.4)).cos() as f32 + 0.1 * point.y.abs() as f32
        };
        values.extend(fronts.iter().zip(&points).map(|(front, point)| front + belt(point)));
    }
    let mut bytes = equalised(&values);
    mipmaps::append::<2>(&mut bytes, SIZE, 1);
    bytes
}
