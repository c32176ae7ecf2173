extends "../suite.gd"

const TOP = Vector3(0, 1000, 0)


## A ball that is all one meadow, with trees.
func add_wood(properties = {}):
	var biome = Biome.new()
	biome.plants.append(Plant.new())
	biome.tree_cover = 1.0
	biome.grass_cover = 1.0
	var settings = PlanetSettings.new()
	settings.biomes.append(biome)
	settings.climate = PlanetClimate.new()
	settings.climate.axial_tilt = 55.0
	return add_planet({"settings": settings}.merged(properties))


## Where the instances of the batches with this name stand, in order.
func feet_of(planet, pattern):
	var feet = []
	for batch in planet.find_children(pattern, "MultiMeshInstance3D", true, false):
		var buffer = batch.multimesh.buffer
		var stride = 20 if batch.multimesh.use_colors else 16
		# With no display, an emptied batch still holds its last buffer.
		for at in range(0, stride * batch.multimesh.instance_count, stride):
			var foot = Vector3(buffer[at + 3], buffer[at + 7], buffer[at + 11])
			check(batch.multimesh.custom_aabb.has_point(foot), "an instance is outside its box")
			feet.append(batch.global_transform * foot)
	feet.sort()
	return feet


func is_among(point, points):
	return points.any(func(other): return other.distance_to(point) < 0.01)


func test_plants_are_drawn_where_they_are_said_to_be_on_every_visit():
	var camera = add(Camera3D.new(), {"position": TOP + Vector3.UP * 2.0})
	var planet = add_wood()
	await settle(planet)
	var trees = feet_of(planet, "Trees*")
	var near = feet_of(planet, "NearTrees*")
	var plants = planet.get_plants(TOP, 40.0)
	check(plants.size() > 50 and trees.size() == planet.get_stats().plants, "too few trees")
	for plant in plants:
		check(is_among(plant.position, near) and is_among(plant.position, trees), "not drawn")
		check_near(planet.get_altitude(plant.position), 0.0, 0.03, "a foot's altitude")
	check(planet.get_stats().grass_blades > 5000, "too little grass")
	check(planet.get_children().is_empty() and planet.get_stats().birds == 0, "strays")

	camera.position *= 30.0
	await settle(planet)
	check(feet_of(planet, "*").is_empty(), "plants stay in orbit")
	camera.position /= 30.0
	await settle(planet)
	check(feet_of(planet, "Trees*") == trees, "the trees have moved")
	planet.life_enabled = false
	await settle(planet)
	check(planet.find_children("*", "MultiMeshInstance3D", true, false).is_empty(), "life stays")


func test_an_earths_start_has_a_forest_much_grass_and_birds_through_origin_shifts():
	var origin = add(FloatingOrigin.new())
	var camera = add(Camera3D.new())
	var planet = add_planet({"seed": 1, "radius": EARTH, "detail": 1.5})
	origin.place_on_surface(camera, planet, planet.find_dry_site(), 1.7)
	await settle(planet)
	var stats = planet.get_stats()
	check(stats.grass_blades >= 100000 and stats.plants > 20000, str(stats))
	await until(func(): return planet.get_stats().birds > 0, "birds")
	var birds = feet_of(planet, "Birds*")
	await steps(10)
	check(birds != feet_of(planet, "Birds*"), "the birds hang still")
	var aside = planet.find_dry_site().rotated(Vector3.UP, 300.0 / EARTH)
	origin.place_on_surface(camera, planet, aside, 1.7)
	await settle(planet)
	await frames(3)
	var near = feet_of(planet, "Near*")
	check(near.size() > 3, "nothing is near")
	for foot in near:
		check_near(planet.get_altitude(foot), 0.0, 0.05, "a foot's altitude")


func test_a_trunk_stops_a_ball_unless_it_is_told_not_to():
	for collides in [true, false]:
		var planet = add_wood()
		planet.settings.biomes[0].plants[0].collides = collides
		var trunk = planet.get_plants(TOP, 12.0)[0].position + Vector3.UP
		var ball = add(
			RigidBody3D.new(), {"position": trunk - Vector3(2, 0, 0), "gravity_scale": 0}
		)
		add(CollisionShape3D.new(), {"shape": SphereShape3D.new()}, ball)
		await until(planet.is_ground_ready.bind(ball.position), "ground")
		await steps(10)
		ball.linear_velocity = Vector3(4, 0, 0)
		await steps(60)
		check((ball.position.x < trunk.x) == collides, "it ended at %s" % (ball.position - trunk))
		ball.free()
		planet.free()


func test_a_users_mesh_is_drawn_at_the_plants_size():
	add(Camera3D.new(), {"position": TOP + Vector3.UP * 2.0})
	var planet = add_wood()
	var plant = planet.settings.biomes[0].plants[0]
	plant.mesh = CylinderMesh.new()
	plant.size = 5.0
	plant.size_variation = 0.0
	for height in [2.0, 8.0]:
		plant.mesh.height = height
		await frames(2)
		await settle(planet)
		var batch = planet.find_children("Near*", "MultiMeshInstance3D", true, false)[0]
		var buffer = batch.multimesh.buffer
		check(batch.multimesh.mesh == plant.mesh and not batch.material_override, "not the user's")
		var shadows = feet_of(planet, "ShadowsOf*")
		check(
			batch.cast_shadow and not is_among(feet_of(planet, "Near*")[0], shadows), "two shadows"
		)
		check_near(Vector3(buffer[1], buffer[5], buffer[9]).length() * height / 2, 5.0, 0.01, "top")
