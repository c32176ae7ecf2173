//! Undo for properties whose setting changes others. The inspector records only the one that was set.

use godot::classes::{ClassDb, EditorUndoRedoManager};
use godot::prelude::*;
use godot::register::info::PropertyUsageFlags;

use crate::exact;
use crate::planet::OctreePlanet;
use crate::settings::{PlanetSettings, files_that_may_hold};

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
        "site_mode" => _ = object.try_cast().map(|it| change_site_mode(history, &it)),
        _ => {}
    }
}

/// A redo must bring back the very resources that later steps have edited, and not new ones.
fn load_preset(mut history: History, settings: &Gd<PlanetSettings>, choice: &Variant) {
    let mut loaded = PlanetSettings::new_gd();
    loaded.set("material", &settings.get("material"));
    loaded.set("load_preset", choice);
    let classes = ClassDb::singleton();
    let own = classes.class_get_property_list_ex("PlanetSettings").no_inheritance(true);
    for property in own.done().iter_shared() {
        if property.at("usage").to::<PropertyUsageFlags>().is_set(PropertyUsageFlags::STORAGE) {
            let name = StringName::from(&property.at("name").to_string());
            history.add_do_property(settings, &name, &loaded.get(&name));
            history.add_undo_property(settings, &name, &settings.get(&name));
        }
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
