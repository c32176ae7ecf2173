extends "../suite.gd"


func directions(count):
	var all = []
	for index in count:
		var y = 1.0 - (2.0 * index + 1.0) / count
		all.append(Vector3(sqrt(1.0 - y * y), y, 0.0).rotated(Vector3.UP, index * 2.39996))
	return all


func with_heightmap(source, properties = {}):
	var layer = TerrainLayer.new()
	layer.kind = TerrainLayer.KIND_HEIGHTMAP
	layer.amplitude = 0.1
	layer.heightmap = source
	var settings = PlanetSettings.new()
	settings.layers.append(layer)
	return add_planet({"settings": settings}.merged(properties))


func filled(width, height, format, value):
	var image = Image.create_empty(width, height, false, format)
	image.fill(Color(value, value, value))
	return image


func test_a_placeholder_shows_before_the_maps_and_ground_waits_for_them():
	add(Camera3D.new(), {"position": Vector3(0, 0, 3.0 * EARTH)})
	add(FloatingOrigin.new())
	var planet = add_planet({"radius": EARTH, "settings": PlanetSettings.preset("earthlike")})
	planet.settings.geology.cell_count = 400000
	await until(func(): return planet.get_stats().chunks > 0, "a globe")
	check(not planet.is_ground_ready(planet.to_global(Vector3(0, 0, EARTH))), "ground is ready")
	check(not planet.is_settled(), "it has settled")
	check(not planet.get_stats().has_maps, "the globe waited for the maps")
	var early = planet.get_surface_radius(Vector3.ONE)
	check(planet.get_stats().has_maps, "a query did not wait")
	await settle(planet)
	check(early != EARTH and early == planet.get_surface_radius(Vector3.ONE), "the answer changed")


func test_the_climate_is_an_earths_and_survives_a_saved_resource():
	var path = "user://nature.tres"
	check(ResourceSaver.save(PlanetSettings.preset("earthlike"), path) == OK, "saving")
	var planet = add_planet({"seed": 3})
	var twin = add_planet({"seed": 3, "settings": load(path)})
	var biomes = {}
	var plates = {}
	for direction in directions(1500):
		var climate = planet.get_climate(direction)
		check(climate == twin.get_climate(direction), "the preset differs from no settings")
		check_near(climate.elevation, planet.get_surface_radius(direction) - 1000.0, 1e-3, "height")
		check(absf(climate.wind.dot(direction)) < 1e-3 and climate.precipitation >= 0.0, "weather")
		plates[climate.plate] = true
		if climate.elevation > 0.0:
			biomes[climate.biome] = true
	check(biomes.size() >= 6 and plates.size() == 14, "%s on %s plates" % [biomes, plates.size()])
	check(planet.get_climate(Vector3.UP).temperature < -10.0, "the pole is mild")
	var above = planet.find_dry_site() * 1000.0
	check(planet.get_plants(above, 60.0) == twin.get_plants(above, 60.0), "the plants differ")
	twin.settings.biomes.append(Biome.new())
	check(twin.get_climate(Vector3.ONE).biome == "biome", "an added biome is not named")
	var moon = add_planet({"settings": PlanetSettings.preset("moon")})
	check(moon.get_climate(Vector3.BACK).biome == "", "the moon has a biome")
	check(moon.get_climate(Vector3.BACK).precipitation == 0.0, "it rains on the moon")


func test_a_river_is_water_and_has_a_surface():
	var planet = add_planet({"seed": 2, "radius": 4000.0})
	var river = planet.get_rivers()[0]
	var middle = 3 * (river.widths.size() / 2)
	var point = Vector3(river.points[middle], river.points[middle + 1], river.points[middle + 2])
	var up = point.normalized()
	check_near(planet.get_water_depth(point - 0.2 * up), 0.2, 0.01, "the depth")
	check(planet.get_water_height(point) > 0.0 and planet.get_altitude(point) > 0.0, "no bed")
	add(Camera3D.new(), {"position": point + 2.0 * up})
	await settle(planet)
	var nearest = INF
	for water in planet.find_children("Water", "MeshInstance3D", true, false):
		for vertex in water.global_transform * water.mesh.surface_get_arrays(0)[Mesh.ARRAY_VERTEX]:
			nearest = minf(nearest, vertex.distance_to(point))
	check(nearest < 1.0, "the nearest water is %s m away" % nearest)


