extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func finest_distance(planet, point):
	var nearest = INF
	for chunk in planet.get_chunks():
		if chunk.lod == 0:
			nearest = minf(
				nearest, (chunk.global_transform * chunk.get_aabb().get_center()).distance_to(point)
			)
	return nearest


func test_defaults_settle_with_a_camera_inside_or_with_none():
	var planet = add(OctreePlanet.new())
	check(
		planet.radius == 1000.0 and planet.voxel_size == 1.0 and planet.collision_enabled,
		"defaults"
	)
	await settle(planet)
	add(Camera3D.new())
	await settle(planet)
	check(planet.get_stats().chunks > 7, "a coarse planet is shown")
	check(planet.get_stats().warnings.is_empty(), "no warning")
	check_near(planet.get_mass(), 9.81 * 1e6 / 6.6743e-11, 1e8, "the mass")


func test_chunks_are_closed_and_lie_on_the_field_before_and_after_settling():
	var planet = add_planet({"radius": 200.0, "seed": 5, "position": Vector3(8, -16, 32)})
	add(
		Camera3D.new(),
		{"position": planet.position + Vector3.UP * planet.get_surface_radius(Vector3.UP)}
	)
	await until(func(): return not planet.get_chunks().is_empty(), "the first chunks")
	check(open_edges(planet.get_chunks()) == 0, "the first surface is closed")
	await settle(planet)
	check(open_edges(planet.get_chunks()) == 0, "the last surface is closed")
	var levels = {}
	for chunk in planet.get_chunks():
		levels[chunk.lod] = true
		var vertex = chunk.global_transform * chunk.mesh.surface_get_arrays(0)[Mesh.ARRAY_VERTEX][0]
		check_near(
			planet.get_density(planet.to_local(vertex)),
			0.0,
			1.5 * (1 << chunk.lod),
			"density at a vertex"
		)
	check(levels.size() > 2, "several levels")


func test_detail_follows_each_viewer_and_the_far_side_is_hidden():
	var planet = add_sphere({"radius": 4000.0})
	var north = add(Node3D.new(), {"position": Vector3(0, 4002, 0)})
	var east = add(Node3D.new(), {"position": Vector3(4002, 0, 0)})
	planet.viewers.assign([north.get_path(), east.get_path()])
	await settle(planet)
	check(
		(
			finest_distance(planet, north.position) < 40.0
			and finest_distance(planet, east.position) < 40.0
		),
		"both have detail"
	)
	east.position = Vector3(0, 0, 4002)
	check(not planet.is_settled(), "a move unsettles it at once")
	await settle(planet)
	check(
		finest_distance(planet, Vector3(4002, 0, 0)) > 1000.0, "the old place has lost its detail"
	)
	var hidden = planet.get_chunks().filter(func(chunk): return not chunk.visible)
	check(hidden.size() > 10, "chunks behind the horizon are hidden")
	check(hidden.all(func(chunk): return chunk.lod > 0), "those underfoot are not")


func test_any_change_of_settings_shows_in_queries_at_once_and_in_chunks_soon():
	var planet = add_sphere()
	await settle(planet)
	var layer = TerrainLayer.new()
	layer.min_height = 4.0
	planet.settings.layers.append(layer)
	check_near(planet.get_surface_radius(Vector3.ONE), 1160.0, 1e-3, "the raised radius")
	layer.amplitude = 0.01
	check(not planet.is_settled(), "unsettled")
	await settle(planet)
	for chunk in planet.get_chunks():
		check_near(
			chunk.mesh.surface_get_arrays(0)[Mesh.ARRAY_TEX_UV][0].x, 40.0, 0.1, "elevation in UV"
		)
	planet.settings.material = StandardMaterial3D.new()
	await frames(2)
	check(
		planet.get_chunks().all(
			func(chunk): return chunk.get_active_material(0) == planet.settings.material
		),
		"own material"
	)


func test_in_a_game_a_new_site_moves_the_planet_and_new_terrain_does_not():
	var planet = add_planet({"site_mode": OctreePlanet.SITE_DRY_LAND})
	check_near(planet.get_altitude(Vector3.ZERO), 1.0, 0.01, "the origin's altitude")
	var before = planet.transform
	planet.seed = 9
	await frames(2)
	check(planet.transform == before, "the planet stays")
	planet.site_mode = OctreePlanet.SITE_COORDINATES
	planet.site_latitude = 90.0
	await frames(2)
	check_near(-planet.position.y, planet.get_surface_radius(Vector3.UP) + 1.0, 0.01, "the depth")


