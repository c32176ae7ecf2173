extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const PLAYER_ACTIONS = preload("res://addons/starloom/player/player_actions.gd")

var origin
var galaxy
var finder
var player


func set_scene(properties = {}):
	origin = add(FloatingOrigin.new())
	galaxy = add(GalaxyChunkSpawner.new(), {"glow_brightness": 0.0}.merged(properties, true))
	finder = add(StarFinder.new())
	player = add(load(PLAYER).instantiate(), {"flying": true})
	var coarsen = func(_index, planet): planet.detail = 0.5
	galaxy.system_loaded.connect(func(system): system.planet_loaded.connect(coarsen))


func test_the_autopilot_flies_from_the_ground_to_a_far_stars_comet_and_hits_nothing():
	set_scene({"shape": 1, "origin_position": [1e9, -1e9, 0.0], "system_scale": 0.001})
	var system = galaxy.jump_to(finder.find_nearest(galaxy.origin_position), 1)
	var planet = system.get_planet(1)
	origin.place_on_surface(player, planet, planet.find_dry_site(), 0.2)
	player.flying = false
	await until(player.is_on_floor, "the player to stand")
	await steps(30)
	var place = origin.get_exact_position(player, planet)
	var axes = galaxy.get_axes()
	var start_s = galaxy.time
	galaxy.time_scale = 500.0
	await steps(30)
	galaxy.time_scale = 1.0
	await steps(10)
	var turn = TAU * (galaxy.time - start_s) / system.get_body(1).rotation_period
	var turned = (axes.inverse() * galaxy.get_axes()).get_rotation_quaternion().get_angle()
	check(turn > 0.1 and absf(turned - turn) < 0.02, "the stars turn with the day")
	check(distance_between(place, origin.get_exact_position(player, planet)) < 0.01, "no drift")

	var star = finder.find_nearest([1e9 + 5000.0, -1e9, 0.0])
	var comet = StarSystem.describe(star.seed, 1.0, true).size() - 1
	var autopilot = add(Autopilot.new(), {"player": player, "galaxy": galaxy, "pace": 4.0})
	var arrivals = []
	autopilot.arrived.connect(func(there, body): arrivals.append(there.get_body(body)))
	autopilot.fly_to(star, comet)
	await steps(30)
	var least_m = [INF]
	var has_ended = func():
		least_m[0] = minf(least_m[0], FloatingOrigin.get_clearance(player))
		return not autopilot.is_flying()
	await until(has_ended, "the flight")
	check(arrivals.size() == 1 and least_m[0] > 0.5, "it arrives, and was never in rock")
	await steps(30)
	var body = arrivals[0]
	check_near(body.global_position.distance_to(player.position) / body.radius, 2.9, 0.3, "radii")
	check(origin.get_frame_body() == body and not is_instance_valid(system), "one system is left")
	galaxy.time_scale = 2000.0
	autopilot.fly_to(star, comet)
	await until(func(): return arrivals.size() == 2, "an arrival under time warp")


func test_a_flier_speeds_up_with_room_and_slows_before_a_star():
	set_scene()
	var star = finder.find_nearest(galaxy.origin_position)
	galaxy.set_viewer_position(star.position, [0.0, 0.0, 3e15])
	var sun = galaxy.get_systems()[0].get_body(0)
	await steps(2)
	Input.action_press(PLAYER_ACTIONS.FORWARD)
	Input.action_press(PLAYER_ACTIONS.RUN)
	var is_near = func():
		player.look_towards(sun.global_position.normalized())
		return FloatingOrigin.get_clearance(player) < 0.2 * sun.radius
	await until(is_near, "the star's surface")
	await steps(20)
	Input.action_release(PLAYER_ACTIONS.FORWARD)
	Input.action_release(PLAYER_ACTIONS.RUN)
	check(sun.global_position.distance_to(player.position) > sun.radius, "still outside it")


func test_the_galaxy_turns_with_the_sky_of_a_planet_of_ones_own():
	set_scene({"load_systems": false})
	var body = add(GravityBody.new(), {"rotation_period": 4.0}, add(NBodyWorld.new()))
	origin.place_on_surface(player, add(OctreePlanet.new(), {"detail": 0.5}, body), Vector3.BACK, 9)
	await steps(3)
	var before = galaxy.get_axes()
	await steps(60)
	check_near(before.z.angle_to(galaxy.get_axes().z), 0.5 * PI, 0.05, "a quarter turn")


func test_a_planet_of_ones_own_keeps_its_place_among_the_stars_once_it_is_left():
	set_scene()
	var home = add_sphere({"site_mode": OctreePlanet.SITE_COORDINATES})
	await steps(2)
	var start = galaxy.get_viewer_position()
	var stars = finder.find_in_radius(start, 10.0)
	var height = func(star): return galaxy.get_offset_to(star.position).normalized().y
	stars.sort_custom(func(a, b): return height.call(a) > height.call(b))
	var autopilot = add(Autopilot.new(), {"player": player, "galaxy": galaxy, "pace": 4.0})
	autopilot.fly_to(stars[0])
	await until(func(): return not autopilot.is_flying(), "the arrival")
	galaxy.time_scale = 20000.0
	await steps(60)
	var here = galaxy.get_viewer_position()
	var offset = home.global_position / galaxy.light_year_length * galaxy.get_axes()
	var there = range(3).map(func(axis): return here[axis] + offset[axis])
	check(distance_between(start, here) > 1.0, "the player has not left")
	check_near(distance_between(start, there), 0.0, 0.01, "the planet's light years from its place")


func test_the_system_that_the_player_is_in_can_be_remade_at_any_moment():
	set_scene()
	for change in [["system_scale", 0.01], ["seed", 4], ["origin_position", [0.0, 0.0, 9000.0]]]:
		galaxy.jump_to(finder.find_nearest(galaxy.get_viewer_position()))
		await steps(5)
		check(origin.get_frame_body() != null, "in a planet's frame")
		galaxy.set(change[0], change[1])
		await steps(5)
	galaxy.free()
	var system = add(StarSystem.new())
	for number in 3:
		system.seed = number
		await steps(5)
		check(origin.get_frame_body() == system.get_body(system.get_home_index()), "alone")


## With STARLOOM_THOROUGH set, it visits a hundred.
func test_memory_stays_level_from_system_to_system():
	set_scene()
	var count = 100 if OS.has_environment("STARLOOM_THOROUGH") else 20
	var stars = finder.find_in_radius(galaxy.origin_position, 40.0).slice(0, count)
	var figures = []
	for index in count:
		await settle(galaxy.jump_to(stars[index]))
		if index in [9, count - 1]:
			# The same view both times.
			await settle(galaxy.jump_to(stars[0]))
			await settle(galaxy)
			figures.append([resident_mb(), Performance.get_monitor(Performance.OBJECT_COUNT)])
	print("Megabytes and objects after 10 and %d systems: %s" % [count, figures])
	if OS.get_name() != "Linux":
		print("SKIP the library's memory: only Godot's own can be read on this system")
	check_near(figures[1][0] / figures[0][0], 1.0, 0.1, "memory")
	check_near(figures[1][1] / figures[0][1], 1.0, 0.02, "objects")