func test_maps_are_images_that_match_the_planet():
	var planet = add_planet({"seed": 5})
	var image = planet.get_map_image(OctreePlanet.MAP_TEMPERATURE, 128)
	check(image.get_size() == Vector2i(128, 64), "the size")
	check(image.get_pixel(9, 0).b > image.get_pixel(9, 0).r, "the pole is not blue")
	check(image.save_png("user://map.png") == OK, "saving")
	image = planet.get_map_image(OctreePlanet.MAP_HEIGHT, 128)
	for x in range(0, 128, 3):
		var site = OctreePlanet.get_direction_exact(90.0 - 20.5 * 2.8125, (x + 0.5) * 2.8125 - 180)
		if planet.get_climate_exact(site).elevation < 0.0:
			check(image.get_pixel(x, 20).b > image.get_pixel(x, 20).g, "the sea is not blue")
	expect_error("view is 0, but must be from 1 to 6")
	expect_error("width is 33, but must be even")
	expect_error("width is 100000")
	for arguments in [[0, 64], [1, 33], [1, 100000]]:
		check(planet.callv("get_map_image", arguments) == null, "no refusal")


func test_a_heightmap_keeps_its_precision_in_any_format():
	var images = {Image.FORMAT_RF: 0.50001, Image.FORMAT_RGBH: 0.25024414, Image.FORMAT_L8: 0.2}
	if ClassDB.class_has_integer_constant("Image", "FORMAT_R16"):
		images[ClassDB.class_get_integer_constant("Image", "FORMAT_R16")] = 32771.0 / 65535.0
	else:
		print("SKIP a heightmap in FORMAT_R16: this version of Godot lacks it")
	for format in images:
		var image = filled(8, 4, format, images[format])
		var height = with_heightmap(image).get_surface_radius(Vector3.ONE) - 1000.0
		check_near(height, 100.0 * image.get_pixel(0, 0).r, 1e-4, "format %s" % format)
		check_near(height, 100.0 * images[format], 2e-3, "format %s" % format)
		check(image.get_format() == format, "the user's image was converted")

	var halves = filled(2, 1, Image.FORMAT_RF, 0.0)
	halves.set_pixel(1, 0, Color.RED)
	var planet = with_heightmap(ImageTexture.create_from_image(halves))
	check_near(planet.get_surface_radius(Vector3.RIGHT), 1100.0, 0.01, "the east")
	check_near(planet.get_surface_radius(Vector3.LEFT), 1000.0, 0.01, "the west")
	planet.settings.layers[0].heightmap = halves
	check_near(planet.get_surface_radius(Vector3.LEFT), 1000.0, 0.01, "the same as an image")
	halves.fill(Color(0.3, 0.0, 0.0))
	halves.emit_changed()
	check_near(planet.get_surface_radius(Vector3.LEFT), 1030.0, 0.01, "a changed image")

	var packed = filled(16, 8, Image.FORMAT_RGB8, 1.0)
	check(packed.compress(Image.COMPRESS_S3TC) == OK and packed.is_compressed(), "compressing")
	check_near(with_heightmap(packed).get_surface_radius(Vector3.ONE), 1100.0, 0.5, "compressed")
	check(packed.is_compressed(), "the user's image was decompressed")


func test_a_bad_heightmap_is_refused_by_name():
	var sources = {
		"is 8 by 8 pixels": filled(8, 8, Image.FORMAT_L8, 1.0),
		"width is 1,": filled(1, 1, Image.FORMAT_L8, 1.0),
		"width is 0,": Image.new(),
		"pixel (0, 0) is NaN": filled(4, 2, Image.FORMAT_RF, NAN),
		"heightmap_scale": filled(4, 2, Image.FORMAT_RF, 8848.0),
		"is a Curve, but must be an Image": Curve.new(),
	}
	for cause in sources:
		expect_error(cause)
		check(with_heightmap(sources[cause]).get_surface_radius(Vector3.UP) == 1000.0, cause)


func test_bad_nature_is_refused_by_name_and_the_last_good_planet_stays():
	var changes = {
		"plate_count (at most cell_count) is 14": func(s): s.geology.cell_count = 12,
		"climate: starlight is -1": func(s): s.climate.starlight = -1.0,
		"biome 11 is null: give it a Biome": func(s): s.biomes.append(null),
		"there are 65 biomes": func(s): s.biomes.resize(65),
		"biome 3: max_rainfall is 1,": func(s): s.biomes[3].max_rainfall = 1.0,
		"biome 6: plant 0: size is NaN": func(s): s.biomes[6].plants[0].size = NAN,
		"plant 0: the mesh has no whole": func(s): s.biomes[6].plants[0].mesh = ArrayMesh.new(),
		"life: tree_spacing is 0": func(s): s.life.tree_spacing = 0.0,
	}
	for cause in changes:
		var planet = add_planet({"settings": PlanetSettings.preset("earthlike"), "radius": 200.0})
		var before = planet.get_climate(Vector3.ONE)
		expect_error(cause)
		changes[cause].call(planet.settings)
		check(planet.get_climate(Vector3.ONE) == before, cause)
