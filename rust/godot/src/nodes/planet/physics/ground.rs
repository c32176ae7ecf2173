//! The ground's colliders: small tiles around viewers and bodies.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use rustc_hash::FxHashMap;
use starloom_jobs::Spawner;
use starloom_life::Life;
use starloom_terrain::Lattice;
use starloom_terrain::colliders::{TileKey, TileStep, TileStreamer};

use super::super::config::PlanetConfig;
use crate::physics::Collider;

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
    pub fn new(
        config: &PlanetConfig,
        pool: Spawner,
        space: Rid,
        layer: u32,
        planet: InstanceId,
    ) -> Self {
        let (tiles, life) =
            (TileStreamer::new(Arc::clone(&config.solid.edited), pool), config.solid.life.clone());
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

    pub fn is_for(&self, config: &PlanetConfig) -> bool {
        config.solid.edited.continues(self.lattice())
            && self.life.as_ref().map(Arc::as_ptr) == config.solid.life.as_ref().map(Arc::as_ptr)
    }

    pub fn set_layer(&mut self, layer: u32) {
        if std::mem::replace(&mut self.layer, layer) != layer {
            self.colliders.values().for_each(|collider| collider.set_layer(layer));
        }
    }

    pub fn lattice(&self) -> &Arc<Lattice> {
        self.tiles.lattice()
    }

    pub fn follow_edits(&mut self, config: &PlanetConfig) {
        if !Arc::ptr_eq(self.lattice(), &config.solid.edited) {
            self.tiles.set_lattice(Arc::clone(&config.solid.edited));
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
    pub fn take_step(&mut self, built: &mut usize) -> bool {
        let is_mending = self.tiles.is_mending();
        let step = self.tiles.next_step();
        if let Ok(Some(TileStep::Add { key, .. } | TileStep::Remove(key))) = &step
            && is_mending
        {
            self.changed.push((key.as_dvec3() + 0.5) * self.tiles.tile_m());
        }
        match step {
            Ok(Some(TileStep::Add { key, origin, corners })) => {
                *built += 1;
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
