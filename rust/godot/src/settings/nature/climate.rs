//! The resource for a planet's climate.

use godot::prelude::*;
use starloom_geology::Climate;

use crate::settings::watched::Watched;

/// What decides a planet's temperatures and rain, in [member PlanetSettings.climate].
///
/// It is a setting of the world, so it does not follow the scene's lights or the planet's orbit.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetClimate {
    /// As a share of what Earth gets. From 0 to 100.
    #[export(range = (0.0, 3.0, 0.01, or_greater))]
    starlight: Watched<f64>,
    /// Tilt evens out the year's light. From 55° to 125° the poles are the warmer. From 0 to 180.
    #[export(range = (0.0, 180.0, 0.1, degrees))]
    axial_tilt: Watched<f64>,
    /// What the air adds to the temperature. From 0 to 500.
    #[export(range = (0.0, 100.0, 0.1, or_greater, suffix = "K"))]
    greenhouse: Watched<f64>,
    /// Multiplies all rain. From 0 to 10.
    #[export(range = (0.0, 3.0, 0.01, or_greater))]
    rainfall: Watched<f64>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetClimate {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Climate::EARTH)
    }
}

impl PlanetClimate {
    fn new(base: Base<Resource>, plain: Climate) -> Self {
        Self {
            starlight: plain.starlight.into(),
            axial_tilt: plain.axial_tilt_deg.into(),
            greenhouse: plain.greenhouse.into(),
            rainfall: plain.rainfall.into(),
            base,
        }
    }

    pub fn from_plain(plain: Climate) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Climate {
        Climate {
            starlight: *self.starlight,
            axial_tilt_deg: *self.axial_tilt,
            greenhouse: *self.greenhouse,
            rainfall: *self.rainfall,
        }
    }
}
