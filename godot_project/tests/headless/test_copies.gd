@tool
extends "../suite.gd"
## Every way of copying every node. The editor's suite shares the static functions.

@warning_ignore_start("untyped_declaration")

const SCENE = "res://everything.tscn"
const SETTINGS = "res://everything.tres"
const EXTENSION = "res://addons/starloom/starloom.gdextension"
const PROBES = [Vector3(1, 2, 3), Vector3(-3, 1, 0.5), Vector3.DOWN]
## By class: its parent, and properties that are not its defaults.
const NODES = {
	"OctreePlanet":
	[
		".",
		{
			"seed": -(1 << 60) - 1,
			"radius": 150.125,
			"voxel_size": 1.5,
			"detail": 0.5,
			"fade_time": 0.0,
			"fallback_sun": false,
			"collision_layer": 5,
			"surface_gravity": 3.7,
			"save_key": "home",
			"rotation": Vector3(0.3, 0.2, 0.1),
			"exact_position": [0.1, -6371.000001, 0.3],
		}
	],
	"SurfaceAnchor":
	["OctreePlanet", {"latitude": 12.3456789, "longitude": -7.1, "altitude": 2.0, "heading": 9.0}],
	"StarloomViewer": [".", {"wants_collision": false, "position": Vector3.UP * 16.0}],
	"SurfaceCrowd": [".", {"speed": 2.5, "agent_radius": 0.4, "max_slope": 30.0}],
	"PlanetChunk": [".", {"seed": 4, "radius": 9.0, "resolution": 8, "position": Vector3.LEFT}],
	"EvolvedWorld": [".", {"seed": 2, "radius": 20.0, "position": Vector3(900, 0, 0)}],
	"FloatingOrigin": [".", {"shift_distance": 5000.0, "use_body_frames": false}],
	"NBodyWorld":
	[".", {"running": false, "gravitational_constant": 6.7e-11, "integrator": 2, "max_step": 1e-7}],
	"GravityBody":
	[
		"NBodyWorld",
		{"mass": 3e-9, "initial_velocity": Vector3(0, 1e-7, 0), "exact_position": [1e9 + 0.1, 0, 0]}
	],
	"SimulatedGalaxy": ["NBodyWorld", {"seed": 3, "star_count": 100, "halo_mass": 4.0}],
	"StarSphere": [".", {"radius": 50.0, "temperature": 4000.0, "position": Vector3(0, 9e3, 0)}],
	"SpaceEnvironment": [".", {"quality": 0, "exposure": 1.5, "auto_exposure": false}],
	"GalaxyChunkSpawner":
	[
		".",
		{
			"seed": 5,
			"density": 0.001,
			"origin_position": [0.1, 70.000000001, 25000.0],
			"glow_brightness": 0.0,
			"load_systems": false,
			"time": 1e9 + 0.25,
			"time_scale": 0.0,
		}
	],
	"StarFinder": ["GalaxyChunkSpawner", {"spawner": ^"..", "angular_tolerance": 2.0}],
	"StarSystem":
	[
		".",
		{"seed": 6, "start_at": 1, "time": 77.5, "time_scale": 0.0, "position": Vector3.UP * 1e13}
	],
}


static func classes_of(base):
	var file = ConfigFile.new()
	file.load(EXTENSION)
	return Array(file.get_section_keys("icons")).filter(ClassDB.is_parent_class.bind(base))


## One of each kind of resource, with its numbers off their defaults.
static func odd_settings():
	var settings = PlanetSettings.new()
	var parts = {
		"geology": PlanetGeology,
		"climate": PlanetClimate,
		"life": PlanetLife,
		"palette": TerrainPalette,
		"atmosphere": PlanetAtmosphere,
		"ocean": PlanetOcean,
		"clouds": PlanetClouds,
		"rings": PlanetRings,
	}
	for key in parts:
		settings.set(key, nudged(parts[key].new()))
	settings.geology.cell_count = 500
	settings.layers.append(nudged(TerrainLayer.new()))
	settings.biomes.append(nudged(Biome.new()))
	settings.biomes[0].plants.append(nudged(Plant.new()))
	return settings


