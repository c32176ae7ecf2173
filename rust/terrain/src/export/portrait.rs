//! The colours of a planet from orbit, without light, air or clouds. They follow terrain.gdshader,
//! less its slopes and its fine detail.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec3, Vec3};
use starloom_space::smoothstep;

use crate::field::Land;
use crate::{Lattice, cover};

/// Snow lies all year where the mean is below this.
const SNOW_CELSIUS: f64 = -7.5;
const FRESH_WATER: Vec3 = Vec3::new(0.01, 0.04, 0.07);

/// Colours are linear.
#[derive(Clone, Copy, Debug)]
pub struct Portrait {
    pub shore: Vec3,
    pub lowland: Vec3,
    pub dry: Vec3,
    pub highland: Vec3,
    pub peak: Vec3,
    /// As a share of the peaks' elevation.
    pub peak_line: f64,
    /// These two reach from 0, nowhere, to 1, the equator.
    pub polar_caps: f64,
    pub pack_ice: f64,
    pub shallow_sea: Vec3,
    pub deep_sea: Vec3,
}

fn mix(from: Vec3, to: Vec3, share: f64) -> Vec3 {
    from.lerp(to, share as f32)
}

impl Portrait {
    /// In each unit direction, as samples `pixel_m` apart show it.
    pub fn colors(&self, lattice: &Lattice, ups: &[DVec3], pixel_m: f64) -> Vec<Vec3> {
        let (field, mut dryness) = (lattice.field(), Vec::new());
        field.dryness(&ups.iter().map(|up| up * field.radius_m()).collect(), &mut dryness);
        let (recipe, peak_m) = (field.recipe(), lattice.survey().peak_elevation_m);
        let peak_m = peak_m.max(1e-3 * recipe.radius_m.min(1e5));
        let color = |((up, dryness), (elevation_m, land)): ((&DVec3, f32), (f64, Land))| {
            let from_pole = 1.0 - libm::asin(up.y.abs().min(1.0)) / FRAC_PI_2;
            let (height, from_pole) = (elevation_m / peak_m, from_pole - 0.05 * f64::from(dryness));
            if recipe.has_sea && height < 0.0 {
                let water =
                    mix(0.4 * self.shallow_sea, self.deep_sea, smoothstep(0.0, -0.08, height));
                let open = 1.0 - starloom_space::sphere::ragged_latitude(*up) / FRAC_PI_2;
                return mix(water, self.peak, f64::from(self.pack_ice > open.max(0.0)));
            }
            if land.shore.is_some_and(|shore| shore.distance_m < 0.0) {
                return FRESH_WATER;
            }
            let (soil, cold) = if recipe.biomes.is_empty() {
                let line =
                    self.peak_line * (1.0 - 0.6 * up.y * up.y * (5.0 * self.polar_caps).min(1.0));
                let polar = if self.polar_caps > 0.0 { self.polar_caps - from_pole } else { -1.0 };
                (
                    self.soil(height, dryness.into(), recipe.has_sea),
                    (height - line).max(3.0 * polar),
                )
            } else {
                let (soil, canopy, woods) = cover::colors(&recipe.biomes, &land, dryness, pixel_m);
                (soil.lerp(canopy, woods), (SNOW_CELSIUS - land.celsius) / 26.0)
            };
            mix(soil, self.peak, smoothstep(0.0, 0.1, cold))
        };
        ups.iter().zip(dryness).zip(field.lands_towards(ups)).map(color).collect()
    }

    /// Without biomes.
    fn soil(&self, height: f64, dryness: f64, has_sea: bool) -> Vec3 {
        let low =
            mix(self.lowland, self.dry, smoothstep(-0.3, 0.65, 0.75 * dryness + 0.5 * height));
        let shore =
            if has_sea { smoothstep(0.025, 0.01, height) } else { smoothstep(0.12, -0.08, height) };
        mix(mix(low, self.highland, smoothstep(0.2, 0.5, height)), self.shore, shore)
    }
}
