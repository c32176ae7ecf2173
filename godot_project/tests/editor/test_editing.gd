@tool
extends "scenes.gd"

@warning_ignore_start("untyped_declaration")

const SCENE = "res://edited.tscn"


func open_empty_scene(path):
	EditorInterface.set_main_screen_editor("3D")
	return await open(path, Node3D.new())


func test_a_new_planet_lies_under_the_origin_follows_the_camera_and_saves_small():
	var scene = await open_empty_scene(SCENE)
	var planet = add(OctreePlanet.new(), {"detail": 0.5}, scene)
	planet.owner = scene

	for change in [["seed", 0], ["seed", 7], ["radius", EARTH]]:
		planet.set(change[0], change[1])
		await settle(planet)
		check_near(planet.get_altitude(Vector3.ZERO), 1.0, 0.01, "the origin's altitude")
		check(planet.get_up(Vector3.ZERO).distance_to(Vector3.UP) < 1e-5, "upright")
		check(length_of(planet.exact_position) > planet.radius + 1.0, "above the sea")
		check(
			planet.get_chunks().any(
				func(chunk): return chunk.lod == 0 and chunk.position.length() < 60.0
			),
			"detail at the camera"
		)
	check("FloatingOrigin" in planet.get_stats().warnings[0], "a large planet warns")

	planet.site_mode = OctreePlanet.SITE_COORDINATES
	planet.site_latitude = -33.0
	planet.site_longitude = 151.0
	await settle(planet)
	var ground = planet.get_surface_radius_exact(OctreePlanet.get_direction_exact(-33.0, 151.0))
	check_near(
		length_of(planet.exact_position),
		ground + 1.0,
		0.002,
		"the centre's distance at another site"
	)

	RenderingServer.render_loop_enabled = true
	await frames(3)
	var view = EditorInterface.get_editor_viewport_3d().get_texture().get_image()
	planet.visible = false
	await frames(3)
	var without = EditorInterface.get_editor_viewport_3d().get_texture().get_image()
	check(view.compute_image_metrics(without, false).mean > 5.0, "the viewport shows the planet")
	RenderingServer.render_loop_enabled = false

	planet.position.x += 5.0
	await frames(2)
	check(planet.site_mode == OctreePlanet.SITE_OFF, "dragging it lets go of the site")
	EditorInterface.save_scene_as(SCENE, false)
	var text = FileAccess.get_file_as_string(SCENE)
	check(text.length() < 8000 and "radius = 6371000" in text, "the scene is " + text)


func test_trajectories_follow_each_edit_and_bodies_stay_where_they_are_put():
	var scene = await open_empty_scene("res://orbit.tscn")
	var system = add(NBodyWorld.new(), {"gravitational_constant": 1.0}, scene)
	var sun = add_mass(system, 100.0, Vector3.ZERO)
	var planet = add_mass(system, 3e-6, Vector3(0, 0, 4))
	for node in [system, sun, planet]:
		node.owner = scene
	var nearest = func():
		var path = planet.get_trajectory()
		var distances = range(0, path.size(), 3).map(
			func(i): return length_of(path.slice(i, i + 3))
		)
		return distances.min() if distances else INF

	planet.circular_orbit.call()
	check(planet.initial_velocity.distance_to(Vector3(5, 0, 0)) < 1e-5, "the button's velocity")
	await until(func(): return absf(nearest.call() - 4.0) < 0.001, "a circle")
	# From apoapsis r at speed v, the periapsis is r / (2 G M / (r v²) - 1).
	planet.position.z = 2.0
	await until(func(): return absf(nearest.call() - 2.0 / 3.0) < 0.001, "the dragged orbit")
	planet.initial_velocity.x = sqrt(20.0)
	await until(func(): return absf(nearest.call() - 0.5) < 0.001, "the slower orbit")
	var history = EditorInterface.get_editor_undo_redo()
	history.get_history_undo_redo(history.get_object_history_id(planet)).undo()
	check(planet.initial_velocity == Vector3.ZERO, "the button can be undone")

	EditorInterface.inspect_object(planet)
	await frames(3)
	var fields = EditorInterface.get_inspector().find_children("*", "LineEdit", true, false)
	var mass_fields = fields.filter(func(field): return field.text == "3e-6 kg")
	check(mass_fields.size() == 1, "the inspector shows the mass in powers of ten")
	mass_fields[0].text = "4,5e-6"
	mass_fields[0].editing_toggled.emit(false)
	await frames(2)
	check(planet.mass == 4.5e-6 and mass_fields[0].text == "4.5e-6 kg", "and takes one")

	expect_error("never moved in the editor")
	system.step(1.0)
	await steps(3)
	check(planet.position == Vector3(0, 0, 2) and system.get_time() == 0.0, "nothing has moved")
	EditorInterface.save_scene_as("res://orbit.tscn", false)
	var text = FileAccess.get_file_as_string("res://orbit.tscn")
	check(text.length() < 800 and "Mesh" not in text, "the scene is " + text)


