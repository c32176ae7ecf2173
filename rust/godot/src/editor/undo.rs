//! Undo for properties whose setting changes others. The inspector records only the one that was set.

use godot::classes::{ClassDb, EditorUndoRedoManager};
use godot::prelude::*;
use godot::register::info::PropertyUsageFlags;
use starloom_space::Generator;

use crate::nodes::planet::{OctreePlanet, PlanetChunk};
use crate::registry;
use crate::resources::{PlanetSettings, files_that_may_hold};
use crate::values::exact;

type History = Gd<EditorUndoRedoManager>;

/// Adds to the step in which the inspector is about to set `property`.
pub fn complete_step(mut history: History, object: Gd<Object>, property: &str, value: &Variant) {
    for file in files_that_may_hold(&object) {
        // Whatever a step touches counts as edited.
        history.force_fixed_history();
        history.add_do_method(&file, "emit_changed", &[]);
        history.add_undo_method(&file, "emit_changed", &[]);
    }
    match property {
        "load_preset" => _ = object.try_cast().map(|it| load_preset(history, &it, value)),
        "settings" => _ = value.try_to().map(|it| start_settings(&object, it)),
        "site_mode" => _ = object.try_cast().map(|it| change_site_mode(history, &it)),
        _ => {}
    }
}

/// Settings that are made in the inspector get the newest generator. But a planet with no settings is
/// generator 1's earthlike, and new ones, picked in order to edit that, must not make it a bare ball.
fn start_settings(planet: &Gd<Object>, mut settings: Gd<PlanetSettings>) {
    let is_planet = planet.is_class("OctreePlanet") || planet.is_class("PlanetChunk");
    let blank = PlanetSettings::new_gd();
    let is_blank = stored_names().iter().all(|name| settings.get(name) == blank.get(name));
    let value = settings.to_variant();
    let planets = registry::everywhere::<OctreePlanet>().into_iter().map(Gd::upcast::<Node>);
    let mut users =
        planets.chain(registry::everywhere::<PlanetChunk>().into_iter().map(Gd::upcast));
    if is_planet
        && is_blank
        && settings.is_built_in()
        && users.all(|it| it.get("settings") != value)
    {
        match planet.get("settings").is_nil() {
            true => settings.set("load_preset", &1.to_variant()),
            false => settings.set("generator_version", &Generator::NEWEST.number().to_variant()),
        }
    }
}

fn stored_names() -> Vec<StringName> {
    let classes = ClassDb::singleton();
    let own = classes.class_get_property_list_ex("PlanetSettings").no_inheritance(true).done();
    own.iter_shared()
        .filter(|it| it.at("usage").to::<PropertyUsageFlags>().is_set(PropertyUsageFlags::STORAGE))
        .map(|property| StringName::from(&property.at("name").to_string()))
        .collect()
}

/// A redo must bring back the very resources that later steps have edited, and not new ones.
fn load_preset(mut history: History, settings: &Gd<PlanetSettings>, choice: &Variant) {
    let mut loaded = PlanetSettings::new_gd();
    for kept in ["material", "generator_version"] {
        loaded.set(kept, &settings.get(kept));
    }
    loaded.set("load_preset", choice);
    for name in stored_names() {
        history.add_do_property(settings, &name, &loaded.get(&name));
        history.add_undo_property(settings, &name, &settings.get(&name));
    }
    history.add_undo_method(settings, "notify_property_list_changed", &[]);
}

fn change_site_mode(mut history: History, planet: &Gd<OctreePlanet>) {
    for name in ["site_latitude", "site_longitude"] {
        history.add_undo_property(planet, name, &planet.get(name));
    }
    let moved = planet.bind().node_that_a_site_would_move();
    for (node, name) in moved.iter().flat_map(|it| [(it, "transform"), (it, exact::PROPERTY)]) {
        history.add_undo_property(node, name, &node.get(name));
    }
}