func test_presets_are_fresh_distinct_and_varied_by_seed():
	var radii = {}
	var planet = add_planet()
	var unset = planet.get_surface_radius(Vector3.ONE)
	for preset in PlanetSettings.get_preset_names():
		planet.settings = PlanetSettings.preset(preset)
		if preset == "gas_giant":
			check(
				planet.settings.layers.is_empty() and planet.settings.bands, "a giant has no ground"
			)
			continue
		check(planet.settings.layers[0] != PlanetSettings.preset(preset).layers[0], "a fresh copy")
		for number in 2:
			planet.seed = number
			radii[planet.get_surface_radius(Vector3.ONE)] = [preset, number]
	check(
		radii.size() == 12 and radii.get(unset) == ["earthlike", 0],
		"twelve worlds, the first the default"
	)
	check(TerrainPalette.for_temperature(-80.0).lowland_color.v > 0.8, "frozen ground is white")
	check(TerrainPalette.for_temperature(900.0).lowland_color.v < 0.3, "molten ground is dark")


func test_exact_queries_resolve_millimetres_on_earth():
	var planet = OctreePlanet.new()
	planet.radius = EARTH
	var up = OctreePlanet.get_direction_exact(12.3, -45.6)
	var radius = planet.get_surface_radius_exact(up)
	for rise in [-0.01, 0.01]:
		var point = PackedFloat64Array(
			[up[0] * (radius + rise), up[1] * (radius + rise), up[2] * (radius + rise)]
		)
		check_near(planet.get_density_exact(point), rise, 0.004, "the density")
	planet.free()


func test_signal_handlers_may_call_the_planet_and_free_it():
	var planet = add_planet()
	var camera = add(
		Camera3D.new(), {"position": Vector3.UP * (planet.get_surface_radius(Vector3.UP) + 2.0)}
	)
	var heard = []
	var on_node = func(_node): planet.get_stats()
	get_tree().node_added.connect(on_node)
	planet.ground_ready.connect(func(): heard.append(planet.is_ground_ready(camera.position)))
	planet.settled.connect(func(): heard.append(planet.is_settled()))
	planet.settled.connect(planet.queue_free)
	await until(func(): return heard.size() == 2, "both signals")
	get_tree().node_added.disconnect(on_node)
	check(heard == [true, true], "each came once, and was true")


func test_scenes_stay_small_and_copies_build_their_own_chunks():
	var planet = add_planet({"settings": PlanetSettings.preset("moon"), "seed": 3})
	planet.exact_position = PackedFloat64Array([0.0, -6371000.125, 0.0])
	var lone = add(PlanetChunk.new(), {"resolution": 16})
	planet.owner = world
	lone.owner = world
	await settle(planet)
	await settle(lone)
	var scene = PackedScene.new()
	scene.pack(world)
	var path = "res://saved_planet.tscn"
	ResourceSaver.save(scene, path)
	check(FileAccess.get_file_as_bytes(path).size() < 4000, "no mesh is saved")
	ResourceLoader.load_threaded_request(path)
	await until(
		func():
			return (
				ResourceLoader.load_threaded_get_status(path) == ResourceLoader.THREAD_LOAD_LOADED
			),
		"loading"
	)
	# Godot's loader can leak its token if the result is taken while its thread is still finishing.
	await get_tree().create_timer(0.5).timeout
	var loaded = add(ResourceLoader.load_threaded_get(path).instantiate())
	for copy in [loaded.get_child(0), add(planet.duplicate())]:
		await settle(copy)
		check(copy.exact_position == planet.exact_position, "the exact position is kept")
		check(
			copy.get_surface_radius(Vector3.ONE) == planet.get_surface_radius(Vector3.ONE),
			"the same ground"
		)
		check(
			(
				copy.find_children("*", "PlanetChunk", true, false).size()
				== planet.get_chunks().size()
			),
			"no chunk is doubled"
		)
	DirAccess.remove_absolute(path)


func test_a_lone_chunk_is_a_whole_closed_planet():
	var chunk = add(PlanetChunk.new(), {"radius": 50.0, "resolution": 40, "seed": 8})
	await settle(chunk)
	check(open_edges([chunk]) == 0, "closed")
	check_near(chunk.get_aabb().get_longest_axis_size(), 104.0, 8.0, "its width")
	var triangles = chunk.mesh.get_faces().size()
	chunk.resolution = 20
	check(not chunk.is_settled(), "a change unsettles it")
	await settle(chunk)
	check_near(triangles / float(chunk.mesh.get_faces().size()), 4.0, 0.5, "the ratio of triangles")


func test_godot_reads_back_the_normals_and_triangles_of_small_and_large_meshes():
	for resolution in [24, 130]:
		var ball = add(
			PlanetChunk.new(), {"settings": PlanetSettings.new(), "resolution": resolution}
		)
		await settle(ball)
		var arrays = ball.mesh.surface_get_arrays(0)
		var vertices = arrays[Mesh.ARRAY_VERTEX]
		check((vertices.size() > 65536) == (resolution == 130), "both widths of index")
		for i in range(0, vertices.size(), 37):
			var normal = arrays[Mesh.ARRAY_NORMAL][i]
			var tangent = arrays[Mesh.ARRAY_TANGENT].slice(4 * i, 4 * i + 3)
			check(normal.distance_to(vertices[i].normalized()) < 0.005, "a normal points outwards")
			check_near(
				normal.dot(Vector3(tangent[0], tangent[1], tangent[2])),
				0.0,
				0.002,
				"a tangent's lean"
			)
			var corners = Array(arrays[Mesh.ARRAY_INDEX].slice(3 * i, 3 * i + 3)).map(
				func(k): return vertices[k]
			)
			check(Plane(corners[0], corners[1], corners[2]).d > 0.0, "a triangle faces outwards")


