//! The resource for a planet's rings.

use godot::prelude::*;
use starloom_sky::rings::Rings;

use crate::convert::{from_color, to_color};
use crate::settings::watched::Watched;

/// Rings around a planet's equator, in [member PlanetSettings.rings]. Its seed makes their grooves.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetRings {
    /// In radii of the planet. From 1 to 20.
    #[export(range = (1.0, 5.0, 0.01, or_greater, suffix = "radii"))]
    inner_radius: Watched<f64>,
    /// From the inner radius to 20.
    #[export(range = (1.0, 5.0, 0.01, or_greater, suffix = "radii"))]
    outer_radius: Watched<f64>,
    /// From 0, invisible, through 1, like Saturn's, to 10.
    #[export(range = (0.0, 3.0, 0.01, or_greater))]
    density: Watched<f64>,
    /// Of their grains.
    #[export(color_no_alpha)]
    color: Watched<Color>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetRings {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Rings::SATURN)
    }
}

impl PlanetRings {
    fn new(base: Base<Resource>, plain: Rings) -> Self {
        Self {
            inner_radius: plain.inner_radius.into(),
            outer_radius: plain.outer_radius.into(),
            density: plain.density.into(),
            color: to_color(plain.color).into(),
            base,
        }
    }

    pub fn from_plain(plain: Rings) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Rings {
        Rings {
            inner_radius: *self.inner_radius,
            outer_radius: *self.outer_radius,
            density: *self.density,
            color: from_color(*self.color),
        }
    }
}
