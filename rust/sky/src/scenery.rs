//! All that a planet has beside its ground, and what each preset comes with.

use glam::DVec3;

use crate::air::Air;
use crate::bands::Bands;
use crate::clouds::Clouds;
use crate::rings::Rings;
use crate::sea::Sea;

/// A planet has only the parts that are `Some`. The default is bare rock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Scenery {
    pub air: Option<Air>,
    pub sea: Option<Sea>,
    pub clouds: Option<Clouds>,
    pub rings: Option<Rings>,
    pub bands: Option<Bands>,
}

impl Scenery {
    /// Jupiter's bands and Saturn's rings, with a deep, thin air.
    pub fn gas_giant() -> Self {
        let air = Air {
            height_m: 700_000.0,
            density: 0.35,
            ozone_density: 0.0,
            dust_height: 0.6,
            ..Air::EARTH
        };
        Self {
            air: Some(air),
            rings: Some(Rings::SATURN),
            bands: Some(Bands::JUPITER),
            ..Self::default()
        }
    }

    /// What goes with a preset of ground, which is given by its name or as a `starloom_terrain::Preset`.
    /// Moons, asteroids and unknown names have nothing.
    pub fn of(preset: impl Into<&'static str>) -> Self {
        let clouds = |coverage, color| Some(Clouds { coverage, color, ..Clouds::CUMULUS });
        let (air, sea, clouds) = match preset.into() {
            "earthlike" => (Air::EARTH, Some(Sea::WATER), Some(Clouds::CUMULUS)),
            "desert" => {
                let air = Air {
                    density: 0.8,
                    dust_density: 2.5,
                    dust_color: DVec3::new(0.97, 0.88, 0.74),
                    dust_height: 0.3,
                    ..Air::EARTH
                };
                (air, None, clouds(0.33, DVec3::ONE))
            }
            "ice" => (
                Air { density: 0.8, dust_density: 0.5, ..Air::EARTH },
                Some(Sea::ICE),
                clouds(0.4, DVec3::ONE),
            ),
            "lava" => {
                let air = Air {
                    density: 0.25,
                    dust_density: 12.0,
                    dust_color: DVec3::new(0.7, 0.36, 0.2),
                    dust_height: 0.7,
                    dust_anisotropy: 0.5,
                    ozone_density: 0.0,
                    ..Air::EARTH
                };
                (air, Some(Sea::LAVA), clouds(0.38, DVec3::new(0.16, 0.14, 0.13)))
            }
            _ => return Self::default(),
        };
        Self { air: Some(air), sea, clouds, ..Self::default() }
    }

    /// The error names the resource and its property.
    pub fn check(&self) -> Result<(), String> {
        let results = [
            ("atmosphere", self.air.map(|air| air.check())),
            ("ocean", self.sea.map(|sea| sea.check())),
            ("clouds", self.clouds.map(|clouds| clouds.check())),
            ("rings", self.rings.map(|rings| rings.check())),
            ("bands", self.bands.map(|bands| bands.check())),
        ];
        results.into_iter().try_for_each(|(name, result)| {
            result.unwrap_or(Ok(())).map_err(|cause| format!("{name}.{cause}"))
        })
    }

    /// As it is on a planet of this radius. The air is sized by [`Air::around`].
    pub fn around(&self, radius_m: f64) -> Self {
        Self {
            sea: self.sea.map(|sea| sea.around(radius_m)),
            clouds: self.clouds.and_then(|clouds| clouds.around(radius_m)),
            rings: self
                .rings
                .filter(|rings| rings.density > 0.0 && rings.outer_radius > rings.inner_radius),
            ..*self
        }
    }
}