func test_a_galaxy_and_a_system_preview_stand_still_and_save_small():
	var scene = await open_empty_scene("res://galaxy.tscn")
	var galaxy = add(GalaxyChunkSpawner.new(), {"glow_brightness": 0.0}, scene)
	var system = add(StarSystem.new(), {"start_at": 1}, scene)
	for node in [galaxy, system]:
		node.owner = scene
		node.seed = 3
		await settle(node)
	check(galaxy.get_stats().stars > 10000 and galaxy.time == 0.0, "stars, and no clock")
	check(system.time == 0.0 and system.get_body(1) != null, "bodies, at rest")
	EditorInterface.save_scene_as("res://galaxy.tscn", false)
	check(FileAccess.get_file_as_bytes("res://galaxy.tscn").size() < 600, "a small file")


## Through the editor's own viewport, as a mouse does. `at` is a share of its size.
func use_mouse(at, is_down = null):
	var view = EditorInterface.get_editor_viewport_3d().get_parent()
	var event = InputEventMouseMotion.new() if is_down == null else InputEventMouseButton.new()
	event.position = view.global_position + view.size * at
	event.global_position = event.position
	event.button_mask = 0 if is_down == false else MOUSE_BUTTON_MASK_LEFT
	if is_down != null:
		event.button_index = MOUSE_BUTTON_LEFT
		event.pressed = is_down
	view.get_viewport().push_input(event, true)


func test_a_stroke_of_the_brush_is_one_step_of_undo_and_is_stored_with_the_scene():
	var scene = await open_empty_scene("res://sculpted.tscn")
	var planet = add(OctreePlanet.new(), {"detail": 0.5, "settings": PlanetSettings.new()}, scene)
	planet.owner = scene
	EditorInterface.edit_node(planet)
	await frames(3)
	var toolbar = EditorInterface.get_base_control().find_child("Sculptor", true, false)
	check(toolbar.is_visible_in_tree(), "the toolbar shows")
	toolbar.get_node("Dig").button_pressed = true
	toolbar.get_node("Radius").value = 1.0
	var camera = EditorInterface.get_editor_viewport_3d().get_camera_3d()
	var spot = planet.intersect_ray(camera.position, camera.position - camera.basis.z * 99).position
	use_mouse(Vector2(0.5, 0.5), true)
	for step in 6:
		use_mouse(Vector2(0.55 + 0.05 * step, 0.5))
	use_mouse(Vector2(0.8, 0.5), false)
	var count = planet.edits.count
	var depth = planet.get_altitude(spot)
	check(count > 1 and depth > 0.5, "%d dabs dug %s m" % [count, depth])
	await settle(planet)

	var history = EditorInterface.get_editor_undo_redo()
	history = history.get_history_undo_redo(history.get_object_history_id(planet))
	history.undo()
	check(planet.edits == null and absf(planet.get_altitude(spot)) < 0.001, "undone")
	history.redo()
	check(planet.edits.count == count and planet.get_altitude(spot) == depth, "redone")
	await settle(planet)
	planet.seed = 1
	await frames(2)
	check("made on seed 0" in planet.get_stats().warnings[0], "another seed warns")
	planet.seed = 0
	EditorInterface.save_scene_as("res://sculpted.tscn", false)
	var stored = ResourceLoader.load("res://sculpted.tscn", "", ResourceLoader.CACHE_MODE_IGNORE)
	var copy = stored.instantiate()
	check(copy.get_child(0).edits.data == planet.edits.data, "the scene lacks the edits")
	copy.free()
	EditorInterface.edit_node(scene)
	await frames(2)
	check(not toolbar.visible, "the toolbar stays")
