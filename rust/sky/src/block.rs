//! One body as the shaders read it. The slots are those of body.gdshaderinc.

use std::f64::consts::TAU;

use glam::{DMat3, DVec3, DVec4};
use starloom_space::Seed;

use crate::Scenery;
use crate::air::Medium;
use crate::sea::Kind;

/// Vectors in a [`Block`].
pub const SLOTS: usize = 22;
/// Patterns on the sea repeat after this, so the anchor is given less a multiple of it.
const WRAP_M: f64 = 2048.0;
/// Patterns in time repeat after this.
const WRAP_S: f64 = 3600.0;

/// All that the shaders know of one star or planet.
pub type Block = [DVec4; SLOTS];

/// Where a body is. The anchor is a point at or near the camera.
pub struct Place {
    /// Turns the scene's axes into the body's.
    pub from_scene: DMat3,
    /// In the body's frame.
    pub anchor: DVec3,
    pub radius_m: f64,
    /// Nothing solid lies farther from the centre.
    pub solid_m: f64,
    /// How much smaller than it is its ground is drawn, and where that ends.
    pub scale: f64,
    pub drawn_far_m: f64,
}

/// The sun that a body is lit by, and the rest of its light. Both are exposed.
pub struct Lighting {
    /// In the body's frame.
    pub towards_sun: DVec3,
    pub sunlight: DVec3,
    pub night_light: DVec3,
}

/// What [`Place::planet`] packs, beside the place and the light.
pub struct Planet<'a> {
    pub seed: Seed,
    /// Sized for the planet.
    pub scenery: &'a Scenery,
    /// Each with its texture's layer, once that is ready.
    pub air: Option<(&'a Medium, usize)>,
    /// The texture layer of its weather. With none, no clouds are drawn.
    pub weather_layer: Option<usize>,
    /// The texture layer of its map of rain, if that is ready.
    pub rain_layer: Option<usize>,
    /// The terrain's shader draws the sea from this distance on.
    pub far_sea_m: f64,
    pub time_s: f64,
    /// The clock by which clouds drift.
    pub weather_time_s: f64,
}

impl Place {
    fn block(&self, reach_m: f64) -> Block {
        let (rows, up) = (self.from_scene.transpose(), self.anchor.normalize_or(DVec3::Y));
        let mut block = [DVec4::ZERO; SLOTS];
        (0..3).for_each(|axis| block[axis] = rows.col(axis).extend(up[axis]));
        block[3] = DVec4::new(
            self.radius_m,
            self.anchor.length() - self.radius_m,
            self.scale,
            self.drawn_far_m,
        );
        (block[4].w, block[5].w) =
            (reach_m.max(self.solid_m) - self.radius_m, self.solid_m - self.radius_m);
        block
    }

    /// `brightness` is that of its disc, and the last part of `color` is how much of that is drawn.
    pub fn star(
        &self,
        color: DVec4,
        brightness: f64,
        kelvin: f64,
        activity: f64,
        seed: Seed,
        time_s: f64,
    ) -> Block {
        let mut block = self.block(self.radius_m);
        (block[5], block[12].x) = (color.with_w(0.0), color.w);
        block[10] = DVec4::new(0.0, 0.0, 0.0, 1.0);
        block[11] = DVec4::new(brightness, kelvin, activity, seed.unit());
        block[20].w = time_s.rem_euclid(WRAP_S);
        block
    }

    /// Packs a planet that is here. Slots of what it lacks stay zero.
    pub fn planet(&self, planet: &Planet, lighting: &Lighting) -> Block {
        let Scenery { sea, clouds, rings, air, .. } = planet.scenery;
        let reaches = [
            planet.air.map(|(medium, _)| medium.top_m),
            clouds.map(|clouds| clouds.altitude_m + clouds.thickness_m),
            sea.map(|sea| 2.0 * sea.wave_height_m),
            rings.map(|rings| (rings.outer_radius - 1.0) * self.radius_m),
        ];
        let mut block =
            self.block(self.radius_m + reaches.into_iter().flatten().fold(0.0, f64::max));
        block[4] = lighting.towards_sun.extend(block[4].w);
        block[5] = lighting.sunlight.extend(block[5].w);
        if let Some((medium, layer)) = planet.air {
            block[6] = medium.gas.extend(medium.gas_height_m);
            block[7] = medium.dust_albedo.extend(medium.dust_height_m);
            block[8] = medium.anisotropy.extend(medium.dust);
            block[9] = medium.ozone.extend(medium.top_m);
            // A small planet's air is dense, to make a sky, and would hide the next hill.
            let haze = air.map_or(1.0, |air| air.haze) / medium.dusk_boost().sqrt();
            (block[10].x, block[10].z) = (layer as f64, haze);
        }
        if let Some((clouds, layer)) = clouds.zip(planet.weather_layer) {
            let drift_m = clouds.wind_m_s * planet.weather_time_s;
            let (sine, cosine) = (drift_m / self.radius_m % TAU).sin_cos();
            block[10].y = layer as f64;
            block[11] =
                DVec4::new(clouds.altitude_m, clouds.thickness_m, clouds.coverage, clouds.density);
            // Billows well up through a cloud at a fraction of the wind's speed.
            let risen = (0.1 * drift_m / clouds.thickness_m).rem_euclid(1.0);
            let rain_layer = planet.rain_layer.map_or(-1.0, |layer| layer as f64);
            block[12] = DVec4::new(cosine, sine, risen, rain_layer);
            block[13] = clouds.color.extend(0.0);
        }
        if let Some(sea) = sea {
            let kind = match sea.kind {
                Kind::Water => 1.0,
                Kind::Lava => 2.0,
                Kind::Ice => 3.0,
            };
            block[14] = DVec4::new(
                kind,
                sea.amplitude_m(self.anchor.normalize_or(DVec3::Y)),
                planet.far_sea_m,
                sea.ice_edge(),
            );
            block[15] = sea.deep_color.extend(sea.glow);
            block[16] = sea.extinction().extend(sea.foam);
            block[21] = sea.shallow_color.extend(sea.wave_height_m / sea.wave_length_m);
        }
        if let Some(rings) = rings {
            block[17] = DVec4::new(
                rings.inner_radius,
                rings.outer_radius,
                rings.density,
                planet.seed.unit(),
            );
            block[18] = rings.color.extend(0.0);
        }
        let wave_length_m = sea.map_or(0.0, |sea| sea.wave_length_m);
        block[19] = (self.anchor - (self.anchor / WRAP_M).round() * WRAP_M).extend(wave_length_m);
        block[20] = lighting.night_light.extend(planet.time_s.rem_euclid(WRAP_S));
        block
    }
}