static func nudged(resource):
	for property in ClassDB.class_get_property_list(resource.get_class(), true):
		if property.type == TYPE_FLOAT and resource.get(property.name) > 0.06:
			resource.set(property.name, resource.get(property.name) * 0.987654321)
	return resource


## Every node class, under a root that owns them.
static func everything():
	var root = Node3D.new()
	root.name = "Everything"
	for type in NODES:
		var node = ClassDB.instantiate(type)
		node.name = type
		root.get_node(NODES[type][0]).add_child(node)
		node.owner = root
		for key in NODES[type][1]:
			node.set(key, NODES[type][1][key])
	root.get_node("OctreePlanet").settings = odd_settings()
	root.get_node("OctreePlanet").viewers.append(^"../SurfaceCrowd")
	root.get_node("SurfaceCrowd").planet = root.get_node("OctreePlanet")
	root.get_node("SurfaceCrowd").mesh = BoxMesh.new()
	root.get_node("PlanetChunk").settings = PlanetSettings.new()
	root.get_node("PlanetChunk").settings.bands = nudged(PlanetBands.new())
	root.get_node("EvolvedWorld").shape = SplineShape.new()
	return root


## What a user can read of a node and all below it, by path.
static func describe(value, path = "", found = {}):
	if value is Array:
		for index in value.size():
			describe(value[index], "%s[%d]" % [path, index], found)
	elif value is Object:
		found[path] = value.get_class()
		for property in ClassDB.class_get_property_list(value.get_class(), true):
			var part = value.get(property.name)
			var is_shown = property.usage & PROPERTY_USAGE_EDITOR and part is not Callable
			if is_shown or property.name == "exact_position":
				part = value.get_path_to(part) if part is Node else part
				describe(part, path + ":" + property.name, found)
		if value is Node3D:
			found[path + ":transform"] = value.transform
		if value is OctreePlanet:
			found[path + ":ground"] = PROBES.map(value.get_surface_radius)
			# A copy lies where its original does, and rightly says so.
			found[path + ":warnings"] = Array(value.get_stats().get("warnings", [])).filter(
				func(text): return "overlaps" not in text
			)
		for child in value.get_children() if value is Node else []:
			describe(child, path + "/" + child.name, found)
	else:
		found[path] = value
	return found


## The generated nodes, by class, apart from chunks; and the chunks that no planet knows of.
static func census(root):
	var counts = {"PlanetChunk": 0}
	for node in [root] + root.find_children("*", "", true, false):
		counts[node.get_class()] = counts.get(node.get_class(), 0) + 1
		if node is OctreePlanet:
			counts.PlanetChunk -= node.get_chunks().size()
	return counts


## Godot's text parser may miss the last bit of a double.
static func is_alike(a, b):
	return absf(a - b) <= 1e-15 * absf(b) if a is float and b is float else a == b


static func differences(got, wanted):
	var keys = wanted.merged(got).keys()
	keys = keys.filter(func(key): return not is_alike(got.get(key), wanted.get(key)))
	return keys.map(
		func(key):
			return (
				"%s is %s, not %s"
				% [key, str(got.get(key)).left(99), str(wanted.get(key)).left(99)]
			)
	)


static func has_settled(root):
	var nodes = [root] + root.find_children("*", "", true, false).filter(func(it): return it.owner)
	nodes += root.get_children()
	return nodes.all(func(node): return not node.has_method("is_settled") or node.is_settled())


static func save(root, path):
	var scene = PackedScene.new()
	scene.pack(root)
	ResourceSaver.save(scene, path)
	return FileAccess.get_file_as_bytes(path).size()


## In a world of its own, so that it has no second origin or star beside it.
func run(root):
	add(root, {}, add(SubViewport.new(), {"own_world_3d": true}))
	await frames(2)
	await until(has_settled.bind(root), "%s to settle" % root.name)
	return root


