extends "pictures.gd"

@warning_ignore_start("untyped_declaration")

## Sunlight at an exposure of 1, with automatic exposure off.
const DAYLIGHT = 1.6

var space
var sun
var planet


## A smooth planet whose north pole is at the origin, with coarse ground.
func stand_on(radius, parts):
	set_scene()
	get_viewport().scaling_3d_scale = 0.25
	space = add(SpaceEnvironment.new(), {"auto_exposure": false, "star_brightness": 0.0})
	sun = add(DirectionalLight3D.new())
	var far_away = add(Node3D.new(), {"position": Vector3(0, 9.0 * radius, 0)})
	planet = add_sphere({"radius": radius, "position": Vector3(0, -radius, 0)})
	planet.viewers = [far_away.get_path()] as Array[NodePath]
	origin.focus = add(Node3D.new()).get_path()
	for part in parts:
		planet.settings.set(part, parts[part])
	set_sun(60.0)
	await settle(planet)


func heading(elevation, azimuth):
	return Basis.from_euler(Vector3(deg_to_rad(elevation), deg_to_rad(azimuth), 0.0))


func set_sun(elevation):
	sun.basis = heading(-elevation, 180.0)


## The linear light around a place in the picture, given in shares of its size.
func light_at(image, place = Vector2(0.5, 0.5)):
	var sum = Vector3.ZERO
	var middle = Vector2i(place * Vector2(image.get_size()))
	for index in 36:
		var pixel = (
			image
			. get_pixelv(middle + Vector2i(index % 6 - 3, floori(index / 6.0) - 3))
			. srgb_to_linear()
		)
		sum += Vector3(pixel.r, pixel.g, pixel.b) / 36.0
	return sum


func look(altitude, elevation, azimuth = 0.0):
	camera.transform = Transform3D(heading(elevation, azimuth), Vector3(0, altitude, 0))
	return light_at(await picture())


## The greatest miss in one case of the path tracer's, as a share of that case's tolerance.
func miss_in(case):
	var wanted = Vector3(case.radiance[0], case.radiance[1], case.radiance[2])
	var brightest = wanted[wanted.max_axis_index()]
	space.exposure = 0.3 / (brightest * DAYLIGHT)
	set_sun(case.sun)
	var light = await look(case.altitude, case.view, case.azimuth) / (space.exposure * DAYLIGHT)
	var miss = (light - wanted).abs() / brightest
	return miss[miss.max_axis_index()] / case.tolerance


func test_the_sky_matches_a_path_tracer_and_would_not_with_a_wrong_phase_function():
	await stand_on(EARTH, {"atmosphere": PlanetAtmosphere.new()})
	camera.fov = 1.0
	var cases = JSON.parse_string(
		FileAccess.get_file_as_string("res://tests/rendered/sky_reference.json")
	)
	for case in cases:
		var miss = await miss_in(case)
		check(miss < 1.0, "%s is %.2f tolerances off" % [case.name, miss])
	planet.settings.atmosphere.dust_anisotropy = 0.0
	await frames(1)
	await settle(planet)
	check(await miss_in(cases[0]) > 1.5, "dust that scatters too evenly is noticed")


func test_a_users_object_gets_haze_warm_light_at_dusk_and_little_at_night():
	await stand_on(EARTH, {"atmosphere": PlanetAtmosphere.new()})
	space.auto_exposure = true
	var wall = add(MeshInstance3D.new(), {"mesh": BoxMesh.new(), "position": Vector3(0, 500, 4)})
	wall.material_override = StandardMaterial3D.new()
	var lights = []
	for elevation in [45.0, 2.0, -30.0]:
		set_sun(elevation)
		lights.append(await look(500.0, 0.0, 180.0))
	check(lights[0].x > 0.7 and lights[0].z > 0.85 * lights[0].x, "white by day: %s" % lights[0])
	check(lights[1].x > 2.0 * lights[1].z, "warm at dusk: %s" % lights[1])
	check(lights[2].z < 0.1 and lights[2].z > lights[2].x + 0.005, "dim at night: %s" % lights[2])
	check(
		sun.light_color == Color.WHITE and sun.light_energy == 1.0, "the light's node is unchanged"
	)

	set_sun(45.0)
	wall.material_override = flat(Color.BLACK).material
	var near = await look(500.0, 0.0, 180.0)
	wall.transform = Transform3D(Basis.from_scale(Vector3.ONE * 500.0), Vector3(0, 500, 3700))
	var far = await look(500.0, 0.0, 180.0)
	check(near.z < 0.003 and far.z > 0.02 and far.z > 1.5 * far.x, "blue haze: %s" % far)


