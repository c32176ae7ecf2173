//! A planet node's properties at one moment, which its runtime then works towards.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use starloom_life::Life;
use starloom_sky::sea::Sea;
use starloom_terrain::Lattice;
use starloom_terrain::octree::Viewer;

use crate::registry::Viewers;
use crate::resources::Appearance;
use crate::values::exact;

/// The terrain and its life.
#[derive(Clone)]
pub struct Terrain {
    /// Its maps may not have been made yet.
    pub lattice: Arc<Lattice>,
    /// The same with its edits, once it has its maps.
    pub edited: Arc<Lattice>,
    /// `None` with life off.
    pub life: Option<Arc<Life>>,
}

pub struct PlanetConfig {
    pub drawn: Terrain,
    /// It has the same shape, and stays as it is when only colours change.
    pub solid: Terrain,
    pub sea: Option<Sea>,
    pub pose: DAffine3,
    pub viewers: Viewers,
    /// Viewers are named, and none of them is there. Detail then stays where they last were.
    pub lacks_viewers: bool,
    pub detail: f64,
    pub fade_s: f64,
    pub appearance: Appearance,
    pub fallback_sun: bool,
    /// `None` with collision off.
    pub collision_layer: Option<u32>,
    pub surface_gravity: f64,
}

/// The viewers in the planet's frame. Most are in both lists.
#[derive(Clone, Default)]
pub struct Viewpoints {
    pub visual: Vec<Viewer>,
    pub collision: Vec<Viewer>,
}

impl PlanetConfig {
    /// At rest. `None` while it lacks its viewers.
    pub fn viewpoints(&self) -> Option<Viewpoints> {
        let (to_planet, mut points) = (self.pose.inverse(), Viewpoints::default());
        for viewer in &self.viewers.all {
            let frame = Some(to_planet * exact::global_transform(&viewer.node));
            let point = frame.filter(DAffine3::is_finite).map(|frame| Viewer {
                position: frame.translation,
                forward: -frame.z_axis.normalize_or_zero(),
                speed_m_s: 0.0,
            });
            points.visual.extend(point.filter(|_| viewer.wants_visuals));
            points.collision.extend(point.filter(|_| viewer.wants_collision));
        }
        (!self.lacks_viewers).then_some(points)
    }

    /// The camera, in the planet's frame.
    pub fn eye(&self) -> Option<DVec3> {
        self.viewers.eye().map(|eye| self.pose.inverse().transform_point3(eye))
    }
}
