# gdlint: disable=max-public-methods
extends "context.gd"
## What the manual says that each block does. The functions are found by the block's name, which is
## that of its page and its heading; a block needs neither.
##
## `before_NAME(node)` sets the scene, before the node that has the block's script enters it.
## `after_NAME(it)` checks the outcome. `it` has the variables of a block of statements, or is the
## node of a block that has functions. Then it must also make each of those run.

@warning_ignore_start("untyped_declaration")

## What `user://` stands for in the present block.
var folder
## What a `before_` function leaves for its `after_` function.
var noted


func props():
	return get_tree().get_nodes_in_group("props")


func height_above_ground(node):
	return height_of(node, the("planet"), the("origin"))


func add_shape(body, shape, height = 0.0):
	add(CollisionShape3D.new(), {"shape": shape, "position": Vector3(0, height, 0)}, body)


func after_being_there_teleport_and_remember_a_place(it):
	check_near(height_above_ground(the("player")), 2.0, 0.1, "the player's height")
	var place = the("origin").get_exact_position(the("player"), the("planet"))
	check_near(distance_between(place, it.place), 0.0, 0.1, "the way to the kept place")


func before_being_there_a_character_of_your_own(node):
	add_shape(node, CapsuleShape3D.new(), 1.0)
	node.transform = Transform3D(Basis(Vector3.RIGHT, 1.0), Vector3(3, 20, 0))
	node.velocity = Vector3(0, -200, 0)


func after_being_there_a_character_of_your_own(it):
	await until(it.is_on_floor, "the character to stand")
	check_near(height_above_ground(it), 0.0, 0.5, "its height")
	check(it.global_basis.y.dot(the("planet").get_up(it.global_position)) > 0.999, "it is upright")


func after_being_there_placing_things(_it):
	await frames(2)
	var place = the("origin").get_exact_position(props()[0], the("planet"))
	check_near(rad_to_deg(asin(place[1] / length_of(place))), 48.0, 1e-3, "the house's latitude")
	check_near(rad_to_deg(atan2(place[0], place[2])), 11.0, 1e-3, "its longitude")
	check_near(height_above_ground(props()[0]), 0.0, 0.01, "its height")


func before_creatures_and_ships_crowds(_node):
	the("planet")


func after_creatures_and_ships_crowds(it):
	var agents = Array(it.crowd.get_agents())
	check(agents.size() == 50, "there are fifty sheep")
	await until(func(): return agents.any(it.crowd.has_arrived), "a sheep to arrive")


func before_creatures_and_ships_things_that_lie_about(_node):
	noted = the("planet").find_dry_spots(the("player").global_position, 150.0, 30.0)
	the("taken").append(noted.pop_front().id)


func after_creatures_and_ships_things_that_lie_about(_it):
	check(noted.size() > 0 and props().size() == noted.size(), "all spots but one have a chest")
	for chest in props():
		check_near(height_above_ground(chest), 0.0, 0.1, "a chest's height")


func before_creatures_and_ships_a_ship(node):
	the("planet")
	node.position = Vector3(0, 200, 0)


func after_creatures_and_ships_a_ship(it):
	await steps(10)
	check(it.velocity.y < -0.5 and absf(it.velocity.z) < 0.01, "the ship falls")
	Input.action_press("ui_up")
	await steps(10)
	Input.action_release("ui_up")
	check_near(it.velocity.z, -5.0, 1.0, "its speed after a sixth of a second of thrust")


func before_digging_digging(_node):
	noted = the("planet").find_floor(the("camera").global_position)
	the("player").look_towards(Vector3.DOWN)


func after_digging_digging(it):
	check(it.hit.position.distance_to(noted) < 1.0, "the ray hits the ground under the camera")
	check_near(the("planet").get_altitude(it.hit.position), 2.0, 0.3, "the hole's radius")


func after_digging_saves(it):
	var planet = the("planet")
	var hole = planet.find_floor(Vector3.ZERO)
	planet.dig_sphere(hole, 2.0)
	hole = planet.to_local(hole)
	the("origin").place_on_surface(the("player"), planet, Vector3.LEFT, 50.0)
	var place = the("origin").get_exact_position(the("player"), planet)
	it.remember()
	var script = it.get_script()
	it.free()
	for variable in ["planet", "player"]:
		made[variable].free()
		made.erase(variable)

	var again = {"planet": the("planet"), "player": the("player"), "origin": the("origin")}
	add(script.new(), again)
	var reached = the("origin").get_exact_position(the("player"), the("planet"))
	check_near(distance_between(place, reached), 0.0, 0.01, "the way to the remembered place")
	check_near(the("planet").get_density(hole), 2.0, 0.3, "the radius of the saved hole")


## A branch of the scene with a world and a connection of its own.
func add_peer(script, peer):
	var branch = add(SubViewport.new(), {"own_world_3d": true})
	var api = SceneMultiplayer.new()
	api.multiplayer_peer = peer
	get_tree().set_multiplayer(api, branch.get_path())
	var planet = add(OctreePlanet.new(), {"detail": 0.5, "settings": PlanetSettings.new()}, branch)
	return add(script.new(), {"name": "Digging", "planet": planet}, branch)


