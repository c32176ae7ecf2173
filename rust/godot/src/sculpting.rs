//! Hands the editor's viewport to the sculptor, which is a scene of the addon.
//!
//! As part of the library it needs no enabling in a project's settings.

use godot::classes::editor_plugin::{AfterGuiInput, CustomControlContainer};
use godot::classes::{Camera3D, Control, EditorPlugin, IEditorPlugin, InputEvent};
use godot::prelude::*;

use crate::planet::OctreePlanet;

const SCULPTOR: &str = "res://addons/starloom/editor/sculptor.tscn";
const MENU: CustomControlContainer = CustomControlContainer::SPATIAL_EDITOR_MENU;

#[derive(GodotClass)]
#[class(tool, init, internal, base = EditorPlugin)]
struct StarloomSculpting {
    sculptor: Option<Gd<Control>>,
    base: Base<EditorPlugin>,
}

#[godot_api]
impl IEditorPlugin for StarloomSculpting {
    fn exit_tree(&mut self) {
        if let Some(sculptor) = self.sculptor.take() {
            self.base_mut().remove_control_from_container(MENU, &sculptor);
            sculptor.free();
        }
    }

    fn handles(&self, object: Gd<Object>) -> bool {
        object.try_cast::<OctreePlanet>().is_ok()
    }

    fn edit(&mut self, object: Option<Gd<Object>>) {
        if self.sculptor.is_none() && object.is_some() {
            let scene = try_load::<PackedScene>(SCULPTOR).ok();
            self.sculptor = scene.and_then(|scene| scene.try_instantiate_as());
            let sculptor = self.sculptor.clone();
            sculptor.inspect(|it| self.base_mut().add_control_to_container(MENU, it));
        }
        self.tell("edit", vslice![object]);
    }

    fn forward_3d_gui_input(
        &mut self,
        camera: Option<Gd<Camera3D>>,
        event: Option<Gd<InputEvent>>,
    ) -> i32 {
        let is_taken = self.tell("take_input", vslice![camera, event]).booleanize();
        if is_taken { AfterGuiInput::STOP } else { AfterGuiInput::PASS }.ord()
    }
}

impl StarloomSculpting {
    fn tell(&mut self, method: &str, arguments: &[Variant]) -> Variant {
        let sculptor = self.sculptor.clone();
        // While this is held, the editor may call the plugin again.
        let _reentrant = self.base_mut();
        sculptor.map(|mut sculptor| sculptor.call(method, arguments)).unwrap_or_default()
    }
}
