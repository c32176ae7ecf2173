extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const PATH = "user://test %s [b] é.planet"


func file_of(preset):
	var file = PlanetFile.new()
	file.name = 'A "name" [b]\n'
	file.kind = preset
	file.seed = -9007199254740993
	file.radius = 1000.0 / 3.0
	file.settings = PlanetSettings.preset(preset)
	return file


## Every stored value, through all lists and parts.
func values_of(value):
	if value is Array:
		return value.map(values_of)
	if value is not Resource:
		return value
	var names = ClassDB.class_get_property_list(value.get_class(), true)
	names = names.filter(func(it): return it.usage & PROPERTY_USAGE_STORAGE)
	return names.map(func(it): return values_of(value.get(it.name)))


func test_every_preset_comes_back_to_the_last_bit():
	for preset in PlanetSettings.get_preset_names():
		var file = file_of(preset)
		var back = PlanetFile.new()
		check(file.save(PATH) == OK and back.load(PATH) == OK, preset)
		for property in ["name", "kind", "seed", "radius", "settings"]:
			var values = [file, back].map(
				func(it): return var_to_bytes(values_of(it.get(property)))
			)
			check(values[0] == values[1], "the %s of %s" % [property, preset])
	DirAccess.remove_absolute(PATH)


func test_a_file_of_format_1_gives_the_same_ground():
	var file = PlanetFile.new()
	check(file.load("res://tests/fixtures/format_1.planet") == OK, file.get_failure())
	var planet = add_planet()
	file.apply_to(planet)
	var rewritten = JSON.stringify(JSON.parse_string(file.encode()))
	check(PlanetFile.new().decode("\r\n" + rewritten) == OK, "Godot's JSON has spoilt it")
	var twin = add_planet({"seed": 7, "radius": 2500.0})
	for direction in [Vector3.UP, Vector3.ONE, Vector3.LEFT]:
		check(planet.get_climate(direction) == twin.get_climate(direction), "at %s" % direction)


func test_a_damaged_or_hostile_file_is_refused_and_changes_nothing():
	var file = file_of("moon")
	var text = file.encode()
	var with = func(settings):
		return (
			'{"format": "starloom planet", "version": 1, "seed": 1, "radius": 9, "settings": %s}'
			% settings
		)
	var texts = {
		"is not a planet file": '[gd_resource type="Resource"]\n[resource]\nscript = "x"',
		"its end is missing": text.left(900),
		"newer version": text.replace('"version": 2', '"version": 3'),
		"over 4 MiB": text + " ".repeat(5 << 20),
		"recursion limit": with.call("[".repeat(100000)),
		"settings.script is no property": with.call('{"script": "res://tests/run.gd"}'),
		"settings.resource_path is no": with.call('{"resource_path": "res://a.tres"}'),
		"settings.material must be null": with.call('{"material": {"script": "a.gd"}}'),
		"layers[0] must be an object": with.call('{"layers": ["res://a.tres"]}'),
		"kind must be a whole number from 0 to 9": with.call('{"layers": [{"kind": 10}]}'),
		"octaves is 1000": with.call('{"layers": [{"octaves": 1000}]}'),
		"a list of at most 64": with.call('{"layers": [%s{}]}' % "{},".repeat(64)),
		"deep_color must be three": with.call('{"ocean": {"deep_color": [1, 1e99, 0]}}'),
		"radius is -9": with.call("{}").replace("9", "-9"),
		'"sead" is none of': with.call("{}").replace("seed", "sead"),
	}
	for cause in texts:
		expect_error(cause)
		check(file.decode(texts[cause]) != OK and cause in file.get_failure(), cause)
		check(file.encode() == text, "%s changed it" % cause)
	expect_error("file not found")
	check(file.load("user://none.planet") == ERR_FILE_NOT_FOUND, "a missing file")
	file.save(PATH)
	file.settings.material = StandardMaterial3D.new()
	expect_error("holds no material")
	check(file.save(PATH) == ERR_INVALID_DATA, "a material is left out")
	check(FileAccess.get_file_as_string(PATH) == text, "the earlier file is lost")
	DirAccess.remove_absolute(PATH)