func check_copy(copy, wanted, how):
	await run(copy)
	var wrong = differences(describe(copy), wanted[0]) + differences(census(copy), wanted[1])
	check(wrong.is_empty(), "%s: %s" % [how, wrong])
	copy.get_parent().free()


func run_original():
	var original = await run(everything())
	var planet = original.get_node("OctreePlanet")
	planet.dig_sphere(planet.to_global(Vector3.DOWN * planet.get_surface_radius(Vector3.DOWN)), 4.0)
	planet.edits = PlanetEdits.new()
	planet.edits.data = planet.encode_edits()
	planet.clear_edits()
	await until(has_settled.bind(original), "the edit")
	return original


func test_every_node_is_the_same_once_saved_as_text_or_binary_or_duplicated():
	var original = await run_original()
	var wanted = [describe(original), census(original)]
	for type in classes_of("Node") + classes_of("Resource"):
		check(type in wanted[0].values(), "the scene has no " + type)
	for path in [SCENE, "res://everything.scn"]:
		var size = save(original, path)
		check(size < 16000, "%s has %d bytes" % [path, size])
		var scene = ResourceLoader.load(path, "", ResourceLoader.CACHE_MODE_IGNORE)
		check(scene.get_state().get_node_count() == NODES.size() + 1, "generated nodes are saved")
		var copy = scene.instantiate()
		for type in NODES:
			for key in NODES[type][1]:
				var value = copy.find_child(type).get(key)
				var given = type_convert(NODES[type][1][key], typeof(value))
				check(key == "rotation" or value == given, "%s.%s is %s" % [type, key, value])
		await check_copy(copy, wanted, path)
		DirAccess.remove_absolute(path)
	await check_copy(original.duplicate(), wanted, "duplicate()")


func test_every_node_loads_and_is_instanced_and_freed_on_threads():
	var original = await run_original()
	var wanted = [describe(original), census(original)]
	# Sub-threads load only what is in other files.
	var settings = original.get_node("OctreePlanet").settings
	ResourceSaver.save(settings, SETTINGS)
	settings.take_over_path(SETTINGS)
	save(original, SCENE)
	var scene
	for use_sub_threads in [false, true]:
		ResourceLoader.load_threaded_request(
			SCENE, "", use_sub_threads, ResourceLoader.CACHE_MODE_IGNORE_DEEP
		)
		var status = ResourceLoader.load_threaded_get_status.bind(SCENE)
		await until(func(): return status.call() == ResourceLoader.THREAD_LOAD_LOADED, "loading")
		# Godot's loader can leak its token if the result is taken while its thread is finishing.
		await get_tree().create_timer(0.5).timeout
		scene = ResourceLoader.load_threaded_get(SCENE)
		await check_copy(scene.instantiate(), wanted, "sub-threads %s" % use_sub_threads)
	var thread = Thread.new()
	thread.start(
		func():
			scene.instantiate().free()
			return ResourceLoader.load(SCENE, "", ResourceLoader.CACHE_MODE_IGNORE).instantiate()
	)
	await until(func(): return not thread.is_alive(), "the thread")
	await check_copy(thread.wait_to_finish(), wanted, "instanced on a thread")
	[SCENE, SETTINGS].map(DirAccess.remove_absolute)


func test_every_node_may_be_freed_or_leave_the_tree_in_mid_build():
	var original = await run(everything())
	var wanted = [describe(original), census(original)]
	for wait in 4:
		var doomed = add(everything())
		await frames(wait * 2)
		doomed.free()
	var leaving = add(everything())
	await frames(3)
	world.remove_child(leaving)
	await frames(3)
	await check_copy(leaving, wanted, "back in the tree")


