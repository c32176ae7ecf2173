extends "pictures.gd"
## The same scene must give the same picture wherever it is put.

@warning_ignore_start("untyped_declaration")

const SIZE = Vector2i(160, 90)
const EYE = Vector3(0, 6, 0)

var askew = Transform3D(Basis.from_euler(Vector3(0.7, -1.1, 2.3)), Vector3(90, -40, 120))


## A pause stops the waves and the clouds.
func run_all():
	RenderingServer.render_loop_enabled = false
	get_tree().paused = true
	await super()
	get_tree().paused = false


func add_view(own_world = true):
	var properties = {"size": SIZE, "own_world_3d": own_world}
	properties.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	return add(SubViewport.new(), properties)


## Red trees on islands, under air.
func add_coast(parent):
	var settings = PlanetSettings.new()
	settings.layers.append(TerrainLayer.new())
	settings.layers[0].octaves = 2
	settings.layers[0].amplitude = 0.02
	settings.layers[0].frequency = 12.0
	settings.atmosphere = PlanetAtmosphere.new()
	settings.ocean = PlanetOcean.new()
	settings.ocean.pack_ice = 0.0
	settings.climate = PlanetClimate.new()
	settings.climate.axial_tilt = 55.0
	settings.life = PlanetLife.new()
	settings.life.tree_distance = 400.0
	settings.life.mesh_distance = 0.0
	settings.biomes.append(Biome.new())
	settings.biomes[0].plants.append(Plant.new())
	settings.biomes[0].plants[0].color = Color(0.9, 0.1, 0.1)
	var properties = {"settings": settings, "detail": 0.5, "fade_time": 0.0}
	properties.position = Vector3.DOWN * 1020.0
	add(DirectionalLight3D.new(), {"rotation_degrees": Vector3(-50, 20, 0)}, parent)
	add(SpaceEnvironment.new(), {"quality": 0}, parent)
	return add(OctreePlanet.new(), properties, parent)


func add_eye(parent):
	return add(Camera3D.new(), {"position": EYE, "rotation_degrees": Vector3(-20, 0, 0)}, parent)


func pictures_of(views):
	get_viewport().disable_3d = get_viewport() not in views
	for _frame in 2:
		await frames(1)
		RenderingServer.force_draw()
	var images = views.map(func(view): return view.get_texture().get_image())
	for image in images:
		image.convert(Image.FORMAT_RGB8)
	return images


## The mean, of 255.
func difference(a, b):
	return a.compute_image_metrics(b, false).mean


func check_alike(a, b, what, tolerance = 1.0):
	check_near(difference(a, b), 0.0, tolerance, "the difference " + what)


func test_sky_sea_and_plants_look_the_same_in_a_subviewport_and_under_a_turned_parent():
	var planet = add_coast(world)
	add_eye(world)
	await settle(planet)
	var wanted = (await pictures_of([get_viewport()]))[0]
	world.get_children().map(func(child): child.free())

	get_tree().physics_interpolation = true
	var views = [add_view(), add_view()]
	var planets = []
	for parent in [views[0], add(Node3D.new(), {"transform": askew}, views[1])]:
		planets.append(add_coast(parent))
		add_eye(parent)
	views[0].size = wanted.get_size()
	for each in planets:
		await settle(each)
	check_alike((await pictures_of(views))[0], wanted, "in a SubViewport")
	views[0].size = SIZE
	var images = await pictures_of(views)
	check_alike(images[1], images[0], "under a turned parent", 1.5)
	for part in ["life_enabled", "ocean", "atmosphere"]:
		if part in planets[1]:
			planets[1].set(part, false)
		else:
			planets[1].settings.set(part, null)
		await settle(planets[1])
		var now = await pictures_of(views)
		check(difference(now[1], images[1]) > 1.5, "the picture has no " + part)
		check_alike(now[0], images[0], "in the world that kept its " + part)
		images = now
	get_tree().physics_interpolation = false


func test_each_half_of_a_split_screen_shows_what_its_camera_would_show_alone():
	var views = [add_view(), add_view(false)]
	views[1].world_3d = views[0].find_world_3d()
	var planet = add_coast(views[0])
	var eyes = views.map(add_eye)
	var turn = Transform3D(Basis(Vector3.RIGHT, 0.9), planet.position)
	var places = [eyes[0].transform, turn * eyes[0].transform.translated(-planet.position)]
	eyes[1].transform = places[1]
	planet.viewers.assign(eyes.map(planet.get_path_to))
	await settle(planet)
	var split = await pictures_of(views)
	check(difference(split[0], split[1]) > 5.0, "both show one place")
	views[1].render_target_update_mode = SubViewport.UPDATE_DISABLED
	planet.viewers.clear()
	for index in 2:
		eyes[0].transform = places[index]
		await frames(2)
		await settle(planet)
		var alone = (await pictures_of([views[0]]))[0]
		# The second half has the first one's exposure and ambient light.
		check_alike(split[index], alone, "in half %d" % index, [2.0, 4.5][index])


func test_a_galaxy_looks_the_same_under_a_turned_parent():
	var views = [add_view(), add_view()]
	var galaxies = []
	for parent in [views[0], add(Node3D.new(), {"transform": askew}, views[1])]:
		add(Camera3D.new(), {"rotation_degrees": Vector3(10, 20, 30)}, parent)
		var properties = {"load_systems": false, "density": 0.02, "star_brightness": 0.2}
		galaxies.append(add(GalaxyChunkSpawner.new(), properties, parent))
	for galaxy in galaxies:
		await settle(galaxy)
	var images = await pictures_of(views)
	check_alike(images[1], images[0], "under a turned parent", 0.3)
	galaxies[1].rotate_z(1.0)
	await settle(galaxies[1])
	check(difference((await pictures_of(views))[1], images[0]) > 1.0, "the galaxy does not show")


func test_bodies_and_anchors_are_drawn_in_their_places_under_a_turned_parent():
	var view = add_view()
	var parent = add(Node3D.new(), {"transform": askew}, view)
	var eye = add(Camera3D.new(), {}, parent)
	var system = add(NBodyWorld.new(), {"point_size": 12.0, "point_color": Color.RED}, parent)
	system.set_bodies([1.0], [-6.0, 2.0, -9.0], [0.0, 0.0, 0.0])
	var properties = {"settings": flat(Color.BLUE), "radius": 2.0, "position": Vector3(3, -2, -9)}
	var planet = add(OctreePlanet.new(), properties.merged({"detail": 0.5}), parent)
	var anchor = add(SurfaceAnchor.new(), {"latitude": 90.0, "altitude": 3.0}, planet)
	var box = {"mesh": BoxMesh.new(), "material_override": flat(Color.GREEN).material}
	add(MeshInstance3D.new(), box, anchor)
	await settle(planet)
	var image = (await pictures_of([view]))[0]
	for channel in 3:
		var place = askew * [Vector3(-6, 2, -9), Vector3(3, 3, -9), planet.position][channel]
		var color = image.get_pixelv(eye.unproject_position(place))
		check(color[channel] > 0.8 and color.s > 0.5, "place %d is %s" % [channel, color])
