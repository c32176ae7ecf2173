extends "director.gd"
## Times a drawn frame with each effect on and off, from three places, and prints a table.

const Coast := preload("coast.gd")
const Studio := preload("studio.gd")
const ROUNDS := 3
const PARTS: Array[String] = ["atmosphere", "ocean", "clouds"]
const SETS: Dictionary[String, Array] = {
	"bare": [], "atmosphere": ["atmosphere"], "ocean": ["ocean"], "clouds": ["clouds"], "all": PARTS
}

@onready var studio: Studio = scene


func direct() -> void:
	if not has_display:
		fail("effects are timed by drawing them, which needs a display")
		return
	# Multisampling would make the bare terrain slower, and flatter the ratio.
	get_viewport().msaa_3d = Viewport.MSAA_DISABLED
	studio.galaxy.free()
	studio.choose_preset("earthlike")
	DisplayServer.window_set_vsync_mode(DisplayServer.VSYNC_DISABLED)
	var coast := Coast.new(studio.planet)
	var shore := coast.off_shore(coast.find(), 7.0)
	studio.set_hour_angle(shore, 15.0)
	var views: Dictionary[String, Array] = {
		"coast": [30.0, Vector3(0.3, 0.0, -1.0)],
		"in the clouds": [3200.0, Vector3(0.3, -0.1, -1.0)],
		"orbit": [studio.planet.radius, Vector3(0.0, -1.0, -0.01)],
	}
	for title: String in views:
		studio.go_to(shore, views[title][0])
		studio.look_towards(views[title][1])
		var times: Dictionary[String, float] = {}
		for set_name: String in SETS:
			times[set_name] = await _median_ms(SETS[set_name])
		print("Effects: %s, in ms: %s; %.2f times bare" % [title, times, times.all / times.bare])
	get_tree().quit()


func _median_ms(parts: Array) -> float:
	var whole := PlanetSettings.preset("earthlike")
	for part: String in PARTS:
		studio.planet.settings.set(part, whole.get(part) if part in parts else null)
	await wait(0.1)
	await settle()
	var times: Array[float] = []
	# Reading a picture back waits until it is drawn. The first also compiles shaders.
	await take_picture()
	for _round: int in ROUNDS:
		await wait(0.05)
		var start := Time.get_ticks_usec()
		await take_picture()
		times.append((Time.get_ticks_usec() - start) / 1000.0)
	times.sort()
	return roundf(times[ROUNDS >> 1])
