//! Pulls rigid bodies by an evolved world's gravity, and keeps them out of its rock.

use std::sync::Arc;

use glam::DAffine3;
use godot::classes::RigidBody3D;
use godot::prelude::*;

use super::ground::LazyGround;
use crate::physics::{REACH_IN_RADII, is_parked};
use crate::values::convert::{narrow, widen};

/// A body whose origin is the first deep has gone through the collider, and is set the second above it.
const RESCUE_M: [f64; 2] = [0.3, 0.6];

/// The world in one step of physics.
pub struct Attraction {
    pub lazy: Arc<LazyGround>,
    pub pose: DAffine3,
    pub radius_m: f64,
    pub surface_gravity: f64,
    /// Its ground has changed since the last step.
    pub is_new: bool,
}

impl Attraction {
    pub fn serve(&self, mut body: Gd<RigidBody3D>) {
        let Ok(ground) = self.lazy.ground() else { return };
        let point =
            self.pose.inverse().transform_point3(widen(body.get_global_position())) / self.radius_m;
        let is_free =
            !body.is_freeze_enabled() && body.can_process() && !is_parked(&body.clone().upcast());
        let is_held = is_free && point.length() < REACH_IN_RADII * ground.extent;
        if !is_held || body.is_sleeping() && !self.is_new {
            return;
        }
        let weight = self.surface_gravity * f64::from(body.get_mass() * body.get_gravity_scale());
        body.apply_central_force(narrow(self.pose.transform_vector3(ground.pull(point)) * weight));
        let nearest = (point.length() < ground.extent).then(|| ground.nearest(point));
        if let Some((surface, _)) =
            nearest.filter(|(_, altitude)| altitude * self.radius_m < -RESCUE_M[0])
        {
            let out = self.pose.transform_vector3((surface - point).normalize_or_zero());
            let surface = self.pose.transform_point3(surface * self.radius_m);
            let velocity = widen(body.get_linear_velocity());
            body.set_global_position(narrow(surface + out * RESCUE_M[1]));
            body.set_linear_velocity(narrow(velocity - out * velocity.dot(out).min(0.0)));
        }
    }
}
