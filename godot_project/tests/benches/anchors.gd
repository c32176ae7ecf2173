extends SceneTree
## Times the main thread with many anchors on an Earth: while nothing moves, and in a shift.

@warning_ignore_start("untyped_declaration")


func _initialize():
	var origin = FloatingOrigin.new()
	var camera = Camera3D.new()
	var planet = OctreePlanet.new()
	planet.radius = 6371000.0
	planet.settings = PlanetSettings.new()
	[origin, camera, planet].map(root.add_child)
	await process_frame
	for count in [0, 100, 1000, 10000]:
		while planet.get_child_count() < count:
			var anchor = SurfaceAnchor.new()
			anchor.latitude = randf_range(-80.0, 80.0)
			anchor.longitude = randf_range(-180.0, 180.0)
			planet.add_child(anchor)
		var times = [[], []]
		for index in 9:
			var start = Time.get_ticks_usec()
			origin.place_on_surface(camera, planet, Vector3(1.0, 0.01 * index, 0.0), 1e7)
			times[1].append((Time.get_ticks_usec() - start) / 1000.0)
			await create_timer(0.2).timeout
			times[0].append(Performance.get_custom_monitor("starloom/frame_ms"))
		times.map(func(list): list.sort())
		print("%d anchors: %.2f ms a frame, %.2f ms a shift" % [count, times[0][4], times[1][4]])
	quit()
