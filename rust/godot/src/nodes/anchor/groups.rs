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

#[derive(Default)]
pub struct Groups {
    /// By planet: what its anchors were last placed on, and those.
    placed: FxHashMap<InstanceId, (Footing, FxHashSet<InstanceId>)>,
    /// These must look for their planet again.
    pub loose: FxHashSet<InstanceId>,
}

impl Groups {
    pub fn add(&mut self, anchor: InstanceId, planet: InstanceId, footing: Footing) {
        let (known, anchors) =
            self.placed.entry(planet).or_insert_with(|| (footing.clone(), FxHashSet::default()));
        let set = if is_same(known, &footing) { anchors } else { &mut self.loose };
        set.insert(anchor);
    }

    /// Takes out the anchors that are loose, or whose planet has moved, changed or gone.
    pub fn take_due(&mut self) -> FxHashSet<InstanceId> {
        let has_changed = |&planet: &InstanceId, (known, _): &mut (Footing, _)| {
            let planet = Gd::<OctreePlanet>::try_from_instance_id(planet).ok();
            let now = planet.filter(|it| it.is_inside_tree()).as_mut().and_then(footing_of);
            now.is_none_or(|now| !is_same(known, &now))
        };
        self.loose
            .extend(self.placed.extract_if(has_changed).flat_map(|(_, (_, anchors))| anchors));
        std::mem::take(&mut self.loose)
    }
}

/// A planet that orbits is held still only to within rounding.
fn is_same(a: &Footing, b: &Footing) -> bool {
    a.0.translation.abs_diff_eq(b.0.translation, 1e-6)
        && a.0.matrix3.abs_diff_eq(b.0.matrix3, 1e-13)
        && Arc::ptr_eq(&a.1, &b.1)
}
