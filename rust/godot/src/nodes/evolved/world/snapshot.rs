//! An evolved world at one moment, for the questions of scripts on any thread.
//!
//! The node is bound only while a snapshot is taken, so waiting for its ground holds up nobody else.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::prelude::*;

use super::{EvolvedWorld, Ground, LazyGround};
use crate::values::Call;
use crate::values::convert::narrow;

/// Points in its own frame are in radii.
pub struct Snapshot {
    call: Call,
    pub lazy: Arc<LazyGround>,
    pub pose: DAffine3,
    pub radius_m: f64,
    pub surface_gravity: f64,
}

impl Snapshot {
    pub fn of(mut node: Gd<EvolvedWorld>, method: &'static str) -> Self {
        let mut world = node.bind_mut();
        Self {
            call: Call(method),
            lazy: world.lazy(),
            pose: world.pose(),
            radius_m: world.radius,
            surface_gravity: world.surface_gravity,
        }
    }

    /// It waits until that is built.
    pub fn ground(&self) -> Option<&Ground> {
        self.call.accept(self.lazy.ground().as_ref())
    }

    pub fn locate(&self, name: &str, global: Vector3) -> Option<DVec3> {
        let global = self.call.position(name, &global)?;
        Some(self.pose.inverse().transform_point3(global) / self.radius_m)
    }

    pub fn ask<T>(&self, global: Vector3, question: impl FnOnce(&Ground, DVec3) -> T) -> Option<T> {
        let point = self.locate("global_position", global)?;
        Some(question(self.ground()?, point))
    }

    pub fn point_to_scene(&self, point: DVec3) -> Vector3 {
        narrow(self.pose.transform_point3(point * self.radius_m))
    }

    pub fn vector_to_scene(&self, vector: DVec3) -> Vector3 {
        narrow(self.pose.transform_vector3(vector))
    }
}
