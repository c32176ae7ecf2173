extends "legs.gd"
## The tour's legs before the cave, which play the demo through its input actions.

## A day in about six seconds.
const TIME_WARP := 14400.0
const DIVE_S := 20.0
const DASH_M_S := 1000.0


func get_legs() -> Array[Callable]:
	var legs: Array[Callable] = [_cold_start, _still, _orbit, _dive, _dash, _map, _star_map]
	legs += [_system_map, _to_star, _descent, _walk, _sunset, _night, _low_flight, _take_off]
	legs += [_to_second_star, _evolved_world]
	return legs


func _cold_start() -> void:
	var start := demo.started_msec
	demo.go_to_site(0.1)
	demo.look_towards(Vector3.FORWARD)
	await until(
		func() -> bool: return demo.planet.is_ground_ready(demo.player.global_position), "ground"
	)
	report["ground_ready_s"] = (Time.get_ticks_msec() - start) / 1000.0
	await settle()
	report["settled_s"] = (Time.get_ticks_msec() - start) / 1000.0
	report["chunks"] = demo.planet.get_stats().chunks
	await settle_sky()


func _still() -> void:
	var jobs: float = Performance.get_custom_monitor(&"starloom/started_jobs")
	await wait(3.0)
	report["jobs_while_still"] = int(
		Performance.get_custom_monitor(&"starloom/started_jobs") - jobs
	)


func _orbit() -> void:
	demo.start_in_orbit()
	await settle()
	await wait(1.0)


## From orbit straight down, losing the same share of its height in each moment.
func _dive() -> void:
	var player := demo.player
	var rate := log(player.altitude / 1.0) / DIVE_S
	while player.altitude > 1.0:
		player.steer(-player.up_direction, rate * player.altitude)
		demo.look_towards(Vector3(0.0, -0.2 - player.altitude / 1e6, -1.0))
		await get_tree().physics_frame
	var arrived := Time.get_ticks_msec()
	await until(
		func() -> bool: return demo.planet.is_ground_ready(player.global_position), "ground"
	)
	report["waited_for_ground_s"] = (Time.get_ticks_msec() - arrived) / 1000.0


## Ten kilometres, about 300 m above the ground.
func _dash() -> void:
	var player := demo.player
	demo.go_to(demo.planet.find_dry_site(), 300.0)
	demo.look_towards(Vector3(1.0, -0.15, 0.0))
	for _step: int in 10 * Engine.physics_ticks_per_second:
		await get_tree().physics_frame
		var climb := clampf((300.0 - player.altitude) / 300.0, -0.3, 1.0)
		var level := player.get_heading().slide(player.up_direction).normalized()
		player.steer(level + climb * player.up_direction, DASH_M_S)
	player.halt()


func _map() -> void:
	demo.start_in_orbit()
	await wait(0.1)
	demo.map.show()
	demo.map.show_whole_galaxy()
	await _rest_map()


## Finds a star by its name, and then selects it again with the mouse.
func _star_map() -> void:
	var star := demo.find_fine_star(demo.galaxy.get_viewer_position())
	await wait(0.1)
	demo.map.search(star.name.to_lower())
	await _rest_map()
	demo.map.select(null)
	for is_down: bool in [true, false]:
		var click := InputEventMouseButton.new()
		click.button_index = MOUSE_BUTTON_LEFT
		click.pressed = is_down
		click.position = 0.5 * demo.map.size
		get_viewport().push_input(click, true)
	if str(demo.map.get_selected_star()) != str(star):
		fail("a click on %s selected %s" % [star, demo.map.get_selected_star()])


func _system_map() -> void:
	demo.map.explore()
	await _rest_map()


func _rest_map() -> void:
	await until(demo.map.view.has_arrived, "the map's camera")
	await until(demo.map.view.galaxy.is_settled, "the map's stars")


func _to_star() -> void:
	var star := demo.map.get_selected_star()
	demo.map.fly()
	await until(
		func() -> bool: return demo.galaxy.get_systems().is_empty() or _is_near(star), "deep space"
	)
	await look("between_stars")
	await _arrive_at(star)


func _is_near(star: StarInfo) -> bool:
	return demo.get_system() and demo.get_system().get_star().name == star.name


