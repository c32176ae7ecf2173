extends "pictures.gd"

@warning_ignore_start("untyped_declaration")

const TOP = Vector3(0, 1000, 0)


## The share of pixels in which one channel clearly leads.
func share_led_by(image, channel):
	image.resize(80, 45, Image.INTERPOLATE_NEAREST)
	var found = 0
	for index in 80 * 45:
		var color = image.get_pixel(index % 80, index / 80)
		found += int(
			color[channel] > 1.5 * maxf(color[(channel + 1) % 3], color[(channel + 2) % 3])
		)
	return found / 3600.0


## Blue trees on green ground.
func add_wood():
	var biome = Biome.new()
	biome.ground_color = Color(0.1, 0.6, 0.1)
	biome.dry_color = biome.ground_color
	biome.plants.append(Plant.new())
	biome.plants[0].color = Color(0.1, 0.1, 0.9)
	var settings = PlanetSettings.new()
	settings.biomes.append(biome)
	settings.climate = PlanetClimate.new()
	settings.climate.axial_tilt = 55.0
	settings.life = PlanetLife.new()
	return add_planet({"settings": settings})


func test_a_wood_shows_as_meshes_as_pictures_and_from_afar():
	set_scene()
	var planet = add_wood()
	planet.settings.biomes[0].tree_cover = 1.0
	camera.look_at_from_position(TOP + Vector3.UP * 45.0, TOP, Vector3.FORWARD)
	var shares = []
	for distance in [270.0, 0.0]:
		planet.settings.life.mesh_distance = distance
		await settle(planet)
		shares.append(share_led_by(await picture(), 2))
	check(shares[0] > 0.35, "meshes cover %s" % shares[0])
	check_near(shares[1], shares[0], 0.15, "what their pictures cover")
	planet.life_enabled = false
	await settle(planet)
	check(share_led_by(await picture(), 2) < 0.1, "trees show with life off")
	camera.position.y += 355.0
	await settle(planet)
	check(share_led_by(await picture(), 2) > 0.4, "the wood is lost from the air")
	planet.settings.biomes[0].tree_cover = 0.02
	await settle(planet)
	check(share_led_by(await picture(), 1) > 0.4, "a meadow is taken for a wood")


func test_grass_has_its_biomes_colour_and_sways():
	set_scene()
	var planet = add_wood()
	planet.settings.biomes[0].tree_cover = 0.0
	planet.settings.biomes[0].grass_cover = 1.0
	planet.settings.material = flat(Color.BLUE).material
	var up = Vector3(0, 1, 1).normalized()
	camera.look_at_from_position(up * 1001.2, up * 1000.0 + Vector3.RIGHT, up)
	await settle(planet)
	var before = await picture()
	await steps(30)
	var metrics = before.compute_image_metrics(await picture(), false)
	check(metrics.mean > 1.0, "the grass stands still: %s" % metrics.mean)
	check(share_led_by(before, 1) > 0.1, "grass covers %s" % share_led_by(before, 1))


func test_a_map_view_is_the_image_on_the_ground():
	set_scene()
	var planet = add_sphere({"map_view": OctreePlanet.MAP_TEMPERATURE})
	for pole in [true, false]:
		origin.place_on_surface(camera, planet, Vector3.UP if pole else Vector3.BACK, 1500.0)
		camera.look_at(planet.global_position, Vector3.RIGHT)
		await settle(planet)
		var image = await picture()
		var seen = image.get_pixelv(image.get_size() / 2)
		var mapped = planet.get_map_image(planet.map_view, 256).get_pixel(128, 0 if pole else 64)
		check_near(wrapf(seen.h - mapped.h, -0.5, 0.5), 0.0, 0.04, "the hue")
		check(seen.s > 0.3, "the map is blank")


