extends "../suite.gd"
## The parts of the demo that its playthrough does not reach.

@warning_ignore_start("untyped_declaration")

const FOLDER = "user://test_game"

var shell
var hands


func open(screen):
	shell = get_node("/root/Shell")
	shell.folder = FOLDER
	DirAccess.make_dir_recursive_absolute(FOLDER)
	hands = add(load("res://demo/tour/hands.gd").new())
	shell.open(shell.get(screen))
	return await shell.opened


func close():
	get_tree().unload_current_scene()
	await shell.sounds.hush()
	for file in DirAccess.get_files_at(FOLDER):
		DirAccess.remove_absolute(FOLDER.path_join(file))


func write(file_name, text):
	FileAccess.open(FOLDER.path_join(file_name), FileAccess.WRITE).store_string(text)


func start_game():
	await open("MENU")
	await hands.press("Play")
	await until(func(): return get_tree().current_scene.name == "Game", "the game")
	var game = get_tree().current_scene
	await until(func(): return game.hud.visible and game.team.deposits.get_all(), "the start")
	return game


func pad(button):
	for is_down in [true, false]:
		var event = InputEventJoypadButton.new()
		event.button_index = button
		event.pressed = is_down
		Input.parse_input_event(event)
		await frames(3)


func test_a_damaged_save_gives_a_message_and_the_menu_still_works():
	await open("MENU")
	write("game.save", "SQLite format 3" + "?".repeat(5000))
	var menu = await open("MENU")
	expect_error("game.save")
	await hands.press("Continue")
	check("game.save" in shell.get_message(), "the message is " + shell.get_message())
	check(get_tree().current_scene == menu, "the menu is gone")
	DirAccess.remove_absolute(FOLDER + "/game.save")
	var save = StarloomSave.new()
	save.open(FOLDER + "/game.save")
	save.set_value("planet", PlanetFile.new().encode())
	save.set_value("game", {"version": 1, "step": "three"})
	save.close()
	await hands.press("Continue")
	check("step is damaged" in shell.get_message(), "the message is " + shell.get_message())
	await hands.press("Play")
	await hands.tap(KEY_ENTER)
	await until(func(): return get_tree().current_scene.name == "Game", "a new game")
	check(FileAccess.file_exists(FOLDER + "/game.save.old"), "the old save is lost")
	await close()


func test_the_creator_says_what_is_wrong_and_keeps_its_planet():
	var creator = await open("CREATOR")
	var problems = {
		"6 kg": "no unit here", "6,371": "two ways", "-5": "from 1 m to", "6 371,5 m": ""
	}
	for text in problems:
		await hands.press("Field")
		await hands.type(text)
		var label = creator.get_node("%Form/Radius/%Problem")
		check(problems[text] in label.text if problems[text] else not label.visible, label.text)
		check(creator.planet.radius == (3000.0 if problems[text] else 6371.5), "after " + text)
	write("bad.planet", creator.draft.file.encode().left(500))
	expect_error("bad.planet")
	creator.get_node("Screen/Files")._open(FOLDER + "/bad.planet")
	check("damaged" in shell.get_message() and creator.planet.radius == 6371.5, "a damaged file")
	await pad(JOY_BUTTON_RIGHT_SHOULDER)
	var before = creator.planet.settings.layers.duplicate()
	await hands.press("Add")
	await hands.press("Up")
	check(creator.planet.settings.layers[-1] == before[-1], "the new layer did not move up")
	await hands.press("Remove")
	check(creator.planet.settings.layers == before, "the layers are not as they were")
	for preset in PlanetSettings.get_preset_names():
		check(creator.draft.choose_preset(preset) == "", preset)
		for tab in 7:
			creator.get_node("%Tabs").current_tab = tab
			await frames(1)
	await hands.click(Vector2(860, 360), MOUSE_BUTTON_RIGHT)
	check("gas giant" in shell.get_message(), "the message is " + shell.get_message())
	await close()


func test_what_the_creator_exports_opens_as_the_same_planet():
	var creator = await open("CREATOR")
	creator.draft.choose_preset("desert")
	creator.draft.randomise()
	var files = creator.get_node("Screen/Files")
	files._export(FOLDER + "/a.tres", ".tres")
	files._export(FOLDER + "/a.tscn", ".tscn")
	var planet = add(load(FOLDER + "/a.tscn").instantiate())
	var wanted = creator.planet.get_surface_radius(Vector3.ONE)
	check_near(planet.get_surface_radius(Vector3.ONE), wanted, 1e-3, "the scene's ground")
	planet.settings = load(FOLDER + "/a.tres")
	check_near(planet.get_surface_radius(Vector3.ONE), wanted, 1e-3, "the resource's ground")
	await close()


