//! The resource for how closely and how far plants are drawn.

use godot::prelude::*;
use starloom_life::Rules;

use crate::settings::watched::Watched;

/// What holds for the plants and birds of all biomes, in [member PlanetSettings.life].
///
/// Spacings decide where plants stand; distances only how many are drawn. Distances shrink with an
/// [member OctreePlanet.detail] under 1.5, and everything with a radius under 500 m.
#[derive(GodotClass)]
#[class(tool, base = Resource)]
pub struct PlanetLife {
    /// No two trees stand closer. From 1 to 100.
    #[export_group(name = "Spacing")]
    #[export(range = (1.0, 20.0, 0.1, or_greater, suffix = "m"))]
    tree_spacing: Watched<f64>,
    /// No two bushes, ferns or cacti stand closer. From 0.5 to 100.
    #[export(range = (0.5, 20.0, 0.1, or_greater, suffix = "m"))]
    bush_spacing: Watched<f64>,
    /// No two rocks lie closer. From 0.5 to 100.
    #[export(range = (0.5, 20.0, 0.1, or_greater, suffix = "m"))]
    rock_spacing: Watched<f64>,
    /// Blades to the square metre, underfoot. From 0 to 1,000.
    #[export(range = (0.0, 1000.0, 1.0, suffix = "/m²"))]
    grass_density: Watched<f64>,
    /// Beyond this, woods are a colour of the ground. From 0 to 800 spacings.
    #[export_group(name = "Distance")]
    #[export(range = (0.0, 3600.0, 1.0, or_greater, suffix = "m"))]
    tree_distance: Watched<f64>,
    /// How far bushes are drawn. From 0 to 800 spacings.
    #[export(range = (0.0, 1000.0, 1.0, or_greater, suffix = "m"))]
    bush_distance: Watched<f64>,
    /// How far rocks are drawn. From 0 to 800 spacings.
    #[export(range = (0.0, 1000.0, 1.0, or_greater, suffix = "m"))]
    rock_distance: Watched<f64>,
    /// Grass thins out from 6 m on, and ends here. From 0 to 100.
    #[export(range = (0.0, 100.0, 1.0, suffix = "m"))]
    grass_distance: Watched<f64>,
    /// Trees are meshes this far, and pictures beyond; bushes 0.4 and rocks 0.6 times as far. From 0
    /// to 300; and never more than 60 spacings.
    #[export(range = (0.0, 300.0, 1.0, suffix = "m"))]
    mesh_distance: Watched<f64>,
    /// The most flocks around the first viewer. From 0 to 8.
    #[export_group(name = "Birds")]
    #[export(range = (0.0, 8.0, 1.0))]
    flock_count: Watched<i64>,
    /// Birds in a flock. From 1 to 64.
    #[export(range = (1.0, 64.0, 1.0))]
    flock_size: Watched<i64>,
    base: Base<Resource>,
}

#[godot_api]
impl IResource for PlanetLife {
    fn init(base: Base<Resource>) -> Self {
        Self::new(base, Rules::USUAL)
    }
}

impl PlanetLife {
    fn new(base: Base<Resource>, plain: Rules) -> Self {
        Self {
            tree_spacing: plain.spacings_m[0].into(),
            bush_spacing: plain.spacings_m[1].into(),
            rock_spacing: plain.spacings_m[2].into(),
            grass_density: plain.grass_density.into(),
            tree_distance: plain.distances_m[0].into(),
            bush_distance: plain.distances_m[1].into(),
            rock_distance: plain.distances_m[2].into(),
            grass_distance: plain.grass_distance_m.into(),
            mesh_distance: plain.mesh_distance_m.into(),
            flock_count: plain.flock_count.into(),
            flock_size: plain.flock_size.into(),
            base,
        }
    }

    pub fn from_plain(plain: Rules) -> Gd<Self> {
        Gd::from_init_fn(|base| Self::new(base, plain))
    }

    pub fn to_plain(&self) -> Rules {
        Rules {
            spacings_m: [*self.tree_spacing, *self.bush_spacing, *self.rock_spacing],
            distances_m: [*self.tree_distance, *self.bush_distance, *self.rock_distance],
            grass_density: *self.grass_density,
            grass_distance_m: *self.grass_distance,
            mesh_distance_m: *self.mesh_distance,
            flock_count: *self.flock_count,
            flock_size: *self.flock_size,
        }
    }
}
