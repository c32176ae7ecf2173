extends "director.gd"
## Plays the demo through its input actions, and writes pictures and tour.json.

const Actions := preload("res://addons/starloom/player/player_actions.gd")
const FrameMeter := preload("frame_meter.gd")

var _meter := FrameMeter.new()
var _legs: Array[Dictionary] = []
var _report: Dictionary = {}
var _pictures := 0
var _draw_calls := 0
var _triangles := 0


func direct() -> void:
	add_child(_meter)
	for leg: Callable in [_cold_start, _orbit, _descent, _walk, _sunset, _dusk, _low_flight]:
		var leg_name := String(leg.get_method()).trim_prefix("_")
		print("Tour: ", leg_name)
		await leg.call()
		await _look(leg_name)
		var figures := _meter.take()
		figures["name"] = leg_name
		figures["draw_calls"] = _draw_calls
		figures["triangles"] = _triangles
		if not has_display:
			figures.merge({"draw_calls": null, "triangles": null}, true)
		_legs.append(figures)
		_draw_calls = 0
		_triangles = 0

	_report.merge({"legs": _legs, "peak_memory_mb": _peak_memory_mb(), "seed": demo.planet.seed})
	var file := FileAccess.open(out_folder.path_join("tour.json"), FileAccess.WRITE)
	if not file:
		fail("cannot write tour.json in " + out_folder)
		return
	file.store_string(JSON.stringify(_report, "\t") + "\n")
	get_tree().quit()


func _cold_start() -> void:
	var start := Time.get_ticks_msec()
	demo.go_to_site(0.1)
	demo.look_towards(Vector3.FORWARD)
	await until(
		func() -> bool: return demo.planet.is_ground_ready(demo.player.global_position), "ground"
	)
	_report["ground_ready_s"] = (Time.get_ticks_msec() - start) / 1000.0
	await settle()
	_report["settled_s"] = (Time.get_ticks_msec() - start) / 1000.0
	_report["chunks"] = demo.planet.get_stats().chunks


func _orbit() -> void:
	demo.start_in_orbit()
	await settle()
	await wait(1.0)


func _descent() -> void:
	var player := demo.player
	for altitude: float in [400000.0, 20000.0, 1500.0]:
		Input.action_press(Actions.FORWARD if altitude > 100000.0 else Actions.DESCEND)
		await until(func() -> bool: return player.altitude < altitude, "the descent")
		Input.action_release(Actions.FORWARD)
		demo.look_towards(Vector3(0.0, -0.2 - altitude / 1e6, -1.0))
		if has_display:
			Input.action_release(Actions.DESCEND)
			await settle()
			await _look("descent_%d_m" % altitude)
	Input.action_press(Actions.DESCEND)
	await until(func() -> bool: return not player.flying, "the landing")
	Input.action_release(Actions.DESCEND)


func _walk() -> void:
	var start := demo.origin.get_exact_position(demo.player, demo.planet)
	demo.look_towards(Vector3(0.6, 0.0, -1.0))
	for action: StringName in [Actions.FORWARD, Actions.RUN, Actions.JUMP]:
		Input.action_press(action)
		await wait(3.0)
	for action: StringName in [Actions.FORWARD, Actions.RUN, Actions.JUMP]:
		Input.action_release(action)
	await until(demo.player.is_on_floor, "the player to come down")
	await settle()
	var end := demo.origin.get_exact_position(demo.player, demo.planet)
	var walked := _distance(start, end)
	_report["walked_m"] = snappedf(walked, 0.01)
	if walked < 10.0 or absf(demo.player.altitude) > 1.0:
		fail(
			(
				"the player walked %.1f m, and ended %.1f m above the ground"
				% [walked, demo.player.altitude]
			)
		)


## Stands still while the planet turns and orbits, until the sun has set.
func _sunset() -> void:
	await wait(0.5)
	var start := demo.origin.get_exact_position(demo.player, demo.planet)
	var orbit_start := demo.earth.exact_position
	await pass_time(_is_sun_clear)
	_report["orbited_km"] = roundi(_distance(orbit_start, demo.earth.exact_position) / 1000.0)
	var drift := _distance(start, demo.origin.get_exact_position(demo.player, demo.planet))
	_report["drifted_m"] = snappedf(drift, 0.0001)
	if drift > 0.01:
		fail("the player drifted %.3f m while the planet turned" % drift)
	demo.player.look_towards(demo.towards_sun())
	await wait(0.3)


## Whether the sun is still more than two degrees above the skyline.
func _is_sun_clear(elevation: float) -> bool:
	var eye := demo.player.camera.global_position
	var below := demo.towards_sun() - demo.player.up_direction * deg_to_rad(2.5)
	var is_sinking := (
		demo.towards_sun().dot(demo.planet.global_basis.y.cross(demo.player.up_direction)) < 0.0
	)
	if elevation > 25.0 or not is_sinking:
		return true
	return elevation > 2.5 and demo.planet.intersect_ray(eye, eye + below * 40000.0).is_empty()


func _dusk() -> void:
	await pass_time(func(elevation: float) -> bool: return elevation > -3.0)


func _low_flight() -> void:
	await pass_time(func(elevation: float) -> bool: return elevation < 20.0)
	demo.player.flying = true
	Input.action_press(Actions.JUMP)
	await until(func() -> bool: return demo.player.altitude > 400.0, "the climb")
	Input.action_release(Actions.JUMP)
	demo.look_towards(Vector3(0.6, 0.05, -1.0))
	Input.action_press(Actions.FORWARD)
	await wait(6.0)
	Input.action_release(Actions.FORWARD)


## Saves a picture, and counts what it took to draw, shadows included.
func _look(picture: String) -> void:
	if not has_display:
		return
	_pictures += 1
	save_picture(await take_picture(), "%d_%s.png" % [_pictures, picture])
	var info := RenderingServer.get_rendering_info
	_draw_calls = maxi(
		_draw_calls, info.call(RenderingServer.RENDERING_INFO_TOTAL_DRAW_CALLS_IN_FRAME)
	)
	_triangles = maxi(
		_triangles, info.call(RenderingServer.RENDERING_INFO_TOTAL_PRIMITIVES_IN_FRAME)
	)


static func _distance(a: PackedFloat64Array, b: PackedFloat64Array) -> float:
	return Vector3(a[0] - b[0], a[1] - b[1], a[2] - b[2]).length()


## The whole process's on Linux; elsewhere only what Godot itself allocated.
static func _peak_memory_mb() -> float:
	var status := FileAccess.open("/proc/self/status", FileAccess.READ)
	while status and not status.eof_reached():
		var line := status.get_line()
		if line.begins_with("VmHWM:"):
			return snappedf(line.to_int() / 1024.0, 0.1)
	return snappedf(OS.get_static_memory_peak_usage() / 1048576.0, 0.1)
