//! Turns a node's properties into a lattice and its life, and keeps the last good ones while they
//! are bad.
//!
//! Settings are watched, not listened to: an array changed in place sends no signal.

use std::sync::Arc;

use godot::classes::Material;
use godot::prelude::*;
use starloom_life::{Ecology, Life};
use starloom_sky::Scenery;
use starloom_terrain::{Field, Lattice, Preset, Recipe};

use super::watched::Stamp;
use super::{Colors, PlanetSettings};
use crate::look::Appearance;
use crate::stage;

#[derive(Default)]
pub struct Shape {
    /// With the voxel size that was asked for.
    good: Option<(Arc<Life>, f64)>,
    /// Sized for the planet.
    scenery: Scenery,
    surface: (Option<Colors>, Option<Gd<Material>>),
    problem: Option<String>,
    /// What all that was read from: the seed, radius, voxel size and settings, and what lay in those.
    source: Option<(Source, Stamp)>,
}

type Source = (i64, f64, f64, Option<InstanceId>);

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
        let source = (seed, radius_m, voxel_size_m, settings.map(Gd::instance_id_unchecked));
        if !self.source.as_ref().is_some_and(|(known, stamp)| *known == source && stamp.holds()) {
            let mut stamp = Stamp::now();
            self.read(source, settings.map(Gd::bind).as_deref(), &mut stamp);
            self.source = Some((source, stamp));
        }
        self.good.as_ref().map(|(life, _)| Arc::clone(life.lattice()))
    }

    fn read(
        &mut self,
        (seed, radius_m, voxel_size_m, _): Source,
        settings: Option<&PlanetSettings>,
        stamp: &mut Stamp,
    ) {
        self.surface.1 = settings.and_then(|settings| settings.material.clone());
        let colors = settings.map_or(Ok(None), PlanetSettings::colors);
        let (world, scenery) = match settings {
            Some(settings) => (settings.world(seed, radius_m, stamp), settings.scenery()),
            None => {
                (Ok(Ecology::of(Preset::Earthlike, seed, radius_m)), Scenery::of(Preset::Earthlike))
            }
        };
        let outcome = world.and_then(|world| self.adopt(world, voxel_size_m));
        let outcome = outcome.and(colors.map(|colors| self.surface.0 = colors));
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
            _ = self.adopt((Recipe::bare(seed, radius_m), Ecology::NONE), voxel_size_m);
        }
    }

    /// That of the last [`Self::lattice`].
    pub fn life(&self) -> Option<Arc<Life>> {
        self.good.as_ref().map(|(life, _)| Arc::clone(life))
    }

    /// With the last good scenery that [`Self::lattice`] has read.
    pub fn appearance(&self, seed: i64) -> Appearance {
        Appearance {
            seed: starloom_space::Seed::new(seed),
            colors: self.surface.0.unwrap_or(Colors::TEMPERATE),
            scenery: self.scenery,
            material: self.surface.1.clone(),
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
