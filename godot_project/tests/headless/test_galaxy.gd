extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const MAP = "res://addons/starloom/map/galaxy_map.tscn"

var camera
var galaxy
var finder


func add_galaxy(properties = {}):
	camera = add(Camera3D.new())
	galaxy = add(GalaxyChunkSpawner.new(), {"glow_brightness": 0.0}.merged(properties, true))
	finder = add(StarFinder.new())


func direction_to(star, from):
	var at = star.position
	return Vector3(at[0] - from[0], at[1] - from[1], at[2] - from[2]).normalized()


func test_searches_agree_with_each_other_near_and_a_billion_light_years_out():
	add_galaxy({"seed": 3})
	for case in [[0, galaxy.origin_position], [1, [-1e9, 0.0, 1e9]], [1, [0.0, -16.0, 32.0]]]:
		galaxy.shape = case[0]
		var stars = finder.find_in_radius(case[1], 30.0)
		var distances = Array(stars).map(
			func(star): return distance_between(star.position, case[1])
		)
		var sorted = distances.duplicate()
		sorted.sort()
		check(stars.size() > 20 and distances == sorted and sorted[-1] <= 30.0, "nearest first")
		check(finder.find_nearest(case[1]).name == stars[0].name, "the nearest")
		for star in stars.slice(0, 10):
			var typed = " %s\t" % star.name.to_upper().replace(" ", "  ")
			check(finder.find_by_name(typed).position == star.position, "by its name")
			check(finder.pick(case[1], direction_to(star, case[1])).name == star.name, "by a ray")
			var body = StarSystem.describe(star.seed)[0]
			check_near(body.mass / 1.9885e30, star.mass, 1e-9, "its system's star")
	check(finder.find_by_name("[b]Sol[/b]") == null, "an unknown name")


func test_bad_input_gives_one_error_that_names_the_limit():
	add_galaxy()
	expect_error("limit of 250000 stars")
	check(finder.find_in_radius(galaxy.origin_position, 1e5).is_empty(), "too many stars")
	expect_error("centre is (NaN, 0.0, 0.0), but must be finite and within ±1e12")
	check(finder.find_nearest([NAN, 0.0, 0.0]) == null, "no place")
	expect_error("radius is -1")
	finder.find_in_radius([0.0, 0.0, 0.0], -1.0)
	expect_error("direction is (0, 0, 0)")
	finder.pick([0.0, 0.0, 0.0], Vector3.ZERO)
	expect_error("origin_position has 2 numbers")
	galaxy.origin_position = [1.0, 2.0]
	expect_error("diameter is inf")
	galaxy.diameter = INF
	check(galaxy.diameter == 1e5 and galaxy.origin_position[2] == 26000.0, "the last good values")
	var star = finder.find_nearest(galaxy.origin_position)
	expect_error("body is 99, but must be from 0 to")
	check(galaxy.jump_to(star, 99) == null, "no such body")
	galaxy.seed = 1
	expect_error("is not of this galaxy")
	check(galaxy.jump_to(star) == null, "another galaxy's star")
	expect_error("system_scale is 0")
	check(StarSystem.describe(1, 0.0).is_empty(), "no scale")
	expect_error("index is -1")
	check(add(StarSystem.new(), {"start_at": 1}).get_planet(-1) == null, "no such index")
	finder.spawner = ^"Nowhere"
	expect_error('spawner is "Nowhere"')
	finder.find_by_name("x")


func test_stars_stream_around_a_camera_at_a_maps_scale():
	add_galaxy({"light_year_length": 1.0})
	await settle(galaxy)
	var faintest = galaxy.get_stats().faintest_magnitude
	check(galaxy.get_stats().stars > 20000, "a sky full of stars")
	camera.position.z = -25000.0
	check(not galaxy.is_settled(), "they are made anew")
	await settle(galaxy)
	check_near(galaxy.get_viewer_position()[2], 1000.0, 1e-6, "the viewer's place")
	check(galaxy.get_stats().faintest_magnitude < faintest - 2.0, "the bulge dazzles")


func test_two_systems_load_on_approach_and_unload_behind_unless_that_is_off():
	add_galaxy({"load_distance": 10.0})
	var events = []
	galaxy.system_loaded.connect(func(system): events.append(system.get_star().name))
	galaxy.system_unloading.connect(func(system): events.erase(system.get_star().name))
	var stars = finder.find_in_radius(galaxy.origin_position, 10.0)
	await frames(2)
	check(events == [stars[0].name, stars[1].name], "the two nearest")
	for system in galaxy.get_systems():
		var offset = galaxy.get_offset_to(system.get_star().position)
		var seen = system.get_body(0).global_position / galaxy.light_year_length
		check(seen.distance_to(offset) < 1e-4, "each is where its star is")
	galaxy.set_viewer_position([0.0, 3e5, 0.0])
	check(events.is_empty(), "left behind")
	galaxy.load_systems = false
	galaxy.set_viewer_position(stars[0].position)
	await frames(2)
	check(galaxy.get_systems().is_empty(), "turned off")


