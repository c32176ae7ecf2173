@tool
extends "scenes.gd"
## The editor's own commands, on scenes with every node.

@warning_ignore_start("untyped_declaration")

const ALL = "res://all_nodes.tscn"
const SITED = "res://sited.tscn"


func sited_planet():
	var planet = OctreePlanet.new()
	planet.settings = PlanetSettings.preset("moon")
	planet.radius = 200.0
	planet.detail = 0.5
	planet.site_mode = OctreePlanet.SITE_COORDINATES
	planet.site_latitude = 33.0
	planet.site_longitude = -70.0
	return planet


func state_of(node):
	await frames(2)
	await until(Copies.has_settled.bind(node), "%s to settle" % node.name)
	return Copies.describe(node).merged(Copies.census(node))


func check_same(node, wanted, how):
	var wrong = Copies.differences(await state_of(node), wanted)
	check(wrong.is_empty(), "%s: %s" % [how, wrong])


func test_every_node_is_saved_reopened_and_reloaded_as_it_was():
	var wanted = await state_of(await open(ALL, Copies.everything()))
	EditorInterface.save_scene_as(ALL, false)
	var text = FileAccess.get_file_as_string(ALL)
	check(text.count("[node ") == Copies.NODES.size() + 1, "generated nodes are saved")
	check(text.length() < 16000, "the scene has %d bytes" % text.length())
	await close_all()
	await check_same(await open(ALL), wanted, "reopened")
	root().get_node("OctreePlanet").seed = 1
	await frames(2)
	EditorInterface.reload_scene_from_path(ALL)
	await frames(2)
	await check_same(root(), wanted, "reloaded in mid-build")
	EditorInterface.save_scene_as(ALL, false)
	check(FileAccess.get_file_as_string(ALL) == text, "saving again changed the file")
	await close_all()


func test_every_node_is_duplicated_deleted_restored_and_pasted_into_another_scene():
	var scene = await open_empty()
	var group = add(Copies.everything(), {}, scene)
	for node in [group] + Copies.NODES.keys().map(group.find_child.bind(true, false)):
		node.owner = scene
	var wanted = await state_of(group)
	await press(KEY_MASK_CTRL | KEY_D, [group])
	check(scene.get_child_count() == 2, "nothing was duplicated")
	var copy = scene.get_child(-1)
	await check_same(copy, wanted, "duplicated")
	await press(KEY_MASK_SHIFT | KEY_DELETE, [copy])
	check(not copy.is_inside_tree(), "nothing was deleted")
	await press(KEY_MASK_CTRL | KEY_Z)
	check(copy.is_inside_tree(), "nothing was restored")
	await check_same(copy, wanted, "deleted and restored")

	await press(KEY_MASK_CTRL | KEY_C, [group])
	var other = await open("res://other.tscn", Node3D.new())
	await press(KEY_MASK_CTRL | KEY_V, [other])
	check(other.get_child_count() == 1, "nothing was pasted")
	await check_same(other.get_child(0), wanted, "pasted")
	EditorInterface.save_scene_as("res://other.tscn", false)
	var text = FileAccess.get_file_as_string("res://other.tscn")
	check(text.count("[node ") == Copies.NODES.size() + 2, "the pasted nodes are " + text.left(200))
	await close_all()


func test_a_copy_of_a_planet_keeps_its_site_or_its_lack_of_one():
	var scene = await open_empty()
	for has_site in [true, false]:
		var planet = add(sited_planet(), {}, scene)
		planet.owner = scene
		if not has_site:
			planet.site_mode = OctreePlanet.SITE_OFF
			planet.transform = Transform3D.IDENTITY
		var wanted = await state_of(planet)
		for keys in [[KEY_D], [KEY_C, KEY_V]]:
			for key in keys:
				await press(KEY_MASK_CTRL | key, [scene if key == KEY_V else planet])
			check(scene.get_child_count() == 2, "no copy was made")
			await check_same(scene.get_child(1), wanted, "site %s, keys %s" % [has_site, keys])
			await press(KEY_MASK_CTRL | KEY_Z)
		await press(KEY_MASK_SHIFT | KEY_DELETE, [planet])
		await press(KEY_MASK_CTRL | KEY_Z)
		await check_same(planet, wanted, "site %s, deleted and restored" % has_site)
		await press(KEY_MASK_SHIFT | KEY_DELETE, [planet])
	await close_all()


