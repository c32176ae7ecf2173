extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const TOP = Vector3(0, 1000, 0)

var folder = "user://tests/%d" % OS.get_process_id()


func fresh(file):
	DirAccess.remove_absolute(folder.path_join(file))
	return folder.path_join(file)


func copied(fixture):
	DirAccess.make_dir_recursive_absolute(folder)
	DirAccess.copy_absolute("res://tests/fixtures/" + fixture, fresh(fixture))
	return folder.path_join(fixture)


func profile(planet):
	return range(200).map(
		func(i): return planet.get_density(TOP + Vector3(i % 10 - 5, i / 10 % 5 - 3, i / 50 - 2))
	)


func _exit_tree():
	for file in DirAccess.get_files_at(folder):
		DirAccess.remove_absolute(folder.path_join(file))
	DirAccess.remove_absolute(folder)


func test_queries_follow_each_brush_at_once_and_the_mesh_stays_closed():
	add(Camera3D.new(), {"position": Vector3(0, 102, 0)})
	var planet = add_sphere({"radius": 100.0})
	var top = Vector3(0, 100, 0)
	await settle(planet)
	var before = planet.get_chunks()
	check(planet.dig_sphere(top, 4.0) == OK and not planet.is_settled(), "a dig is accepted")
	check_near(planet.get_surface_radius(Vector3.UP), 96.0, 0.001, "the pit's floor")
	check_near(planet.get_density(top), 4.0, 0.001, "the density in it")
	await settle(planet)
	var rebuilt = planet.get_chunks().filter(func(chunk): return chunk not in before)
	check(rebuilt.size() in range(1, 9), "%d chunks were built again" % rebuilt.size())

	var slab = Transform3D(Basis(Vector3.UP, PI / 2).scaled_local(Vector3(2, 1, 1)), top * 1.3)
	planet.fill_box(slab, Vector3(10, 2, 4))
	var hit = planet.intersect_ray(top * 1.3 + Vector3(0, 0, 50), top * 1.3)
	check_near(hit.distance, 40.0, 0.001, "the way to the slab's end")
	check_near(planet.find_floor(top * 1.2).y, 96.0, 0.001, "the floor under the slab")
	check_near(planet.find_floor(top * 1.3).y, 131.0, 0.001, "the floor over a point in it")
	planet.dig_box(slab, Vector3(1, 9, 9))
	check_near(planet.get_surface_radius(Vector3.UP), 96.0, 0.001, "the ground through its gap")
	var rim = top + Vector3(3.9, -0.3, 0)
	var sharp = planet.get_density(rim)
	planet.smooth_sphere(rim, 3.0)
	planet.smooth_box(Transform3D(Basis(), rim), Vector3.ONE * 6.0)
	check(planet.get_density(rim) > sharp + 0.2, "smoothing wears down the rim")
	await settle(planet)
	check(open_edges(planet.get_chunks()) == 0, "the surface has cracks")


func test_edits_sent_as_bytes_give_the_same_ground_wherever_the_planet_stands():
	var here = add_planet({"seed": 4})
	var there = add_planet({"seed": 4, "position": Vector3(9000, 0, 0), "rotation": Vector3.ONE})
	var echoes = []
	here.edited.connect(there.apply_edits)
	there.edited.connect(echoes.append)
	var ground = Vector3.UP * here.get_surface_radius(Vector3.UP)
	var plain = profile(here)
	here.fill_sphere(TOP, 3.0)
	here.dig_box(Transform3D(Basis(Vector3.RIGHT, 0.5), TOP), Vector3(2, 3, 9))
	here.smooth_sphere(TOP, 4.0)
	here.paint_sphere(ground, 5.0, Color.RED)
	check(profile(here) != plain and profile(there) == profile(here), "the two differ")
	var late = add_planet({"seed": 4, "position": Vector3(-9000, 0, 0)})
	check(late.apply_edits(there.encode_edits()) == OK, "a late joiner takes them all")
	check(profile(late) == profile(here) and echoes.is_empty(), "the late joiner differs")

	var bytes = here.encode_edits()
	late.seed = 5
	for case in [[bytes, "seed 4, but"], [bytes.slice(0, -1), "cut short"], [[], "not Starloom"]]:
		expect_error(case[1])
		check(late.apply_edits(case[0]) == ERR_INVALID_DATA, "bad bytes are taken")
	check(late.get_stats().edits == 0, "another seed has the edits")
	late.seed = 4
	check(profile(late) == profile(here), "the edits were lost while the seed was another")
	check(late.clear_edits() == OK and profile(late) == plain, "they are not cleared")


