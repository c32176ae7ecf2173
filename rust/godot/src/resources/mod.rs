//! The resources that describe a planet, and the objects through which scripts read text and saves.

mod biome;
mod edits;
mod imported;
mod layer;
mod named_biomes;
mod parts;
mod planet_settings;
mod plant;
mod reader;
pub mod save;
mod text;

use godot::obj::{Bounds, bounds};
use godot::prelude::*;
use starloom_terrain::RecipeError;

use crate::properties::{Watch, Watched};
pub use edits::PlanetEdits;
pub use named_biomes::files_that_may_hold;
pub use planet_settings::PlanetSettings;
pub use reader::{Appearance, SettingsReader};

/// Reads a list of resources, and names the one that is wrong.
fn read_list<R, T>(
    list: &Array<Option<Gd<R>>>,
    [one, many]: [&'static str; 2],
    most: usize,
    watch: &mut Watch,
    read: impl Fn(&R, &mut Watch) -> Result<T, String>,
) -> Result<Vec<T>, String>
where
    R: GodotClass + Watched + Bounds<Declarer = bounds::DeclUser>,
{
    watch.add_list(list.clone().upcast_any_array());
    RecipeError::check_count(many, list.len(), most).map_err(|cause| cause.to_string())?;
    let entry = |(index, entry): (usize, Option<Gd<R>>)| match entry {
        Some(entry) => {
            watch.add(&*entry.bind());
            read(&entry.bind(), watch).map_err(|cause| format!("{one} {index}: {cause}"))
        }
        None => Err(format!("{one} {index} is null: give it a {}, or remove it", R::class_id())),
    };
    list.iter_shared().enumerate().map(entry).collect()
}