func test_minions_go_through_their_five_states_and_more_are_faster():
	var game = await start_game()
	var minions = game.team.minions
	var states = minions.State
	check(minions.count(states.IDLE) == 12, "they do not wait")
	await pad(JOY_BUTTON_B)
	check(minions.count(states.FOLLOWING) == 12, "they do not come")
	var deposit = game.team.deposits.find_nearest(game.astronaut.global_position)
	deposit.health = 1000.0
	deposit.full_health = 1000.0
	var up = game.astronaut.up_direction
	var aside = up.cross(Vector3.ONE).normalized() * 5.0
	for count in [1, 4]:
		while minions.count(states.FOLLOWING) > 12 - count:
			var place = deposit.global_position + aside
			check(minions.throw(place + up * 3.0, place), "none is at hand")
		for state in [states.THROWN, states.SEEKING]:
			await until(func(): return minions.count(state) > 0, "state %d" % state)
		await until(func(): return minions.count(states.ATTACKING) == count, "the attack")
		await steps(1)
		var health = deposit.health
		await steps(30)
		check_near(health - deposit.health, 0.5 * count, 0.02 * count, "the damage of %d" % count)
	deposit.health = 0.1
	await until(func(): return minions.count(states.IDLE) >= 2, "the young")
	check(minions.count(states.FOLLOWING) == 12 and game.progress.cargo.earthlike >= 2, "the yield")
	await close()


func test_the_ship_falls_along_its_path_is_stopped_by_rocks_and_continues_among_them():
	var game = await start_game()
	var ship = game.ship
	game.board()
	ship.state = ship.State.FLYING
	game.origin.place_on_surface(ship, ship.planet, Vector3.UP, 600.0)
	ship.velocity = ship.global_basis.x * 50.0
	await steps(4)
	var path = game.origin.predict_path(ship.position, ship.velocity, 1.0, 1)
	var end = ship.planet.to_local(path[1])
	check(game.hud.get_node("%Markers").path.size() > 40, "no path is shown")
	await steps(60)
	check_near(ship.planet.to_local(ship.position).distance_to(end), 0.0, 0.3, "the miss")
	check(ship.velocity.dot(ship.up_direction) < -4.0, "it feels no gravity")

	var is_belt = func(target): return target.kind == "belt"
	var belt = game.cosmos.get_targets(false).filter(is_belt)[0]
	game.galaxy.jump_to(belt.star, belt.body)
	ship.halt()
	await until(func(): return game.belt.ores.size() > 0, "rocks")
	var rock = game.belt.find_nearest_ore(ship.position)
	var asteroid = game.origin.get_frame_body()
	var centre = asteroid.to_local(game.belt.to_global(rock.position))
	ship.position = asteroid.to_global(centre) + Vector3.UP * (rock.radius + 10.0)
	await steps(2)
	ship.velocity = Vector3.DOWN * 50.0
	for _step in 40:
		await steps(1)
		check(asteroid.to_local(ship.position).distance_to(centre) > rock.radius, "it is in a rock")
	check(ship.velocity.y > 0.0, "it did not bounce")

	ship.halt()
	game.belt.shatter(rock)
	var place = asteroid.to_local(ship.position)
	await open("MENU")
	await hands.press("Continue")
	game = get_tree().current_scene
	await until(func(): return game.belt.ores.size() > 0, "rocks")
	asteroid = game.origin.get_frame_body()
	check_near(asteroid.to_local(game.ship.position).distance_to(place), 0.0, 0.5, "the jump")
	check(game.progress.cargo == {"belt": 1}, "the cargo is %s" % game.progress.cargo)
	check(game.belt.rocks.all(func(it): return it.id != rock.id), "the rock is back")
	await close()


func test_a_gamepad_alone_reaches_each_screen_and_the_options():
	for place in [[2, "Demo"], [3, "Lab"], [4, "Collision"]]:
		await open("MENU")
		for _step in place[0]:
			await pad(JOY_BUTTON_DPAD_DOWN)
		await pad(JOY_BUTTON_A)
		check(get_tree().current_scene.name == place[1], "it opened %s" % get_tree().current_scene)
		await pad(JOY_BUTTON_START)
		check(get_tree().paused, "Start does not pause")
		await pad(JOY_BUTTON_B)
		check(not get_tree().paused, "B does not resume")
	var menu = await open("MENU")
	var quality = shell.options.values.quality
	shell.pause()
	shell.get_node("Pause/%quality").item_selected.emit(0)
	check(menu.get_node("Space").quality == 0 and menu.get_node("Planet").detail == 1.0, "quality")
	var stored = JSON.parse_string(FileAccess.get_file_as_string(FOLDER + "/options.json"))
	check(stored.quality == 0, "it is not kept")
	shell.get_node("Pause/%quality").item_selected.emit(quality)
	shell.resume()
	await close()


func test_sounds_are_audible_and_neither_end_nor_loop_with_a_click():
	var sounds = load("res://demo/shell/synthesis.gd").make_all()
	check(sounds.has_all([&"step", &"thrust", &"wind", &"collect"]), "a sound is missing")
	for title in sounds:
		var data = sounds[title].data
		var power = 0.0
		var steepest = 0
		for at in range(2, data.size(), 2):
			power += pow(data.decode_s16(at) / 32768.0, 2.0)
			steepest = maxi(steepest, absi(data.decode_s16(at) - data.decode_s16(at - 2)))
		check_near(sqrt(2.0 * power / data.size()), 0.25, 0.2, "the loudness of " + title)
		var seam = absi(data.decode_s16(0) - data.decode_s16(data.size() - 2))
		check(
			seam <= (steepest if sounds[title].loop_mode else 0), "%s jumps by %d" % [title, seam]
		)
