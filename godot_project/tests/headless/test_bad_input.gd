extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func test_bad_numbers_are_refused_and_the_last_good_one_stays():
	var planet = add_planet({"radius": 300.0})
	var chunk = add(PlanetChunk.new(), {"resolution": 8})
	var origin = add(FloatingOrigin.new())
	var cases = [
		[planet, "radius"],
		[planet, "voxel_size"],
		[planet, "detail"],
		[chunk, "radius"],
		[origin, "shift_distance"]
	]
	for case in cases:
		var good = case[0].get(case[1])
		for bad in [0.0, -1.0, NAN, INF, 1e300]:
			expect_error("%s: %s is" % [case[0].get_class(), case[1]])
			case[0].set(case[1], bad)
			check(case[0].get(case[1]) == good, "%s stays after %s" % [case[1], bad])
	expect_error("resolution is 1000000, but must be from 4 to 256")
	chunk.resolution = 1000000
	await settle(planet)
	await settle(chunk)


func test_bad_layers_give_one_error_and_keep_the_ground():
	var planet = add_planet({"settings": PlanetSettings.preset("ice")})
	await settle(planet)
	var radius = planet.get_surface_radius(Vector3.UP)
	var chunks = planet.get_chunks()
	expect_error("layer 5 is null")
	planet.settings.layers.append(null)
	await frames(5)
	check("layer 5 is null" in planet.get_stats().warnings[0], "a configuration warning")
	expect_error("layer 5: amplitude is NaN, but must be from 0 to 1")
	planet.settings.layers[5] = TerrainLayer.new()
	planet.settings.layers[5].amplitude = NAN
	await frames(5)
	check(
		planet.get_surface_radius(Vector3.UP) == radius and planet.get_chunks() == chunks,
		"the ground stays"
	)
	planet.settings.layers.pop_back()
	await frames(2)
	check(planet.get_stats().warnings.is_empty(), "the warning goes")


func test_settings_that_are_bad_from_the_start_leave_nothing_waiting():
	var settings = PlanetSettings.new()
	settings.layers.append(null)
	expect_error("layer 0 is null")
	var planet = add_planet({"settings": settings})
	await settle(planet)
	check(planet.get_surface_radius(Vector3.UP) == 1000.0, "a bare sphere stands in")


func test_bad_arguments_give_one_error_and_an_empty_value():
	var planet = add_planet()
	var origin = add(FloatingOrigin.new())
	var node = add(Node3D.new())
	expect_error("get_surface_radius: direction is (0, 0, 0)")
	check(planet.get_surface_radius(Vector3.ZERO) == 0.0, "a zero direction")
	expect_error("get_density: position is (NaN, 0.0, 0.0)")
	check(planet.get_density(Vector3(NAN, 0, 0)) == 0.0, "a NaN position")
	expect_error("position has 2 numbers, but must have 3")
	check(planet.get_density_exact(PackedFloat64Array([1, 2])) == 0.0, "a short position")
	expect_error("global_position is (inf")
	check(not planet.is_ground_ready(Vector3.INF), "an infinite position")
	expect_error('name is "mars", but must be one of earthlike')
	check(PlanetSettings.preset("mars") == null, "an unknown preset")
	expect_error("relative_to is null")
	check(origin.get_exact_position(node, null).is_empty(), "a null node")
	expect_error("direction is (0, 0, 0)")
	origin.place_on_surface(node, planet, Vector3.ZERO, 1.0)
	expect_error("altitude is NaN")
	origin.place_on_surface(node, planet, Vector3.UP, NAN)
	check(node.transform == Transform3D.IDENTITY, "the node stays")
	check(
		planet.intersect_ray(Vector3.UP * 1e17, Vector3.UP * 2e17).is_empty(),
		"a ray far out in space"
	)


func test_a_missing_viewer_gives_one_error_and_the_detail_stays():
	var planet = add_sphere()
	var viewer = add(Node3D.new(), {"position": Vector3(0, 1002, 0), "name": "Gone"})
	planet.viewers.append(NodePath("../Gone"))
	await settle(planet)
	var chunks = planet.get_chunks()
	expect_error('viewers[0] is "../Gone", but no Node3D is there')
	viewer.free()
	await frames(20)
	check(planet.get_chunks() == chunks, "the chunks stay")
	expect_error('focus is "Nobody"')
	add(FloatingOrigin.new(), {"focus": NodePath("Nobody")})
	await steps(5)


func test_a_large_planet_asks_for_a_floating_origin():
	expect_error("needs a FloatingOrigin")
	var planet = add_sphere({"radius": EARTH})
	await settle(planet)
	add(FloatingOrigin.new())
	await frames(2)
	check(planet.get_stats().warnings.is_empty(), "and is content with one")


func test_the_ends_of_every_range_work():
	var origin = add(FloatingOrigin.new())
	var camera = add(Camera3D.new())
	for ends in [[1.0, 10000.0], [1.0, 0.05], [1e8, 0.05], [1e8, 10000.0]]:
		var planet = add_planet({"radius": ends[0], "voxel_size": ends[1]})
		origin.place_on_surface(camera, planet, Vector3.ONE, 0.5)
		await settle(planet)
		check(planet.is_ground_ready(camera.position), "ground at %s" % [ends])
		planet.free()


func test_a_bad_sky_is_named_and_the_last_good_one_stays():
	var planet = add_planet({"settings": PlanetSettings.preset("earthlike")})
	var height = planet.get_water_height(Vector3.RIGHT)
	expect_error("ocean.wave_height is -1")
	planet.settings.ocean.wave_height = -1.0
	check(height != 0.0 and planet.get_water_height(Vector3.RIGHT) == height, "the waves stay")
	planet.settings.ocean = null
	check(planet.get_water_depth(Vector3.ZERO) == -INF, "with no sea nothing is under water")
	expect_error("atmosphere.density is NaN")
	planet.settings.atmosphere.density = NAN
	await settle(planet)
	expect_error("must be one of earth, mars, thick, alien")
	check(PlanetAtmosphere.preset("venus") == null, "an unknown air")
	expect_error("temperature is 10")
	check(add(StarSphere.new(), {"temperature": 10.0}).temperature == 5772.0, "a cold star")
