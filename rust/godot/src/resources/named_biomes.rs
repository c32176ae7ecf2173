//! Keeps scenes small. Written out, the biomes of the "earthlike" preset take 17 kB, so one that is
//! just as the preset has it is stored as its name. A released preset never changes.

use std::sync::{Mutex, PoisonError};

use godot::prelude::*;
use godot::register::info::PropertyUsageFlags;
use starloom_life::Ecology;
use starloom_space::Generator;
use starloom_terrain::Preset;

use super::biome::Biome;
use crate::values::in_editor;

type Biomes = Array<Option<Gd<Biome>>>;

/// In the editor: the settings that were read with names in place of biomes.
static EXPANDED: Mutex<Vec<InstanceId>> = Mutex::new(Vec::new());

/// Makes a fresh biome from its name.
fn stock(generator: Generator) -> impl Fn(&str) -> Option<Gd<Biome>> {
    let (recipe, ecology) = Ecology::for_generator(generator, Preset::Earthlike, 0, 1.0);
    move |name| {
        let index = recipe.biomes.iter().position(|biome| biome.name == name)?;
        Some(Biome::from_plain(&recipe.biomes[index], &ecology.floras[index]))
    }
}

/// Whether all that Godot would store of `value` is as in `fresh`, scripts and metadata included.
fn is_same(value: &Variant, fresh: &Variant) -> bool {
    if let (Ok(list), Ok(fresh)) = (value.try_to::<AnyArray>(), fresh.try_to::<AnyArray>()) {
        return list.len() == fresh.len()
            && list.iter_shared().zip(fresh.iter_shared()).all(|(a, b)| is_same(&a, &b));
    }
    let (Ok(own), Ok(fresh)) = (value.try_to::<Gd<Resource>>(), fresh.try_to::<Gd<Resource>>())
    else {
        return value == fresh;
    };
    let matches = |property: VarDictionary| {
        let name = property.at("name").to_string();
        !property.at("usage").to::<PropertyUsageFlags>().is_set(PropertyUsageFlags::STORAGE)
            || is_same(&own.get(&name), &fresh.get(&name))
    };
    own.is_built_in() && own.get_property_list().iter_shared().all(matches)
}

/// Each entry is a biome or a name.
pub fn shorten(generator: Generator, biomes: &Biomes) -> VarArray {
    let make = stock(generator);
    let entry = |biome: Option<Gd<Biome>>| {
        let name = biome.as_ref().map(|biome| biome.get("name")).unwrap_or_default();
        let (biome, fresh) = (biome.to_variant(), make(&name.to_string()));
        if fresh.is_some_and(|fresh| is_same(&biome, &fresh.to_variant())) { name } else { biome }
    };
    biomes.iter_shared().map(entry).collect()
}

pub fn expand(
    generator: Generator,
    stored: &VarArray,
    settings: InstanceId,
) -> Result<Biomes, String> {
    let make = stock(generator);
    let entry = |(index, entry): (usize, Variant)| {
        let named = || make(&entry.try_to::<GString>().ok()?.to_string()).map(Some);
        entry.try_to().ok().or_else(named).ok_or_else(|| {
            format!(
                "stored_biomes[{index}] is {entry}, but must be a Biome, or a preset's name for one"
            )
        })
    };
    if in_editor() && stored.iter_shared().any(|it| it.get_type() == VariantType::STRING) {
        let mut expanded = EXPANDED.lock().unwrap_or_else(PoisonError::into_inner);
        expanded.retain(|id| id.lookup_validity());
        expanded.push(settings);
    }
    stored.iter_shared().enumerate().map(entry).collect()
}

/// The files to save once `object` is edited. The editor saves the file that an edited resource came
/// from, and a biome that was made from its name has none, nor have its parts.
pub fn files_that_may_hold(object: &Gd<Object>) -> Vec<Gd<Resource>> {
    if !["Biome", "Plant", "TerrainLayer"].into_iter().any(|class| object.is_class(class)) {
        return Vec::new();
    }
    let expanded = EXPANDED.lock().unwrap_or_else(PoisonError::into_inner).clone();
    let alive = expanded.into_iter().flat_map(Gd::<Resource>::try_from_instance_id);
    alive.filter(|settings| !settings.is_built_in()).collect()
}
