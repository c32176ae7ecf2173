extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const SERVER = {"wants_visuals": false}


func add_viewer(position, properties = {}, parent = world):
	return add(StarloomViewer.new(), {"position": position}.merged(properties), parent)


func add_world():
	return add(SubViewport.new(), {"own_world_3d": true})


## A ball that is all one wood, with grass and birds.
func wood_settings():
	var biome = Biome.new()
	biome.plants.append(Plant.new())
	biome.tree_cover = 1.0
	biome.grass_cover = 1.0
	biome.birds = 1.0
	var settings = PlanetSettings.new()
	settings.biomes.append(biome)
	settings.life = PlanetLife.new()
	settings.life.tree_distance = 200.0
	settings.life.grass_density = 10.0
	return settings


func has_finest_chunk(planet, point):
	return planet.get_chunks().any(
		func(chunk): return chunk.lod == 0 and chunk.global_position.distance_to(point) < 60.0
	)


func hits(node, from, to):
	var query = PhysicsRayQueryParameters3D.create(from, to)
	return not node.get_world_3d().direct_space_state.intersect_ray(query).is_empty()


func has_batch_near(planet, pattern, point, reach):
	return planet.find_children(pattern, "MultiMeshInstance3D", true, false).any(
		func(batch):
			var box = batch.global_transform * batch.multimesh.custom_aabb
			return batch.multimesh.instance_count > 0 and box.grow(reach).has_point(point)
	)


func count_meshes(node):
	return node.find_children("*", "GeometryInstance3D", true, false).size()


func test_planets_that_share_their_ground_keep_their_own_edits():
	var planets = [add_world(), add_world()].map(
		func(it): return add(OctreePlanet.new(), {"settings": PlanetSettings.new()}, it)
	)
	planets[0].dig_sphere(Vector3.UP * 1000.0, 5.0)
	var depths = planets.map(func(it): return 1000.0 - it.get_surface_radius(Vector3.UP))
	check_near(depths[0], 5.0, 0.1, "the depth of the hole")
	check_near(depths[1], 0.0, 0.01, "the depth in the other world")


func test_viewers_take_the_cameras_place_and_each_gets_what_it_wants():
	var places = [Vector3.UP, Vector3.RIGHT, Vector3.BACK].map(func(up): return up * 1001.0)
	add(Camera3D.new(), {"position": places[0]})
	var planet = add_sphere()
	var built = func():
		await settle(planet)
		await steps(2)
		return [
			places.map(func(at): return has_finest_chunk(planet, at)),
			places.map(func(at): return hits(planet, at, at * 0.99)),
		]
	var at_camera = [[true, false, false], [true, false, false]]
	check(await built.call() == at_camera, "the camera is no viewer")
	var looker = add_viewer(places[1], {"wants_collision": false})
	var walker = add_viewer(places[2], SERVER)
	check(not planet.is_settled(), "new viewers are not noticed at once")
	check(await built.call() == [[false, true, false], [false, false, true]], "two viewers")

	looker.wants_visuals = false
	check(await built.call() == [[false, false, false], [false, false, true]], "no visuals")
	check(count_meshes(planet) == 0, "meshes are left over")
	planet.viewers.append(planet.get_path_to(get_viewport().get_camera_3d()))
	check(await built.call() == [[true, false, false], [true, false, true]], "a named one too")

	planet.viewers.clear()
	looker.free()
	world.remove_child(walker)
	check(await built.call() == at_camera, "the camera does not take over again")
	walker.free()


func test_plants_grass_and_birds_follow_more_than_four_viewers():
	var planet = add_planet({"settings": wood_settings()})
	# All on the equator, since snow covers the poles.
	var ups = range(6).map(func(index): return Vector3.BACK.rotated(Vector3.UP, index * TAU / 6.0))
	for up in ups:
		add_viewer(up * 1002.0)
	add_viewer(Vector3.ONE.normalized() * 1002.0, SERVER)
	await settle(planet)
	for up in ups:
		check(has_batch_near(planet, "Trees*", up * 1000.0, 10.0), "no trees at %s" % up)
		check(has_batch_near(planet, "Grass*", up * 1000.0, 5.0), "no grass at %s" % up)
		await until(has_batch_near.bind(planet, "Birds*", up * 1000.0, 300.0), "birds at %s" % up)
	var unseen = Vector3.ONE.normalized() * 1000.0
	check(not has_batch_near(planet, "Grass*", unseen, 50.0), "grass that nobody sees")


func test_viewers_who_stand_together_share_their_birds():
	var planet = add_planet({"settings": wood_settings()})
	for index in 3:
		add_viewer(Vector3(index, 1002, 0))
	await settle(planet)
	await until(func(): return planet.get_stats().birds > 0, "birds")
	var life = planet.settings.life
	check(planet.get_stats().birds <= life.flock_count * life.flock_size, "each has its own")


func test_sea_ice_is_solid_under_each_viewer_that_wants_collision():
	var settings = PlanetSettings.new()
	settings.layers.append(TerrainLayer.new())
	settings.layers[0].bias = -4.0
	settings.ocean = PlanetOcean.preset("ice")
	var planet = add_planet({"settings": settings})
	var wants = {Vector3.UP: true, Vector3.LEFT: false, Vector3.BACK: true, Vector3.DOWN: true}
	for up in wants:
		add_viewer(up * 1002.0, {"wants_visuals": false, "wants_collision": wants[up]})
	await settle(planet)
	await steps(2)
	for up in wants:
		check(hits(planet, up * 1001.0, up * 999.0) == wants[up], "the ice at %s" % up)


