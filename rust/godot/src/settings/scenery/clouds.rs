//! The resource for a planet's clouds.

use godot::prelude::*;
use starloom_sky::clouds::Clouds;

use crate::convert::{from_color, to_color};
use crate::settings::watched::Watched;

/// A layer of clouds, in [member PlanetSettings.clouds]. The planet's seed makes their weather.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetClouds {
    /// From 0, a clear sky, to 1, nearly overcast.
    #[export(range = (0.0, 1.0, 0.01))]
    coverage: Watched<f64>,
    /// Of their base, above sea level. On a small planet, at most 0.13 radii. From 0 to 1,000 km.
    #[export(range = (0.0, 10000.0, 1.0, or_greater, suffix = "m"))]
    altitude: Watched<f64>,
    /// It sets their width too. On a small planet, at most 0.06 radii. From 0 to 1,000 km.
    #[export(range = (0.0, 5000.0, 1.0, or_greater, suffix = "m"))]
    thickness: Watched<f64>,
    /// From 0, invisible, through 1, cumulus, to 10.
    #[export(range = (0.0, 3.0, 0.01, or_greater))]
    density: Watched<f64>,
    /// What they give back of the light.
    #[export(color_no_alpha)]
    color: Watched<Color>,
    /// Towards the east, at the equator. From -10,000 to 10,000.
    #[export(range = (-100.0, 100.0, 0.1, or_greater, or_less, suffix = "m/s"))]
    wind_speed: Watched<f64>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetClouds {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Clouds::CUMULUS)
    }
}

impl PlanetClouds {
    fn new(base: Base<Resource>, plain: Clouds) -> Self {
        Self {
            coverage: plain.coverage.into(),
            altitude: plain.altitude_m.into(),
            thickness: plain.thickness_m.into(),
            density: plain.density.into(),
            color: to_color(plain.color).into(),
            wind_speed: plain.wind_m_s.into(),
            base,
        }
    }

    pub fn from_plain(plain: Clouds) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Clouds {
        Clouds {
            coverage: *self.coverage,
            altitude_m: *self.altitude,
            thickness_m: *self.thickness,
            density: *self.density,
            color: from_color(*self.color),
            wind_m_s: *self.wind_speed,
        }
    }
}
