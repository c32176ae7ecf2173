//! Lets all who show the same planet share its maps, its field and its plants' places.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use starloom_space::Generator;
use starloom_terrain::{Field, Lattice, Recipe, RecipeError};

use crate::{Ecology, Life};

/// The planets that are in use. It keeps none alive: each goes with its last user.
#[derive(Default)]
pub struct PlanetCache {
    /// Each with the voxel size that was asked for.
    planets: Mutex<Vec<(Weak<Life>, f64)>>,
}

impl PlanetCache {
    pub const fn new() -> Self {
        Self { planets: Mutex::new(Vec::new()) }
    }

    /// The planet that these settings make. As much as possible is shared with those in use: all of
    /// it, or the ground if only the life differs, or the maps if only biomes or the voxel size do.
    pub fn get(
        &self,
        generator: Generator,
        recipe: &Recipe,
        ecology: Ecology,
        voxel_size_m: f64,
    ) -> Result<Arc<Life>, RecipeError> {
        let mut planets = self.planets.lock().unwrap_or_else(PoisonError::into_inner);
        planets.retain(|(life, _)| life.strong_count() > 0);
        let is_akin = |(life, _): &(Arc<Life>, f64)| {
            (life.field().generator(), life.field().recipe().seed) == (generator, recipe.seed)
        };
        let in_use = planets.iter().filter_map(|(life, size)| Some((life.upgrade()?, *size)));
        let kin: Vec<_> = in_use.filter(is_akin).collect();
        let same_ground = || {
            let all = kin
                .iter()
                .filter(|(life, size)| *size == voxel_size_m && life.field().recipe() == recipe);
            all.map(|(life, _)| life)
        };
        if let Some(life) = same_ground().find(|life| *life.ecology() == ecology) {
            return Ok(Arc::clone(life));
        }
        let lattice = match same_ground().next() {
            Some(life) => Arc::clone(life.lattice()),
            None => {
                // A bad cover is named as the flora's, before the biome that copies it.
                ecology.check()?;
                let field = Field::for_generator(generator, recipe)?;
                let field = kin.iter().fold(field, |new, (old, _)| new.sharing_maps(old.field()));
                Arc::new(Lattice::new(field, voxel_size_m)?)
            }
        };
        let life = Arc::new(Life::new(lattice, ecology)?);
        planets.push((Arc::downgrade(&life), voxel_size_m));
        Ok(life)
    }
}