func test_a_system_moves_as_described_and_is_entered_later_where_it_would_be():
	add_galaxy({"time_scale": 0.0})
	var star = finder.find_nearest(galaxy.origin_position)
	var bodies = StarSystem.describe(star.seed)
	var system = galaxy.jump_to(star)
	for index in bodies.size():
		var now = system.get_body_info(index).position
		check(distance_between(now, bodies[index].position) < 1.0, "at time zero")
	var orbit = system.get_body(1).get_orbit(system.get_body(0))
	system.get_nbody_world().step(orbit.get_period() / 2000.0, 600)
	var moved = system.get_body_info(1).position
	await frames(2)
	check_near(galaxy.time / orbit.get_period(), 0.3, 1e-9, "the universe's clock")
	galaxy.set_viewer_position([0.0, 3e5, 0.0])
	var again = galaxy.jump_to(star).get_body_info(1).position
	check(distance_between(moved, again) < 0.01 * length_of(moved), "after a return")
	check(distance_between(moved, bodies[1].position) > length_of(moved), "which is far on")


func test_ground_is_loaded_only_for_what_is_near_and_none_of_it_is_saved_or_doubled():
	camera = add(Camera3D.new())
	var system = add(StarSystem.new(), {"seed": 5, "system_scale": 0.001})
	var loaded = []
	system.planet_loaded.connect(func(index, _planet): loaded.append(index))
	system.planet_unloading.connect(func(index, _planet): loaded.erase(index))
	await frames(8)
	var home = system.get_body_info(system.get_home_index())
	var planet = system.get_planet(system.get_home_index())
	check(system.get_home_index() in loaded and loaded.size() <= 4, "the planet ahead")
	check(planet.radius == home.radius and planet.radius < 1e4, "is compact")
	check_near(planet.global_position.z / planet.radius, -3.0, 0.1, "and in view")
	var copy = add(system.duplicate())
	await frames(2)
	check(copy.get_child_count(true) == system.get_child_count(true), "a duplicate")
	copy.free()
	var scene = PackedScene.new()
	scene.pack(system)
	check(scene.get_state().get_node_count() == 1, "a saved scene")
	system.keep_planet_loaded(1)
	camera.position.y = 1e11
	await frames(8)
	check(loaded == [1], "only what is kept")
	system.seed = 6
	await frames(2)
	check(system.get_body(0).mass == StarSystem.describe(6, 0.001)[0].mass, "another seed")


func test_handlers_may_free_the_galaxy_or_jump_again():
	add_galaxy()
	var stars = finder.find_in_radius(galaxy.origin_position, 12.0)
	galaxy.system_loaded.connect(func(_system): galaxy.jump_to(stars[1]), CONNECT_ONE_SHOT)
	galaxy.jump_to(stars[0])
	check(galaxy.get_systems()[0].get_star().name == stars[1].name, "the later jump holds")
	galaxy.system_unloading.connect(func(_system): galaxy.queue_free())
	galaxy.seed = 9
	await frames(3)
	check(not is_instance_valid(galaxy), "freed")


func test_a_simulated_galaxy_fills_its_world_and_turns_in_its_period():
	var nbody = add(NBodyWorld.new(), {"running": false})
	var disc = add(SimulatedGalaxy.new(), {"star_count": 4000, "scale_length": 3e19}, nbody)
	disc.rotation_period = 6e15
	await disc.started
	await frames(1)
	var positions = nbody.get_positions()
	var velocities = nbody.get_velocities()
	var rates = []
	for index in range(0, 9000, 3):
		var at = Vector3(positions[index] / 3e19, 0.0, positions[index + 2] / 3e19)
		var velocity = Vector3(velocities[index], 0.0, velocities[index + 2])
		if absf(at.length() - 1.68) < 0.2:
			rates.append(at.cross(velocity).y / at.length_squared() / 3e19)
	var turns = rates.reduce(func(a, b): return a + b) / rates.size() * 6e15 / TAU
	check_near(turns, 0.95, 0.1, "turns in a period")
	check(positions.size() == 3 * 6000 and nbody.softening == 3e18, "with a halo, and softened")
	disc.free()
	await until(func(): return nbody.get_masses().is_empty(), "its bodies to go")


func test_the_map_searches_explores_and_travels():
	add_galaxy({"seed": 2})
	var map = add(load(MAP).instantiate(), {"galaxy": galaxy})
	await frames(2)
	var star = finder.find_nearest([3000.0, 0.0, 20000.0])
	check(not map.search("Nowhere 1") and map.search(star.name.to_lower()), "a search")
	map.select(star, 2)
	map.explore()
	await until(map.view.has_arrived, "the camera")
	var body = map.view.get_system().get_body(2)
	check_near(body.global_position.length() / body.radius, 5.0, 0.1, "radii from the body")
	check(galaxy.get_systems().is_empty(), "the game has not moved")
	map.hide()
	map.show()
	check(map.get_selected_body() == 2, "the selection is kept")
	map.fast_travel()
	check(not map.visible and star.get_distance(galaxy.get_viewer_position()) < 0.01, "a jump")
	check(map.view.galaxy.get_systems().is_empty(), "a closed map holds no system")


func test_a_map_that_is_added_by_its_class_takes_its_parts_and_their_signals():
	var map = add(GalaxyMap.new())
	await frames(2)
	check(map.get_node("Picture").texture == map.view.get_texture(), "it shows no picture")
	check(map.anchor_right == 1.0, "it does not fill the window")
	map.get_node("Bar/Close").pressed.emit()
	check(not map.visible, "its button does nothing")


func test_a_system_answers_after_a_script_has_freed_its_nodes():
	add(Camera3D.new())
	var system = add(StarSystem.new(), {"seed": 1})
	system.get_planet(1).free()
	system.get_planet(3)
	system.get_body(3).free()
	for _frame in 2:
		check(system.get_body(3) == null and system.get_planet(3) == null, "a freed body is given")
		system.is_settled()
		system.save_path = ""
		await frames(1)
	check(system.get_planet(1) != null, "a freed planet is not made again")
