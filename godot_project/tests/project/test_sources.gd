extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func files_under(folder):
	var files = Array(DirAccess.get_files_at(folder)).map(folder.path_join)
	for inner in DirAccess.get_directories_at(folder):
		files += files_under(folder.path_join(inner))
	return files


func test_every_script_is_typed_and_every_scene_and_shader_loads():
	var files = (
		files_under("res://addons") + files_under("res://demo") + files_under("res://examples")
	)
	for path in files.filter(func(file): return file.get_extension() in ["gd", "tscn", "gdshader"]):
		check(load(path) != null, path + " loads")


func test_an_untyped_declaration_is_an_error_even_in_the_addon():
	var script = GDScript.new()
	script.source_code = "var untyped = 1\n"
	script.resource_path = "res://addons/starloom/untyped.gd"
	expect_error("has no static type")
	check(script.reload() == ERR_PARSE_ERROR, "it is refused")


func test_the_examples_run():
	for path in files_under("res://examples").filter(func(file): return file.ends_with(".tscn")):
		var example = add(load(path).instantiate())
		for planet in example.find_children("*", "OctreePlanet"):
			planet.detail = 0.5
			await settle(planet)
		for player in example.find_children("PlanetPlayer"):
			if player.flying:
				await until(func(): return player.planet != null, "a planet in " + path)
				continue
			await until(player.is_on_floor, "the player to stand in " + path)
		for node in example.find_children("*", "SimulatedGalaxy"):
			node.star_count = 2000
		for node in example.find_children("*", "GalaxyChunkSpawner"):
			await until(func(): return node.is_settled() or not node.visible, "stars in " + path)
		for system in example.find_children("*", "NBodyWorld"):
			await until(func(): return system.get_masses().size() > 0, "bodies in " + path)
			var start = system.get_time()
			var energy = system.get_energy()
			await until(func(): return system.get_time() > start + 0.3, "time to pass in " + path)
			check_near(system.get_energy() / energy, 1.0, 1e-3, "the energy in " + path)
		example.free()
