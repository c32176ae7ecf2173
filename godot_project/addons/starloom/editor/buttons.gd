@tool
extends HFlowContainer
## The buttons above the properties of a node that has a seed.

const Flight := preload("flight.gd")
const Baker := preload("baker.gd")
## New seeds are short enough to tell to someone.
const MOST_SEED := 999999

var _node: Node3D


func edit(node: Node3D) -> void:
	_node = node
	($Frame as Button).visible = "radius" in node
	($Land as Button).visible = node is OctreePlanet
	($Bake as Button).visible = node is OctreePlanet
	for button: Button in get_children():
		button.icon = EditorInterface.get_editor_theme().get_icon(
			button.get_meta(&"icon"), &"EditorIcons"
		)


func _on_new_seed_pressed() -> void:
	var before: int = _node.get(&"seed")
	var after := before
	while after == before:
		after = randi_range(1, MOST_SEED)
	var history := EditorInterface.get_editor_undo_redo()
	history.create_action("New Seed", UndoRedo.MERGE_DISABLE, _node)
	history.add_do_property(_node, &"seed", after)
	history.add_undo_property(_node, &"seed", before)
	history.commit_action()


func _on_frame_pressed() -> void:
	Flight.frame(_node, _show_viewport())


func _on_land_pressed() -> void:
	Flight.land(_node as OctreePlanet, _show_viewport())


func _on_bake_pressed() -> void:
	var baker := Baker.new()
	# The inspector is rebuilt at any time, so the dialog cannot belong to it.
	EditorInterface.get_base_control().add_child(baker)
	baker.ask(_node as OctreePlanet)


func _show_viewport() -> Camera3D:
	EditorInterface.set_main_screen_editor("3D")
	return EditorInterface.get_editor_viewport_3d().get_camera_3d()
