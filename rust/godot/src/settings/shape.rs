//! Turns a node's properties into a lattice and its life, and keeps the last good ones while they
//! are bad.
//!
//! Settings are compared, not listened to: an array changed in place sends no signal.

use std::sync::Arc;

use godot::prelude::*;
use starloom_life::{Ecology, Life};
use starloom_sky::Scenery;
use starloom_terrain::{Field, Lattice, Preset, Recipe};

use super::{Colors, PlanetSettings};
use crate::look::Appearance;
use crate::stage;

#[derive(Default)]
pub struct Shape {
    /// With the voxel size that was asked for.
    good: Option<(Arc<Life>, f64)>,
    /// Sized for the planet.
    scenery: Scenery,
    problem: Option<String>,
}

impl Shape {
    fn adopt(&mut self, (recipe, ecology): (Recipe, Ecology), voxel_m: f64) -> Result<(), String> {
        let known = self.good.as_ref();
        let same =
            known.filter(|(life, size)| *life.field().recipe() == recipe && *size == voxel_m);
        let lattice = match same {
            Some((life, _)) if *life.ecology() == ecology => return Ok(()),
            Some((life, _)) => Arc::clone(life.lattice()),
            None => {
                ecology.check().map_err(|cause| cause.to_string())?;
                let field = Field::new(&recipe).map_err(|cause| cause.to_string())?;
                let field = known.iter().fold(field, |new, (old, _)| new.sharing_maps(old.field()));
                Arc::new(Lattice::new(field, voxel_m).map_err(|cause| cause.to_string())?)
            }
        };
        let life = Life::new(lattice, ecology).map_err(|cause| cause.to_string())?;
        self.good = Some((Arc::new(life), voxel_m));
        Ok(())
    }

    /// The same `Arc` for as long as nothing changes. A bare sphere until the settings have been good once.
    pub fn lattice(
        &mut self,
        seed: i64,
        radius_m: f64,
        voxel_size_m: f64,
        settings: Option<&Gd<PlanetSettings>>,
    ) -> Option<Arc<Lattice>> {
        let (world, scenery) = match settings.map(Gd::bind) {
            Some(settings) => (settings.world(seed, radius_m), settings.scenery()),
            None => {
                (Ok(Ecology::of(Preset::Earthlike, seed, radius_m)), Scenery::of(Preset::Earthlike))
            }
        };
        let outcome = world.and_then(|world| self.adopt(world, voxel_size_m));
        let outcome =
            outcome.and(scenery.check().map(|()| self.scenery = scenery.around(radius_m)));
        let problem = outcome.err().map(|cause| format!("PlanetSettings: {cause}."));
        // The editor shows a configuration warning instead: every new array element starts as null.
        if let Some(message) = &problem
            && problem != self.problem
            && !stage::in_editor()
        {
            godot_error!("{message}");
        }
        self.problem = problem;
        if self.good.is_none() {
            self.adopt((Recipe::bare(seed, radius_m), Ecology::NONE), voxel_size_m).ok()?;
        }
        self.good.as_ref().map(|(life, _)| Arc::clone(life.lattice()))
    }

    /// That of the last [`Self::lattice`].
    pub fn life(&self) -> Option<Arc<Life>> {
        self.good.as_ref().map(|(life, _)| Arc::clone(life))
    }

    /// With the last good scenery that [`Self::lattice`] has read.
    pub fn appearance(&self, seed: i64, settings: Option<&Gd<PlanetSettings>>) -> Appearance {
        let settings = settings.map(Gd::bind);
        let palette = settings.as_ref().and_then(|settings| settings.palette.as_ref());
        Appearance {
            seed: starloom_space::Seed::new(seed),
            colors: palette.map_or(Colors::TEMPERATE, |palette| palette.bind().colors()),
            scenery: self.scenery,
            material: settings.as_ref().and_then(|settings| settings.material.clone()),
            map_view: None,
        }
    }

    pub fn scenery(&self) -> &Scenery {
        &self.scenery
    }

    /// Why the last settings were refused.
    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref()
    }
}
