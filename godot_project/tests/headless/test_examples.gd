extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const EXAMPLES = "res://addons/starloom/examples/"
const SAVE = "user://test_examples.save"


func _ready():
	get_tree().node_added.connect(adapt)
	# A headless window is so small that the hint would cover it.
	get_window().size = Vector2i(1152, 648)
	DirAccess.remove_absolute(SAVE)


func _exit_tree():
	DirAccess.remove_absolute(SAVE)


## Makes an example quick, and keeps it from the user's own save, even when it reloads itself.
func adapt(node):
	if not node.scene_file_path.begins_with(EXAMPLES):
		return
	for planet in node.find_children("*", "OctreePlanet"):
		planet.detail = 0.5
		if planet.save_path:
			planet.save_path = SAVE


func open(title):
	return add(load(EXAMPLES + title + ".tscn").instantiate())


func press(keycode, is_down = true):
	var key = InputEventKey.new()
	key.keycode = keycode
	key.physical_keycode = keycode
	key.pressed = is_down
	Input.parse_input_event(key)
	Input.flush_buffered_events()


func tap(keycode):
	press(keycode)
	press(keycode, false)


func click(pixel, held_steps = 1):
	for is_down in [true, false]:
		var button = InputEventMouseButton.new()
		button.button_index = MOUSE_BUTTON_LEFT
		button.position = pixel
		button.pressed = is_down
		Input.parse_input_event(button)
		Input.flush_buffered_events()
		await steps(held_steps)


func height_in(example, node):
	return height_of(node, example.get_node("OctreePlanet"), example.get_node("FloatingOrigin"))


func place_in(example, node):
	var origin = example.get_node("FloatingOrigin")
	return origin.get_exact_position(node, example.get_node("OctreePlanet"))


func check_stands(example, node, tolerance):
	var outwards = node.global_position - example.get_node("OctreePlanet").global_position
	check_near(node.global_basis.y.angle_to(outwards), 0.0, 1e-3, "the lean of " + node.name)
	check_near(height_in(example, node), 0.0, tolerance, "the height of " + node.name)


## As the current scene, which is the one that it reloads.
func start_digging():
	get_tree().change_scene_to_file(EXAMPLES + "digging_and_saving.tscn")
	return await next_digging()


func next_digging():
	await get_tree().scene_changed
	var example = get_tree().current_scene
	var player = example.get_node("PlanetPlayer")
	# With no window, the mouse cannot be captured.
	player.capture_mouse = false
	await until(player.is_on_floor, "the player to stand")
	return example


func test_the_examples_run():
	var listed = FileAccess.get_file_as_string(EXAMPLES + "README.md")
	for file in DirAccess.get_files_at(EXAMPLES):
		if file.get_extension() != "tscn":
			continue
		check("| `%s` |" % file in listed, "the README lists " + file)
		var example = open(file.get_basename())
		for planet in example.find_children("*", "OctreePlanet"):
			await settle(planet)
		for player in example.find_children("PlanetPlayer"):
			if player.flying:
				await until(func(): return player.planet != null, "a planet in " + file)
				continue
			await until(player.is_on_floor, "the player to stand in " + file)
		for node in example.find_children("*", "SimulatedGalaxy"):
			node.star_count = 2000
		for node in example.find_children("*", "GalaxyChunkSpawner"):
			await until(func(): return node.is_settled() or not node.visible, "stars in " + file)
		for system in example.find_children("*", "NBodyWorld"):
			await until(func(): return system.get_masses().size() > 0, "bodies in " + file)
			var start = system.get_time()
			var energy = system.get_energy()
			await until(func(): return system.get_time() > start + 0.3, "time to pass in " + file)
			check_near(system.get_energy() / energy, 1.0, 1e-3, "the energy in " + file)
		example.free()


func test_the_orbiting_planet_starts_by_day():
	var example = open("orbiting_planet")
	await frames(2)
	var player = example.get_node("PlanetPlayer")
	var up = player.global_position - example.get_node("NBodyWorld/Home").global_position
	var sun = example.get_node("NBodyWorld/Star").global_position - player.global_position
	check(rad_to_deg(up.angle_to(sun)) < 70.0, "the sun is well above the horizon")


func test_no_button_of_the_star_map_leaves_an_empty_window():
	var map = open("star_map").get_node("GalaxyMap")
	await frames(2)
	map.search("Lamodo Docetu 147")
	check(map.get_node("Panel").visible, "a star is selected")
	for button in map.find_children("*", "Button"):
		if button.is_visible_in_tree() and not button.disabled:
			button.pressed.emit()
			check(map.visible, "the map is open after " + button.name)


func test_each_custom_biome_occurs_where_its_ranges_say():
	var planet = open("custom_terrain").get_node("OctreePlanet")
	var counts = {}
	var strays = 0
	var random = RandomNumberGenerator.new()
	random.seed = 1
	for _sample in 2000:
		var direction = Vector3(random.randfn(), random.randfn(), random.randfn()).normalized()
		var climate = planet.get_climate(direction)
		if climate.elevation < 0.0:
			continue
		counts[climate.biome] = counts.get(climate.biome, 0) + 1
		# 600 m of a biome's height are 30 m at this radius. Borders blend, so they are left out.
		if absf(climate.temperature) > 3.0 and absf(climate.elevation - 30.0) > 12.0:
			var warm = "orchard" if climate.elevation < 30.0 else "badlands"
			strays += int(climate.biome != (warm if climate.temperature > 0.0 else "frostwood"))
	for biome in ["orchard", "badlands", "frostwood"]:
		check(counts.get(biome, 0) > 40, "%s covers 2%% of the planet: %s" % [biome, counts])
	check(strays == 0, "%d places have the wrong biome" % strays)
	var in_sight = planet.get_plants(Vector3.ZERO, 150.0).map(func(plant): return plant.biome)
	check(0 in in_sight and 1 in in_sight, "plants of two biomes stand near the start")