func test_the_waterline_is_where_scripts_are_told():
	var ocean = PlanetOcean.new()
	ocean.pack_ice = 0.0
	ocean.wave_height = 2.0
	await stand_on(EARTH, {"ocean": ocean})
	planet.settings.material = flat(Color.BLACK).material
	get_tree().paused = true
	camera.near = 0.002
	camera.far = 1000.0
	var places = range(40).map(func(step): return Vector3(1.7 * step, 0.0, 0.9 * step))
	places.sort_custom(func(a, b): return planet.get_water_height(a) < planet.get_water_height(b))
	check(planet.get_water_height(places[-1]) - planet.get_water_height(places[0]) > 0.8, "waves")
	for place in [places[0], places[-1]]:
		# Along the wave's contour, so that its slope cannot change what is seen, and away from the
		# sun.
		var rise = func(way): return planet.get_water_height(place + 0.1 * way)
		var east = rise.call(Vector3.RIGHT) - rise.call(Vector3.LEFT)
		var south = rise.call(Vector3.BACK) - rise.call(Vector3.FORWARD)
		var azimuth = wrapf(rad_to_deg(atan2(east, south)) + 90.0, 90.0, 270.0)
		for side in [0.02, -0.02]:
			var eye = place + Vector3.UP * (planet.get_water_height(place) + side)
			check_near(planet.get_water_depth(eye), -side, 0.002, "the depth")
			# With no air, the sky is black from above the surface, and mirrored water from below
			# it.
			camera.transform = Transform3D(heading(45.0 if side > 0.0 else 25.0, azimuth), eye)
			var light = light_at(await picture())
			check(
				(light.z > 0.004) == (side < 0.0), "%s m from the surface it is %s" % [side, light]
			)
	get_tree().paused = false


func test_pack_ice_has_a_ragged_edge_where_scripts_are_told():
	var bed = TerrainLayer.new()
	bed.bias = -3.0
	await stand_on(1000.0, {"ocean": PlanetOcean.new(), "layers": [bed] as Array[TerrainLayer]})
	get_viewport().scaling_3d_scale = 1.0
	await look(600.0, -90.0)
	var image = await picture()
	var edges = []
	for longitude in range(0, 360, 30):
		var at = func(latitude):
			var up = OctreePlanet.get_direction_exact(latitude, longitude)
			return planet.to_global(1000.0 * Vector3(up[0], up[1], up[2]))
		var edge = 60.0
		while not planet.is_water_frozen(at.call(edge)):
			edge += 0.25
		edges.append(edge)
		var sides = [edge + 1.0, edge - 3.0].map(at).map(camera.unproject_position)
		var reds = sides.map(func(pixel): return image.get_pixelv(pixel).r)
		check(reds[0] > reds[1] + 0.1, "at %d° east, ice and water are %s" % [longitude, reds])
	check(edges.max() - edges.min() > 4.0, "the edge is a circle: %s" % [edges])


func test_a_star_gives_each_body_its_own_phase_and_each_keeps_its_own_air():
	set_scene()
	get_viewport().scaling_3d_scale = 1.0
	add(
		StarSphere.new(), {"position": Vector3(0, 0, -2e4), "radius": 1500.0, "temperature": 4000.0}
	)
	var planets = []
	for side in [-1.0, 1.0]:
		planets.append(add_sphere({"radius": 3000.0, "position": Vector3(side * 1.2e4, 0, -2e4)}))
		planets[-1].settings.atmosphere = PlanetAtmosphere.preset("mars" if side > 0.0 else "alien")
	for each in planets:
		await settle(each)
	var image = await picture()
	var seen = func(x, y):
		return light_at(
			image, camera.unproject_position(Vector3(x, y, -2e4)) / Vector2(image.get_size())
		)
	for side in [-1.0, 1.0]:
		check(
			seen.call(side * 1e4, 0).y > 4.0 * seen.call(side * 1.5e4, 0).y, "lit towards the star"
		)
	var limbs = [seen.call(-1.02e4, 2700), seen.call(1.02e4, 2700)]
	check(limbs[0].y / limbs[0].x > 1.5 * limbs[1].y / limbs[1].x, "the two airs are %s" % [limbs])
	camera.fov = 10.0
	image = await picture()
	var disc = [light_at(image), light_at(image, Vector2(0.5, 0.1))]
	check(
		disc[0].x > 2.0 * disc[0].z and disc[1].y < 0.7 * disc[0].y,
		"orange, darkest at the limb: %s" % [disc]
	)