func test_bad_brushes_and_paths_are_refused_and_change_nothing():
	var planet = add_sphere()
	var cases = {
		"radius is 500.5, but must be from 0.01 to 500": planet.dig_sphere.bind(TOP, 500.5),
		"radius is NaN": planet.smooth_sphere.bind(TOP, NAN),
		"global_position is (inf": planet.fill_sphere.bind(Vector3.INF, 1.0),
		"within twice its radius": planet.fill_sphere.bind(TOP * 2.0, 1.0),
		"each side of size is -1": planet.dig_box.bind(Transform3D(), -Vector3.ONE),
		"flat or non-finite": planet.fill_box.bind(Transform3D().scaled(Vector3.UP), Vector3.ONE),
		"must be finite": planet.paint_sphere.bind(TOP, 1.0, Color(NAN, 0, 0)),
		"reach is 51": planet.remove_plant.bind(TOP, 51.0),
	}
	for message in cases:
		expect_error(message)
		check(cases[message].call() == ERR_INVALID_PARAMETER, message)
	check(planet.remove_plant(TOP) == ERR_DOES_NOT_EXIST, "there is no plant")
	for path in ["game.save", "res://game.save", "user://"]:
		expect_error('save_path is "%s"' % path)
		planet.save_path = path
	expect_error("save_path is empty")
	check(planet.save_edits() == ERR_UNCONFIGURED and planet.get_stats().edits == 0, "unchanged")
	var turned = Transform3D(Basis(Vector3(1, 2, 3).normalized(), 0.7), TOP)
	check(planet.dig_box(turned, Vector3.ONE * 1000.0) == OK, "the largest box, turned")
	planet.save_path = fresh("kept.save")
	expect_error("save_path is set")
	check(planet.clear_edits() == ERR_UNAVAILABLE and planet.get_stats().edits == 1, "cleared")


func test_a_save_keeps_planets_and_values_on_top_of_the_shipped_edits():
	var path = fresh("моя игра 1.save")
	var sculpted = add_sphere({"name": "Sculpted"})
	sculpted.fill_sphere(TOP, 5.0)
	var shipped = PlanetEdits.new()
	shipped.append(sculpted.encode_edits())
	var make = func(title, number):
		return add_sphere({"name": title, "seed": number, "save_path": path})
	var planet = make.call("Home", 0)
	planet.edits = shipped
	planet.dig_sphere(TOP + Vector3.UP * 5.0, 2.0)
	check(planet.get_stats().unsaved_edits == 1 and planet.save_edits() == OK, "it is saved")
	var moon = make.call("Moon", 1)
	moon.dig_sphere(TOP, 7.0)
	await until(func(): return moon.get_stats().unsaved_edits == 0, "saving in the background")
	moon.dig_sphere(TOP, 9.0)
	var save = StarloomSave.new()
	check(save.open(path) == OK and save.get_value("place", 7) == 7, "a value is there already")
	save.set_value("place", {"at": PackedFloat64Array([1e300, 0.1]), "day": 3})
	expect_error("must be plain data")
	check(save.set_value("place", [{"node": planet}]) == ERR_INVALID_PARAMETER, "an object")
	save.close()
	planet.free()
	moon.free()

	planet = make.call("Home", 0)
	check_near(planet.get_surface_radius(Vector3.UP), 1000.0, 0.001, "without the resource")
	planet.edits = shipped
	check_near(planet.get_surface_radius(Vector3.UP), 1003.0, 0.001, "with it")
	check_near(make.call("Moon", 1).get_surface_radius(Vector3.UP), 991.0, 0.001, "the moon's pit")
	save.open(path)
	check(
		save.get_value("place", null) == {"at": PackedFloat64Array([1e300, 0.1]), "day": 3}, "lost"
	)


