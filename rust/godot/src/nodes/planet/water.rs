//! What scripts can ask about a planet's sea, rivers and lakes.

use std::sync::Arc;

use glam::DVec3;
use godot::prelude::*;

use super::OctreePlanet;
use crate::schedule;
use crate::values::Call;

#[godot_api(secondary)]
impl OctreePlanet {
    /// How far the water's surface is above [member radius] at this moment, over or under a point of
    /// the scene: that of a river or lake, or else the waves that are drawn near the camera. 0 with
    /// no water.
    #[func]
    fn get_water_height(&mut self, global_position: Vector3) -> f64 {
        let position =
            self.to_own_frame("OctreePlanet.get_water_height", "global_position", global_position);
        self.water_height(position).unwrap_or(0.0)
    }

    /// As [method get_water_height], at a position of three doubles in the planet's frame.
    #[func]
    fn get_water_height_exact(&mut self, position: PackedFloat64Array) -> f64 {
        let position = Call("OctreePlanet.get_water_height_exact").position("position", &position);
        self.water_height(position).unwrap_or(0.0)
    }

    /// How far a point of the scene is under the water's surface; negative above it, and `-INF` with
    /// no water.
    #[func]
    fn get_water_depth(&mut self, global_position: Vector3) -> f64 {
        let position =
            self.to_own_frame("OctreePlanet.get_water_depth", "global_position", global_position);
        let height = self.water_height(position);
        height.zip(position).map_or(f64::NEG_INFINITY, |(height, position)| {
            self.radius + height - position.length()
        })
    }

    /// Whether the sea is ice, over or under a point of the scene. Ice is solid around
    /// each viewer that wants collision.
    #[func]
    fn is_water_frozen(&mut self, global_position: Vector3) -> bool {
        let position =
            self.to_own_frame("OctreePlanet.is_water_frozen", "global_position", global_position);
        let sea = self.lattice().and(self.reader.appearance.scenery.sea);
        sea.zip(position)
            .is_some_and(|(sea, position)| sea.openness(position.normalize_or(DVec3::Y)) == 0.0)
    }
}

impl OctreePlanet {
    fn water_height(&mut self, position: Option<DVec3>) -> Option<f64> {
        let (lattice, position) = (self.solid()?, position?);
        let (field, up) = (lattice.field(), position.normalize_or(DVec3::Y));
        let sea_m = self
            .reader
            .appearance
            .scenery
            .sea
            .map(|sea| sea.height_m(self.radius, up, schedule::frame().clock_s));
        // From above all ground, it does not wait for the maps.
        let is_known = field.is_ready() || position.length() < field.outer_radius_m();
        // A river stays in its bed, and out of a tunnel under it.
        let is_above_bed = |_: &f64| {
            let lattice = self.with_edits(Arc::clone(&lattice));
            field.density(position) > 0.0
                || lattice.density(position) < 0.0
                || lattice.surface_radius_m(up) < position.length() + 1.0
        };
        let fresh_m = is_known.then(|| field.fresh_water_m(up)).flatten().filter(is_above_bed);
        fresh_m.filter(|&level_m| level_m > 0.0 || sea_m.is_none()).or(sea_m)
    }
}
