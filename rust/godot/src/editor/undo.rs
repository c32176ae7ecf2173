//! Undo for properties whose setting changes others. The inspector records only the one that was set.

use godot::classes::{ClassDb, EditorUndoRedoManager};
use godot::prelude::*;
use godot::register::info::PropertyUsageFlags;

use crate::exact;
use crate::planet::OctreePlanet;
use crate::settings::{PlanetSettings, files_that_may_hold};
use crate::stage::{self, Role};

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
        "settings" => _ = value.try_to().map(|it| start_as_earthlike(&object, it)),
        "site_mode" => _ = object.try_cast().map(|it| change_site_mode(history, &it)),
        _ => {}
    }
}

/// A planet with no settings is earthlike. New ones, picked in order to edit that, would make it a
/// bare ball.
fn start_as_earthlike(planet: &Gd<Object>, mut settings: Gd<PlanetSettings>) {
    let is_planet = planet.is_class("OctreePlanet") || planet.is_class("PlanetChunk");
    let is_blank = stored_names().iter().all(|name| !settings.get(name).booleanize());
    let value = settings.to_variant();
    let users = [Role::Planet, Role::LoneChunk].into_iter().flat_map(stage::members::<Node>);
    let is_new = settings.is_built_in() && users.into_iter().all(|it| it.get("settings") != value);
    if is_planet && is_blank && is_new && planet.get("settings").is_nil() {
        settings.set("load_preset", &1.to_variant());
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
    loaded.set("material", &settings.get("material"));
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
