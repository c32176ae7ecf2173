//! The area through which ordinary physics bodies feel a planet.

use glam::DVec3;
use godot::classes::PhysicsServer3D;
use godot::classes::physics_server_3d::{AreaParameter, AreaSpaceOverrideMode};
use godot::prelude::*;

use crate::values::convert::narrow;

/// A planet pulls physics bodies out to here.
pub const REACH_IN_RADII: f64 = 4.0;
/// Within this, a planet's pull comes before the wider reach of any other.
const HOME_IN_RADII: f64 = 1.5;
/// More priorities than lie between the smallest radius and the largest.
const TIER: i32 = 400;
/// Physics engines fail on a ball the size of a planet. A large planet's area instead surrounds
/// the scene's origin, out to where single precision is too coarse for physics anyway.
const LARGEST_AREA_M: f64 = 50_000.0;

pub struct GravityArea {
    space: Rid,
    area: Rid,
    ball: Rid,
    /// The radius and the surface gravity.
    pull: [f64; 2],
    centre: Option<DVec3>,
    reach_in_radii: f64,
    top_priority: i32,
}

impl GravityArea {
    pub fn new(space: Rid) -> Self {
        let mut server = PhysicsServer3D::singleton();
        let (area, ball) = (server.area_create(), server.sphere_shape_create());
        server.shape_set_data(ball, &1.0.to_variant());
        server.area_add_shape(area, ball);
        server.area_set_collision_layer(area, 0);
        server.area_set_collision_mask(area, u32::MAX);
        server.area_set_ray_pickable(area, false);
        server.area_set_param(
            area,
            AreaParameter::GRAVITY_OVERRIDE_MODE,
            &AreaSpaceOverrideMode::REPLACE.to_variant(),
        );
        server.area_set_param(area, AreaParameter::GRAVITY_IS_POINT, &true.to_variant());
        // Jolt's areas affect only the bodies that they monitor.
        server.area_set_monitor_callback(area, &Callable::from_fn("starloom_gravity", |_| ()));
        server.area_set_space(area, space);
        Self {
            space,
            area,
            ball,
            pull: [0.0; 2],
            centre: None,
            reach_in_radii: REACH_IN_RADII,
            top_priority: -1,
        }
    }

    fn yielding(space: Rid) -> Self {
        let mut area = Self::new(space);
        area.top_priority -= TIER;
        area
    }

    /// One for the ground and its air, and one for the rest of its reach.
    pub fn of_planet(space: Rid) -> [Self; 2] {
        let mut home = Self::new(space);
        home.reach_in_radii = HOME_IN_RADII;
        [home, Self::yielding(space)]
    }

    /// No gravity around the scene's origin, wherever no planet and no user's area has a say.
    pub fn vacuum(space: Rid) -> Self {
        let mut area = Self::yielding(space);
        area.set_pull(1e13, 0.0);
        area.set_centre(DVec3::ZERO);
        area
    }

    pub fn space(&self) -> Rid {
        self.space
    }

    pub fn set_pull(&mut self, radius_m: f64, surface_gravity: f64) {
        if std::mem::replace(&mut self.pull, [radius_m, surface_gravity]) == self.pull {
            return;
        }
        let mut server = PhysicsServer3D::singleton();
        server.shape_set_data(
            self.ball,
            &(self.reach_in_radii * radius_m).min(LARGEST_AREA_M).to_variant(),
        );
        server.area_set_param(self.area, AreaParameter::GRAVITY, &surface_gravity.to_variant());
        server.area_set_param(
            self.area,
            AreaParameter::GRAVITY_POINT_UNIT_DISTANCE,
            &radius_m.to_variant(),
        );
        // A user's areas, at 0, come before any planet, and a moon before the planet that it orbits.
        server.area_set_param(
            self.area,
            AreaParameter::PRIORITY,
            &(self.top_priority - (8.0 * radius_m.log2()) as i32).to_variant(),
        );
        self.centre = None;
    }

    pub fn set_centre(&mut self, centre: DVec3) {
        if self.centre.replace(centre) == Some(centre) {
            return;
        }
        let reach_m = self.reach_in_radii * self.pull[0];
        // The area is the part of the planet's reach that is nearest to the origin.
        let middle = centre - centre.clamp_length_max((reach_m - LARGEST_AREA_M).max(0.0));
        let is_relevant = middle.length() < 4.0 * LARGEST_AREA_M;
        let mut server = PhysicsServer3D::singleton();
        server.area_set_shape_disabled(self.area, 0, !is_relevant);
        if is_relevant {
            server.area_set_transform(self.area, Transform3D::IDENTITY.translated(narrow(middle)));
            server.area_set_param(
                self.area,
                AreaParameter::GRAVITY_VECTOR,
                &narrow(centre - middle).to_variant(),
            );
        }
    }
}

impl Drop for GravityArea {
    fn drop(&mut self) {
        let mut server = PhysicsServer3D::singleton();
        server.free_rid(self.area);
        server.free_rid(self.ball);
    }
}
