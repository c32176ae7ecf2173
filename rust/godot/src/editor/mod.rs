//! What the addon adds to the editor. As part of the library it needs no enabling in a project's
//! settings. Its buttons and tools are scenes in the addon's `editor` folder.

mod first_import;
mod inspector;
mod number_field;
mod undo;

use godot::classes::class_db::ApiType;
use godot::classes::editor_plugin::{AfterGuiInput, CustomControlContainer};
use godot::classes::{
    Camera3D, ClassDb, CollisionObject3D, Control, EditorInterface, EditorPlugin, IEditorPlugin,
    InputEvent,
};
use godot::prelude::*;

use crate::nodes::planet::OctreePlanet;
use inspector::StarloomInspector;

const MENU: CustomControlContainer = CustomControlContainer::SPATIAL_EDITOR_MENU;

fn instantiate(scene: &str) -> Option<Gd<Control>> {
    let path = format!("res://addons/starloom/editor/{scene}.tscn");
    try_load::<PackedScene>(&path).ok()?.try_instantiate_as()
}

fn is_from_extension(node: &Object) -> bool {
    let class = StringName::from(&node.get_class());
    ClassDb::singleton().class_get_api_type(&class) == ApiType::EXTENSION
}

/// A `PlanetPlayer` that was added by its class gets its shape when the game starts. An empty owner
/// of shapes, which is never saved, keeps Godot from warning that it has none.
fn vouch_for_shape(node: &Gd<Node>) -> Option<()> {
    node.get_script().filter(|script| script.get_global_name() == "PlanetPlayer")?;
    let mut body = node.clone().try_cast::<CollisionObject3D>().ok()?;
    let is_bare = body.get_shape_owners().is_empty() && !body.has_node("Camera");
    is_bare.then(|| _ = body.create_shape_owner(node))
}

#[derive(GodotClass)]
#[class(tool, init, internal, base = EditorPlugin)]
struct StarloomEditorPlugin {
    inspector: Option<Gd<StarloomInspector>>,
    sculptor: Option<Gd<Control>>,
    base: Base<EditorPlugin>,
}

#[godot_api]
impl IEditorPlugin for StarloomEditorPlugin {
    fn enter_tree(&mut self) {
        let inspector = StarloomInspector::new_gd();
        let [complete, review, wait] = ["complete_step", "review_warnings", "wait_for_help"]
            .map(|it| self.base().callable(it));
        first_import::guard(&wait);
        let mut plugin = self.base_mut();
        plugin.add_inspector_plugin(&inspector);
        plugin.add_undo_redo_inspector_hook_callback(&complete);
        if let Some(mut history) = plugin.get_undo_redo() {
            history.connect("history_changed", &review);
            history.connect("version_changed", &review);
        }
        plugin.connect("scene_changed", &review.unbind(1));
        drop(plugin);
        self.inspector = Some(inspector);
    }

    fn exit_tree(&mut self) {
        let complete = self.base().callable("complete_step");
        self.base_mut().remove_undo_redo_inspector_hook_callback(&complete);
        if let Some(inspector) = self.inspector.take() {
            self.base_mut().remove_inspector_plugin(&inspector);
        }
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
            self.sculptor = instantiate("sculptor");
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

#[godot_api]
impl StarloomEditorPlugin {
    #[func(gd_self)]
    fn complete_step(
        _this: Gd<Self>,
        history: Variant,
        object: Variant,
        property: GString,
        value: Variant,
    ) {
        if let (Ok(history), Ok(object)) = (history.try_to(), object.try_to()) {
            undo::complete_step(history, object, &property.to_string(), &value);
        }
    }

    #[func(gd_self)]
    fn wait_for_help(_this: Gd<Self>) {
        first_import::wait_for_help();
    }

    /// Most warnings depend on other nodes, of whose changes a node is not told.
    #[func(gd_self)]
    fn review_warnings(_this: Gd<Self>) {
        let mut unvisited = Vec::from_iter(EditorInterface::singleton().get_edited_scene_root());
        while let Some(mut node) = unvisited.pop() {
            unvisited.extend(node.get_children().iter_shared());
            if vouch_for_shape(&node).is_some() || is_from_extension(&node) {
                node.update_configuration_warnings();
            }
        }
    }
}

impl StarloomEditorPlugin {
    fn tell(&mut self, method: &str, arguments: &[Variant]) -> Variant {
        let sculptor = self.sculptor.clone();
        // While this is held, the editor may call the plugin again.
        let _reentrant = self.base_mut();
        sculptor.map(|mut sculptor| sculptor.call(method, arguments)).unwrap_or_default()
    }
}
