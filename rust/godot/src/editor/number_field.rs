//! Shows numbers such as 5.97e24 and 6.67e-11 in the inspector, whose own field cuts them off.
//!
//! A property asks for this with the hint string `scientific:` and its unit.

use godot::classes::control::SizeFlags;
use godot::classes::{EditorProperty, IEditorProperty, LineEdit};
use godot::prelude::*;
use starloom_settings::quantity;

#[derive(GodotClass)]
#[class(tool, init, internal, base = EditorProperty)]
pub struct StarloomNumberField {
    unit: String,
    text: Option<Gd<LineEdit>>,
    base: Base<EditorProperty>,
}

#[godot_api]
impl IEditorProperty for StarloomNumberField {
    fn update_property(&mut self) {
        let shown = quantity::format(self.value(), &self.unit);
        self.text.iter_mut().for_each(|text| text.set_text(&shown));
    }
}

#[godot_api]
impl StarloomNumberField {
    #[func]
    fn commit(&mut self) {
        let typed = self.text.as_ref().map(|text| text.get_text().to_string()).unwrap_or_default();
        let property = self.base().get_edited_property();
        match quantity::parse(&typed, &self.unit) {
            Ok(value) if value == self.value() => {}
            Ok(value) => self.base_mut().emit_changed(&property, &value.to_variant()),
            Err(cause) => godot_warn!("{property}: {cause}."),
        }
        self.update_property();
    }
}

impl StarloomNumberField {
    pub fn new(unit: &str) -> Gd<Self> {
        let mut text = LineEdit::new_alloc();
        text.set_h_size_flags(SizeFlags::EXPAND_FILL);
        text.set_select_all_on_focus(true);
        let mut field =
            Gd::from_init_fn(|base| Self { unit: unit.into(), text: Some(text.clone()), base });
        field.add_child(&text);
        field.add_focusable(&text);
        text.connect("editing_toggled", &field.callable("commit").unbind(1));
        field
    }

    fn value(&self) -> f64 {
        let value = self
            .base()
            .get_edited_object()
            .map(|object| object.get(&self.base().get_edited_property()));
        value.and_then(|value| value.try_to().ok()).unwrap_or_default()
    }
}
