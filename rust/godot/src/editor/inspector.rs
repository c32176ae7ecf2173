//! Adds the buttons above a node's properties, and the fields for very large and small numbers.

use godot::classes::ClassDb;
use godot::classes::{EditorInspectorPlugin, IEditorInspectorPlugin};
use godot::prelude::*;
use godot::register::info::{PropertyHint, PropertyUsageFlags};

use super::number_field::StarloomNumberField;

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
        // Each of our nodes that has a seed gets them.
        let is_ours = |it: &Gd<Object>| {
            it.get_class() == category
                && it.is_class("Node")
                && super::is_from_extension(it)
                && ClassDb::singleton().class_has_method(&StringName::from(&category), "set_seed")
        };
        if object.as_ref().is_some_and(is_ours)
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
