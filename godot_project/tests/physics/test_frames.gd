extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const AU = 1.496e11
const DAY = 86164.0

var origin
var system
var earth
var planet


func build_solar_system(planet_properties = {}):
	origin = add(FloatingOrigin.new())
	system = add(NBodyWorld.new())
	add_mass(system, 1.989e30, Vector3.ZERO)
	earth = add_mass(system, 0.0, Vector3(AU, 0, 0), {"rotation_period": DAY})
	earth.rotation_degrees.z = 23.4
	planet = add_ball(earth, {"radius": EARTH}.merged(planet_properties))
	earth.orbit_around(null)


func add_ball(body, properties):
	var plain = {"detail": 0.5, "settings": PlanetSettings.new()}
	return add(OctreePlanet.new(), plain.merged(properties), body)


func add_crate():
	var crate = RigidBody3D.new()
	crate.linear_damp_mode = RigidBody3D.DAMP_MODE_REPLACE
	add(CollisionShape3D.new(), {"shape": BoxShape3D.new()}, crate)
	return add(crate)


func on_planet(node):
	return origin.get_exact_position(node, planet)


## From the planet's centre, along axes that do not turn.
func from_centre(node):
	var position = origin.get_exact_position(node, system)
	return range(3).map(func(axis): return position[axis] - earth.exact_position[axis])


func test_an_agent_that_is_left_on_a_planet_keeps_its_target_there():
	build_solar_system()
	var camera = add(Camera3D.new())
	var walker = add(Node3D.new())
	var agent = add(NavigationAgent3D.new(), {}, walker)
	[camera, walker].map(func(it): origin.place_on_surface(it, planet, Vector3.RIGHT, 1.0))
	await steps(5)
	agent.target_position = walker.to_global(Vector3(0, 0, -20))
	origin.set_exact_position(camera, system, [0.0, 0.0, AU])
	system.time_scale = 1e5
	await steps(10)
	system.time_scale = 1.0
	origin.place_on_surface(camera, planet, Vector3.RIGHT, 1.0)
	await steps(5)
	var miss = walker.to_local(agent.target_position).distance_to(Vector3(0, 0, -20))
	check_near(miss, 0.0, 0.01, "the target's distance from its place")


func test_a_player_and_a_crate_stay_put_at_30_km_a_second_and_a_jump_lands_where_it_began():
	build_solar_system()
	var player = add(load(PLAYER).instantiate())
	var crate = add_crate()
	origin.place_on_surface(player, planet, Vector3(1, 0.5, 0), 0.2)
	origin.place_on_surface(crate, planet, Vector3(1, 0.5, 1e-6), 0.6)
	await until(func(): return player.is_on_floor() and crate.sleeping, "both to rest")
	check(origin.get_frame_body() == earth and origin.is_frame_rotating(), "the frame")
	var start = [on_planet(player), on_planet(crate)]
	var orbit_start = origin.get_exact_position(player, system)
	await steps(30)
	var travelled = distance_between(orbit_start, origin.get_exact_position(player, system))
	check_near(travelled, 15000.0, 900.0, "the way through space in half a second")

	for time_scale in [1.0, 1e6]:
		system.time_scale = time_scale
		Input.action_press("starloom_jump")
		await until(func(): return player.altitude > 0.8, "the jump")
		Input.action_release("starloom_jump")
		await until(player.is_on_floor, "the landing")
		await steps(5)
		check_near(distance_between(start[0], on_planet(player)), 0.0, 0.005, "the player's drift")
		check_near(distance_between(start[1], on_planet(crate)), 0.0, 1e-4, "the crate's drift")
	check(crate.sleeping and system.get_time() > 5.0 * DAY, "the crate slept for days")
	system.time_scale = 1.0
	world.remove_child(origin)
	world.add_child(origin)
	expect_error("beside another does nothing")
	var second = add(origin.duplicate())
	await steps(3)
	second.free()
	await steps(3)
	check_near(
		distance_between(start[1], on_planet(crate)), 0.0, 0.01, "the drift as origins come and go"
	)


func test_a_coasting_body_leaves_and_enters_the_rotating_frame_with_no_jump():
	build_solar_system()
	earth.frame_radius = 1.2 * EARTH
	var crate = add_crate()
	origin.focus = crate.get_path()
	var changes = []
	origin.frame_changed.connect(func(): changes.append(origin.is_frame_rotating()))
	# At this latitude the two frames differ by 200 m/s, which is within Jolt's speed limit.
	var site = Vector3(0.36, 0.933, 0.0)
	origin.place_on_surface(crate, planet, site, 1000.0)
	for leg in [[0.26 * EARTH - 50.0, 200.0, false], [0.2 * EARTH + 50.0, -200.0, true]]:
		origin.place_on_surface(crate, planet, site, leg[0])
		crate.linear_velocity = planet.get_up(crate.position) * leg[1]
		await steps(3)
		changes.clear()
		var track = []
		for _step in 30:
			track.append(from_centre(crate))
			await steps(1)
		check(changes == [leg[2]], "the changes of frame were %s" % [changes])
		for step in range(1, 29):
			var bend = range(3).map(
				func(axis):
					return track[step + 1][axis] - 2 * track[step][axis] + track[step - 1][axis]
			)
			var gravity = 9.81 * pow(EARTH / length_of(track[step]), 2.0)
			check_near(length_of(bend) * 3600.0, gravity, 1.5, "the acceleration in step %d" % step)


