//! Adds the buttons above a node's properties, and the fields for very large and small numbers.

use godot::classes::{EditorInspectorPlugin, IEditorInspectorPlugin};
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyUsageFlags};

use super::number_field::StarloomNumberField;

const SEEDED: [&str; 7] = [
    "EvolvedWorld",
    "GalaxyChunkSpawner",
    "OctreePlanet",
    "PlanetChunk",
    "SimulatedGalaxy",
    "StarSphere",
    "StarSystem",
];

#[derive(GodotClass)]
#[class(tool, init, internal, base = EditorInspectorPlugin)]
pub struct StarloomInspector {
    base: Base<EditorInspectorPlugin>,
}

#[godot_api]
impl IEditorInspectorPlugin for StarloomInspector {
    fn can_handle(&self, _object: Option<Gd<Object>>) -> bool {
        true
    }

    fn parse_category(&mut self, object: Option<Gd<Object>>, category: GString) {
        if SEEDED.iter().any(|class| category == *class)
            && let Some(mut buttons) = super::instantiate("buttons")
        {
            buttons.call("edit", vslice![object]);
            self.base_mut().add_custom_control(&buttons);
        }
    }

    fn parse_property(
        &mut self,
        _object: Option<Gd<Object>>,
        kind: VariantType,
        name: GString,
        _hint: PropertyHint,
        hint_string: GString,
        _usage: PropertyUsageFlags,
        _wide: bool,
    ) -> bool {
        let hint = hint_string.to_string();
        let unit = hint.strip_prefix("scientific:").filter(|_| kind == VariantType::FLOAT);
        let Some(unit) = unit else { return false };
        self.base_mut().add_property_editor(&name, &StarloomNumberField::new(unit));
        true
    }
}