func test_a_planets_scene_is_instanced_twice_and_open_beside_them():
	var source = await open(SITED, sited_planet())
	var wanted = await state_of(source)
	var scene = await open_empty()
	for _instance in 2:
		await press(KEY_NONE, [scene])
		dock().instantiate(SITED)
	check(scene.get_child_count() == 2, "nothing was instanced")
	for instance in scene.get_children():
		await check_same(instance, wanted, "instanced")
	scene.get_child(1).position.x += 700.0
	scene.get_child(1).seed = 9
	var moved = await state_of(scene.get_child(1))
	check(moved[":ground"] != wanted[":ground"], "another seed gave the same ground")

	await check_same(await open(SITED), wanted, "in its own tab")
	await open(EMPTY)
	await check_same(scene.get_child(1), moved, "after a change of tabs")
	EditorInterface.save_scene_as(EMPTY, false)
	check(FileAccess.get_file_as_bytes(EMPTY).size() < 1500, "the instances are saved in full")
	await close_all()
	scene = await open(EMPTY)
	await check_same(scene.get_child(0), wanted, "the first instance, reopened")
	await check_same(scene.get_child(1), moved, "the moved instance, reopened")

	source = await open(SITED)
	source.seed = 5
	wanted = await state_of(source)
	EditorInterface.save_scene_as(SITED, false)
	await open(EMPTY)
	await check_same(root().get_child(0), wanted, "the first instance of a changed scene")
	await check_same(root().get_child(1), moved, "the moved instance of a changed scene")
	await close_all()


func test_scenes_are_left_and_closed_in_mid_build_and_the_workers_come_to_rest():
	var planet = OctreePlanet.new()
	planet.radius = EARTH
	planet.detail = 3.0
	await open("res://heavy.tscn", planet)
	await frames(5)
	check(not root().is_settled(), "it was built too soon")
	await open(ALL, Copies.everything())
	await open("res://heavy.tscn")
	await close_all()
	var read = func(monitor): return Performance.get_custom_monitor("starloom/" + monitor)
	await until(func(): return read.call("queued_jobs") == 0, "the workers to rest")
	check(read.call("chunks") == 0, "chunks are left")


func test_the_library_is_replaced_while_a_planet_builds():
	var planet = await open(SITED, sited_planet())
	var wanted = await state_of(planet)
	planet.radius = 5000.0
	await frames(2)
	check(not planet.is_settled(), "it was built too soon")
	var folder = "res://addons/starloom/bin/linux-%s/" % Engine.get_architecture_name()
	var library = folder.replace("arm64", "aarch64") + "libstarloom.so"
	# Other systems name it otherwise, and Windows locks it.
	if OS.get_name() == "Linux":
		check(DirAccess.copy_absolute(library, library + ".new") == OK, "no copy was made")
		check(DirAccess.rename_absolute(library + ".new", library) == OK, "it was not replaced")
	else:
		printerr("SKIP the library is replaced only on Linux")
	for what in [NOTIFICATION_APPLICATION_FOCUS_OUT, NOTIFICATION_APPLICATION_FOCUS_IN]:
		get_tree().root.propagate_notification(what)
	var files = EditorInterface.get_resource_filesystem()
	files.scan()
	await frames(5)
	await until(func(): return not files.is_scanning(), "the scan")
	await settle(planet)
	check_near(planet.get_altitude(Vector3.ZERO), 1.0, 0.01, "the origin's altitude")
	await close_all()
	await check_same(await open(SITED), wanted, "reopened")
	await close_all()