func _arrive_at(star: StarInfo) -> void:
	await until(func() -> bool: return not demo.autopilot.is_flying(), "the autopilot")
	if not _is_near(star):
		fail("the autopilot did not reach " + star.name)
		return
	demo.visit(demo.get_system(), demo.get_system().find_nearest_body(demo.player.global_position))
	await settle_sky()


func _take_off() -> void:
	Input.action_press(Actions.JUMP)
	await until(func() -> bool: return demo.player.altitude > 60000.0, "the take-off")
	Input.action_release(Actions.JUMP)
	demo.look_towards(Vector3(0.6, -0.3, -1.0))
	if has_display:
		await wait(0.8)
		await settle()


func _to_second_star() -> void:
	var place := demo.galaxy.get_viewer_position()
	place[0] += 400.0
	var star := demo.find_fine_star(place, "gas_giant")
	var has_rings := func(entry: Dictionary) -> bool: return entry.has_rings
	demo.autopilot.fly_to(star, StarSystem.describe(star.seed).find_custom(has_rings))
	await _arrive_at(star)


## Goes to the nearest system that has one, and walks on the best shape of the lab's first run.
func _evolved_world() -> void:
	var is_evolved := func(entry: Dictionary) -> bool: return entry.kind == "evolved"
	var world: EvolvedWorld
	for star: StarInfo in demo.finder.find_in_radius(demo.galaxy.get_viewer_position(), 40.0):
		var index := StarSystem.describe(star.seed, 1.0, true).find_custom(is_evolved)
		await get_tree().process_frame
		if index >= 0:
			world = demo.galaxy.jump_to(star, index).get_evolved_world(index)
			break
	if not world:
		fail("no system nearby has an evolved world")
		return
	world.shape = load("res://demo/lab/champion.tres")
	await until(world.is_settled, "the evolved world")
	var player := demo.player
	# The site is turned towards the sun.
	var sun := world.global_position.direction_to(demo.get_system().get_body(0).global_position)
	var up := world.find_landing_site().basis
	world.global_basis = Basis(Quaternion((up.y + up.x).normalized(), sun)) * world.global_basis
	await wait(0.1)
	player.halt()
	player.flying = false
	player.global_transform = world.find_landing_site().translated_local(Vector3.UP)
	await wait(0.1)
	await until(player.is_on_floor, "the player to stand")
	var start := world.to_local(player.global_position)
	player.look_towards(
		player.global_position.direction_to(world.global_position).slide(player.up_direction)
	)
	Input.action_press(Actions.FORWARD)
	await wait(4.0)
	Input.action_release(Actions.FORWARD)
	await wait(0.4)
	var walked := start.distance_to(world.to_local(player.global_position))
	# The picture is of the way in which most of the shape is in sight.
	var best := Vector3.ZERO
	var deepest := -1.0
	for turn: int in 24 if has_display and not is_benchmark else 1:
		var way := player.global_basis.x.rotated(player.up_direction, turn * TAU / 24.0)
		var depth := _depth(world, way)
		best = way if depth > deepest else best
		deepest = maxf(depth, deepest)
	player.look_towards(best - 0.3 * player.up_direction)
	report["walked_on_evolved_m"] = snappedf(walked, 0.01)
	if walked < 10.0 or absf(player.altitude) > 0.5:
		fail("the player walked %.1f m, and ended %.1f m up" % [walked, player.altitude])


## The sum of the distances to the ground in a fan of rays.
func _depth(world: EvolvedWorld, way: Vector3) -> float:
	var eye := demo.player.camera.global_position
	var total := 0.0
	for ray: int in 12:
		var direction := way + demo.player.up_direction * (0.3 - 0.08 * ray)
		total += world.intersect_ray(eye, eye + direction * 4.0 * world.radius).get("distance", 0.0)
	return total


## Runs the clock fast for as long as `goes_on` is true of the sun's elevation.
func _pass_time(goes_on: Callable) -> void:
	var end := demo.galaxy.time + demo.body.rotation_period
	demo.galaxy.time_scale = TIME_WARP * demo.body.rotation_period / 86400.0
	while goes_on.call(demo.sun_elevation()):
		if demo.galaxy.time > end:
			fail("the sun stood still for a day")
		await get_tree().physics_frame
	demo.galaxy.time_scale = 1.0
	await wait(0.25)


