extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const Actions = preload("res://addons/starloom/player/player_actions.gd")
const TOP = Vector3(0, 1000, 0)


func add_ball(position):
	var ball = add(RigidBody3D.new(), {"position": position})
	add(CollisionShape3D.new(), {"shape": SphereShape3D.new()}, ball)
	return ball


func solid_between(from, to):
	var ray = PhysicsRayQueryParameters3D.create(from, to)
	return world.get_world_3d().direct_space_state.intersect_ray(ray)


func test_a_sleeping_ball_falls_into_a_hole_and_is_lifted_out_of_a_fill():
	add(Camera3D.new(), {"position": TOP + Vector3(9, 2, 0)})
	var planet = add_sphere()
	var ball = add_ball(TOP + Vector3.UP * 0.5)
	await settle(planet)
	await until(ball.is_sleeping, "the ball to sleep")
	planet.dig_box(Transform3D(Basis(), TOP), Vector3(6, 8.6, 6))
	check(planet.is_ground_ready(TOP), "the ground stays ready")
	await until(func(): return absf(ball.position.y - 996.2) < 0.1, "the ball to fall")
	planet.fill_box(Transform3D(Basis(), TOP), Vector3(9, 12.6, 9))
	await until(func(): return absf(ball.position.y - 1006.8) < 0.1, "the ball to come out")
	await settle(planet)
	check_near(solid_between(TOP + Vector3(2, 9, 0), TOP).position.y, 1006.3, 0.01, "the collider")


func test_a_removed_tree_leaves_no_trunk_and_a_dig_takes_what_stood_on_it():
	add(Camera3D.new(), {"position": TOP + Vector3.UP * 2.0})
	var settings = PlanetSettings.new()
	settings.biomes.append(Biome.new())
	settings.biomes[0].plants.append(Plant.new())
	settings.biomes[0].tree_cover = 1.0
	settings.biomes[0].grass_cover = 1.0
	settings.climate = PlanetClimate.new()
	settings.climate.axial_tilt = 55.0
	var planet = add_planet({"settings": settings})
	await settle(planet)
	var trees = planet.get_plants(TOP, 12.0)
	var before = planet.get_stats()
	var trunk = trees[0].position + Vector3.UP * 1.5
	check(solid_between(trunk + Vector3.LEFT * 1.5, trunk), "a trunk")
	check(planet.remove_plant(trunk) == OK, "it is found")
	await settle(planet)
	check(not solid_between(trunk + Vector3.LEFT * 1.5, trunk), "the trunk stays")
	check(planet.get_plants(TOP, 12.0) == trees.slice(1), "others went too")
	check(planet.get_stats().plants == before.plants - 1, "it is still drawn")
	planet.dig_sphere(trees[1].position, 1.0)
	await settle(planet)
	check(planet.get_plants(TOP, 12.0) == trees.slice(2), "a tree hangs in the air")
	check(planet.get_stats().plants == before.plants - 2, "and is drawn")
	planet.paint_box(Transform3D(Basis(), TOP), Vector3(200, 20, 200), Color.GRAY)
	await settle(planet)
	check(before.grass_blades > 0 and planet.get_stats().grass_blades == 0, "grass on paint")


func test_the_player_builds_digs_into_the_dark_and_gets_a_light():
	var origin = add(FloatingOrigin.new())
	var planet = add_sphere({"radius": EARTH})
	var player = add(load(PLAYER).instantiate())
	var lamp = player.get_node("Camera/Lamp")
	origin.place_on_surface(player, planet, Vector3(1, 2, 3), 0.1)
	await until(player.is_on_floor, "the floor")
	var digger = player.get_node("Digger")
	player.look_towards(-player.up_direction)
	check(not digger.build(), "it buries itself")
	player.look_towards(-player.global_basis.z - 0.3 * player.up_direction)
	var spot = digger.aim().position
	check(digger.build() and planet.get_altitude(spot) < -0.5, "nothing was built")
	player.look_towards(player.global_basis.z - 0.7 * player.up_direction)
	digger.interval = 0.1
	[Actions.DIG, Actions.FORWARD].map(Input.action_press)
	await until(
		func(): return height_of(player, planet, origin) < -9.0 and lamp.visible, "the dark"
	)
	[Actions.DIG, Actions.FORWARD].map(Input.action_release)
	await until(player.is_on_floor, "the tunnel's floor")
	var ball = add_ball(player.camera.global_position + player.global_basis.z * 1.5)
	await steps(60)
	check(
		height_of(ball, planet, origin) < -5.0 and planet.get_altitude(ball.position) > 0.0, "ball"
	)
	origin.place_on_surface(player, planet, Vector3(1, 2, 3.001), 0.1)
	await until(func(): return not lamp.visible, "the lamp to go out")
