//! The resource for a planet's plates and rivers.

use godot::prelude::*;
use starloom_geology::Geology;

use crate::settings::watched::Watched;

/// Plates, ridges and rivers, in [member PlanetSettings.geology].
///
/// The plates shape the ground through a [TerrainLayer] of [constant TerrainLayer.KIND_TECTONIC].
/// Rivers and lakes follow the ground, whatever layers made it.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetGeology {
    /// The resolution of the planet's maps. From 12 to 2,000,000. A small planet gets fewer, so that
    /// a cell is at least 36 m wide.
    #[export(range = (12.0, 2000000.0, 1.0, exp))]
    cell_count: Watched<i64>,
    /// Exactly this many. From 1 to 1,000, and no more than [member cell_count].
    #[export_group(name = "Plates")]
    #[export(range = (1.0, 60.0, 1.0, or_greater))]
    plate_count: Watched<i64>,
    /// About how much of the planet has continental plates. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    continental_share: Watched<f64>,
    /// How much of the plates' relief lies below sea level. From 0 to 1.
    #[export(range = (0.0, 1.0, 0.01))]
    ocean_share: Watched<f64>,
    /// Places on convergent boundaries from which ridges grow. From 0 to 100,000.
    #[export_group(name = "Ridges")]
    #[export(range = (0.0, 2000.0, 1.0, or_greater))]
    ridge_seeds: Watched<i64>,
    /// Each wanders until it sticks to a ridge, and makes that a cell longer. From 0 to 200,000.
    #[export(range = (0.0, 30000.0, 1.0, or_greater))]
    ridge_particles: Watched<i64>,
    /// How far running water has worn the land down. From 0 to 1.
    #[export_group(name = "Water")]
    #[export(range = (0.0, 1.0, 0.01))]
    erosion: Watched<f64>,
    /// From 0, no rivers or lakes, through 1, the usual number, to 4.
    #[export(range = (0.0, 4.0, 0.01))]
    rivers: Watched<f64>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetGeology {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Geology::EARTH)
    }
}

impl PlanetGeology {
    fn new(base: Base<Resource>, plain: Geology) -> Self {
        Self {
            cell_count: plain.cell_count.into(),
            plate_count: plain.plate_count.into(),
            continental_share: plain.continental_share.into(),
            ocean_share: plain.ocean_share.into(),
            ridge_seeds: plain.ridge_seeds.into(),
            ridge_particles: plain.ridge_particles.into(),
            erosion: plain.erosion.into(),
            rivers: plain.rivers.into(),
            base,
        }
    }

    pub fn from_plain(plain: Geology) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Geology {
        Geology {
            cell_count: *self.cell_count,
            plate_count: *self.plate_count,
            continental_share: *self.continental_share,
            ocean_share: *self.ocean_share,
            ridge_seeds: *self.ridge_seeds,
            ridge_particles: *self.ridge_particles,
            erosion: *self.erosion,
            rivers: *self.rivers,
        }
    }
}
