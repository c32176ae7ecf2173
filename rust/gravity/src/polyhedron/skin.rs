//! A solid's gravity from patches of its surface: fast, and good to 3% on the surface of a fine mesh.
//!
//! By the divergence theorem, `g = −Gρ ∮ n / r dA`. That integrand is only weakly singular, so each patch
//! can be a point, softened by its own size.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use glam::{DVec3, Vec3A};

const LANES: usize = 8;
/// A patch's area times this is the square of the distance at which it stands in for itself. On a square
/// grid, the sum is then exact at a patch's middle.
const SOFTENING: f32 = 0.0657;
/// Beyond this many of its own sizes, the patches' terms cancel too much, and it is a point mass.
const NEAR: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    pub middle: Vec3A,
    /// Along the outward normal.
    pub area: Vec3A,
}

/// What [`super::Polyhedron::skin`] makes. Its pulls are for `Gρ = 1` too.
#[derive(Clone, Debug)]
pub struct Skin {
    /// For eight patches: their middles, their softenings and their areas.
    groups: Vec<[[f32; LANES]; 7]>,
    centre: DVec3,
    unit: f64,
    extent: f64,
    volume: f64,
}

impl Skin {
    /// The patches are about the solid's centre of mass, and in `unit`s.
    pub(super) fn new(patches: impl Iterator<Item = Patch>, centre: DVec3, unit: f64) -> Self {
        let mut skin = Self { groups: Vec::new(), centre, unit, extent: 0.0, volume: 0.0 };
        for (index, Patch { middle, area }) in patches.enumerate() {
            if index % LANES == 0 {
                skin.groups.push([0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0].map(|part| [part; LANES]));
            }
            let soft = SOFTENING * area.length() + 1e-20;
            let parts = [middle.x, middle.y, middle.z, soft, area.x, area.y, area.z];
            for (row, part) in skin.groups[index / LANES].iter_mut().zip(parts) {
                row[index % LANES] = part;
            }
            skin.extent = skin.extent.max(middle.length().into());
            skin.volume += f64::from(middle.dot(area)) / 3.0;
        }
        skin
    }

    /// The same on every instruction set.
    pub fn pull(&self, level: Level, point: DVec3) -> DVec3 {
        let offset = (point - self.centre) / self.unit;
        if offset.length() > NEAR * self.extent {
            return offset * (-self.unit * self.volume / offset.length().powi(3));
        }
        let at = offset.as_vec3();
        let sums = dispatch!(level, simd => {
            let [mut x, mut y, mut z] = [f32x8::splat(simd, 0.0); 3];
            for group in &self.groups {
                let dx = f32x8::from_slice(simd, &group[0]) - at.x;
                let dy = f32x8::from_slice(simd, &group[1]) - at.y;
                let dz = f32x8::from_slice(simd, &group[2]) - at.z;
                let square = dx * dx + dy * dy + (dz * dz + f32x8::from_slice(simd, &group[3]));
                let nearness = f32x8::splat(simd, 1.0) / square.sqrt();
                x += nearness * f32x8::from_slice(simd, &group[4]);
                y += nearness * f32x8::from_slice(simd, &group[5]);
                z += nearness * f32x8::from_slice(simd, &group[6]);
            }
            [x, y, z].map(<[f32; LANES]>::from)
        });
        DVec3::from_array(sums.map(|lanes| lanes.iter().sum::<f32>().into())) * -self.unit
    }
}
