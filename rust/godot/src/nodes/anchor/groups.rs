//! A world's anchors by their planets, so that those of a planet that stands still cost nothing.

use std::sync::Arc;

use glam::DAffine3;
use godot::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use starloom_terrain::Lattice;

use crate::nodes::planet::OctreePlanet;
use crate::values::exact;

/// A planet's pose and terrain.
pub type Footing = (DAffine3, Arc<Lattice>);

pub fn footing_of(planet: &mut Gd<OctreePlanet>) -> Option<Footing> {
    planet.bind_mut().finish_site();
    let lattice = planet.bind_mut().solid()?;
    Some((exact::pose(planet.upcast_ref()), lattice))
}

/// The anchors of one planet.
struct Group {
    /// What they were last placed on.
    footing: Footing,
    /// Each with its place in the planet's frame.
    anchors: FxHashMap<InstanceId, (Gd<Node3D>, DAffine3)>,
}

impl Group {
    /// Takes them along with the planet. It binds none, and lets Godot tell none that it has moved:
    /// either would cost more than all the rest.
    fn move_to(&mut self, pose: DAffine3) {
        self.footing.0 = pose;
        for (anchor, site) in self.anchors.values_mut().filter(|it| it.0.is_instance_valid()) {
            anchor.set_notify_local_transform(false);
            exact::set_global_transform(anchor, pose * *site);
            anchor.set_notify_local_transform(true);
        }
    }
}

#[derive(Default)]
pub struct Groups {
    by_planet: FxHashMap<InstanceId, Group>,
    /// These must look for their planet again, or have left the world.
    pub loose: FxHashSet<InstanceId>,
}

impl Groups {
    /// Returns whether it has joined. If not, it must be placed again.
    pub fn add(
        &mut self,
        anchor: Gd<Node3D>,
        site: DAffine3,
        planet: InstanceId,
        on: Footing,
    ) -> bool {
        let new = || Group { footing: on.clone(), anchors: FxHashMap::default() };
        let Group { footing, anchors } = self.by_planet.entry(planet).or_insert_with(new);
        let fits = is_same_pose(footing.0, on.0) && Arc::ptr_eq(&footing.1, &on.1);
        anchors.extend(fits.then(|| (anchor.instance_id(), (anchor, site))));
        fits
    }

    /// Whether this node is an anchor that goes wherever its planet does.
    pub fn has(&self, node: InstanceId) -> bool {
        self.by_planet.values().any(|it| it.anchors.contains_key(&node))
            && !self.loose.contains(&node)
    }

    /// Moves the anchors of planets that have moved. Takes out those that are loose, or whose planet
    /// has changed or gone.
    pub fn update(&mut self) -> FxHashSet<InstanceId> {
        let mut loose = std::mem::take(&mut self.loose);
        for group in self.by_planet.values_mut() {
            loose.iter().for_each(|anchor| _ = group.anchors.remove(anchor));
        }
        self.by_planet.retain(|&planet, group| {
            let planet = Gd::<OctreePlanet>::try_from_instance_id(planet).ok();
            let now = planet.filter(|it| it.is_inside_tree()).as_mut().and_then(footing_of);
            let pose = now.filter(|now| Arc::ptr_eq(&now.1, &group.footing.1)).map(|now| now.0);
            match pose {
                Some(pose) if !is_same_pose(pose, group.footing.0) => group.move_to(pose),
                Some(_) => {}
                None => loose.extend(group.anchors.keys()),
            }
            pose.is_some() && !group.anchors.is_empty()
        });
        loose
    }
}

/// A planet that orbits is held still only to within rounding.
fn is_same_pose(a: DAffine3, b: DAffine3) -> bool {
    a.translation.abs_diff_eq(b.translation, 1e-6) && a.matrix3.abs_diff_eq(b.matrix3, 1e-13)
}
