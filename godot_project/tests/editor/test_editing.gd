@tool
extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const SCENE = "res://edited.tscn"


func open_empty_scene(path):
	var file = FileAccess.open(path, FileAccess.WRITE)
	file.store_string('[gd_scene format=3]\n[node name="World" type="Node3D"]\n')
	file.close()
	EditorInterface.open_scene_from_path(path)
	EditorInterface.set_main_screen_editor("3D")
	await frames(2)
	return EditorInterface.get_edited_scene_root()


func test_a_new_planet_lies_under_the_origin_follows_the_camera_and_saves_small():
	var scene = await open_empty_scene(SCENE)
	var planet = add(OctreePlanet.new(), {"detail": 0.5}, scene)
	planet.owner = scene
	RenderingServer.render_loop_enabled = false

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

	planet.position.x += 5.0
	await frames(2)
	check(planet.site_mode == OctreePlanet.SITE_OFF, "dragging it lets go of the site")
	EditorInterface.save_scene_as(SCENE, false)
	var text = FileAccess.get_file_as_string(SCENE)
	check(text.length() < 1000 and "radius = 6371000" in text, "the scene is " + text)


func test_trajectories_follow_each_edit_and_bodies_stay_where_they_are_put():
	var scene = await open_empty_scene("res://orbit.tscn")
	var system = add(NBodyWorld.new(), {"gravitational_constant": 1.0}, scene)
	var sun = add_mass(system, 100.0, Vector3.ZERO)
	var planet = add_mass(system, 3e-6, Vector3(0, 0, 4))
	for node in [system, sun, planet]:
		node.owner = scene
	RenderingServer.render_loop_enabled = false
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
	RenderingServer.render_loop_enabled = true


func test_a_galaxy_and_a_system_preview_stand_still_and_save_small():
	RenderingServer.render_loop_enabled = false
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
	RenderingServer.render_loop_enabled = true
