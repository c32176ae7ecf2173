extends "pictures.gd"

@warning_ignore_start("untyped_declaration")

var galaxy
var finder


func add_galaxy(properties = {}):
	set_scene()
	galaxy = add(GalaxyChunkSpawner.new(), {"seed": 1}.merged(properties))
	finder = add(StarFinder.new())


func settled_picture():
	await frames(1)
	await settle(galaxy)
	return await picture()


## The sum of the linear light in a square around a point, given as a share of the picture.
func light_around(image, share, reach):
	var middle = Vector2i(share * Vector2(image.get_size()))
	var sum = Vector3.ZERO
	for y in range(middle.y - reach, middle.y + reach):
		for x in range(middle.x - reach, middle.x + reach):
			var color = image.get_pixel(x, y).srgb_to_linear()
			sum += Vector3(color.r, color.g, color.b)
	return sum


## Looks at a star from where it has this magnitude, and returns its light.
func star_light(star, magnitude):
	var distance = pow(10.0, 0.2 * (magnitude - star.get_magnitude(1.0)))
	galaxy.set_viewer_position(star.position, [0.0, 0.0, distance * galaxy.light_year_length])
	return light_around(await settled_picture(), Vector2(0.5, 0.5), 4).y


func test_a_star_is_drawn_in_its_place_by_its_flux_and_stays_so_when_its_system_loads():
	add_galaxy({"glow_brightness": 0.0, "load_systems": false, "load_distance": 10.0})
	camera.fov = 8.0
	var star = finder.find_nearest(galaxy.origin_position)
	var bright = await star_light(star, 5.5)
	check_near(bright / await star_light(star, 6.5), 2.512, 0.4, "one magnitude")
	var point = await star_light(star, 3.0)
	galaxy.load_systems = true
	check_near(await star_light(star, 3.0) / point, 1.0, 0.08, "with its system")
	check(galaxy.get_systems()[0].get_star().name == star.name, "which is loaded")


func test_the_glow_is_a_band_from_within_and_a_spiral_from_outside_and_bakes_to_a_skybox():
	add_galaxy({"star_brightness": 0.0})
	var image = await settled_picture()
	var band = light_around(image, Vector2(0.5, 0.5), 25)
	check(band.y > 6.0 * light_around(image, Vector2(0.5, 0.1), 25).y, "a band")

	camera.rotation_degrees = Vector3(10, 25, 0)
	image = await picture()
	var panorama = await add(SkyboxBaker.new(), {"galaxy": galaxy, "width": 1024}).bake()
	galaxy.visible = false
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_SKY
	camera.environment.sky = Sky.new()
	camera.environment.sky.radiance_size = Sky.RADIANCE_SIZE_32
	camera.environment.sky.sky_material = PanoramaSkyMaterial.new()
	camera.environment.sky.sky_material.panorama = ImageTexture.create_from_image(panorama)
	var baked = await picture()
	for share in [Vector2(0.7, 0.6), Vector2(0.3, 0.6)]:
		var ratio = light_around(baked, share, 20).y / light_around(image, share, 20).y
		check_near(ratio, 1.0, 0.2, "the skybox")

	galaxy.visible = true
	camera.environment = null
	galaxy.origin_position = [0.0, 80000.0, 0.0]
	camera.rotation_degrees = Vector3(-90, 0, 0)
	image = await settled_picture()
	var core = light_around(image, Vector2(0.5, 0.5), 4)
	# Around a ring, the light's strongest wave has as many crests as there are arms.
	var waves = [Vector2.ZERO, Vector2.ZERO, Vector2.ZERO]
	for step in 48:
		var around = Vector2.from_angle(TAU * step / 48.0) * 0.13 * Vector2(9.0 / 16.0, 1.0)
		for crests in 3:
			var blue = light_around(image, Vector2(0.5, 0.5) + around, 2).z
			waves[crests] += Vector2.from_angle(TAU * step / 48.0 * (crests + 1)) * blue
	check(waves[1].length() > 1.5 * maxf(waves[0].length(), waves[2].length()), "two arms")
	check(core.x > 25.0 and core.x > core.z, "a bright, yellow core")
	check(light_around(image, Vector2(0.05, 0.1), 4).y < 0.2, "black around it")


func test_a_systems_marks_are_drawn_and_the_endless_field_glows():
	add_galaxy({"shape": 1, "show_orbits": true})
	check(light_around(await settled_picture(), Vector2(0.5, 0.5), 100).y > 20.0, "the field")
	galaxy.glow_brightness = 0.0
	galaxy.star_brightness = 0.0
	var star = finder.find_nearest(galaxy.origin_position)
	var orbit_m = StarSystem.describe(star.seed)[1].semi_major_axis
	galaxy.set_viewer_position(star.position, [0.0, 0.0, 3.0 * orbit_m])
	var lines = light_around(await settled_picture(), Vector2(0.5, 0.5), 100).z
	galaxy.show_orbits = false
	check(lines > 20.0 + light_around(await picture(), Vector2(0.5, 0.5), 100).z, "orbits")