## Flies around the planet to over its dry site, once that is in the sun, and then down.
func _descent() -> void:
	var player := demo.player
	var site := demo.planet.find_dry_site()
	var above := func() -> Vector3: return demo.planet.global_basis * site
	demo.galaxy.time_scale = 3.0 * TIME_WARP
	await until(func() -> bool: return _is_morning(above.call()), "morning at the site")
	demo.galaxy.time_scale = 1.0
	await wait(0.25)
	while player.altitude > 400000.0:
		var aside: Vector3 = (above.call() - player.up_direction).slide(player.up_direction)
		aside = aside.normalized() * player.up_direction.angle_to(above.call()) * demo.planet.radius
		var way := 7.0 * aside - player.up_direction * player.altitude
		player.steer(way, minf(way.length(), 2.0 * player.altitude))
		player.look_towards(-player.up_direction)
		await get_tree().physics_frame
	for altitude: float in [400000.0, 20000.0, 1500.0]:
		Input.action_press(Actions.DESCEND)
		await until(func() -> bool: return player.altitude < altitude, "the descent")
		demo.look_towards(Vector3(0.0, -0.2 - altitude / 1e6, -1.0))
		if has_display and altitude == 20000.0:
			Input.action_release(Actions.DESCEND)
			await settle()
			await look("descent_%d_m" % altitude)
	Input.action_press(Actions.DESCEND)
	await until(func() -> bool: return not player.flying, "the landing")
	Input.action_release(Actions.DESCEND)


func _is_morning(up: Vector3) -> bool:
	var sun := demo.towards_sun()
	var noon := sun.slide(demo.planet.global_basis.y)
	var hour := noon.signed_angle_to(
		up.slide(demo.planet.global_basis.y), demo.planet.global_basis.y
	)
	return hour > -0.9 and hour < -0.5


func _walk() -> void:
	var start := place()
	demo.look_towards(Vector3(0.6, 0.0, -1.0))
	for action: StringName in [Actions.FORWARD, Actions.RUN, Actions.JUMP]:
		Input.action_press(action)
		await wait(3.0)
	for action: StringName in [Actions.FORWARD, Actions.RUN, Actions.JUMP]:
		Input.action_release(action)
	await until(demo.player.is_on_floor, "the player to come down")
	await settle()
	var end := place()
	var walked := Exact.distance(start, end)
	report["walked_m"] = snappedf(walked, 0.01)
	if walked < 10.0 or absf(demo.player.altitude) > 1.0:
		fail(
			(
				"the player walked %.1f m, and ended %.1f m above the ground"
				% [walked, demo.player.altitude]
			)
		)


## Stands still in the glade while the planet turns and orbits, until the sun has set.
func _sunset() -> void:
	demo.go_to(demo.planet.find_dry_site(), 0.1)
	await wait(0.1)
	await until(demo.player.is_on_floor, "the player to stand")
	await settle()
	await wait(0.5)
	var start := place()
	var orbit_start := demo.body.exact_position
	await _pass_time(_is_sun_clear)
	report["orbited_km"] = roundi(Exact.distance(orbit_start, demo.body.exact_position) / 1000.0)
	var drift := Exact.distance(start, place())
	report["drifted_m"] = snappedf(drift, 0.0001)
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


func _night() -> void:
	var lowest := [INF]
	var is_falling := func(elevation: float) -> bool:
		lowest[0] = minf(lowest[0], elevation)
		return elevation > -25.0 and elevation < lowest[0] + 0.5
	await _pass_time(is_falling)
	var centre := demo.galaxy.get_offset_to([0.0, 0.0, 0.0]).slide(demo.player.up_direction)
	demo.player.look_towards(centre.normalized() + 0.45 * demo.player.up_direction)
	await wait(0.3)


func _low_flight() -> void:
	await _pass_time(func(elevation: float) -> bool: return elevation < 20.0)
	demo.player.flying = true
	Input.action_press(Actions.JUMP)
	await until(func() -> bool: return demo.player.altitude > 400.0, "the climb")
	Input.action_release(Actions.JUMP)
	demo.look_towards(Vector3(0.6, 0.05, -1.0))
	Input.action_press(Actions.FORWARD)
	await wait(6.0)
	Input.action_release(Actions.FORWARD)
