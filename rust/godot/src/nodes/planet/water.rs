//! What scripts can ask about a planet's sea, rivers and lakes.

use glam::DVec3;
use godot::prelude::*;
use starloom_settings::script_api;

use super::OctreePlanet;
use super::snapshot::Snapshot;

#[script_api(secondary)]
impl OctreePlanet {
    /// How far the water's surface is above [member radius] at this moment, over or under a point of
    /// the scene: that of a river or lake, or else the waves that are drawn near the camera. 0 with
    /// no water.
    #[func(gd_self)]
    #[any_thread]
    fn get_water_height(this: Gd<Self>, global_position: Vector3) -> f64 {
        Snapshot::at(this, "OctreePlanet.get_water_height", global_position)
            .and_then(|(it, point)| it.water_height(point))
            .unwrap_or(0.0)
    }

    /// As [method get_water_height], at a position of three doubles in the planet's frame.
    #[func(gd_self)]
    #[any_thread]
    fn get_water_height_exact(this: Gd<Self>, position: PackedFloat64Array) -> f64 {
        Snapshot::of(this, "OctreePlanet.get_water_height_exact")
            .and_then(|it| it.water_height(it.call.position("position", &position)?))
            .unwrap_or(0.0)
    }

    /// How far a point of the scene is under the water's surface; negative above it, and `-INF` with
    /// no water.
    #[func(gd_self)]
    #[any_thread]
    fn get_water_depth(this: Gd<Self>, global_position: Vector3) -> f64 {
        let depth = |(planet, point): (Snapshot, DVec3)| {
            Some(planet.radius_m + planet.water_height(point)? - point.length())
        };
        Snapshot::at(this, "OctreePlanet.get_water_depth", global_position)
            .and_then(depth)
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// Whether the sea is ice, over or under a point of the scene. Ice is solid around
    /// each viewer that wants collision.
    #[func(gd_self)]
    #[any_thread]
    fn is_water_frozen(this: Gd<Self>, global_position: Vector3) -> bool {
        Snapshot::at(this, "OctreePlanet.is_water_frozen", global_position).is_some_and(
            |(planet, point)| {
                planet.sea.is_some_and(|sea| sea.openness(point.normalize_or(DVec3::Y)) == 0.0)
            },
        )
    }
}

impl Snapshot {
    fn water_height(&self, position: DVec3) -> Option<f64> {
        let (field, up) = (self.life.field(), position.normalize_or(DVec3::Y));
        let sea_m = self.sea.map(|sea| sea.height_m(self.radius_m, up, self.wave_time_s()));
        // From above all ground, it does not wait for the maps.
        let is_known = field.is_ready() || position.length() < field.outer_radius_m();
        // A river stays in its bed, and out of a tunnel under it.
        let is_above_bed = |_: &f64| {
            field.density(position) > 0.0
                || self.edited().is_none_or(|lattice| {
                    lattice.density(position) < 0.0
                        || lattice.surface_radius_m(up) < position.length() + 1.0
                })
        };
        let fresh_m = is_known.then(|| field.fresh_water_m(up)).flatten().filter(is_above_bed);
        fresh_m.filter(|&level_m| level_m > 0.0 || sea_m.is_none()).or(sea_m)
    }
}