func test_it_is_cloudier_where_it_rains():
	set_scene()
	var planet = add_planet({"radius": EARTH, "settings": PlanetSettings.preset("earthlike")})
	planet.settings.material = flat(Color.BLACK).material
	planet.settings.atmosphere = null
	planet.settings.ocean = null
	camera.position = Vector3(0, 0, 2.0 * EARTH)
	add(DirectionalLight3D.new())
	await settle(planet)
	var with_rain = await picture()
	var focal = with_rain.get_height() / 2.0 / tan(deg_to_rad(camera.fov / 2.0))
	var samples = []
	for index in 1600:
		var site = Vector3(index % 40 / 40.0 - 0.5, index / 40 / 40.0 - 0.5, 0.6).normalized()
		var pixel = Vector2(site.x, -site.y) * focal / (2.0 - site.z) + with_rain.get_size() / 2.0
		samples.append([planet.get_climate(site).precipitation, pixel])
	samples.sort()
	# The same drifting pattern, with no maps to steer it.
	planet.settings.geology = null
	planet.settings.biomes.clear()
	planet.settings.layers.clear()
	await settle(planet)
	var without = await picture()
	var gains = [0.0, 0.0]
	for index in 1600:
		var pixel = samples[index][1]
		gains[index / 800] += (with_rain.get_pixelv(pixel).g - without.get_pixelv(pixel).g) / 800.0
	check(gains[1] > gains[0] + 0.05, "the dry and the wet half gain %s" % [gains])


func test_paint_shows_and_a_buried_room_is_dark_until_a_lamp_is_lit():
	set_scene()
	var planet = add_wood()
	planet.life_enabled = false
	planet.settings.biomes[0].tree_cover = 0.0
	camera.look_at_from_position(TOP + Vector3.UP * 6.0, TOP, Vector3.FORWARD)
	var right_half = func():
		var image = await picture()
		return share_led_by(image.get_region(Rect2i(280, 0, 200, 270)), 1)
	await settle(planet)
	var green = await right_half.call()
	var left = planet.to_global(TOP + Vector3.LEFT * 10)
	planet.paint_box(Transform3D(Basis(), left), Vector3(20, 4, 20), Color.RED)
	await settle(planet)
	check_near(share_led_by(await picture(), 0), 0.5, 0.08, "the painted half")
	check(green > 0.3, "the ground was %s green" % green)
	check_near(await right_half.call(), green, 0.02, "the green of the other half")
	camera.position.y -= 26.0
	planet.dig_sphere(camera.position, 6.0)
	await settle(planet)
	var brightness = func():
		var image = await picture()
		for _halving in 5:
			image.shrink_x2()
		return image.get_pixel(7, 4).get_luminance()
	var dark = await brightness.call()
	add(OmniLight3D.new(), {"omni_range": 20.0, "light_energy": 6.0}, camera)
	var lit = await brightness.call()
	check(dark < 0.02 and lit > 0.15, "the room has %s, and %s with a lamp" % [dark, lit])


func test_a_crowd_is_drawn_where_it_stands_in_its_own_colours():
	set_scene()
	var planet = add_planet({"settings": flat(Color.BLACK), "radius": EARTH})
	origin.place_on_surface(camera, planet, Vector3.UP, 3.0)
	camera.look_at(camera.position + Vector3.DOWN, Vector3.FORWARD)
	var paint = flat(Color.WHITE).material
	paint.vertex_color_use_as_albedo = true
	var crowd = add(SurfaceCrowd.new(), {"mesh": BoxMesh.new(), "material": paint})
	for side in [-1.0, 1.0]:
		var agent = crowd.add_agent(camera.position + Vector3(side, -3.0, 0.0))
		crowd.set_agent_color(agent, Color.RED if side < 0.0 else Color.BLUE)
	await settle(planet)
	var image = await picture()
	check(image.get_pixel(170, 135).is_equal_approx(Color.RED), "the left one")
	check(image.get_pixel(310, 135).is_equal_approx(Color.BLUE), "the right one")
	crowd.hide()
	check((await picture()).get_pixel(170, 135).r < 0.1, "it shows while hidden")
