@tool
extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const SCENE = "res://edited.tscn"


func test_a_new_planet_lies_under_the_origin_follows_the_camera_and_saves_small():
	var file = FileAccess.open(SCENE, FileAccess.WRITE)
	file.store_string('[gd_scene format=3]\n[node name="World" type="Node3D"]\n')
	file.close()
	EditorInterface.open_scene_from_path(SCENE)
	EditorInterface.set_main_screen_editor("3D")
	await frames(2)
	var scene = EditorInterface.get_edited_scene_root()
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