func test_systems_load_around_every_viewer_and_a_server_draws_no_star():
	add(FloatingOrigin.new())
	add(Camera3D.new())
	var scale = 0.001
	var light_year = 9.4607304725808e15 * scale
	var galaxy = add(
		GalaxyChunkSpawner.new(), {"system_scale": scale, "light_year_length": light_year}
	)
	var stars = add(StarFinder.new()).find_in_radius(galaxy.origin_position, 10.0)
	var first = add_viewer(Vector3.ZERO, SERVER)
	var home = galaxy.jump_to(stars[0])
	var far = add_viewer(galaxy.get_offset_to(stars[-1].position) * light_year, SERVER)
	await settle(galaxy)
	await settle(home)
	var names = func(): return galaxy.get_systems().map(func(it): return it.get_star().name)
	check(names.call()[0] == stars[0].name and stars[-1].name in names.call(), str(names.call()))
	check(OctreePlanet.find_nearest(first) != null, "the planet ahead has no ground")
	check(galaxy.get_stats().stars == 0 and count_meshes(galaxy) == 0, "something is drawn")

	far.free()
	first.wants_visuals = true
	galaxy.glow_brightness = 0.0
	await settle(galaxy)
	check(stars[-1].name not in names.call(), "a system that nobody is near stays")
	check(galaxy.get_stats().stars > 1000, "the stars do not come")


func test_other_nodes_draw_nothing_on_a_server():
	var viewer = add_viewer(Vector3.ZERO, SERVER)
	var evolved = add(EvolvedWorld.new(), {"radius": 20.0})
	var chunk = add(PlanetChunk.new(), {"resolution": 8, "settings": PlanetSettings.new()})
	add_toy_world().set_bodies([1.0], [0, 0, 0], [0, 0, 0])
	await settle(evolved)
	await steps(2)
	check(count_meshes(world) == 1 and chunk.mesh == null, "something is drawn")
	check(hits(evolved, Vector3.UP * 100.0, Vector3.DOWN * 100.0), "it is not solid")
	viewer.wants_visuals = true
	await until(func(): return count_meshes(world) == 3 and chunk.mesh != null, "meshes")


func test_a_viewport_that_is_given_another_world_takes_its_nodes_along():
	var planet = add_sphere()
	var viewport = add_world()
	var viewer = add_viewer(Vector3.LEFT * 1001.0, {}, viewport)
	await settle(planet)
	check(OctreePlanet.find_nearest(viewer) == null, "it finds another world's planet")
	check(not has_finest_chunk(planet, viewer.position), "it follows another world's viewer")
	# Godot reports an error if the old world is freed during the change.
	var old_world = viewport.find_world_3d()
	viewport.own_world_3d = false
	check(viewport.find_world_3d() != old_world, "Godot has kept the world")
	check(OctreePlanet.find_nearest(viewer) == planet, "it has not joined the world")
	await settle(planet)
	check(has_finest_chunk(planet, viewer.position), "the planet does not follow it")


func test_one_viewer_too_many_is_named():
	for index in 64:
		add_viewer(Vector3.ZERO, SERVER)
	expect_error('at most 64 StarloomViewers, so "Late" is left out')
	add_viewer(Vector3.UP * 1001.0, {"name": "Late"})
	var planet = add_sphere()
	await settle(planet)
	check(planet.get_stats().chunks == 0, "it is followed")


func test_the_origin_passes_from_player_to_player_as_they_join_and_leave():
	var origin = add(FloatingOrigin.new())
	var planet = add_sphere({"radius": EARTH})
	add_viewer(Vector3.ZERO, {"wants_visuals": false, "wants_collision": false})
	for up in [Vector3.UP, Vector3.LEFT, Vector3.BACK]:
		var player = add_viewer(
			Vector3.ZERO, SERVER.merged({"name": "Player%d" % up.dot(Vector3(1, 2, 3))})
		)
		origin.place_on_surface(player, planet, up, 1.0)
		check(player.global_position.length() < 2.0, "the origin is not at the player")
		if up == Vector3.LEFT:
			origin.focus = origin.get_path_to(player)
			expect_error("no Node3D is there")
		player.free()
		await steps(2)


func test_a_shift_reaches_into_the_halves_of_a_split_screen_and_no_other_viewport():
	var origin = add(FloatingOrigin.new())
	var marker = add(Node3D.new())
	var halves = range(2).map(func(_i): return add(SubViewport.new(), {}, add(Control.new())))
	var players = halves.map(func(half): return add_viewer(Vector3.UP, {}, half))
	var others = [add_viewer(Vector3.UP, {}, add_world())]
	others.append(add(Node3D.new(), {"position": Vector3.UP}, add(SubViewport.new())))
	players[0].position.x = 500.0
	await steps(2)
	check(players[0].position == Vector3.ZERO, "the origin does not follow the first player")
	check(players[1].position - marker.position == Vector3.UP, "the second is left behind")
	check(FloatingOrigin.find_for(players[1]) == origin, "the second has no origin")
	for other in others:
		check(other.position == Vector3.UP and not FloatingOrigin.find_for(other), "it is moved")
