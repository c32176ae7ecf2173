//! What light does in an atmosphere, tabulated by the method of Hillaire (2020), "A Scalable and
//! Production Ready Sky and Atmosphere Rendering Technique".
//!
//! Four tables share one texture, laid out as air.gdshaderinc reads it. Texels hold fourth roots,
//! which interpolate well through twilight and keep their precision as half floats.
//!
//! | Rows | Table | Across | Down |
//! | --- | --- | --- | --- |
//! | 0 to 63 | Sunlight that arrives | The sun over the horizon | Height |
//! | 64 to 79, left | Light that was scattered before | The sun over the level | Height |
//! | 64 to 79, right | Skylight on level ground | The same | Height |
//! | 80 to 111 | The sky from sea level, at four azimuths | The same | Elevation |

use std::f64::consts::PI;

use glam::{DVec3, Vec3};
use half::f16;

use super::path::Path;
use super::{GROUND_ALBEDO, Medium, dust_phase, gas_phase};
use crate::smoothstep;

/// Texels along each side.
pub const SIZE: usize = 128;
/// The sun sets over twice this change in the cosine of its zenith angle.
const PENUMBRA: f64 = 0.006;
const SKY_RINGS: usize = 8;
const GROUND_RINGS: usize = 4;
const AZIMUTHS: usize = 4;
const STEPS: usize = 14;
/// Too few directions are summed to catch dust's sharp glare, so it is spread out by this.
const BLUR: f64 = 0.75;

/// A table's first column and row, and how many it has of each.
#[derive(Clone, Copy)]
struct Area([usize; 2], [usize; 2]);

const SUNLIGHT: Area = Area([0, 0], [128, 64]);
const SCATTERED: Area = Area([0, 64], [64, 16]);
const SKYLIGHT: Area = Area([64, 64], [64, 16]);

fn ground_sky(azimuth: usize) -> Area {
    Area([64 * (azimuth % 2), 80 + 16 * (azimuth / 2)], [64, 16])
}

/// From the cosine of the sun's zenith angle to a place across a table: finest around sunset.
fn across(sun: f64) -> f64 {
    0.5 + 0.5 * sun.abs().sqrt().copysign(sun)
}

fn sun_at(across: f64) -> f64 {
    (2.0 * across - 1.0) * (2.0 * across - 1.0).abs()
}

/// Directions at one angle to the zenith, and their share of the sphere.
struct Ring {
    cosine: f64,
    share: f64,
    path: Path,
}

impl Ring {
    /// Densest near the horizon.
    fn all(medium: &Medium, height_m: f64) -> Vec<Self> {
        let horizon = medium.horizon(height_m);
        let side = |count: usize, span: f64| {
            (0..count).map(move |index| {
                let root = (index as f64 + 0.5) / count as f64;
                let cosine = horizon + span * root * root;
                let path = Path::new(medium, height_m, cosine, STEPS);
                Self { cosine, share: span.abs() * root / count as f64, path }
            })
        };
        side(SKY_RINGS, 1.0 - horizon).chain(side(GROUND_RINGS, -1.0 - horizon)).collect()
    }

    /// The mean of `value` around the ring, given the cosine of each direction's angle to the sun.
    fn mean(&self, sun: f64, value: impl Fn(f64) -> DVec3) -> DVec3 {
        let azimuth = |index: usize| (PI * (index as f64 + 0.5) / AZIMUTHS as f64).cos();
        (0..AZIMUTHS).map(|index| value(between(self.cosine, sun, azimuth(index)))).sum::<DVec3>()
            / AZIMUTHS as f64
    }
}

/// The cosine between two directions, from those of their zenith angles and of their azimuth.
fn between(view: f64, sun: f64, azimuth: f64) -> f64 {
    view * sun + ((1.0 - view * view) * (1.0 - sun * sun)).max(0.0).sqrt() * azimuth
}

/// Sunlight and skylight in one atmosphere, by height and by the sun's angle.
pub struct Tables {
    medium: Medium,
    roots: Vec<Vec3>,
}

impl Tables {
    /// Integrates all four tables, which is work for a worker.
    pub fn new(medium: Medium) -> Self {
        let mut tables = Self { medium, roots: vec![Vec3::ZERO; SIZE * SIZE] };
        let height = |down: f64| down * down * medium.top_m;
        let boost = medium.dusk_boost();
        let upwards = |down| (height(down), Path::new(&medium, height(down), 1.0, 32).depth);
        tables.fill(SUNLIGHT, upwards, |_, &(height_m, least), across| {
            let horizon = medium.horizon(height_m);
            let depth =
                Path::new(&medium, height_m, horizon + (1.0 - horizon) * across * across, 32).depth;
            (-least - (depth - least) * boost).exp()
        });
        let rings = |down| Ring::all(&medium, height(down));
        tables.fill(SCATTERED, rings, |tables, rings, across| {
            tables.scattered_again(rings, sun_at(across))
        });
        tables.fill(SKYLIGHT, rings, |tables, rings, across| {
            let sun = sun_at(across);
            let light = |ring: &Ring| {
                ring.mean(sun, |angle| tables.along(&ring.path, sun, angle, BLUR))
                    * (4.0 * ring.share * ring.cosine)
            };
            rings.iter().filter(|ring| ring.cosine > 0.0).map(light).sum()
        });
        for index in 0..4 {
            // The sine of half the azimuth rises in equal steps.
            let azimuth = 1.0 - 2.0 * (index as f64 / 3.0).powi(2);
            let path = |down: f64| (down * down, Path::new(&medium, 0.0, down * down, STEPS));
            tables.fill(ground_sky(index), path, |tables, (view, path), across| {
                tables.along(path, sun_at(across), between(*view, sun_at(across), azimuth), BLUR)
            });
        }
        tables
    }

