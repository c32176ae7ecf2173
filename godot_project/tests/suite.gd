@tool
extends Node
## The base of a test suite. It prints markers, and xtask judges them together with Godot's errors.

@warning_ignore_start("untyped_declaration")

const EARTH = 6371000.0
const PATIENCE_S = 120.0
const PLAYER = "res://addons/starloom/player/planet_player.tscn"

## A fresh scene for each test.
var world
var _checks = 0


## A second argument after `--` picks the tests whose names contain it.
func run_all():
	var wanted = (Array(OS.get_cmdline_user_args()) + ["test_"])[1]
	for method in get_script().get_script_method_list():
		if not method.name.begins_with("test_") or wanted not in method.name:
			continue
		printerr("TEST ", method.name.trim_prefix("test_").replace("_", " "))
		_checks = 0
		world = Node3D.new()
		add_child(world)
		await call(method.name)
		check(_checks > 0, "the test checked nothing")
		world.free()
		await frames(2)


func check(condition, what):
	_checks += 1
	if not condition:
		printerr("FAIL ", what)


func check_near(value, wanted, tolerance, what):
	check(
		absf(value - wanted) <= tolerance,
		"%s is %s, not %s ± %s" % [what, value, wanted, tolerance]
	)


## This test must push exactly one error or warning that contains `text`.
func expect_error(text):
	_checks += 1
	printerr("EXPECT ", text)


func frames(count):
	for _frame in count:
		await get_tree().process_frame


func steps(count):
	for _step in count:
		await get_tree().physics_frame


func until(condition, what):
	var deadline = Time.get_ticks_msec() + PATIENCE_S * 1000.0
	while not condition.call() and Time.get_ticks_msec() < deadline:
		await get_tree().process_frame
	check(condition.call(), "waited in vain for " + what)


func settle(node):
	await until(node.is_settled, "%s to settle" % node.name)


func add(node, properties = {}, parent = world):
	for key in properties:
		node.set(key, properties[key])
	parent.add_child(node, true)
	return node


## With little detail, so that it settles quickly.
func add_planet(properties = {}):
	return add(OctreePlanet.new(), {"detail": 0.5}.merged(properties, true))


## A planet with no relief.
func add_sphere(properties = {}):
	return add_planet({"settings": PlanetSettings.new()}.merged(properties, true))


## A world in which G is 1, and which stands until it is stepped.
func add_toy_world(properties = {}):
	var toy = {"gravitational_constant": 1.0, "running": false}
	return add(NBodyWorld.new(), toy.merged(properties, true))


func add_mass(parent, mass, position, properties = {}):
	return add(GravityBody.new(), {"mass": mass, "position": position}.merged(properties), parent)


## The whole process's on Linux; elsewhere only what Godot itself allocated.
func resident_mb():
	var status = FileAccess.open("/proc/self/status", FileAccess.READ)
	while status and not status.eof_reached():
		var line = status.get_line()
		if line.begins_with("VmRSS:"):
			return line.to_int() / 1024.0
	return Performance.get_monitor(Performance.MEMORY_STATIC) / 1e6


func length_of(exact):
	return sqrt(exact[0] * exact[0] + exact[1] * exact[1] + exact[2] * exact[2])


func distance_between(a, b):
	return length_of([a[0] - b[0], a[1] - b[1], a[2] - b[2]])


## The height of a node above the ground, from exact queries.
func height_of(node, planet, origin):
	var exact = origin.get_exact_position(node, planet)
	return length_of(exact) - planet.get_surface_radius_exact(exact)


## Edges of these chunks that no other triangle shares, after welding to a millimetre.
func open_edges(chunks):
	var balance = {}
	for chunk in chunks:
		var arrays = chunk.mesh.surface_get_arrays(0)
		var corners = []
		for vertex in chunk.global_transform * arrays[Mesh.ARRAY_VERTEX]:
			corners.append(Vector3i((vertex * 1000.0).round()))
		var indices = arrays[Mesh.ARRAY_INDEX]
		for i in indices.size():
			var a = corners[indices[i]]
			var b = corners[indices[i - 2 if i % 3 == 2 else i + 1]]
			if a != b:
				var edge = [a, b] if a < b else [b, a]
				balance[edge] = balance.get(edge, 0) + (1 if a < b else -1)
	return balance.size() - balance.values().count(0)