func test_a_galaxys_loaded_system_is_neither_saved_nor_duplicated():
	add(Camera3D.new())
	var galaxy = add(GalaxyChunkSpawner.new(), {"density": 0.01, "glow_brightness": 0.0})
	galaxy.jump_to(add(StarFinder.new()).find_nearest(galaxy.origin_position))
	await frames(5)
	check(galaxy.get_systems().size() == 1, "no system is loaded")
	check(save(galaxy, SCENE) < 1000, "the scene is " + FileAccess.get_file_as_string(SCENE))
	var copy = galaxy.duplicate()
	check(copy.get_child_count(true) == 0, "the copy has %s" % [copy.get_children(true)])
	copy.free()
	DirAccess.remove_absolute(SCENE)


func test_every_resource_is_the_same_once_duplicated():
	var resources = classes_of("Resource").map(ClassDB.instantiate)
	for resource in resources + [odd_settings(), SplineShape.create_random(1, 5)]:
		var wrong = differences(describe(resource.duplicate(true)), describe(resource))
		check(wrong.is_empty(), "%s: %s" % [resource.get_class(), wrong])


func test_no_two_objects_share_a_default_and_no_two_instances_a_players_edits():
	for type in classes_of("Node") + classes_of("Resource"):
		var pair = [ClassDB.instantiate(type), ClassDB.instantiate(type)]
		for property in ClassDB.class_get_property_list(type, true):
			var value = pair[0].get(property.name)
			if value is Resource or value is Array or value is Dictionary:
				check(not is_same(value, pair[1].get(property.name)), type + "." + property.name)
		if pair[0] is Node:
			pair.map(func(node): node.free())
	var planet = add_sphere({"radius": 100.0, "edits": PlanetEdits.new()})
	var scene = PackedScene.new()
	scene.pack(planet)
	var twins = [add(scene.instantiate()), add(scene.instantiate()), add(planet.duplicate())]
	twins[0].dig_sphere(Vector3.UP * 100.0, 5.0)
	twins[0].viewers.append(^".")
	check_near(twins[0].get_surface_radius(Vector3.UP), 95.0, 0.1, "the dug ground")
	for other in [planet, twins[1], twins[2], add(scene.instantiate())]:
		check_near(other.get_surface_radius(Vector3.UP), 100.0, 0.01, "another instance's ground")
		check(other.viewers.is_empty(), "viewers are shared")


func test_a_planet_with_an_edited_preset_saves_in_a_few_kilobytes():
	var planet = OctreePlanet.new()
	planet.settings = PlanetSettings.preset("earthlike")
	planet.settings.geology.cell_count = 2000
	planet.settings.layers[1].amplitude *= 1.1
	planet.settings.biomes[2].tree_cover = 0.123
	var size = save(planet, SCENE)
	check(size < 10000, "the scene has %d bytes" % size)
	var copy = ResourceLoader.load(SCENE, "", ResourceLoader.CACHE_MODE_IGNORE).instantiate()
	var wrong = differences(describe(copy), describe(planet))
	check(wrong.is_empty(), str(wrong))
	planet.free()
	copy.free()
	DirAccess.remove_absolute(SCENE)


## The fixture has the preset's biomes written out, as they were when format 1 was fixed.
func test_a_biome_that_is_stored_by_name_is_the_one_of_format_1_and_any_change_is_kept():
	var scene = load("res://tests/fixtures/format_1.tscn").instantiate()
	var written = scene.get_node("Planet").settings
	scene.free()
	var named = PlanetSettings.new()
	named.stored_biomes = Array(written.biomes).map(func(biome): return biome.name)
	var wrong = differences(describe(named.biomes), describe(written.biomes))
	check(wrong.is_empty() and named.biomes.size() == 11, str(wrong))
	named.biomes[1].set_meta("mine", 1)
	named.biomes[3].plants[0].color.r += 1e-4
	named.biomes.append(named.biomes.pop_front())
	var copy = named.duplicate(true)
	check(copy.biomes[0].has_meta("mine") and copy.biomes[0] != named.biomes[0], "metadata")
	check(differences(describe(copy), describe(named)).is_empty(), "a small change, or the order")
	expect_error("stored_biomes[0] is moor, but must be a Biome")
	named.stored_biomes = ["moor"]
	check(named.biomes.size() == 11, "the biomes are lost")