func test_the_own_character_walks_turns_and_jumps():
	var example = open("own_character")
	var character = example.get_node("Character")
	await until(character.is_on_floor, "the character to stand")
	var start = character.global_position
	var ahead = -character.global_basis.z
	press(KEY_W)
	for _stretch in 12:
		await steps(10)
		check_stands(example, character, 0.25)
	press(KEY_W, false)
	var walked = (character.global_position - start).dot(ahead)
	check_near(walked, 2.0 * character.walk_speed, 1.0, "the way walked in 2 s")

	press(KEY_A)
	await steps(30)
	press(KEY_A, false)
	var turned = ahead.signed_angle_to(-character.global_basis.z, character.up_direction)
	check_near(turned, 0.5 * character.turn_speed, 0.1, "the turn to the left in 0.5 s")

	var rest = height_in(example, character)
	var top = rest
	press(KEY_SPACE)
	await steps(3)
	press(KEY_SPACE, false)
	for _step in 80:
		await steps(1)
		top = maxf(top, height_in(example, character))
	check_near(top - rest, character.jump_speed ** 2 / (2.0 * 9.81), 0.1, "the jump's height")
	check(character.is_on_floor(), "it has landed")


func test_the_own_character_lands_from_a_fast_fall_on_the_far_side():
	var example = open("own_character")
	var character = example.get_node("Character")
	var planet = example.get_node("OctreePlanet")
	var far_side = -planet.to_local(Vector3.ZERO)
	example.get_node("FloatingOrigin").place_on_surface(character, planet, far_side, 100.0)
	character.velocity = -planet.get_up(character.global_position) * 400.0
	await until(
		func(): return character.is_on_floor() or height_in(example, character) < -2.0, "the ground"
	)
	check_stands(example, character, 0.5)


func test_houses_stand_upright_where_the_ground_is_clicked():
	var example = open("building")
	var planet = example.get_node("OctreePlanet")
	var camera = get_viewport().get_camera_3d()
	await frames(2)
	var pixel = Vector2(300, 400)
	await click(pixel)
	var houses = get_tree().get_nodes_in_group("houses")
	check(houses.size() == 2, "a click adds a house to the scene's own")
	for house in houses:
		check_stands(example, house, 0.01)
	var seen = camera.unproject_position(houses[-1].global_position)
	check_near(seen.distance_to(pixel), 0.0, 2.0, "the pixels from the click to the house")
	check(planet.get_plants(houses[-1].global_position, 5.0).is_empty(), "its yard is clear")

	var lake = planet.find_floor(Vector3(0, 0, -130))
	check(planet.get_water_depth(lake) > 0.0, "there is water behind the house")
	for refused in [pixel, Vector2(576, 5), camera.unproject_position(lake)]:
		await click(refused)
	check(get_tree().get_node_count_in_group("houses") == 2, "none on a house, the sky or water")

	var before = camera.global_position
	press(KEY_RIGHT)
	await steps(20)
	press(KEY_RIGHT, false)
	check(camera.global_position.x > before.x + 2.0, "the camera circles to the right")


func test_a_hole_and_the_place_outlast_the_scene_until_the_save_is_erased():
	DirAccess.remove_absolute(SAVE)
	var example = await start_digging()
	var planet = example.get_node("OctreePlanet")
	var player = example.get_node("PlanetPlayer")
	var start = place_in(example, player)
	press(KEY_D)
	await steps(20)
	press(KEY_D, false)
	await steps(30)
	var eye = player.camera.global_position
	var hit = planet.intersect_ray(eye, eye + player.get_heading() * 8.0)
	check(not hit.is_empty(), "the player starts before a bank")
	var inside = planet.to_local(hit.position - hit.normal * 0.3)
	check(planet.get_density(inside) < 0.0, "there is rock at first")
	await click(Vector2(576, 324), 3)
	check(planet.get_density(inside) > 0.0, "a click digs it away")
	await example.get_node("Timer").timeout
	await frames(1)
	var place = place_in(example, player)
	check(distance_between(place, start) > 0.8, "the player has walked")

	get_tree().unload_current_scene()
	await frames(2)
	check(FileAccess.file_exists(SAVE), "there is a save")
	example = await start_digging()
	check(example.get_node("OctreePlanet").get_density(inside) > 0.0, "the hole is still there")
	var now = place_in(example, example.get_node("PlanetPlayer"))
	check_near(distance_between(now, place), 0.0, 0.1, "the way from the saved place")

	tap(KEY_R)
	example = await next_digging()
	check(example.get_node("OctreePlanet").get_density(inside) > 0.0, "a reload keeps the hole")

	tap(KEY_BACKSPACE)
	example = await next_digging()
	check(example.get_node("OctreePlanet").get_density(inside) < 0.0, "the rock is back")
	now = place_in(example, example.get_node("PlanetPlayer"))
	check_near(distance_between(now, start), 0.0, 0.1, "the way from the first place")
	get_tree().unload_current_scene()
