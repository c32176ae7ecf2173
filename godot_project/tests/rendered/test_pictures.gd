extends "pictures.gd"

@warning_ignore_start("untyped_declaration")


## The number of pixels of about this colour, from row `top` down.
func count(image, color, top = 0):
	var found = 0
	for y in range(top, image.get_height()):
		for x in image.get_width():
			var gap = image.get_pixel(x, y) - color
			found += int(absf(gap.r) + absf(gap.g) + absf(gap.b) < 0.1)
	return found


## The pixels that a ball covers in the middle of the picture.
func disc_area(image, radius, distance):
	var focal = image.get_height() / 2.0 / tan(deg_to_rad(camera.fov / 2.0))
	return PI * pow(focal * tan(asin(radius / distance)), 2.0)


func mean_difference(a, b):
	return a.compute_image_metrics(b, false).mean


func test_far_planets_have_their_true_size_and_order_under_any_material():
	set_scene()
	var giant = add_sphere(
		{
			"radius": 6e7,
			"position": Vector3(0, 0, -1.5e8),
			"settings": flat(Color.GREEN),
			"detail": 1.0
		}
	)
	var earth = add_sphere(
		{
			"radius": EARTH,
			"position": Vector3(0, 0, -3e7),
			"settings": flat(Color.BLUE),
			"detail": 1.0
		}
	)
	await settle(giant)
	await settle(earth)
	var image = await picture()
	var small = disc_area(image, EARTH, 3e7)
	check_near(count(image, Color.BLUE) / small, 1.0, 0.02, "the nearer disc")
	check_near(
		count(image, Color.GREEN) / (disc_area(image, 6e7, 1.5e8) - small),
		1.0,
		0.02,
		"the ring around it"
	)
	check(camera.far == 4000.0, "the camera is unchanged")
	earth.visible = false
	check(count(await picture(), Color.BLUE) == 0, "a hidden planet is not drawn")


func test_no_sky_shows_through_the_ground_at_any_height_or_while_refining():
	set_scene()
	var planet = add_planet({"radius": EARTH, "settings": PlanetSettings.preset("earthlike")})
	planet.settings.material = flat(Color.GREEN).material
	for part in ["atmosphere", "ocean", "clouds"]:
		planet.settings.set(part, null)
	for altitude in [6e5, 3e4, 2.0]:
		origin.place_on_surface(camera, planet, planet.find_dry_site(), altitude)
		var up = planet.get_up(camera.position)
		camera.basis = Basis.looking_at(
			up.cross(Vector3.RIGHT) - up * (9.0 if altitude > 1e5 else 0.3), up
		)
		await until(func(): return planet.get_stats().chunks > 0, "chunks")
		for stage in 2:
			var image = await picture()
			if stage == 1 or altitude > 2.0:
				check(
					count(image, SKY, image.get_height() * 6 / 10) <= 2, "holes at %s m" % altitude
				)
			await settle(planet)


## Draws every frame while the detail rises. Returns the largest change between two, and the last.
func refine(fade_time):
	var settings = PlanetSettings.preset("moon")
	var planet = add_planet({"radius": 400.0, "settings": settings, "fade_time": fade_time})
	planet.position.z = -640.0
	await settle(planet)
	var last = await picture()
	var largest = 0.0
	planet.detail = 1.4
	get_viewport().disable_3d = false
	while not planet.is_settled():
		await frames(1)
		RenderingServer.force_draw()
		var image = get_viewport().get_texture().get_image()
		largest = maxf(largest, mean_difference(last, image))
		last = image
	last = await picture()
	planet.free()
	return [largest, last]


func test_a_change_of_detail_fades_in_by_small_steps_and_ends_in_the_same_picture():
	set_scene()
	var sudden = await refine(0.0)
	var faded = await refine(1.0)
	check(
		sudden[0] > 0.1 and faded[0] < 0.3 * sudden[0],
		"a frame changes by %s at most, and by %s with no fade" % [faded[0], sudden[0]]
	)
	check(mean_difference(sudden[1], faded[1]) < 0.1 * sudden[0], "both end alike")


func test_every_preset_is_lit_and_varied_with_no_light_in_the_scene():
	set_scene()
	camera.position = Vector3(0, 0, 1500)
	var chunk = add(PlanetChunk.new(), {"resolution": 48})
	for preset in PlanetSettings.get_preset_names():
		chunk.settings = PlanetSettings.preset(preset)
		await settle(chunk)
		var image = await picture()
		var shades = {}
		var brightest = 0.0
		for x in range(190, 290):
			var pixel = image.get_pixel(x, 135)
			shades[pixel.to_rgba32()] = true
			brightest = maxf(brightest, pixel.g)
		check(
			shades.size() > 25 and brightest > 0.15,
			"%s: %d shades, up to %s" % [preset, shades.size(), brightest]
		)


