extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

var origin
var planet
var player


func arrive(site, altitude, properties = {}):
	if not is_instance_valid(planet):
		origin = add(FloatingOrigin.new())
		planet = add_planet({"radius": EARTH}.merged(properties, true))
		if not planet.settings:
			planet.settings = PlanetSettings.preset("earthlike")
			planet.settings.ocean = null
		player = add(load(PLAYER).instantiate())
	origin.place_on_surface(player, planet, site if site else planet.find_dry_site(), altitude)


func place():
	return origin.get_exact_position(player.camera, planet)


func hold(actions, count):
	actions.map(Input.action_press)
	await steps(count)
	actions.map(Input.action_release)


func test_standing_on_earth_the_camera_moves_under_a_millimetre_even_through_shifts():
	arrive(null, 0.5)
	await until(player.is_on_floor, "the floor")
	await steps(40)
	var start = place()
	var focus = add(Node3D.new())
	origin.focus = focus.get_path()
	for step in 120:
		if step % 30 == 10:
			focus.position.x += 270.0 if step % 60 == 10 else -270.0
		await steps(1)
		check_near(distance_between(start, place()), 0.0, 0.001, "the camera's drift")


func test_walking_running_and_jumping_work_at_the_poles_and_upside_down():
	for site in [Vector3.UP, Vector3.DOWN, Vector3(-1, -0.4, 0.2)]:
		arrive(site, 0.2, {"settings": PlanetSettings.new()})
		await steps(2)
		await until(player.is_on_floor, "the floor")
		check(player.basis.y.distance_to(site.normalized()) < 1e-3, "upright")
		for gait in [
			[["starloom_forward"], player.walk_speed],
			[["starloom_left", "starloom_run"], player.run_speed]
		]:
			await hold(gait[0], 30)
			var start = place()
			await hold(gait[0], 30)
			check_near(2.0 * distance_between(start, place()), gait[1], 0.1 * gait[1], "the speed")
		await hold(["starloom_jump"], 2)
		var top = 0.0
		for _step in 70:
			await steps(1)
			top = maxf(top, height_of(player, planet, origin))
		check_near(top, 5.0 * 5.0 / (2.0 * 9.81), 0.1, "the jump's height")
		check(player.is_on_floor(), "down again")


func test_neither_ten_kilometres_a_second_nor_a_teleport_goes_through_the_ground():
	var random = RandomNumberGenerator.new()
	random.seed = 4
	for attempt in 8:
		var site = Vector3(random.randfn(), random.randfn(), random.randfn()).normalized()
		arrive(site, [2000.0, 0.0, -30.0, 700.0][attempt % 4])
		player.flying = attempt >= 4
		player.velocity = (player.basis.x * (attempt % 3) - site).normalized() * 10000.0
		await steps(2)
		for _step in 45:
			await steps(1)
			check(
				planet.get_altitude(player.position) > -0.5, "above ground in attempt %d" % attempt
			)
		player.flying = false
		await until(func(): return player.is_on_floor() and player.altitude < 1.0, "a landing")


func test_flight_slows_with_altitude_and_ends_on_foot():
	arrive(null, 3000.0, {"radius": 2000.0})
	player.flying = true
	await steps(2)
	player.look_towards(-player.basis.y)
	var landings = []
	player.landed.connect(func(): landings.append(true))
	await hold(["starloom_forward"], 40)
	check(player.velocity.length() > 1000.0, "fast when high")
	Input.action_press("starloom_forward")
	await until(func(): return player.altitude < 10.0, "the approach")
	check(player.velocity.length() < 40.0, "slow when low")
	await until(func(): return landings == [true], "the landing")
	Input.action_release("starloom_forward")
	check(not player.flying, "on foot")


func test_keys_and_gamepads_work_and_a_projects_own_binding_is_kept():
	InputMap.action_erase_events("starloom_jump")
	arrive(null, 1.0, {"radius": 500.0})
	check(InputMap.action_get_events("starloom_jump").is_empty(), "a defined action is left alone")
	var key = InputEventKey.new()
	key.physical_keycode = KEY_W
	var stick = InputEventJoypadMotion.new()
	stick.device = 2
	stick.axis = JOY_AXIS_RIGHT_X
	stick.axis_value = 1.0
	check(InputMap.event_is_action(key, "starloom_forward"), "W walks")
	await steps(2)
	var facing = player.basis.z
	Input.parse_input_event(stick)
	await steps(20)
	check(
		facing.signed_angle_to(player.basis.z, player.basis.y) < -0.4, "the right stick turns right"
	)


func test_it_floats_on_the_waves_dives_and_stands_on_ice():
	var settings = PlanetSettings.preset("earthlike")
	arrive(null, 2.0, {"settings": settings})
	var sea = Vector3.BACK
	while planet.get_surface_radius(sea) > EARTH - 50.0:
		sea = sea.rotated(Vector3.UP, 0.1)
	arrive(sea, EARTH - planet.get_surface_radius(sea))
	var depth = func(): return planet.get_water_depth(player.camera.global_position)
	await until(func(): return player.swimming, "the splash")
	await steps(60)
	settings.ocean.wave_height = 2.0
	await steps(60)
	for _look in 12:
		await steps(10)
		check(depth.call() < 0.0 and depth.call() > -0.9, "the eyes are %s m deep" % depth.call())
	settings.ocean.wave_height = 0.7
	await hold(["starloom_descend"], 70)
	check(depth.call() > 1.0 and player.swimming, "it has dived to %s m" % depth.call())
	settings.ocean = PlanetOcean.preset("ice")
	await until(player.is_on_floor, "the ice")
	await hold(["starloom_forward"], 30)
	check_near(planet.get_water_depth(player.global_position), 0.0, 0.03, "the feet's depth")
	check(player.is_on_floor() and not player.swimming, "it walks")
