//! What a body looks like, by its temperature and its mass.

use glam::DVec3;
use starloom_geology::Climate;
use starloom_sky::Scenery;
use starloom_sky::air::Air;
use starloom_sky::bands::Bands;
use starloom_sky::clouds::Clouds;
use starloom_sky::rings::Rings;
use starloom_sky::sea::Sea;
use starloom_terrain::Preset;

use crate::draws::Draws;

/// In Earths. A lighter planet cannot hold on to air.
const LEAST_FOR_AIR: f64 = 0.08;
/// In Earths. A lighter giant is mostly ices, and blue with methane.
const LEAST_FOR_GAS: f64 = 40.0;

/// What a body of a system is built from: its ground, its sky and its climate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    /// Its ground and its palette. `None` for a gas giant.
    pub preset: Option<Preset>,
    /// Multiplies the palette's colours.
    pub tint: DVec3,
    /// Replaces the palette's reach of the polar caps.
    pub polar_caps: Option<f64>,
    pub scenery: Scenery,
    pub climate: Climate,
}

fn tint(draws: &mut Draws, spread: f64) -> DVec3 {
    let warmth = draws.between(-spread, spread);
    DVec3::new(1.0 + warmth, 1.0 + draws.between(-0.25, 0.25) * spread, 1.0 - warmth)
}

impl Look {
    fn of(preset: Preset, tint: DVec3) -> Self {
        let (scenery, climate) = (Scenery::of(preset), preset.climate());
        Self { preset: Some(preset), tint, polar_caps: None, scenery, climate }
    }

    pub(super) fn rubble() -> Self {
        Self::of(Preset::Asteroid, DVec3::ONE)
    }

    /// Cold ones are bright with ice.
    pub(super) fn moon(draws: &mut Draws, kelvin: f64) -> Self {
        let brightness = if kelvin < 175.0 { draws.between(1.0, 2.2) } else { 1.0 };
        Self::of(Preset::Moon, brightness * tint(draws, 0.12 * brightness)).under(kelvin, DVec3::Y)
    }

    pub(super) fn rocky(draws: &mut Draws, kelvin: f64, earths: f64) -> Self {
        let preset = match kelvin {
            520.0.. => Preset::Lava,
            _ if earths < LEAST_FOR_AIR => return Self::moon(draws, kelvin),
            315.0.. => Preset::Desert,
            268.0.. if earths > 0.3 => Preset::Earthlike,
            205.0.. if earths < 0.6 => Preset::Desert,
            _ => Preset::Ice,
        };
        let mut look =
            Self::of(preset, tint(draws, if preset == Preset::Ice { 0.05 } else { 0.15 }));
        let (scenery, caps) = (&mut look.scenery, ((310.0 - kelvin) / 110.0).clamp(0.0, 0.4));
        match preset {
            Preset::Earthlike => {
                look.polar_caps = Some(caps);
                scenery.sea = Some(Sea { pack_ice: caps, ..Sea::WATER });
                scenery.clouds =
                    Some(Clouds { coverage: draws.between(0.42, 0.55), ..Clouds::CUMULUS });
                scenery.air = Some(Air { density: draws.between(0.8, 1.25), ..Air::EARTH });
                if draws.chance(0.12) {
                    scenery.air = Some(Air::ALIEN);
                }
            }
            Preset::Desert => {
                look.polar_caps = Some(0.4 * caps);
                if earths < 0.4 {
                    (scenery.air, scenery.clouds) = (Some(Air::MARS), None);
                    look.tint *= DVec3::new(0.9, 0.68, 0.6);
                } else if kelvin > 380.0 {
                    scenery.air = Some(Air::THICK);
                }
            }
            _ => {}
        }
        look
    }

    pub(super) fn giant(draws: &mut Draws, earths: f64) -> Self {
        let colors = |[zone, belt, storm, pole]: [[f64; 3]; 4]| Bands {
            zone_color: zone.into(),
            belt_color: belt.into(),
            storm_color: storm.into(),
            pole_color: pole.into(),
            ..Bands::JUPITER
        };
        let neptune =
            [[0.3, 0.52, 0.72], [0.16, 0.34, 0.62], [0.07, 0.17, 0.42], [0.2, 0.38, 0.56]];
        let saturn = [[0.74, 0.62, 0.4], [0.52, 0.38, 0.2], [0.8, 0.76, 0.66], [0.3, 0.33, 0.33]];
        let (bands, calm) = match (earths < LEAST_FOR_GAS, draws.chance(0.45)) {
            (true, _) => (colors(neptune), 0.5),
            (_, true) => (colors(saturn), 0.6),
            _ => (Bands::JUPITER, 1.0),
        };
        let tint = tint(draws, 0.15);
        let bands = Bands {
            zone_color: (bands.zone_color * tint).min(DVec3::ONE),
            belt_color: (bands.belt_color * tint).min(DVec3::ONE),
            count: calm * draws.between(11.0, 19.0),
            turbulence: calm * draws.between(0.35, 0.7),
            storminess: calm * draws.between(0.2, 0.8),
            ..bands
        };
        let rings = Rings {
            inner_radius: draws.between(1.2, 1.5),
            outer_radius: draws.between(1.8, 2.5),
            density: draws.log_between(0.35, 1.3),
            ..Rings::SATURN
        };
        let rings = draws.chance(0.55).then_some(rings);
        let scenery = Scenery { bands: Some(bands), rings, ..Scenery::gas_giant() };
        Self { preset: None, tint: DVec3::ONE, polar_caps: None, scenery, climate: Climate::EARTH }
    }

    /// With the climate of a body that has this mean temperature, and turns about `axis`.
    pub(super) fn under(mut self, kelvin: f64, axis: DVec3) -> Self {
        self.climate.axial_tilt_deg = libm::acos(axis.y.clamp(-1.0, 1.0)).to_degrees();
        self.climate = self.climate.with_mean_kelvin(kelvin);
        self
    }

    /// That of its preset, or "gas_giant".
    pub fn name(&self) -> &'static str {
        self.preset.map_or("gas_giant", Preset::name)
    }

    /// The share of light that it gives back, seen as a dot.
    pub fn albedo(&self) -> DVec3 {
        let plain = match self.preset {
            Some(Preset::Earthlike) => DVec3::new(0.26, 0.33, 0.44),
            Some(Preset::Desert) => DVec3::new(0.42, 0.29, 0.18),
            Some(Preset::Ice) => DVec3::new(0.6, 0.66, 0.72),
            Some(Preset::Lava) => DVec3::new(0.14, 0.07, 0.05),
            Some(Preset::Moon) => DVec3::splat(0.17),
            Some(Preset::Asteroid) => DVec3::new(0.14, 0.12, 0.1),
            None => self
                .scenery
                .bands
                .map_or(DVec3::ONE, |bands| 0.5 * (bands.zone_color + bands.belt_color)),
        };
        plain * self.tint
    }
}
