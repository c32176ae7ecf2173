extends "../suite.gd"
## What games do to their saves within one frame.

@warning_ignore_start("untyped_declaration")

const SAVE = "user://test_saves.save"
const BACKUP = "user://test_saves.backup"


func erase():
	[SAVE, BACKUP].map(DirAccess.remove_absolute)


func _exit_tree():
	erase()


func open(properties = {}):
	return add_sphere({"save_path": SAVE}.merged(properties, true))


func dig(planet, numbers):
	for number in numbers:
		planet.dig_sphere(Vector3.RIGHT * 20.0 * number, 3.0)


func holes(planet):
	return range(8).filter(func(it): return planet.get_density(Vector3.RIGHT * 20.0 * it) > 0.0)


func test_letting_go_finishes_the_file_at_once():
	for let_go in [func(it): it.save_path = "", func(it): it.queue_free()]:
		erase()
		var planet = open()
		dig(planet, [1, 2])
		let_go.call(planet)
		check(not FileAccess.file_exists(SAVE + "-journal"), "the file is still open")
		DirAccess.copy_absolute(SAVE, BACKUP)
		var other = open({"save_path": BACKUP})
		check(holes(other) == [1, 2], "the copy has %s" % [holes(other)])
		other.free()
		await frames(2)


func test_a_file_that_is_replaced_is_loaded_by_the_next_planet_or_by_setting_its_path():
	erase()
	var planet = open()
	dig(planet, [1])
	planet.save_edits()
	DirAccess.copy_absolute(SAVE, BACKUP)
	dig(planet, [2])
	planet.queue_free()
	DirAccess.copy_absolute(BACKUP, SAVE)
	planet = open()
	dig(planet, [3])
	check(holes(planet) == [1, 3] and planet.save_edits() == OK, "a quick load in one frame")
	await frames(2)
	# Windows lets nobody replace it by name, but anybody write into it.
	var file = FileAccess.open(SAVE, FileAccess.READ_WRITE)
	file.store_buffer(FileAccess.get_file_as_bytes(BACKUP))
	file.close()
	planet.save_path = SAVE
	check(holes(planet) == [1] and planet.save_edits() == OK, "it has %s" % [holes(planet)])


func test_the_same_path_can_be_used_again_after_its_file_is_deleted():
	erase()
	var planet = open()
	dig(planet, [1])
	planet.save_path = ""
	DirAccess.remove_absolute(SAVE)
	planet.save_path = SAVE
	dig(planet, [2])
	planet.free()
	check(holes(open()) == [2], "the new save is wrong")


func test_a_restore_brings_back_the_edits_and_values_of_every_user():
	erase()
	var planets = [open(), open({"seed": 1})]
	var save = StarloomSave.new()
	save.open(SAVE)
	expect_error("does not exist")
	check(save.restore_from(BACKUP) == ERR_FILE_NOT_FOUND, "a slot that is empty")
	for number in [1, 2]:
		planets.map(dig.bind([number]))
		save.set_value("coins", number)
		check((save.copy_to if number == 1 else save.restore_from).call(BACKUP) == OK, "it fails")
	check(planets.map(holes) == [[1], [1]] and save.get_value("coins", 0) == 1, "not restored")
	check(save.delete() == OK and not FileAccess.file_exists(SAVE), "not deleted")
	check(planets.map(holes) == [[], []] and save.get_value("coins", 0) == 0, "not empty")


func test_worlds_that_pass_on_their_edits_store_each_once():
	erase()
	var planets = range(3).map(func(_index): return open())
	for from in planets:
		for to in planets.filter(func(it): return it != from):
			from.edited.connect(to.apply_edits)
	for index in 3:
		dig(planets[index], [index, index + 3])
	check(planets.all(func(it): return it.get_stats().edits == 6), "some have an edit twice")
	planets.map(func(it): it.free())
	var planet = open()
	check(holes(planet) == range(6) and planet.get_stats().edits == 6, "the save is wrong")


func test_edits_stay_on_changed_terrain_if_the_game_says_so():
	erase()
	var planet = open({"save_key": "home"})
	dig(planet, [1])
	var bytes = planet.encode_edits()
	planet.free()
	planet = open({"save_key": "home", "keep_edits": true})
	planet.settings.layers.append(TerrainLayer.new())
	dig(planet, [2])
	planet.settings.layers[0].seed = 5
	check(holes(planet) == [1, 2] and planet.save_edits() == OK, "edits are lost")
	var client = add_sphere({"keep_edits": true, "settings": planet.settings})
	check(client.apply_edits(bytes) == OK and holes(client) == [1], "older bytes are refused")


func test_keeping_edits_with_no_key_and_no_name_is_warned_of():
	erase()
	var planet = OctreePlanet.new()
	planet.settings = PlanetSettings.new()
	planet.keep_edits = true
	planet.save_path = SAVE
	expect_error("needs a save_key or a name")
	world.add_child(planet)
	await until(func(): return planet.get_stats().warnings, "the warning")
