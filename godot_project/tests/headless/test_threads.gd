extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const POINT = Vector3(3, 5, -4)
const WAY = Vector3(0.3, 0.8, -0.5)
const PLACE = [0.0, 20.0, 26000.0]


func on_thread(work):
	var thread = Thread.new()
	thread.start(work)
	return thread.wait_to_finish()


func questions(planet, evolved, finder):
	var of_points = [
		"get_altitude",
		"get_up",
		"get_gravity_at",
		"find_floor",
		"get_coordinates",
		"get_water_depth"
	]
	var all = of_points.map(func(method): return Callable(planet, method).bind(POINT))
	all += of_points.slice(0, 4).map(func(method): return Callable(evolved, method).bind(POINT))
	all += ["get_surface_radius", "get_climate", "find_cave"].map(
		func(method): return Callable(planet, method).bind(WAY)
	)
	all.append(planet.intersect_ray.bind(POINT, -POINT))
	all.append(planet.get_plants.bind(POINT, 30.0))
	all.append(func(): return [planet.radius, finder.find_nearest(PLACE).name])
	return all


func test_a_thread_gets_the_main_threads_answers_even_before_the_first_frame():
	var parent = add(Node3D.new(), {"position": Vector3(7, 1, 2), "rotation": Vector3(0.2, 1, 0)})
	var planet = add(OctreePlanet.new(), {"seed": 3, "site_mode": 1}, parent)
	var evolved = add(EvolvedWorld.new(), {"position": Vector3.UP * 900.0})
	add(GalaxyChunkSpawner.new(), {"seed": 9, "glow_brightness": 0.0, "load_systems": false})
	var all = questions(planet, evolved, add(StarFinder.new()))
	var first = on_thread(planet.get_altitude.bind(POINT))
	check_near(
		first, planet.get_altitude(POINT), 1e-3, "the altitude while the site is being found"
	)
	for change in [planet.dig_sphere.bind(Vector3.ZERO, 9.0), planet.set.bind("seed", 4)]:
		change.call()
		for question in all:
			check(on_thread(question) == question.call(), "%s differs" % question.get_method())


func test_threads_that_ask_without_pause_stay_right_while_the_origin_shifts():
	var origin = add(FloatingOrigin.new())
	var camera = add(Camera3D.new())
	var planet = add_sphere({"radius": 5000.0})
	var state = {"goes_on": true}
	var ask = func():
		var counts = [0, 0]
		while state.goes_on:
			var is_right = absf(planet.get_surface_radius(WAY) - planet.radius) < 0.01
			counts[int(is_right)] += 1
		return counts
	var threads = range(2).map(func(_index): return Thread.new())
	threads.map(func(thread): thread.start(ask))
	for index in 60:
		origin.place_on_surface(camera, planet, Vector3.UP.rotated(Vector3.BACK, 0.1 * index), 2.0)
		planet.dig_sphere(camera.global_position, 1.0)
		await frames(1)
	state.goes_on = false
	for thread in threads:
		var counts = thread.wait_to_finish()
		check(counts[0] == 0 and counts[1] > 0, "wrong and right answers: %s" % [counts])
	var there_and_back = on_thread(func(): return planet.to_global(planet.to_local(POINT)))
	check(there_and_back.distance_to(POINT) < 0.01, "a thread cannot convert a position")
	check_near(on_thread(planet.get_altitude.bind(camera.position)), 2.0, 0.01, "after a shift")


func test_a_thread_changes_nothing_in_the_tree_and_anything_outside_it():
	var planet = add_sphere()
	expect_error("OctreePlanet.dig_sphere: it is called from a thread")
	check(on_thread(planet.dig_sphere.bind(POINT, 2.0)) == ERR_UNAVAILABLE, "a dig is not refused")
	expect_error("OctreePlanet.set_seed: it is called from a thread")
	on_thread(func(): planet.seed = 5)
	check(planet.get_stats().edits == 0 and planet.seed == 0, "it has changed")
	world.remove_child(planet)
	on_thread(func(): planet.radius = 50.0)
	check_near(on_thread(planet.get_surface_radius.bind(WAY)), 50.0, 0.01, "outside the tree")
	planet.free()
