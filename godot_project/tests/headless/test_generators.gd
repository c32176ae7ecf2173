extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const NEWEST = 2
const NEWER = "generator_version is 99, but must be from 1 to 2: a higher one needs a newer"
const SAVE = "user://test_generators.save"


func test_scripts_get_generator_1_unless_they_ask():
	for object in [PlanetSettings.preset("moon"), add(StarSystem.new()), PlanetSettings.new()]:
		check(object.generator_version == 1, object.get_class())
	var settings = PlanetSettings.preset("moon", NEWEST)
	settings.load_preset = 2
	check(settings.generator_version == NEWEST, "loading a preset changes the generator")
	check(StarSystem.describe(5) == StarSystem.describe(5, 1.0, false, 1), "a system")
	check(StarloomText.parse_seed("Tarn") == StarloomText.parse_seed("Tarn", 1), "a seed")


func test_a_galaxys_generator_reaches_its_systems_and_their_planets():
	add(FloatingOrigin.new())
	add(StarloomViewer.new(), {"wants_visuals": false})
	var galaxy = add(GalaxyChunkSpawner.new())
	var finder = add(StarFinder.new())
	for version in [NEWEST, 1]:
		galaxy.generator_version = version
		var system = galaxy.jump_to(finder.find_nearest(galaxy.origin_position))
		var planet = system.get_planet(system.get_home_index())
		check(system.generator_version == version, "the system's")
		check(planet.settings.generator_version == version, "the planet's")
	var lone = add(StarSystem.new())
	lone.get_planet(1)
	lone.generator_version = NEWEST
	check(lone.get_planet(1).settings.generator_version == NEWEST, "a lone system's")


func test_a_generator_that_is_too_new_is_refused_as_newer():
	var calls = [
		func(): return PlanetSettings.preset("moon", 99) == null,
		func(): return StarSystem.describe(1, 1.0, false, 99).is_empty(),
		func(): return StarloomText.parse_seed("1", 99) == 0,
		func(): return add(StarSystem.new(), {"generator_version": 99}).generator_version == 1,
	]
	for refuses in calls:
		expect_error(NEWER)
		check(refuses.call(), "it is taken")
	var planet = add_planet({"settings": PlanetSettings.preset("moon")})
	var radius = planet.get_surface_radius(Vector3.UP)
	expect_error(NEWER)
	planet.settings.generator_version = 99
	check(planet.get_surface_radius(Vector3.UP) == radius, "the last good ground is lost")
	check(planet.settings.generator_version == 99, "saving the scene would lose the version")


func test_scenes_and_planet_files_keep_the_generator():
	var file = PlanetFile.new()
	file.settings = PlanetSettings.preset("earthlike", NEWEST)
	var back = PlanetFile.new()
	check(back.decode(file.encode()) == OK, back.get_failure())
	check(back.settings.generator_version == NEWEST, "a planet file")
	check(back.load("res://tests/fixtures/format_1.planet") == OK, back.get_failure())
	check(back.settings.generator_version == 1, "a released file")
	ResourceSaver.save(file.settings, "user://test_generators.tres")
	var loaded = load("user://test_generators.tres")
	DirAccess.remove_absolute("user://test_generators.tres")
	check(loaded.generator_version == NEWEST and loaded.biomes.size() > 5, "a resource")


func test_a_planet_file_from_a_newer_starloom_is_not_called_corrupt():
	var file = PlanetFile.new()
	var changes = {
		"its version is 99": func(it): it.version = 99,
		"its generator_version is 99": func(it): it.settings.generator_version = 99,
		"settings.geysers is no property": func(it): it.settings.geysers = 3,
		"clouds.hail is no property": func(it): it.settings.clouds.hail = true,
		"layers[0].kind must be": func(it): it.settings.layers[0].kind = 99,
		'"moons" is none of': func(it): it.moons = [],
	}
	for cause in changes:
		var document = JSON.parse_string(file.encode())
		changes[cause].call(document)
		expect_error(cause)
		check(file.decode(JSON.stringify(document)) == ERR_FILE_UNRECOGNIZED, cause)
		check("newer version of Starloom" in file.get_failure(), file.get_failure())
	for damage in [{"version": 0}, {"settings": {"generator_version": 0}}, {"settings": 5}]:
		var document = JSON.parse_string(file.encode()).merged(damage, true)
		expect_error("must be")
		check(file.decode(JSON.stringify(document)) == ERR_FILE_CORRUPT, str(damage))


func test_a_save_knows_the_generator_that_its_edits_were_made_on():
	DirAccess.remove_absolute(SAVE)
	var open = func(preset, version):
		var settings = PlanetSettings.preset(preset, version)
		return add_planet({"name": "Home", "settings": settings, "save_path": SAVE})
	var planet = open.call("moon", NEWEST)
	planet.dig_sphere(Vector3.ZERO, 5.0)
	check(planet.save_edits() == OK, "saving")
	planet.free()
	planet = open.call("asteroid", 1)
	expect_error("with generator version 2")
	check(planet.save_edits() == ERR_INVALID_DATA, "another ground takes them")
	planet.free()
	planet = open.call("moon", NEWEST)
	check(planet.get_density(Vector3.ZERO) > 0.0, "the hole is lost")
	planet.free()
	DirAccess.remove_absolute(SAVE)
