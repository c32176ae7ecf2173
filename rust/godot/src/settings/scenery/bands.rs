//! The resource for a gas giant's face.

use godot::prelude::*;
use starloom_sky::bands::Bands;

use crate::convert::{from_color, to_color};
use crate::settings::watched::Watched;

/// The bands and storms of a gas giant, in [member PlanetSettings.bands]. They are drawn in place
/// of the ground's colours, so give the planet no layers.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetBands {
    /// Of the light bands.
    #[export(color_no_alpha)]
    zone_color: Watched<Color>,
    /// Of the dark bands.
    #[export(color_no_alpha)]
    belt_color: Watched<Color>,
    /// Of the great storm.
    #[export(color_no_alpha)]
    storm_color: Watched<Color>,
    /// Around the poles.
    #[export(color_no_alpha)]
    pole_color: Watched<Color>,
    /// About how many bands lie between the poles.
    #[export(range = (1.0, 60.0, 1.0))]
    count: Watched<f64>,
    /// How much eddies stir them.
    #[export(range = (0.0, 1.0, 0.01))]
    turbulence: Watched<f64>,
    /// How large storms are. 0: none.
    #[export(range = (0.0, 1.0, 0.01))]
    storminess: Watched<f64>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetBands {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Bands::JUPITER)
    }
}

impl PlanetBands {
    fn new(base: Base<Resource>, plain: Bands) -> Self {
        Self {
            zone_color: to_color(plain.zone_color).into(),
            belt_color: to_color(plain.belt_color).into(),
            storm_color: to_color(plain.storm_color).into(),
            pole_color: to_color(plain.pole_color).into(),
            count: plain.count.into(),
            turbulence: plain.turbulence.into(),
            storminess: plain.storminess.into(),
            base,
        }
    }

    pub fn from_plain(plain: Bands) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Bands {
        Bands {
            zone_color: from_color(*self.zone_color),
            belt_color: from_color(*self.belt_color),
            storm_color: from_color(*self.storm_color),
            pole_color: from_color(*self.pole_color),
            count: *self.count,
            turbulence: *self.turbulence,
            storminess: *self.storminess,
        }
    }
}
