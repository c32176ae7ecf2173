//! The light at the camera: for ordinary objects there, and to set the exposure by.

use glam::DVec3;

use crate::air::{GROUND_ALBEDO, Tables};
use crate::clouds::Clouds;
use crate::sea::{Kind, Sea};
use crate::{luminance, smoothstep};

/// The exposure in space, and about that at noon.
pub const DAY_EXPOSURE: f64 = 1.6;
/// As light fails, the exposure makes up for this power of it, and by at most this many times.
const ADAPTATION: f64 = 0.36;
const MOST_GAIN: f64 = 40.0;
/// What lights the night side, after exposure: far more than stars do, so that it can be played in.
pub const NIGHT_LIGHT: DVec3 = DVec3::new(0.022, 0.032, 0.055);

/// Its share from above, from both sides and from below, so that things keep their shape.
pub const NIGHT_SHARES: [f64; 4] = [1.3, 0.9, 0.5, 0.2];
/// The glow of lava fades by a factor of e over at most this height.
const LAVA_REACH_M: f64 = 150.0;

/// Where a camera is, with cosines of zenith angles.
pub struct Spot<'a> {
    /// The planet's.
    pub radius_m: f64,
    /// Above the radius; negative under the sea.
    pub altitude_m: f64,
    /// 1 with the sun overhead, and 0 with it level.
    pub sun: f64,
    /// `None` with no air.
    pub tables: Option<&'a Tables>,
    pub sea: Option<&'a Sea>,
    pub clouds: Option<&'a Clouds>,
}

/// All are shares of the sun's own light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Daylight {
    /// What arrives straight from the sun.
    pub sun: DVec3,
    /// The mean radiance of the upper sky, of the horizon towards the sun and away from it, and of
    /// the ground.
    pub sky: [DVec3; 4],
    /// From a sea of lava below. It is exposed already, and no share of the sun's.
    pub glow: DVec3,
    /// How many times the day's exposure this light calls for.
    pub gain: f64,
}

impl Daylight {
    /// Full sunlight, and a black sky.
    pub const SPACE: Self =
        Self { sun: DVec3::ONE, sky: [DVec3::ZERO; 4], glow: DVec3::ZERO, gain: 1.0 };

    /// The sun is dimmed by the air and hidden by the planet. Clouds change only the gain.
    pub fn at(spot: &Spot) -> Self {
        let (altitude_m, radius_m) = (spot.altitude_m.max(0.0), spot.radius_m);
        let width = (radius_m / (radius_m + altitude_m)).powi(2);
        let horizon = -(1.0 - width).sqrt();
        let mut light = Self::SPACE;
        let mut skylight = DVec3::ZERO;
        match spot.tables {
            Some(tables) => {
                let top_m = tables.medium().top_m;
                // Above the air, sunlight is what it is where its ray enters it.
                let miss = (radius_m + altitude_m) * (1.0 - spot.sun * spot.sun).max(0.0).sqrt()
                    / (radius_m + top_m);
                if altitude_m <= top_m {
                    light.sun = tables.sunlight(altitude_m, spot.sun);
                    skylight = tables.skylight(altitude_m, spot.sun);
                    let low =
                        |azimuth| tables.radiance(altitude_m, horizon + 0.15, spot.sun, azimuth);
                    light.sky = [skylight, low(0.85), low(-0.85), DVec3::ZERO];
                } else if spot.sun < 0.0 && miss < 1.0 {
                    light.sun = tables.sunlight(top_m, -(1.0 - miss * miss).sqrt());
                }
            }
            None => light.sun *= smoothstep(-0.01, 0.01, spot.sun - horizon),
        }
        let mut level = light.sun * (0.25 + 0.75 * spot.sun.max(0.0)) + skylight;
        if let Some((clouds, tables)) = spot.clouds.zip(spot.tables) {
            // Over a small planet, clouds stay in the sun long after the ground is dark.
            let height_m = clouds.altitude_m + clouds.thickness_m;
            let sunwards = spot.sun.acos() - 0.8 * (radius_m / (radius_m + height_m)).acos();
            let share = 0.22 * smoothstep(0.005, 0.05, height_m / radius_m);
            level = level.max(share * tables.sunlight(height_m, sunwards.cos()));
        }
        if let Some(lava) = spot.sea.filter(|sea| sea.kind == Kind::Lava) {
            let reach_m = (0.02 * radius_m).min(LAVA_REACH_M);
            light.glow = 0.6 * lava.shallow_color * lava.glow * (-altitude_m / reach_m).exp();
        }
        light.sky[3] = (light.sun * spot.sun.max(0.0) + skylight) * (GROUND_ALBEDO * width);
        let sea = spot.sea.filter(|sea| sea.kind == Kind::Water && spot.altitude_m < 0.0);
        if let Some(sea) = sea {
            // The sea dims all that lies in it by itself, so only the exposure changes.
            level *= (sea.extinction() * spot.altitude_m).exp();
        }
        let inside = spot.tables.map_or(f64::from(sea.is_some()), |tables| {
            1.0 - smoothstep(0.2, 1.0, altitude_m / tables.medium().top_m)
        });
        light.gain =
            luminance(level).clamp(1e-12, 1.0).powf(-ADAPTATION).min(MOST_GAIN).powf(inside);
        light
    }
}
