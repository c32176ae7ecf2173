@tool
extends "../suite.gd"
## The base of a suite that opens scenes in the editor.

@warning_ignore_start("untyped_declaration")

const Copies = preload("../headless/test_copies.gd")
const EMPTY = "res://empty.tscn"


func run_all():
	RenderingServer.render_loop_enabled = false
	await super()
	RenderingServer.render_loop_enabled = true


func root():
	return EditorInterface.get_edited_scene_root()


func dock():
	return EditorInterface.get_base_control().find_children("*", "SceneTreeDock", true, false)[0]


func open(path, contents = null):
	if contents:
		contents.name = path.get_file().get_basename()
		Copies.save(contents, path)
		contents.free()
		EditorInterface.get_resource_filesystem().update_file(path)
	EditorInterface.open_scene_from_path(path)
	await frames(2)
	check(root().scene_file_path == path, path + " did not open")
	return root()


func open_empty():
	return await open(EMPTY, Node3D.new())


func close_all():
	while root():
		EditorInterface.close_scene()
		await frames(1)


## Selects the nodes, and presses a shortcut in the scene dock.
func press(keycode, nodes = []):
	EditorInterface.get_selection().clear()
	nodes.map(EditorInterface.get_selection().add_node)
	await frames(2)
	var trees = dock().find_children("*", "Tree", true, false)
	trees.filter(func(tree): return tree.is_visible_in_tree())[0].grab_focus()
	for is_down in [true, false]:
		var event = InputEventKey.new()
		event.keycode = keycode & KEY_CODE_MASK
		event.command_or_control_autoremap = keycode & KEY_MASK_CTRL != 0
		event.shift_pressed = keycode & KEY_MASK_SHIFT != 0
		event.pressed = is_down
		dock().get_viewport().push_input(event)
	await frames(2)