func after_digging_multiplayer(it):
	var host = ENetMultiplayerPeer.new()
	host.set_bind_ip("127.0.0.1")
	check(host.create_server(0) == OK, "the server starts")
	var server = add_peer(it.get_script(), host)
	var early = Vector3(0, 1000, 0)
	var late = Vector3(1000, 0, 0)
	server.dig(early)

	var guest = ENetMultiplayerPeer.new()
	guest.create_client("127.0.0.1", host.host.get_local_port())
	var client = add_peer(it.get_script(), guest)
	await until(func(): return client.planet.get_density(early) > 1.0, "the earlier hole")
	client.dig.rpc_id(1, late)
	await until(func(): return client.planet.get_density(late) > 1.0, "the client's hole")
	check(client.planet.encode_edits() == server.planet.encode_edits(), "both have the same edits")
	for node in [client, server]:
		node.multiplayer.multiplayer_peer.close()
		get_tree().set_multiplayer(null, node.get_parent().get_path())


func after_evolved_worlds_in_a_scene(_it):
	await until(the("player").is_on_floor, "the player to stand")
	check_near(the("evolved").get_altitude(the("player").global_position), 0.0, 0.5, "the height")


func after_evolved_worlds_evolution(it):
	var shape = the("evolved").shape
	check(shape in it.evolver.get_members(), "the world has one of the shapes")
	check(shape.get_fitness() < 0.99, "it is stranger than a sphere")


func before_evolved_worlds_the_gravity_of_any_mesh(_node):
	the("ship").position = Vector3(0, 0, 3.0 * ASTEROID_M)


func after_evolved_worlds_the_gravity_of_any_mesh(it):
	var mass = it.solid.density * 4.0 / 3.0 * PI * ASTEROID_M ** 3
	var wanted = Vector3.FORWARD * 6.674e-11 * mass / (3.0 * ASTEROID_M) ** 2
	check(it.acceleration.distance_to(wanted) < 0.02 * wanted.length(), "a ball pulls as a point")


func after_galaxy_a_galaxy_to_travel_in(it):
	check(the("galaxy").get_systems()[0].seed == it.star.seed, "the nearest star's system is there")
	await steps(5)
	check(the("autopilot").is_flying(), "the autopilot flies")


## Turns the player until the star is under the mouse.
func before_galaxy_finding_them(_node):
	await settle(the("galaxy"))
	noted = the("star")
	var under_mouse = the("camera").project_ray_normal(get_viewport().get_mouse_position())
	var to_star = the("galaxy").get_offset_to(noted.position).normalized()
	the("camera").global_basis = (
		Basis(Quaternion(under_mouse, to_star)) * the("camera").global_basis
	)


func after_galaxy_finding_them(it):
	check(it.star and it.star.name == noted.name, "the star under the mouse is picked")


func after_galaxy_land_on_a_planet(it):
	check(it.planet.detail == 1.0, "the planet has the detail that was asked for")
	check_near(height_of(the("player"), it.planet, the("origin")), 2.0, 0.1, "the player's height")


func before_galaxy_travel(node):
	the("origin")
	noted = add_sphere({"position": Vector3(0, 0, -9000)})
	add(Camera3D.new(), {}, node)


func after_galaxy_travel(it):
	await until(func(): return noted.get_altitude(it.global_position) < 4000.0, "half the way")
	check(noted.get_altitude(it.global_position) > 0.0, "it has not overshot")


func after_gravity_orbits_from_a_script(it):
	var orbit = the("ship").get_orbit(the("earth"))
	check_near(orbit.get_periapsis(), SHIP_ORBIT_M, 1e4, "the ship's lowest point")
	check(orbit.get_apoapsis() > SHIP_ORBIT_M + 10.0, "the burn has raised its highest")
	check_near(length_of(the("mars").exact_position), 2.3e11 * 0.91, 1e3, "Mars's perihelion")
	check_near(it.orbit.get_period() / 86400.0, 687.0, 10.0, "its year, in days")


func after_gravity_many_bodies(it):
	check(it.now.size() == 3003, "all bodies are there")
	var turned = [4.0 * sin(1.25), 0.0, 4.0 * cos(1.25)]
	check_near(distance_between(it.now.slice(3, 6), turned), 0.0, 0.01, "the way off a circle")


func after_nature(_it):
	var planet = the("planet")
	var under_sea = 0
	for index in 400:
		var height = 1.0 - (index + 0.5) / 200.0
		var direction = Vector3(sqrt(1.0 - height * height), height, 0).rotated(
			Vector3.UP, index * 2.4
		)
		under_sea += int(planet.get_climate(direction).elevation < 0.0)
	check_near(under_sea / 400.0, 0.4, 0.1, "the sea's share")


func after_nature_heightmaps(_it):
	var planet = the("planet")
	planet.settings.layers = planet.settings.layers.slice(0, 1)
	check_near(planet.get_surface_radius(Vector3(0, 1, 1)) - EARTH, 9000.0, 300.0, "white")
	check_near(planet.get_surface_radius(Vector3(0, -1, 1)) - EARTH, -11000.0, 300.0, "black")