func test_a_crate_in_a_turning_frame_follows_the_orbit_of_a_body_node():
	origin = add(FloatingOrigin.new())
	system = add(NBodyWorld.new())
	add_mass(system, 4e19, Vector3(-20000, 0, 0))
	earth = add_mass(system, 0.0, Vector3.ZERO, {"rotation_period": 60.0})
	planet = add_ball(earth, {"radius": 500.0})
	var probe = add_mass(
		system, 0.0, Vector3(1500, 0, 0), {"initial_velocity": Vector3(0, 10, -30)}
	)
	var crate = add_crate()
	origin.focus = crate.get_path()
	await steps(2)
	var turning = Vector3(0, TAU / 60.0, 0).cross(probe.global_position - earth.global_position)
	crate.position = probe.global_position
	crate.linear_velocity = system.global_basis * (probe.velocity - earth.velocity) - turning
	await steps(120)
	# The tide, the weakest of the forces, moves it by 1.8 m.
	check_near(crate.position.distance_to(probe.global_position), 0.0, 0.6, "the miss")


func test_what_is_left_on_a_planet_travels_with_it_and_wakes_when_the_player_is_back():
	build_solar_system()
	var moon = add_mass(earth, 0.0, Vector3(3.84e8, 0, 0), {"rotation_period": 2.36e6})
	var lunar = add_ball(moon, {"radius": 1737000.0, "surface_gravity": 1.62})
	moon.orbit_around(earth)
	var camera = add(Camera3D.new())
	var hut = add(Node3D.new())
	var crate = add_crate()
	var sun = add(DirectionalLight3D.new())
	origin.place_on_surface(camera, planet, Vector3.BACK, 3.0)
	origin.place_on_surface(hut, planet, Vector3(1e-5, 0, 1), 0.0)
	origin.place_on_surface(crate, planet, Vector3.BACK, 0.6)
	await until(func(): return crate.sleeping, "the crate to rest")
	var start = [
		on_planet(hut), on_planet(crate), system.global_basis.inverse() * sun.global_basis.z
	]

	var parcel = add_crate()
	origin.place_on_surface(parcel, lunar, Vector3(1e-6, 1, 0), 0.52)
	await steps(3)
	origin.place_on_surface(camera, lunar, Vector3.UP, 3.0)
	system.time_scale = 1e5
	await steps(20)
	check(origin.get_frame_body() == moon, "the frame is the moon's")
	check_near(height_of(parcel, lunar, origin), 0.5, 0.05, "the height of what was sent ahead")
	check(parcel.linear_velocity.length() < 0.5, "which is at rest")
	check_near(height_of(camera, lunar, origin), 3.0, 0.001, "the height on the moon")
	check_near(distance_between(start[0], on_planet(hut)), 0.0, 0.001, "the hut's drift while away")
	origin.place_on_surface(camera, planet, Vector3.BACK, 3.0)
	await until(func(): return planet.is_ground_ready(camera.position), "ground")
	await steps(20)
	check_near(distance_between(start[0], on_planet(hut)), 0.0, 0.001, "the hut's drift")
	check_near(distance_between(start[1], on_planet(crate)), 0.0, 0.03, "the crate's drift")
	crate.apply_central_impulse(planet.get_up(crate.position) * 5.0)
	await steps(20)
	check(height_of(crate, planet, origin) > 1.2, "the crate can be thrown again")
	var sunwards = system.global_basis.inverse() * sun.global_basis.z
	check(sunwards.distance_to(start[2]) < 1e-5, "a plain light has turned with the sky")


func test_a_site_of_an_orbiting_planet_lies_under_the_origin_and_its_star_sets_in_the_west():
	build_solar_system({"site_mode": OctreePlanet.SITE_COORDINATES, "site_longitude": -90.0})
	var light = add(DirectionalLight3D.new(), {}, system.get_child(0))
	add(Camera3D.new())
	system.running = false
	await steps(2)
	await frames(2)
	check_near(planet.get_altitude(Vector3.ZERO), 1.0, 0.001, "the origin's altitude")
	check_near(light.global_basis.z.y, cos(deg_to_rad(23.4)), 0.001, "the sun's height at noon")
	system.step(21600.0 / 10, 10)
	await frames(2)
	check_near(planet.get_altitude(Vector3.ZERO), 1.0, 0.001, "the altitude after six hours")
	check_near(light.global_basis.z.y, 0.0, 0.01, "the sun's height then")
	check(light.global_basis.z.x < -0.9, "it is in the west")


func test_a_camera_on_a_body_node_stays_steady_beside_it():
	build_solar_system()
	var ship = add_mass(earth, 0.0, Vector3(0, 0, 2.0 * EARTH))
	ship.orbit_around(earth)
	var camera = add(Camera3D.new(), {"position": Vector3(0, 1, 5)}, ship)
	system.time_scale = 1000.0
	await steps(3)
	var start = camera.global_position
	for _frame in 20:
		await frames(1)
		check(camera.global_position == start and start.length() < 300.0, "the camera stands still")
	check_near(length_of(from_centre(ship)), 2.0 * EARTH, 50.0, "the ship's orbit")
	check(origin.get_frame_body() == ship and not origin.is_frame_rotating(), "the frame")
