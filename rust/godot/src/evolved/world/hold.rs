//! Pulls rigid bodies by an evolved world's gravity, and keeps them out of its rock.

use std::sync::Arc;

use glam::DAffine3;
use godot::classes::RigidBody3D;
use godot::prelude::*;

use super::ground::Plan;
use crate::convert::{narrow, widen};
use crate::origin;
use crate::planet::REACH_IN_RADII;

/// A body whose origin is the first deep has gone through the collider, and is set the second above it.
const RESCUE_M: [f64; 2] = [0.3, 0.6];

/// The world in one step of physics.
pub struct Hold {
    pub plan: Arc<Plan>,
    pub pose: DAffine3,
    pub radius_m: f64,
    pub surface_gravity: f64,
    /// Its ground has changed since the last step.
    pub is_new: bool,
}

impl Hold {
    pub fn serve(&self, mut body: Gd<RigidBody3D>) {
        let Ok(ground) = self.plan.ground() else { return };
        let point =
            self.pose.inverse().transform_point3(widen(body.get_global_position())) / self.radius_m;
        let is_free = !body.is_freeze_enabled()
            && body.can_process()
            && !origin::is_parked(&body.clone().upcast());
        let is_held = is_free && point.length() < REACH_IN_RADII * ground.extent;
        if !is_held || body.is_sleeping() && !self.is_new {
            return;
        }
        let weight = self.surface_gravity * f64::from(body.get_mass() * body.get_gravity_scale());
        body.apply_central_force(narrow(self.pose.transform_vector3(ground.pull(point)) * weight));
        let nearest =
            (point.length() < ground.extent).then(|| ground.tree.nearest(point.as_vec3a()));
        let is_buried =
            |&(_, altitude): &(_, f32)| f64::from(altitude) * self.radius_m < -RESCUE_M[0];
        if let Some((surface, _)) = nearest.filter(is_buried) {
            let out = self.pose.transform_vector3((surface.as_dvec3() - point).normalize_or_zero());
            let surface = self.pose.transform_point3(surface.as_dvec3() * self.radius_m);
            let velocity = widen(body.get_linear_velocity());
            body.set_global_position(narrow(surface + out * RESCUE_M[1]));
            body.set_linear_velocity(narrow(velocity - out * velocity.dot(out).min(0.0)));
        }
    }
}
