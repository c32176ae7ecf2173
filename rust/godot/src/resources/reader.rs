//! Turns a node's seed, radius and settings into a planet, and keeps the last good one while they
//! are bad.

use std::sync::Arc;

use godot::classes::Material;
use godot::prelude::*;
use starloom_life::{Ecology, Life, PlanetCache};
use starloom_settings::{Change, Touches};
use starloom_sky::Scenery;
use starloom_space::{Generator, Seed};
use starloom_terrain::palette::Palette;
use starloom_terrain::views::View;
use starloom_terrain::{Lattice, Preset, Recipe, RecipeError};

use super::planet_settings::PlanetSettings;
use crate::properties::Watch;
use crate::values::Problem;

/// Nodes that show the same planet, in any world, share its maps and its field.
static PLANETS: PlanetCache = PlanetCache::new();

/// All that decides a planet's materials and its sky.
#[derive(Clone, PartialEq)]
pub struct Appearance {
    pub seed: Seed,
    pub palette: Palette,
    /// Sized for the planet.
    pub scenery: Scenery,
    /// The user's, in place of the bundled one.
    pub material: Option<Gd<Material>>,
    pub map_view: Option<View>,
}

impl Default for Appearance {
    fn default() -> Self {
        let (palette, scenery) = (Palette::defaults(), Scenery::default());
        Self { seed: Seed::new(0), palette, scenery, material: None, map_view: None }
    }
}

impl Appearance {
    /// A map takes the place of the material, and nothing lies over it.
    pub fn showing(self, map_view: Option<View>) -> Self {
        match map_view {
            Some(_) => Self { scenery: Scenery::default(), material: None, map_view, ..self },
            None => self,
        }
    }
}

/// The seed, the radius, the voxel size and the settings.
type Source = (i64, f64, f64, Option<InstanceId>);

/// Its fields are those of the last call to [`Self::lattice`].
#[derive(Default)]
pub struct SettingsReader {
    /// The ground and what lives on it.
    pub life: Option<Arc<Life>>,
    /// The same, but a change that touches only looks leaves this one as it was. Colliders, edits and
    /// questions about the ground use it, so that none of them starts again for a colour.
    pub solid: Option<Arc<Life>>,
    pub appearance: Appearance,
    /// Why the settings are refused.
    pub problem: Problem,
    /// While this is set, changes within the settings are not looked for.
    pub keeps_settings: bool,
    source: Option<(Source, Watch)>,
}

impl SettingsReader {
    /// The same `Arc` for as long as nothing changes. A bare sphere until the settings have been good once.
    pub fn lattice(
        &mut self,
        seed: i64,
        radius_m: f64,
        voxel_size_m: f64,
        settings: Option<&Gd<PlanetSettings>>,
    ) -> Option<Arc<Lattice>> {
        let source = (seed, radius_m, voxel_size_m, settings.map(Gd::instance_id_unchecked));
        if !self.source.as_ref().is_some_and(|(known, watch)| {
            *known == source && (self.keeps_settings || watch.is_up_to_date())
        }) {
            let mut watch = Watch::default();
            self.read(source, settings.map(Gd::bind).as_deref(), &mut watch);
            self.source = Some((source, watch));
        }
        self.life.as_ref().map(|life| Arc::clone(life.lattice()))
    }

    fn read(
        &mut self,
        (seed, radius_m, voxel_m, _): Source,
        settings: Option<&PlanetSettings>,
        watch: &mut Watch,
    ) {
        let (world, palette, scenery) = match settings {
            Some(own) => {
                watch.add(own);
                (own.world(seed, radius_m, watch), own.read_palette(watch), own.scenery(watch))
            }
            None => {
                let (recipe, ecology) = Ecology::of(Preset::Earthlike, seed, radius_m);
                let scenery = Scenery::of(Preset::Earthlike);
                (Ok((Generator::FIRST, recipe, ecology)), Ok(Palette::defaults()), Ok(scenery))
            }
        };
        self.appearance.seed = Seed::new(seed);
        self.appearance.material = settings.and_then(PlanetSettings::own_material);
        // Each of the three that is good is taken, whatever the others are.
        let outcome = world
            .and_then(|world| self.adopt(world, voxel_m).map_err(|cause| cause.to_string()))
            .and(palette.map(|palette| self.appearance.palette = palette))
            .and(scenery.map(|scenery| self.appearance.scenery = scenery.around(radius_m)));
        self.problem.set(outcome.err().map(|cause| format!("PlanetSettings: {cause}.")));
        if self.life.is_none() {
            _ = self
                .adopt((Generator::FIRST, Recipe::bare(seed, radius_m), Ecology::NONE), voxel_m);
        }
    }

    fn adopt(
        &mut self,
        (generator, recipe, ecology): (Generator, Recipe, Ecology),
        voxel_m: f64,
    ) -> Result<(), RecipeError> {
        let life = PLANETS.get(generator, &recipe, ecology, voxel_m)?;
        let grid = |life: &Life| (life.field().generator(), life.lattice().cell_m(0));
        self.solid.take_if(|solid| {
            let of_life = life.ecology().change_from(solid.ecology());
            let change = recipe.change_from(solid.field().recipe()).max(of_life);
            grid(solid) != grid(&life) || change > Some(Change::Looks)
        });
        self.solid.get_or_insert_with(|| Arc::clone(&life));
        self.life = Some(life);
        Ok(())
    }
}
