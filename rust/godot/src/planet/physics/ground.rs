//! The collider tiles, as static bodies of the physics server. Queries report the planet as their
//! collider.

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use godot::classes::PhysicsServer3D;
use godot::classes::physics_server_3d::{BodyMode, BodyState};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_jobs::Spawner;
use starloom_life::Life;
use starloom_terrain::Lattice;
use starloom_terrain::colliders::{TileKey, TileStep, TileStreamer};

use crate::convert::{narrow_transform, pack_vectors};
use crate::planet::runtime::Orders;

pub struct Collider {
    body: Rid,
    shape: Rid,
    origin: DVec3,
}

impl Collider {
    /// A static body of these triangles, in no space yet.
    pub fn new(origin: DVec3, corners: &[Vec3], layer: u32, planet: InstanceId) -> Self {
        let mut server = PhysicsServer3D::singleton();
        let (body, shape) = (server.body_create(), server.concave_polygon_shape_create());
        let data = vdict! { "faces" => &pack_vectors(corners), "backface_collision" => false };
        server.shape_set_data(shape, &data.to_variant());
        server.body_set_mode(body, BodyMode::STATIC);
        server.body_add_shape(body, shape);
        server.body_set_collision_layer(body, layer);
        server.body_set_collision_mask(body, 0);
        server.body_attach_object_instance_id(body, planet.to_i64() as u64);
        Self { body, shape, origin }
    }

    pub fn entering(self, space: Rid, pose: DAffine3) -> Self {
        self.place(pose);
        PhysicsServer3D::singleton().body_set_space(self.body, space);
        self
    }

    pub fn set_layer(&self, layer: u32) {
        PhysicsServer3D::singleton().body_set_collision_layer(self.body, layer);
    }

    pub fn place(&self, pose: DAffine3) {
        let transform = narrow_transform(pose * DAffine3::from_translation(self.origin));
        PhysicsServer3D::singleton().body_set_state(
            self.body,
            BodyState::TRANSFORM,
            &transform.to_variant(),
        );
    }
}

impl Drop for Collider {
    fn drop(&mut self) {
        let mut server = PhysicsServer3D::singleton();
        server.free_rid(self.body);
        server.free_rid(self.shape);
    }
}

pub struct Ground {
    pub tiles: TileStreamer,
    /// The middles of the tiles that edits have changed since bodies were last served.
    pub changed: Vec<DVec3>,
    life: Option<Arc<Life>>,
    colliders: FxHashMap<TileKey, Collider>,
    space: Rid,
    layer: u32,
    planet: InstanceId,
    pose: DAffine3,
}

impl Ground {
    pub fn new(orders: &Orders, pool: Spawner, space: Rid, layer: u32, planet: InstanceId) -> Self {
        let (tiles, life) =
            (TileStreamer::new(Arc::clone(&orders.edited), pool), orders.life.clone());
        let tiles = life.iter().fold(tiles, |tiles, life| tiles.with_solids(life.clone()));
        Self {
            tiles,
            changed: Vec::new(),
            life,
            colliders: FxHashMap::default(),
            space,
            layer,
            planet,
            pose: DAffine3::IDENTITY,
        }
    }

    pub fn is_for(&self, orders: &Orders) -> bool {
        orders.edited.continues(self.lattice())
            && self.life.as_ref().map(Arc::as_ptr) == orders.life.as_ref().map(Arc::as_ptr)
            && Some(self.layer) == orders.collision_layer
    }

    pub fn lattice(&self) -> &Arc<Lattice> {
        self.tiles.lattice()
    }

    pub fn follow_edits(&mut self, orders: &Orders) {
        if !Arc::ptr_eq(self.lattice(), &orders.edited) {
            self.tiles.set_lattice(Arc::clone(&orders.edited));
        }
    }

    pub fn layer(&self) -> u32 {
        self.layer
    }

    pub fn count(&self) -> usize {
        self.colliders.len()
    }

    pub fn set_pose(&mut self, pose: DAffine3) {
        if std::mem::replace(&mut self.pose, pose) != pose {
            self.colliders.values().for_each(|collider| collider.place(pose));
        }
    }

    /// Returns whether there may be more to do in this frame.
    pub fn take_step(&mut self) -> bool {
        let is_mending = self.tiles.is_mending();
        let step = self.tiles.next_step();
        if let Ok(Some(TileStep::Add { key, .. } | TileStep::Remove(key))) = &step
            && is_mending
        {
            self.changed.push((key.as_dvec3() + 0.5) * self.tiles.tile_m());
        }
        match step {
            Ok(Some(TileStep::Add { key, origin, corners })) => {
                let collider = Collider::new(origin, &corners, self.layer, self.planet);
                self.colliders.insert(key, collider.entering(self.space, self.pose));
            }
            Ok(Some(TileStep::Remove(key))) => _ = self.colliders.remove(&key),
            Ok(None) => return false,
            Err(failure) => godot_error!("OctreePlanet lacks a collider: {failure}"),
        }
        true
    }
}