func test_a_model_is_closed_faces_out_and_has_the_planets_shape():
	var planet = add_planet({"seed": 3})
	for path in ["user://test_model.glb", "user://test_model.gltf"]:
		check(await planet.export_gltf(path, 48).finished == OK, "the export")
		var state = GLTFState.new()
		check(GLTFDocument.new().append_from_file(path, state) == OK, "Godot cannot read it")
		DirAccess.remove_absolute(path)
		var model = add(MeshInstance3D.new(), {"mesh": state.get_meshes()[0].mesh.get_mesh()})
		check(open_edges([model]) == 0, "it has open edges")
		var arrays = model.mesh.surface_get_arrays(0)
		var faces = model.mesh.get_faces()
		var volume = 0.0
		for index in range(0, faces.size(), 3):
			volume += faces[index].dot(faces[index + 2].cross(faces[index + 1])) / 6.0
		check_near(volume / (4.0 / 3.0 * PI * 1e9), 1.01, 0.03, "its volume")
		var errors = 0.0
		for index in 200:
			var vertex = arrays[Mesh.ARRAY_VERTEX][index * 40]
			errors += absf(vertex.length() - maxf(planet.get_surface_radius(vertex), 1000.0))
			var color = arrays[Mesh.ARRAY_COLOR][index * 40]
			check(planet.get_surface_radius(vertex) > 995.0 or color.b >= color.r, "a dry sea")
		check(errors / 200.0 < 3.0, "it is %s m off" % (errors / 200.0))


func test_maps_show_what_queries_say():
	var planet = add_planet({"seed": 3})
	var images = {}
	var heights = Vector2.ZERO
	for map in ["color", "biomes", "height"]:
		var job = planet.export_map(map, "user://test_map.png", 512)
		check(await job.finished == OK and job.get_progress() == 1.0, map)
		images[map] = Image.load_from_file("user://test_map.png")
		heights = job.get_height_range()
	DirAccess.remove_absolute("user://test_map.png")
	var biomes = planet.get_map_image(OctreePlanet.MAP_BIOMES, 512)
	check(images.biomes.get_data() == biomes.get_data(), "the biomes")
	var errors = 0.0
	for index in 300:
		var pixel = Vector2i(index * 37 % 512, 64 + index * 11 % 128)
		var degrees = (Vector2(pixel) + Vector2(0.5, 0.5)) * 360.0 / 512.0
		var up = OctreePlanet.get_direction_exact(90.0 - degrees.y, degrees.x - 180.0)
		var height = planet.get_surface_radius_exact(up) - 1000.0
		errors += absf(lerpf(heights.x, heights.y, images.height.get_pixelv(pixel).r) - height)
		var color = images.color.get_pixelv(pixel)
		check(height > -5.0 or color.b > 1.5 * color.r, "the sea is %s" % color)
	check(errors / 300.0 < (heights.y - heights.x) / 200.0, "heights are %s off" % (errors / 300.0))


func test_a_bad_export_names_its_cause():
	var planet = add_sphere()
	var calls = {
		"end in .glb": planet.export_gltf.bind("user://a.obj"),
		"resolution is 513": planet.export_gltf.bind("user://a.glb", 513),
		"one of color": planet.export_map.bind("normal", "user://a.png"),
		"must be even": planet.export_map.bind("height", "user://a.png", 17),
		"be absolute": planet.export_map.bind("height", "a.png"),
	}
	for cause in calls:
		expect_error(cause)
		check(calls[cause].call() == null, cause)
	expect_error("cannot be written")
	var job = planet.export_map("height", "user://no such folder/a.png", 16)
	check(await job.finished == ERR_FILE_CANT_WRITE and job.get_failure(), "a missing folder")


func test_an_export_outlives_its_planet():
	var planet = add_sphere()
	var job = planet.export_map("height", "user://test_orphan.png", 16)
	planet.free()
	await until(job.is_finished, "the export")
	check(DirAccess.remove_absolute("user://test_orphan.png") == OK, "nothing was written")
	# This one still runs as Godot quits.
	add_planet().export_map("color", "user://test_orphan.png", 8192)


func test_a_slip_of_the_hand_is_refused_by_its_name():
	var good = '{"format": "starloom planet", "version": 1, "seed": 7, "radius": 9.5, "settings": {}}'
	for slip in [
		["9.5", "9,5", "comma"],
		["7,", "7, // nice\n", "comment"],
		["7,", '7, "seed": 8,', "second time"],
		["format", "Format", "lower case"],
		["radius", "Radius", 'Write "radius"'],
		["{}", '{"Layers": []}', 'Write "layers"'],
		['"seed": 7,', "", "seed is missing"],
		["7,", "18446744073709551615,", "9223372036854775807"],
		["{}", '{"clouds": {"color": [80, 60, 20]}}', "255"],
		["{}", '{"clouds": {"color": [0,5, 0,2, 0,1]}}', "decimal comma"],
		["version", "Version", "lower case"],
	]:
		var file = PlanetFile.new()
		expect_error(slip[2])
		check(file.decode(good.replace(slip[0], slip[1])) != OK, "it takes " + slip[1])
