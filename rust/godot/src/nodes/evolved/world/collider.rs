//! An evolved world's collider. Made whole, it would stop the main thread for three frames.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use godot::prelude::*;
use starloom_evolve::Ground;

use super::ground::LazyGround;
use crate::physics::Collider;

/// In each piece: about a millisecond of the physics server's.
const TRIANGLES: usize = 768;

pub struct ColliderPieces {
    lazy: Arc<LazyGround>,
    radius_m: f64,
    space: Rid,
    colliders: Vec<Collider>,
    /// What they were last told. Until then they are on no layer, and nothing meets them.
    told: Option<(DAffine3, u32)>,
}

impl ColliderPieces {
    pub fn new(lazy: &Arc<LazyGround>, radius_m: f64, space: Rid) -> Self {
        Self { lazy: Arc::clone(lazy), radius_m, space, colliders: Vec::new(), told: None }
    }

    pub fn are_for(&self, lazy: &Arc<LazyGround>, radius_m: f64, space: Rid) -> bool {
        Arc::ptr_eq(&self.lazy, lazy) && (self.radius_m, self.space) == (radius_m, space)
    }

    pub fn are_complete(&self, ground: &Ground) -> bool {
        self.colliders.len() * TRIANGLES >= ground.mesh.triangles.len()
    }

    /// Returns whether there was one left to make.
    pub fn make_one(&mut self, ground: &Ground, owner: InstanceId) -> bool {
        let Some(triangles) = ground.mesh.triangles.chunks(TRIANGLES).nth(self.colliders.len())
        else {
            return false;
        };
        let corner = |index: u32| ground.mesh.positions[index as usize] * self.radius_m as f32;
        let corners: Vec<Vec3> =
            triangles.iter().flat_map(|&[a, b, c]| [a, c, b].map(corner)).collect();
        let collider = Collider::new(DVec3::ZERO, &corners, 0, owner);
        self.colliders.push(collider.entering(self.space, DAffine3::IDENTITY));
        true
    }

    pub fn follow(&mut self, pose: DAffine3, layer: u32) {
        let (old_pose, old_layer) = self.told.replace((pose, layer)).unzip();
        if old_pose != Some(pose) {
            self.colliders.iter().for_each(|collider| collider.place(pose));
        }
        if old_layer != Some(layer) {
            self.colliders.iter().for_each(|collider| collider.set_layer(layer));
        }
    }
}