func after_nature_biomes(_it):
	var planet = the("planet")
	var orchard = planet.settings.biomes.size() - 1
	var is_cherry = func(plant): return plant.biome == orchard
	var has_cherries = func(latitude):
		var exact = OctreePlanet.get_direction_exact(latitude, latitude * 40 % 360)
		var place = planet.to_global(Vector3(exact[0], exact[1], exact[2]) * planet.radius)
		return planet.get_plants(place, 200.0).any(is_cherry)
	check(range(20, 60, 2).any(has_cherries), "cherry trees grow")


func after_nature_map_views(_it):
	var map = Image.load_from_file(folder.path_join("plates.png"))
	check(map.get_size() == Vector2i(2048, 1024), "the map is saved")


func after_nature_waiting_for_the_maps(it):
	check(the("planet").get_surface_radius(it.site) > the("planet").radius, "the site is dry")


func before_planet_files_a_file_that_players_can_exchange(_node):
	var file = PlanetFile.new()
	file.seed = 42
	file.save(folder.path_join("tarn.planet"))


func after_planet_files_a_file_that_players_can_exchange(_it):
	check(the("planet").seed == 42 and the("label").text == "", "the planet is the file's")


func after_planet_files_write_one(it):
	var file = PlanetFile.new()
	check(it.error == OK and file.load(folder.path_join("tarn.planet")) == OK, "the file loads")
	check(file.name == "Tarn" and file.radius == the("planet").radius, "it is the planet's")


func after_planet_files_models_and_maps(it):
	var model = GLTFState.new()
	GLTFDocument.new().append_from_file(folder.path_join("tarn.glb"), model)
	check(it.error == OK and model.meshes.size() == 1, "the model is one mesh")
	check(Image.load_from_file(folder.path_join("tarn_height.png")).get_width() == 4096, "the map")
	check(it.job.get_height_range().x < 0.0 and it.job.get_height_range().y > 0.0, "its range")


func before_planets_make_a_planet(_node):
	add(Camera3D.new(), {"position": Vector3(0, 3000, 0)})


func after_planets_make_a_planet(it):
	check(it.planet.is_settled() and it.planet.get_stats().triangles > 0, "the planet is built")
	check_near(it.planet.get_altitude(Vector3.ZERO), 1.0, 2.0, "the origin's altitude")


func after_planets_layers(_it):
	var plain = add_planet({"settings": PlanetSettings.preset("desert"), "visible": false})
	var highest = 0.0
	for index in 200:
		var direction = Vector3(cos(index), sin(index * 0.37), sin(index))
		var rise = the("planet").get_surface_radius(direction) - plain.get_surface_radius(direction)
		highest = maxf(highest, absf(rise))
	check(highest > 3.0 and highest < 20.0, "the hills are about 10 m high, not %s" % highest)


func after_planets_queries(it):
	check_near(it.altitude, 2.0, 0.3, "the altitude")


func after_skies(_it):
	var planet = the("planet")
	check(planet.settings.get_problem(planet.seed, planet.radius) == "", "the sky is accepted")


func before_skies_make_a_body_float(node):
	var sea = PlanetSettings.new()
	sea.ocean = PlanetOcean.preset("water")
	sea.ocean.wave_height = 0.0
	var floor_layer = TerrainLayer.new()
	floor_layer.amplitude = 0.005
	floor_layer.bias = -3.0
	floor_layer.min_height = -4.0
	sea.layers.append(floor_layer)
	the("origin")
	add(Camera3D.new(), {"position": Vector3(0, 2, 5)})
	made.planet = add_planet({"settings": sea, "position": Vector3(0, 0, -1000)})
	add_shape(node, BoxShape3D.new())
	node.position = Vector3(0, 0, -1)


func after_skies_make_a_body_float(it):
	var depth = func(): return it.planet.get_water_depth(it.global_position)
	await until(func(): return depth.call() < 0.0, "the body to rise")
	await until(func(): return depth.call() > 0.0, "it to fall back")
	await until(func(): return depth.call() < 0.0, "it to rise again")


func after_servers_a_server(it):
	var body = Node3D.new()
	it.join(body)
	await settle(the("planet"))
	check(the("planet").is_ground_ready(body.global_position), "the player has ground")
	check(the("planet").get_stats().chunks == 0, "nothing is drawn")


func after_digging_slots_and_quick_saves(it):
	var planet = the("planet")
	var holes = [planet.find_floor(Vector3.ZERO), planet.find_floor(Vector3(20, 0, 0))]
	var dug = func(): return holes.map(func(hole): return planet.get_altitude(hole) > 1.0)
	planet.dig_sphere(holes[0], 2.0)
	it.quick_save()
	planet.dig_sphere(holes[1], 2.0)
	it.quick_load()
	check(dug.call() == [true, false], "a quick load brings the saved ground back")
	it.new_game()
	check(dug.call() == [false, false], "a new game has no hole")
	DirAccess.remove_absolute("user://quick.save")
