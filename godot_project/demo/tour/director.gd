extends Node
## What the tour and the gallery share: waiting, and taking pictures.

const CommandLine := preload("../command_line.gd")
const Exact := preload("../exact.gd")
const PlanetScene := preload("../planet_scene.gd")
const LONGEST_WAIT_S := 120.0

var out_folder := CommandLine.value("--out", "user://tour")
var has_display := DisplayServer.get_name() != "headless"
var is_benchmark := CommandLine.has("--benchmark")
## A CPU takes a second or more to draw a frame, so it draws only the frames that are looked at.
var draws_on_demand := has_display and RenderingServer.get_video_adapter_name().contains("llvmpipe")

@onready var scene: PlanetScene = get_parent()


func _ready() -> void:
	if is_benchmark and draws_on_demand:
		fail("a benchmark needs a GPU: without one, add --headless to time the main thread")
		return
	RenderingServer.render_loop_enabled = not draws_on_demand
	# Even with its loop off, Godot draws the scene in any frame that has uploads.
	_set_drawing(not draws_on_demand)
	if draws_on_demand and CommandLine.is_touring():
		get_viewport().msaa_3d = Viewport.MSAA_DISABLED
	if is_benchmark and has_display:
		DisplayServer.window_set_vsync_mode(DisplayServer.VSYNC_DISABLED)
	Engine.max_fps = 60
	var error := DirAccess.make_dir_recursive_absolute(out_folder)
	if error != OK:
		fail("cannot create %s: %s" % [out_folder, error_string(error)])
		return
	direct.call_deferred()


## Plays the script, and quits.
func direct() -> void:
	fail("this director has no script")


func fail(cause: String) -> void:
	push_error("Stopped: %s." % cause)
	get_tree().quit(1)


func until(condition: Callable, what: String) -> void:
	var deadline := Time.get_ticks_msec() + int(LONGEST_WAIT_S * 1000.0)
	while not condition.call():
		if Time.get_ticks_msec() > deadline:
			fail("waited %d s for %s" % [LONGEST_WAIT_S, what])
		await get_tree().process_frame


## Waits for this long in the game's time.
func wait(seconds: float) -> void:
	await get_tree().create_timer(seconds, true, true).timeout


func settle() -> void:
	await until(scene.planet.is_settled, "the planet to settle")


func take_picture() -> Image:
	if draws_on_demand:
		await get_tree().process_frame
		_set_drawing(true)
		RenderingServer.force_draw()
		_set_drawing.call_deferred(false)
	else:
		await RenderingServer.frame_post_draw
	return get_viewport().get_texture().get_image()


func save_picture(image: Image, file_name: String) -> void:
	var path := out_folder.path_join(file_name)
	var error := image.save_jpg(path, 0.82) if path.ends_with(".jpg") else image.save_png(path)
	if error != OK:
		fail("cannot write %s: %s" % [path, error_string(error)])


## With the map open, that is drawn, and not the scene behind it.
func _set_drawing(draws: bool) -> void:
	get_viewport().disable_3d = not draws
	for map: GalaxyMap in scene.find_children("*", "GalaxyMap", true, false):
		map.view.disable_3d = not draws
		get_viewport().disable_3d = map.visible or not draws