func test_a_file_that_does_not_fit_is_named_and_left_alone_and_the_edits_can_go_elsewhere():
	var path = copied("format_1.save")
	var good = FileAccess.get_file_as_bytes(path)
	var cases = [
		[good, 8, "has edits for this planet that were made on seed 7", ERR_INVALID_DATA],
		[good.slice(0, 5000), 7, "is truncated", ERR_FILE_CORRUPT],
		["[gd_scene]".to_utf8_buffer(), 7, "is not a Starloom save", ERR_FILE_UNRECOGNIZED],
	]
	for case in cases:
		FileAccess.open(path, FileAccess.WRITE).store_buffer(case[0])
		var planet = add_sphere({"name": "Planet", "seed": case[1], "save_path": path})
		var failures = []
		planet.save_failed.connect(func(error, _message): failures.append(error))
		expect_error('format_1.save" ' + case[2])
		await until(func(): return failures == [case[3]], "the signal")
		planet.dig_sphere(TOP, 3.0)
		expect_error('format_1.save" ' + case[2])
		check(planet.save_edits() == case[3], "the code")
		planet.save_path = fresh("other.save")
		check(planet.save_edits() == OK and planet.get_density(TOP) == 3.0, "the edit was lost")
		planet.free()
		check(FileAccess.get_file_as_bytes(path) == case[0], "the file was changed")


func test_the_scene_and_the_save_of_format_1_still_open():
	var scene = add(load("res://tests/fixtures/format_1.tscn").instantiate())
	var planet = scene.get_node("Planet")
	planet.save_path = copied("format_1.save")
	var facts = JSON.parse_string(
		FileAccess.get_file_as_string("res://tests/fixtures/format_1.json")
	)
	for probe in facts.densities:
		check_near(planet.get_density_exact(probe.slice(0, 3)), probe[3], 1e-5, "at %s" % [probe])
	check(planet.edits.count == 9 and planet.get_stats().edits == 18, str(planet.get_stats()))
	check(planet.get_plants(planet.find_dry_site() * 1000.0, 60.0).size() == facts.plants, "plants")
	check(distance_between(planet.find_cave(Vector3.UP).exact_position, facts.cave) < 1e-6, "cave")
	var save = StarloomSave.new()
	save.open(planet.save_path)
	check(save.get_value("clock", 0.0) == 1234.5, "the value")
	var packed = PackedScene.new()
	packed.pack(scene)
	ResourceSaver.save(packed, fresh("binary.scn"))
	var again = add(load(folder.path_join("binary.scn")).instantiate()).get_node("Planet")
	check(again.edits != planet.edits and again.edits.data == planet.edits.data, "as when exported")


func test_leave_a_system_come_back_and_the_tunnel_is_there():
	add(FloatingOrigin.new())
	add(Camera3D.new())
	var properties = {"glow_brightness": 0.0, "system_scale": 0.001, "save_path": fresh("g.save")}
	var galaxy = add(GalaxyChunkSpawner.new(), properties)
	var stars = add(StarFinder.new()).find_in_radius(galaxy.origin_position, 20.0)
	var planet = galaxy.jump_to(stars[0], 1).get_planet(1)
	var ground = planet.get_surface_radius(Vector3.UP)
	planet.dig_sphere(planet.to_global(Vector3.UP * ground), 6.0)
	var other = galaxy.jump_to(stars[1], 1).get_planet(1)
	await frames(3)
	check(not is_instance_valid(planet) and other.get_stats().edits == 0, "the first has gone")
	planet = galaxy.jump_to(stars[0], 1).get_planet(1)
	check_near(planet.get_surface_radius(Vector3.UP), ground - 6.0, 0.01, "the pit")
