//! Turns a node's properties into a lattice, and keeps the last good one while they are bad.
//!
//! Settings are compared, not listened to: an array changed in place sends no signal.

use std::sync::Arc;

use godot::prelude::*;
use starloom_sky::Scenery;
use starloom_terrain::{Field, Lattice, Preset, Recipe, RecipeError, recipe};

use super::{Colors, PlanetSettings};
use crate::look::Appearance;
use crate::stage;

#[derive(Default)]
pub struct Shape {
    good: Option<(Recipe, f64, Arc<Lattice>)>,
    /// Sized for the planet.
    scenery: Scenery,
    problem: Option<String>,
}

fn read(seed: i64, radius_m: f64, settings: Option<&Gd<PlanetSettings>>) -> Result<Recipe, String> {
    let Some(settings) = settings.map(Gd::bind) else {
        return Ok(Preset::Earthlike.recipe(seed, radius_m));
    };
    if settings.layers.len() > recipe::MAX_LAYERS {
        return Err(RecipeError::TooManyLayers(settings.layers.len()).to_string());
    }
    let layers = settings.layers.iter_shared().enumerate().map(|(index, layer)| {
        layer
            .map(|layer| layer.bind().to_layer())
            .ok_or(format!("layer {index} is null: give it a TerrainLayer, or remove it"))
    });
    Ok(Recipe {
        seed,
        radius_m,
        layers: layers.collect::<Result<_, _>>()?,
        variation: settings.variation,
    })
}

impl Shape {
    /// The same `Arc` for as long as nothing changes. A bare sphere until the settings have been good once.
    pub fn lattice(
        &mut self,
        seed: i64,
        radius_m: f64,
        voxel_size_m: f64,
        settings: Option<&Gd<PlanetSettings>>,
    ) -> Option<Arc<Lattice>> {
        let outcome = read(seed, radius_m, settings).and_then(|recipe| {
            if !self
                .good
                .as_ref()
                .is_some_and(|(known, voxel_m, _)| *known == recipe && *voxel_m == voxel_size_m)
            {
                let field = Field::new(&recipe).map_err(|cause| cause.to_string())?;
                let lattice =
                    Lattice::new(field, voxel_size_m).map_err(|cause| cause.to_string())?;
                self.good = Some((recipe, voxel_size_m, Arc::new(lattice)));
            }
            Ok(())
        });
        let scenery = settings
            .map_or_else(|| Scenery::of(Preset::Earthlike), |settings| settings.bind().scenery());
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
            let bare = Recipe { seed, radius_m, layers: Vec::new(), variation: 0.0 };
            let lattice = Lattice::new(Field::new(&bare).ok()?, voxel_size_m).ok()?;
            self.good = Some((bare, voxel_size_m, Arc::new(lattice)));
        }
        self.good.as_ref().map(|(_, _, lattice)| Arc::clone(lattice))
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