func test_the_ground_is_textured_and_does_not_swim_when_the_origin_shifts():
	set_scene()
	var planet = add_planet({"radius": EARTH})
	origin.place_on_surface(camera, planet, planet.find_dry_site(), 1.7)
	camera.rotate_object_local(Vector3.RIGHT, -1.2)
	await settle(planet)
	# Grass stands still with the clock, and is in the picture too.
	get_tree().paused = true
	var before = await picture()
	var focus = add(Node3D.new(), {"position": Vector3(1500, -700, 900)})
	origin.focus = focus.get_path()
	await steps(2)
	check(camera.position.length() > 1000.0, "the origin has shifted")
	var shifted = mean_difference(before, await picture())
	camera.translate_object_local(Vector3(0.02, 0, 0))
	var stepped = mean_difference(before, await picture())
	check(
		stepped > 1.5 and shifted < 0.15 * stepped,
		"a shift changes %s, a step of 2 cm %s" % [shifted, stepped]
	)
	get_tree().paused = false


func test_smoke_stays_by_its_emitter_through_a_shift():
	set_scene()
	var puff = BoxMesh.new()
	puff.material = flat(Color.GREEN).material
	var properties = {"mesh": puff, "lifetime": 60.0, "explosiveness": 1.0}
	properties.merge({"gravity": Vector3.ZERO, "position": Vector3(0, 0, -4)})
	var smoke = add(CPUParticles3D.new(), properties)
	for offset in [0.0, 300.0]:
		var scout = add(Node3D.new(), {"position": Vector3.RIGHT * offset})
		origin.focus = scout.get_path()
		await steps(10)
		var image = await picture()
		var middle = image.get_pixelv(image.get_size() / 2)
		check(middle.g > 0.8 and middle.r < 0.2, "after a shift of %d m it is gone" % offset)
	check_near(smoke.position.x, -300.0, 1.0, "the emitter's place")


func test_points_and_trajectories_show_in_their_places_far_beyond_the_far_plane():
	set_scene()
	RenderingServer.set_default_clear_color(Color.BLACK)
	var system = add(NBodyWorld.new(), {"running": false, "point_color": Color.GREEN})
	system.set_bodies([0.0], [0, 0, -1e11], [0, 0, 0])
	system.set_radii([1e10])
	var star = add_mass(system, 2e30, Vector3(0, 0, -1e11))
	var heading = {"initial_velocity": Vector3.UP, "trajectory_color": Color.RED}
	add_mass(system, 0.0, Vector3(4e10, 0, -1e11), heading).orbit_around(star)
	system.trajectory_mode = NBodyWorld.TRAJECTORIES_ALWAYS
	await system.trajectories_updated
	var image = await picture()
	var ring_px = 0.4 * image.get_height() / 2.0 / tan(deg_to_rad(camera.fov / 2.0))
	var on_ring = 0
	var on_point = 0
	for y in image.get_height():
		for x in image.get_width():
			on_point += int(image.get_pixel(x, y).g > 0.1)
			if image.get_pixel(x, y).r > 0.1:
				on_ring += 1
				check_near(
					Vector2(x, y).distance_to(image.get_size() / 2.0), ring_px, 2.0, "the path"
				)
	check_near(on_point / disc_area(image, 1e10, 1e11), 1.0, 0.05, "the point's area")
	check(on_ring > 5.0 * ring_px, "%d pixels of the circle" % on_ring)


func test_a_far_planet_that_orbits_is_drawn_under_physics_interpolation():
	set_scene()
	get_tree().physics_interpolation = true
	var system = add(NBodyWorld.new(), {"position": Vector3(0, 0, -3.0 * EARTH)})
	var body = add_mass(system, 0.0, Vector3.ZERO, {"initial_velocity": Vector3(3e4, 0, 0)})
	var ball = {"radius": EARTH, "detail": 0.5, "settings": flat(Color.GREEN)}
	await settle(add(OctreePlanet.new(), ball, body))
	for _look in 3:
		var image = await picture()
		check_near(count(image, Color.GREEN) / disc_area(image, 1.0, 3.0), 1.0, 0.03, "its area")
	get_tree().physics_interpolation = false
