@tool
extends Node
## Bakes a planet into a mesh file, and shows that in the planet's place. It frees itself.
##
## Workers make the mesh. The scene only names the file, so it stays small.

## Cells across the planet.
const RESOLUTIONS: Array[int] = [32, 64, 128, 256, 512]
const USUAL := 2
const OPTION := "Cells across"

var _planet: OctreePlanet
var _dialog := EditorFileDialog.new()
var _failure := ""


func ask(planet: OctreePlanet) -> void:
	_planet = planet
	name = "StarloomBaker"
	_dialog.file_mode = EditorFileDialog.FILE_MODE_SAVE_FILE
	_dialog.title = "Bake %s to a Mesh" % planet.name
	_dialog.add_filter("*.res", "Mesh")
	_dialog.add_option(OPTION, RESOLUTIONS.map(str), USUAL)
	_dialog.current_file = "%s_%d.res" % [planet.name.to_snake_case(), planet.seed]
	_dialog.file_selected.connect(_bake)
	_dialog.canceled.connect(queue_free)
	add_child(_dialog)
	_dialog.popup_file_dialog()


func _bake(path: String) -> void:
	var resolution := RESOLUTIONS[_dialog.get_selected_options()[OPTION]]
	var model := OS.get_temp_dir().path_join("starloom_%d.glb" % randi())
	var job := _planet.export_gltf(model, resolution) if is_instance_valid(_planet) else null
	if job and await job.finished == OK:
		var task := WorkerThreadPool.add_task(_convert.bind(model, path))
		while not WorkerThreadPool.is_task_completed(task):
			await get_tree().process_frame
		WorkerThreadPool.wait_for_task_completion(task)
		DirAccess.remove_absolute(model)
		if _failure:
			push_error("Bake Mesh: %s cannot be written: %s." % [path, _failure])
		else:
			EditorInterface.get_resource_filesystem().update_file(path)
			_show(ResourceLoader.load(path, "", ResourceLoader.CACHE_MODE_REPLACE))
	queue_free()


func _convert(model: String, path: String) -> void:
	var state := GLTFState.new()
	var error := GLTFDocument.new().append_from_file(model, state)
	if error == OK:
		var mesh := _mesh_of(state.get_meshes()[0].mesh.get_surface_arrays(0))
		error = ResourceSaver.save(mesh, path, ResourceSaver.FLAG_COMPRESS)
	_failure = "" if error == OK else error_string(error).to_lower()


## glTF's colours are linear, and the Compatibility renderer takes any mesh's as sRGB.
func _mesh_of(arrays: Array) -> ArrayMesh:
	var colors: PackedColorArray = arrays[Mesh.ARRAY_COLOR]
	for index: int in colors.size():
		colors[index] = colors[index].linear_to_srgb()
	arrays[Mesh.ARRAY_COLOR] = colors
	var material := StandardMaterial3D.new()
	material.vertex_color_use_as_albedo = true
	material.vertex_color_is_srgb = true
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	mesh.surface_set_material(0, material)
	return mesh


func _show(mesh: Mesh) -> void:
	var scene := EditorInterface.get_edited_scene_root()
	# Hiding the root would hide all, and the user may have moved on to another scene.
	if not (is_instance_valid(_planet) and scene and scene.is_ancestor_of(_planet)):
		EditorInterface.get_editor_toaster().push_toast("Baked %s" % mesh.resource_path)
		return
	var baked := MeshInstance3D.new()
	baked.name = _planet.name + "Mesh"
	baked.mesh = mesh
	baked.transform = _planet.transform
	var history := EditorInterface.get_editor_undo_redo()
	history.create_action("Bake Mesh", UndoRedo.MERGE_DISABLE, _planet)
	history.force_fixed_history()
	history.add_do_method(_planet, &"add_sibling", baked, true)
	history.add_do_property(baked, &"owner", scene)
	history.add_do_property(_planet, &"visible", false)
	history.add_do_reference(baked)
	history.add_undo_method(_planet.get_parent(), &"remove_child", baked)
	history.add_undo_property(_planet, &"visible", _planet.visible)
	history.commit_action()
