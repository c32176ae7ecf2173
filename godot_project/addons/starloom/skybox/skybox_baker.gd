@tool
@icon("../icons/skybox_baker.svg")
class_name SkyboxBaker
extends Node
## Bakes a galaxy's sky into a picture for a [PanoramaSkyMaterial], which then needs no addon.

const _SHADER := preload("panorama.gdshader")
const _WIDTHS := Vector2i(64, 16384)
const _REACH := 1.02

## Whose sky it bakes.
@export var galaxy: GalaxyChunkSpawner:
	set(value):
		galaxy = value
		update_configuration_warnings()
## The picture is half as high.
@export_range(64, 16384, 2, "suffix:px") var width := 4096
## Where [method save] writes.
@export_file("*.png") var path := "res://galaxy_sky.png"
## The inspector's button for [method save].
@export_tool_button("Bake", "Bake") var bake_button: Callable = save


func _get_configuration_warnings() -> PackedStringArray:
	return [] if galaxy else ["A SkyboxBaker needs a sky: set its galaxy to a GalaxyChunkSpawner."]


## The sky from the camera's place, along the galaxy's axes. Await it. Null after an error.
func bake() -> Image:
	var problem := _problem()
	if problem:
		push_error("SkyboxBaker: %s." % problem)
		return null
	var faces := _add_view(Vector2i.ONE * ceili(_REACH * width / PI))
	faces.own_world_3d = true
	var camera := Camera3D.new()
	camera.fov = 2.0 * rad_to_deg(atan(_REACH))
	camera.environment = Environment.new()
	camera.physics_interpolation_mode = PHYSICS_INTERPOLATION_MODE_OFF
	var copy: GalaxyChunkSpawner = galaxy.duplicate(0)
	for child: Node in copy.get_children():
		child.free()
	copy.transform = Transform3D.IDENTITY
	copy.origin_position = galaxy.get_viewer_position()
	copy.visible = true
	copy.load_systems = false
	copy.process_mode = PROCESS_MODE_ALWAYS
	faces.add_child(camera)
	faces.add_child(copy)
	while not copy.is_settled():
		await get_tree().process_frame

	var panorama := _add_view(Vector2i(width, width >> 1))
	for ahead: Vector3 in [
		Vector3.LEFT, Vector3.RIGHT, Vector3.UP, Vector3.DOWN, Vector3.FORWARD, Vector3.BACK
	]:
		camera.basis = Basis.looking_at(ahead, Vector3.BACK if ahead.y else Vector3.UP)
		var material := ShaderMaterial.new()
		material.shader = _SHADER
		material.set_shader_parameter("face", ImageTexture.create_from_image(await _draw(faces)))
		material.set_shader_parameter("to_face", camera.basis.transposed())
		material.set_shader_parameter("reach", _REACH)
		var sheet := ColorRect.new()
		sheet.size = panorama.size
		sheet.material = material
		panorama.add_child(sheet)
	var image := await _draw(panorama)
	faces.queue_free()
	panorama.queue_free()
	image.convert(Image.FORMAT_RGB8)
	return image


## Bakes, and writes the picture to [member path]. Await it.
func save() -> Error:
	var image := await bake()
	if not image:
		return ERR_INVALID_PARAMETER
	var error := image.save_png(path)
	if error != OK:
		push_error('SkyboxBaker: cannot write "%s": %s.' % [path, error_string(error)])
	elif Engine.is_editor_hint():
		var editor := Engine.get_singleton(&"EditorInterface")
		(editor.call(&"get_resource_filesystem") as Object).call(&"scan")
	return error


func _problem() -> String:
	if not (is_inside_tree() and galaxy and galaxy.is_inside_tree()):
		return "galaxy must be set, and both must be in the scene tree"
	if width < _WIDTHS.x or width > _WIDTHS.y:
		return "width is %d, but must be from %d to %d" % [width, _WIDTHS.x, _WIDTHS.y]
	return "baking needs a display" if DisplayServer.get_name() == "headless" else ""


func _add_view(size: Vector2i) -> SubViewport:
	var view := SubViewport.new()
	view.size = size
	view.render_target_update_mode = SubViewport.UPDATE_DISABLED
	add_child(view, false, INTERNAL_MODE_BACK)
	return view


func _draw(view: SubViewport) -> Image:
	await get_tree().process_frame
	await get_tree().process_frame
	view.render_target_update_mode = SubViewport.UPDATE_ONCE
	RenderingServer.force_draw(false)
	return view.get_texture().get_image()