    pub fn medium(&self) -> &Medium {
        &self.medium
    }

    /// Places run from 0 to 1. `prepare` is called once a row.
    fn fill<Row>(
        &mut self,
        Area(first, count): Area,
        prepare: impl Fn(f64) -> Row,
        value: impl Fn(&Self, &Row, f64) -> DVec3,
    ) {
        for y in 0..count[1] {
            let row = prepare(y as f64 / (count[1] - 1) as f64);
            for x in 0..count[0] {
                let light = value(self, &row, x as f64 / (count[0] - 1) as f64);
                self.roots[first[0] + x + SIZE * (first[1] + y)] =
                    light.map(|part| part.sqrt().sqrt()).as_vec3();
            }
        }
    }

    #[inline]
    fn read(&self, Area(first, count): Area, across: f64, height_m: f64) -> DVec3 {
        let split = |place: f32, axis: usize| {
            let place = place.clamp(0.0, 1.0) * (count[axis] - 1) as f32;
            let index = (place as usize).min(count[axis] - 2);
            (first[axis] + index, place - index as f32)
        };
        let ((x, right), (y, down)) =
            (split(across as f32, 0), split(((height_m / self.medium.top_m) as f32).sqrt(), 1));
        let row = |y: usize| self.roots[x + SIZE * y].lerp(self.roots[x + 1 + SIZE * y], right);
        let root = row(y).lerp(row(y + 1), down);
        (root * root * root * root).as_dvec3()
    }

    /// The share of sunlight that gets to a height within the air. `sun` is the cosine of its zenith angle.
    #[inline]
    pub fn sunlight(&self, height_m: f64, sun: f64) -> DVec3 {
        let horizon = self.medium.horizon(height_m);
        if sun < horizon - PENUMBRA {
            return DVec3::ZERO;
        }
        self.read(SUNLIGHT, ((sun - horizon).max(0.0) / (1.0 - horizon)).sqrt(), height_m)
            * smoothstep(-PENUMBRA, PENUMBRA, sun - horizon)
    }

    /// The radiance of white, level ground that only the sky lights.
    pub fn skylight(&self, height_m: f64, sun: f64) -> DVec3 {
        self.read(SKYLIGHT, across(sun), height_m)
    }

    /// The sky's radiance, without the ground's, from a height within the air. The others are the
    /// cosines of the two zenith angles, and of the azimuth between them.
    pub fn radiance(&self, height_m: f64, view: f64, sun: f64, azimuth: f64) -> DVec3 {
        self.along(
            &Path::new(&self.medium, height_m, view, STEPS),
            sun,
            between(view, sun, azimuth),
            1.0,
        )
    }

    fn sun_along(&self, path: &Path, distance_m: f64, height_m: f64, sun: f64, angle: f64) -> f64 {
        (path.start_m * sun + distance_m * angle) / (self.medium.radius_m + height_m)
    }

    fn along(&self, path: &Path, sun: f64, angle: f64, sharpness: f64) -> DVec3 {
        let (gas, dust) =
            (PI * gas_phase(angle), PI * dust_phase(angle, self.medium.anisotropy * sharpness));
        let light = path.steps.iter().map(|step| {
            let sun = self.sun_along(path, step.distance_m, step.height_m, sun, angle);
            self.sunlight(step.height_m, sun) * (step.gas * gas + step.dust * dust)
                + self.read(SCATTERED, across(sun), step.height_m) * (step.gas + step.dust)
        });
        light.sum()
    }

    /// The mean radiance from all around after any number of scatterings, if each after the first
    /// is even in all directions and finds the same light: a geometric series.
    fn scattered_again(&self, rings: &[Ring], sun: f64) -> DVec3 {
        let (mut once, mut kept) = (DVec3::ZERO, DVec3::ZERO);
        for ring @ Ring { path, share, .. } in rings {
            kept += path.steps.iter().map(|step| step.gas + step.dust).sum::<DVec3>() * share;
            once += share
                * ring.mean(sun, |angle| {
                    let air = path.steps.iter().map(|step| {
                        let sun = self.sun_along(path, step.distance_m, step.height_m, sun, angle);
                        self.sunlight(step.height_m, sun) * (step.gas + step.dust) * 0.25
                    });
                    let ground = path.ground_m.map(|ground_m| {
                        let sun = self.sun_along(path, ground_m, 0.0, sun, angle);
                        self.sunlight(0.0, sun)
                            * (-path.depth).exp()
                            * (GROUND_ALBEDO * sun.max(0.0))
                    });
                    air.chain(ground).sum()
                });
        }
        once / (1.0 - kept.min(DVec3::splat(0.98)))
    }

    /// RGBA half floats.
    pub fn bytes(&self) -> Vec<u8> {
        let parts = self.roots.iter().flat_map(|root| root.extend(1.0).to_array());
        parts.flat_map(|part| f16::from_f32(part).to_le_bytes()).collect()
    }
}
