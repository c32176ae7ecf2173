extends RefCounted
## The player's options: kept in a file, and given to every node that they concern.

const DEFAULTS: Dictionary[String, Variant] = {
	"quality": 1.0,
	"sensitivity": 1.0,
	"invert": false,
	"volume": 0.8,
	"fullscreen": false,
}
const RANGES: Dictionary[String, Vector2] = {
	"quality": Vector2(0.0, 2.0),
	"sensitivity": Vector2(0.2, 4.0),
	"volume": Vector2(0.0, 1.0),
}
## For low, medium and high quality.
const DETAILS: Array[float] = [1.0, 1.5, 2.2]
## The scene is drawn no more pixels high than this, and then scaled up.
const HEIGHTS: Array[float] = [720.0, 1440.0, 4320.0]
const DEGREES_A_PIXEL := 0.12

var values: Dictionary[String, Variant] = DEFAULTS.duplicate()


## What is missing or wrong in the file keeps its default.
func read(path: String) -> void:
	var json := JSON.new()
	if not FileAccess.file_exists(path) or json.parse(FileAccess.get_file_as_string(path)) != OK:
		return
	var stored: Dictionary = json.data if json.data is Dictionary else {}
	for key: String in DEFAULTS:
		var value: Variant = stored.get(key)
		if typeof(value) == typeof(DEFAULTS[key]):
			values[key] = clampf(value, RANGES[key].x, RANGES[key].y) if key in RANGES else value


func write(path: String) -> bool:
	var file := FileAccess.open(path, FileAccess.WRITE)
	return file and file.store_string(JSON.stringify(values, "\t"))


func get_detail() -> float:
	return DETAILS[int(values.quality)]


func apply_to(node: Node) -> void:
	if node is SpaceEnvironment:
		(node as SpaceEnvironment).quality = int(values.quality)
	elif node is OctreePlanet:
		(node as OctreePlanet).detail = get_detail()
	elif node is Traveller:
		node.set(&"mouse_sensitivity", DEGREES_A_PIXEL * values.sensitivity)
		node.set(&"invert_look", values.invert)


func apply_to_window(window: Window) -> void:
	var quality := int(values.quality)
	window.scaling_3d_scale = clampf(HEIGHTS[quality] / maxi(window.size.y, 1), 0.25, 1.0)
	window.msaa_3d = Viewport.MSAA_4X if quality > 0 else Viewport.MSAA_DISABLED
	AudioServer.set_bus_volume_linear(0, values.volume)