func test_rings_take_the_planets_shadow_and_clouds_shade_the_ground():
	await stand_on(2e4, {"rings": PlanetRings.new(), "bands": PlanetBands.new()})
	set_sun(15.0)
	camera.transform = Transform3D(heading(-90.0, 0.0), Vector3(0, 5e4, 0))
	var image = await picture()
	var lit = light_at(image, Vector2(0.5, 0.5 - 0.32))
	check(lit.x > 0.1 and light_at(image, Vector2(0.5, 0.5 + 0.32)).x < 0.1 * lit.x, "the shadow")

	planet.settings.bands = null
	planet.settings.rings = null
	# Snow or sand would be as bright as clouds.
	planet.settings.palette = TerrainPalette.new()
	for property in planet.settings.palette.get_property_list():
		if property.type == TYPE_COLOR:
			planet.settings.palette.set(property.name, Color.DIM_GRAY)
	set_sun(60.0)
	await frames(1)
	await settle(planet)
	var clear = await look(300.0, -90.0)
	planet.settings.clouds = PlanetClouds.new()
	planet.settings.clouds.coverage = 1.0
	await frames(1)
	await settle(planet)
	check((await look(300.0, -90.0)).y < 0.6 * clear.y, "the ground is darker under clouds")
	check((await look(5000.0, -90.0)).y > 2.0 * clear.y, "which are bright from above")


func test_no_odd_setting_or_place_blackens_the_picture():
	var parts = {
		"atmosphere": PlanetAtmosphere.new(),
		"ocean": PlanetOcean.new(),
		"clouds": PlanetClouds.new()
	}
	parts.ocean.pack_ice = 0.0
	await stand_on(200.0, parts)
	check((await look(0.0, 20.0, 180.0)).z > 0.01, "exactly at sea level")
	parts.ocean.wave_height = 0.0
	check((await look(0.0, 20.0, 180.0)).z > 0.01, "and with no waves")
	planet.settings.ocean = null
	check((await look(-200.0, 80.0)).z > 0.01, "at the centre")
	for change in ["density", "dust_density", "height"]:
		parts.atmosphere.set(change, 0.0)
		parts.clouds.thickness = 0.0
		await frames(1)
		await settle(planet)
		check((await look(30.0, -60.0)).y > 0.02, "the ground with no " + change)


func test_the_picture_is_the_same_under_a_tone_mapper_with_or_without_a_sky_drawn_over_it():
	await stand_on(EARTH, {})
	var environment = Environment.new()
	environment.tonemap_mode = Environment.TONE_MAPPER_FILMIC
	environment.tonemap_exposure = 1.5
	camera.environment = environment
	var wall = add(MeshInstance3D.new(), {"mesh": BoxMesh.new(), "position": Vector3(0, 500, -2)})
	wall.material_override = flat(Color(0.6, 0.4, 0.2)).material
	planet.visible = false
	var without = await look(500.0, 0.0)
	planet.settings.atmosphere = PlanetAtmosphere.new()
	planet.visible = true
	var with_sky = await look(500.0, 0.0)
	check(with_sky.distance_to(without) < 0.02, "%s became %s" % [without, with_sky])


func test_a_galaxy_shows_at_night_but_not_by_day_nor_through_clouds_or_the_ground():
	await stand_on(EARTH, {"atmosphere": PlanetAtmosphere.new()})
	space.star_brightness = 1.0
	set_sun(45.0)
	var day = await look(2.0, 30.0)
	var galaxy = add(GalaxyChunkSpawner.new(), {"shape": 1, "star_brightness": 0.0})
	await settle(galaxy)
	check((await look(2.0, 30.0)).distance_to(day) < 0.01, "by day")
	set_sun(-60.0)
	var lights = []
	for glow in [0.0, 100.0]:
		galaxy.glow_brightness = glow
		lights.append([(await look(2.0, 30.0)).length(), (await look(2.0, -60.0)).length()])
	check(lights[1][0] > lights[0][0] + 0.03, "at night")
	check_near(lights[1][1], lights[0][1], 0.003, "the ground")
	planet.settings.clouds = PlanetClouds.new()
	planet.settings.clouds.coverage = 1.0
	await frames(1)
	await settle(planet)
	check((await look(2.0, 30.0)).length() < 0.5 * lights[1][0], "under clouds")
