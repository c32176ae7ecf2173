//! A planet at one moment, for the questions of scripts on any thread.
//!
//! The node is bound only while a snapshot is taken, so a long question holds up nobody else.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use godot::prelude::*;
use starloom_life::Life;
use starloom_sky::sea::Sea;
use starloom_terrain::Lattice;

use super::OctreePlanet;
use crate::values::convert::narrow;
use crate::values::{Call, exact, threads};

pub struct Snapshot {
    node: Gd<OctreePlanet>,
    pub call: Call,
    pub pose: DAffine3,
    pub radius_m: f64,
    pub surface_gravity: f64,
    /// Without edits.
    pub life: Arc<Life>,
    /// The same ground, with the latest colours and names.
    pub drawn: Arc<Lattice>,
    pub sea: Option<Sea>,
}

impl Snapshot {
    /// It waits for the planet's site, if that is still being found.
    pub fn of(mut node: Gd<OctreePlanet>, method: &'static str) -> Option<Self> {
        let is_foreign = threads::is_foreign(node.upcast_ref());
        let copy = node.clone();
        let mut planet = node.bind_mut();
        if !is_foreign {
            planet.finish_site();
            planet.last_pose = exact::pose(copy.upcast_ref());
        }
        let (drawn, life) = planet.lattice().zip(planet.reader.solid.clone())?;
        let (pose, pending) = (planet.last_pose, planet.pin.pending());
        let (radius_m, surface_gravity) = (planet.radius, planet.surface_gravity);
        let sea = planet.reader.appearance.scenery.sea;
        drop(planet);
        let pose = pending.map_or(pose, |site| site.final_pose(pose));
        Some(Self {
            node: copy,
            call: Call(method),
            pose,
            radius_m,
            surface_gravity,
            life,
            drawn,
            sea,
        })
    }

    /// The same, with a point of the scene in the planet's frame.
    pub fn at(
        node: Gd<OctreePlanet>,
        method: &'static str,
        global: Vector3,
    ) -> Option<(Self, DVec3)> {
        let planet = Self::of(node, method)?;
        let point = planet.to_own_frame("global_position", global)?;
        Some((planet, point))
    }

    pub fn to_own_frame(&self, name: &str, global: Vector3) -> Option<DVec3> {
        Some(self.pose.inverse().transform_point3(self.call.position(name, &global)?))
    }

    pub fn point_to_scene(&self, point: DVec3) -> Vector3 {
        narrow(self.pose.transform_point3(point))
    }

    pub fn vector_to_scene(&self, vector: DVec3) -> Vector3 {
        narrow(self.pose.transform_vector3(vector))
    }

    /// The ground with its edits. It waits for the maps.
    pub fn edited(&self) -> Option<Arc<Lattice>> {
        let lattice = self.life.lattice();
        if !lattice.field().is_ready() {
            lattice.field().maps();
        }
        self.node.is_instance_valid().then(|| self.node.clone().bind_mut().edited())?
    }

    pub fn wave_time_s(&self) -> f64 {
        self.node.clone().bind_mut().get_wave_time()
    }
}