func test_a_planet_streams_while_paused_and_survives_reparenting_and_freeing_in_mid_build():
	add(Camera3D.new(), {"position": Vector3(0, 1010, 0)})
	for wait in 6:
		var doomed = add_planet({"detail": 3.0})
		await frames(wait * 4)
		doomed.free()
	get_tree().paused = true
	var planet = add_planet()
	await frames(3)
	planet.reparent(add(Node3D.new()))
	await settle(planet)
	get_tree().paused = false
	check(planet.get_stats().queued_jobs == 0, "no job is left")


func test_the_fallback_sun_gives_way_to_any_other():
	var planets = [add_sphere(), add_sphere({"position": Vector3(9000, 0, 0)})]
	var lights = func(): return world.find_children("*", "DirectionalLight3D", true, false)
	await settle(planets[1])
	check(lights.call().size() == 1, "two planets share one sun")
	var own = add(DirectionalLight3D.new())
	await frames(2)
	check(lights.call() == [own], "the scene's light replaces it")


func test_monitors_count_chunks_and_workers_rest_once_all_has_settled():
	var read = func(monitor): return Performance.get_custom_monitor("starloom/" + monitor)
	var before = read.call("started_jobs")
	var planet = add_sphere({"radius": 300.0})
	add(Camera3D.new(), {"position": Vector3(0, 302, 0)})
	var busiest = [0.0]
	var has_settled = func():
		busiest[0] = maxf(busiest[0], read.call("upload_ms"))
		return planet.is_settled() and read.call("queued_jobs") == 0
	await until(has_settled, "the planet to settle")
	check(busiest[0] > 0.0 and read.call("frame_ms") > 0.0, "times are measured")
	check(read.call("chunks") == planet.get_chunks().size(), "chunks are counted")
	await steps(30)
	var jobs = read.call("started_jobs")
	check(jobs - before >= planet.get_chunks().size(), "each chunk was a job")
	await steps(30)
	check(read.call("started_jobs") == jobs, "no job starts while nothing moves")


func test_a_fade_time_beyond_its_limits_is_refused():
	var planet = add_sphere()
	for seconds in [-0.1, 2.1, NAN]:
		expect_error("fade_time")
		planet.fade_time = seconds
	check(planet.fade_time == 0.4, "the default stays")


func test_a_site_is_found_without_waiting_and_ends_where_it_would_have():
	add(FloatingOrigin.new())
	var marker = add(Node3D.new())
	add(Camera3D.new(), {"position": Vector3.RIGHT * 300.0})
	var planet = add(OctreePlanet.new(), {"seed": 41, "detail": 0.5, "site_mode": 1})
	check(not planet.get_stats().has_maps, "the maps were made on the main thread")
	await settle(planet)
	var ground = planet.to_global(
		planet.find_dry_site() * planet.get_surface_radius(planet.find_dry_site())
	)
	check_near(ground.distance_to(marker.position + Vector3.DOWN), 0.0, 0.01, "the site's place")


func test_a_script_that_reads_the_transform_at_once_gets_the_final_one():
	var reads = [func(it): return it.global_position, func(it): return it.to_global(Vector3.ZERO)]
	var origin = add(FloatingOrigin.new())
	var read_exact = func(it):
		var place = origin.get_exact_position(it, world)
		return Vector3(place[0], place[1], place[2])
	reads.append(read_exact)
	for index in reads.size():
		var planet = add(OctreePlanet.new(), {"seed": 42 + index, "site_mode": 1})
		var first = reads[index].call(planet)
		check_near(planet.get_altitude(Vector3.ZERO), 1.0, 0.01, "the origin's altitude")
		check(planet.position == first, "it has moved since")


func test_waves_follow_the_time_of_their_world_and_not_that_of_the_process():
	var settings = PlanetSettings.new()
	settings.ocean = PlanetOcean.preset("water")
	add(FloatingOrigin.new())
	var heights = []
	for _peer in 2:
		var system = add(NBodyWorld.new())
		var planet = add(
			OctreePlanet.new(), {"settings": settings}, add_mass(system, 1.0, Vector3.ZERO)
		)
		await frames(10)
		check_near(planet.wave_time, system.get_time(), 0.05, "the waves' time")
		planet.wave_time = 50.0
		heights.append(planet.get_water_height_exact([0, 0, 1000]))
		system.free()
	check(heights[0] != 0.0 and absf(heights[0] - heights[1]) < 1e-6, str(heights))
