//! The resource for a planet's air.

use godot::prelude::*;
use starloom_sky::air::Air;

use crate::arguments::Call;
use crate::convert::{from_color, narrow, to_color, widen};
use crate::settings::watched::Watched;

/// A planet's air, in [member PlanetSettings.atmosphere]: its sky, its haze and its light.
///
/// Densities are multiples of Earth's, counted straight up, so a sky keeps its colour at any height.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetAtmosphere {
    /// Where the air ends: ten times the height over which it thins by e. On a small planet, at most
    /// 0.45 radii. From 0 to 100,000 km.
    #[export(range = (0.0, 200000.0, 1.0, or_greater, suffix = "m"))]
    height: Watched<f64>,
    /// Of the gas, which scatters by Rayleigh's law. From 0 to 100.
    #[export(range = (0.0, 5.0, 0.01, or_greater))]
    density: Watched<f64>,
    /// The nanometres that red, green and blue scatter as. The shortest colours the sky. From 200 to
    /// 2,000.
    #[export]
    #[var(hint = RANGE, hint_string = "200,2000,1,suffix:nm")]
    wavelengths: Watched<Vector3>,
    /// How much the air veils the ground and objects. 1 is true to life; the sky is the same.
    #[export(range = (0.0, 1.0, 0.01))]
    haze: Watched<f64>,
    /// Of dust and droplets, which whiten the horizon and glare around the sun. From 0 to 300.
    #[export_group(name = "Dust")]
    #[export(range = (0.0, 30.0, 0.01, or_greater))]
    dust_density: Watched<f64>,
    /// What dust scatters. It absorbs the rest.
    #[export(color_no_alpha)]
    dust_color: Watched<Color>,
    /// How high dust reaches, as a share of the gas's height.
    #[export(range = (0.05, 1.0, 0.01))]
    dust_height: Watched<f64>,
    /// How much dust scatters forwards: from 0, evenly, to 0.95.
    #[export(range = (0.0, 0.95, 0.01))]
    dust_anisotropy: Watched<f64>,
    /// Of a high layer that only absorbs, and keeps twilight blue. From 0 to 100.
    #[export_group(name = "Ozone")]
    #[export(range = (0.0, 10.0, 0.01, or_greater))]
    ozone_density: Watched<f64>,
    /// What that layer absorbs.
    #[export(color_no_alpha)]
    ozone_color: Watched<Color>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetAtmosphere {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Air::EARTH)
    }
}

#[godot_api]
impl PlanetAtmosphere {
    /// A fresh copy of "earth", "mars", "thick" or "alien". Any other name is an error, and gives null.
    #[func]
    fn preset(name: GString) -> Option<Gd<Self>> {
        Call("PlanetAtmosphere.preset").named(&name, Air::PRESETS).map(Self::from_plain)
    }
}

impl PlanetAtmosphere {
    fn new(base: Base<Resource>, plain: Air) -> Self {
        Self {
            height: plain.height_m.into(),
            density: plain.density.into(),
            wavelengths: narrow(plain.wavelengths_nm).into(),
            dust_density: plain.dust_density.into(),
            dust_color: to_color(plain.dust_color).into(),
            dust_height: plain.dust_height.into(),
            dust_anisotropy: plain.dust_anisotropy.into(),
            ozone_density: plain.ozone_density.into(),
            ozone_color: to_color(plain.ozone_color).into(),
            haze: plain.haze.into(),
            base,
        }
    }

    pub fn from_plain(plain: Air) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Air {
        Air {
            height_m: *self.height,
            density: *self.density,
            wavelengths_nm: widen(*self.wavelengths),
            dust_density: *self.dust_density,
            dust_color: from_color(*self.dust_color),
            dust_height: *self.dust_height,
            dust_anisotropy: *self.dust_anisotropy,
            ozone_density: *self.ozone_density,
            ozone_color: from_color(*self.ozone_color),
            haze: *self.haze,
        }
    }
}
