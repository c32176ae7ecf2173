extends "snapshots.gd"
## Plays from the start menu, through the creator, to the game's ending. It reads the game as a
## player reads the screen, and changes it only by input events.
##
## Arguments: `--data DIR`, which must hold no save; `--radius TEXT` and `--name TEXT` to type.

const Creator := preload("../creator/creator.gd")
const Deposit := preload("../game/deposit.gd")
const Game := preload("../game/game.gd")
const Minions := preload("../game/minions.gd")
const Quest := preload("../game/quest.gd")
const Ship := preload("../game/ship.gd")

var _game: Game
var _stuck_s := 0.0
var _escape_s := 0.0


func _ready() -> void:
	await _play()
	print("The game has been played to its ending, in %d s of its time." % _game.progress.seconds)
	Shell.quit()


func _play() -> void:
	await _create()
	await _gather("amber")
	await _walk_to_ship()
	await tap(KEY_E)
	await _continue_from_the_menu()
	await _walk_to_ship()
	await tap(KEY_E)
	await _take_off()
	await _fly_to_target("belt")
	await _mine()
	await _fly_to_target("second_world")
	await tap(KEY_SPACE)
	await until(_game.ship.is_parked, "the landing")
	await look("landed")
	await tap(KEY_E)
	await _gather("crystals")
	await _walk_to_ship()
	await tap(KEY_E)
	await _walk_to_ship()
	await tap(KEY_E)
	await tap(KEY_G)
	await until(_game.hud.is_ending, "the ending")
	await look("ending")


func _create() -> void:
	await _await_screen(Shell.MENU)
	await wait(4.5)
	await look("menu")
	for screen: String in ["Lab", "Collision"]:
		await press(screen)
		await wait(0.5)
		await look(screen.to_lower())
		await press("Leave" if screen == "Lab" else "Menu")
	await press("Creator")
	var creator: Creator = await _await_screen(Shell.CREATOR)
	await press("Seed")
	await type(CommandLine.value("--name", "Tarn"))
	await press("Field")
	await type(CommandLine.value("--radius", "2,5 km"))
	var tabs: TabBar = creator.get_node("%Tabs")
	for tab: int in range(tabs.tab_count - 1, 0, -1):
		await click(tabs.global_position + tabs.get_tab_rect(tab).get_center())
		await look("tab_%d" % tab)
	await press("Generate")
	await until(creator.planet.is_settled, "the planet")
	await look("creator")
	var planet := creator.planet
	await until(func() -> bool: return planet.get_stats().has_maps, "the maps")
	var site := planet.find_dry_site() * planet.get_surface_radius(planet.find_dry_site())
	var faces_site := func() -> bool:
		var seen := creator.camera.global_basis.transposed() * site.normalized()
		var off := Vector2(atan2(seen.x, seen.z), -asin(seen.y))
		push_stick(off)
		return off.length() < 0.4
	await until(faces_site, "the site to come into view")
	let_go()
	await wait(1.0)
	await click(creator.camera.unproject_position(planet.to_global(site)), MOUSE_BUTTON_RIGHT)
	_game = await _await_screen(Shell.GAME)
	await until(func() -> bool: return _game.team.camera.current, "the camera to come down")
	await look("game")


func _continue_from_the_menu() -> void:
	var before := _game.progress.cargo.duplicate()
	var taken := _game.progress.taken.keys()
	await tap(KEY_ESCAPE)
	await look("paused")
	await click((Shell.get_node("Pause/%Leave") as Control).get_global_rect().get_center())
	await _await_screen(Shell.MENU)
	await press("Continue")
	_game = await _await_screen(Shell.GAME)
	await wait(3.5)
	var ids := _game.team.deposits.get_all().map(func(it: Deposit) -> int: return it.id)
	if _game.progress.cargo != before or ids.is_empty() or taken.any(ids.has):
		fail("the game did not continue as it was left")


func _gather(picture: String) -> void:
	var team := _game.team
	await wait(0.5)
	await click(Vector2.INF, MOUSE_BUTTON_RIGHT)
	var step := _game.quest.get_step()
	while _game.quest.get_step() == step:
		await until(func() -> bool: return not team.deposits.get_all().is_empty(), "a deposit")
		var is_in_range := func() -> bool:
			var deposit := team.deposits.find_nearest(_game.astronaut.global_position)
			return (
				deposit and _step_towards(deposit.global_position) < 8.0 and team.quarry == deposit
			)
		await until(is_in_range, "the way to a deposit")
		let_go()
		var count := _game.progress.taken.size()
		# A throw may miss, or be called off by a slide out of range.
		var is_broken := func() -> bool:
			if not team.quarry:
				is_in_range.call()
			else:
				hold(KEY_W, false)
				push_stick(Vector2.ZERO)
			return _game.progress.taken.size() > count
		hold_button(MOUSE_BUTTON_LEFT)
		if picture and _game.quest.get_tally().x > 8:
			await wait(1.45)
			await look(picture)
			picture = ""
		await until(is_broken, "a deposit to break")
		let_go()
		await wait(1.8)
		await click(Vector2.INF, MOUSE_BUTTON_RIGHT)


func _walk_to_ship() -> void:
	var is_there := func() -> bool:
		_step_towards(_game.ship.global_position)
		return _game.get_use() != "" and _game.astronaut.is_on_floor()
	await until(is_there, "the way to the ship")
	let_go()


## Runs, and sidesteps or flies over what stops it. Returns the distance that is left.
func _step_towards(point: Vector3) -> float:
	var walker := _game.astronaut
	var way := (point - walker.global_position).slide(walker.up_direction)
	var off := aim(walker.camera, way.normalized() - walker.up_direction * 0.2)
	var runs := off < 0.6 and way.length() > 4.0
	var delta := get_physics_process_delta_time()
	var is_slow := runs and walker.get_real_velocity().dot(way.normalized()) < 1.5
	_stuck_s = _stuck_s + delta if is_slow else 0.0
	_escape_s -= delta
	if _stuck_s > 0.5 and _escape_s < 0.0:
		_escape_s = randf_range(1.0, 3.5)
	hold(KEY_W, runs)
	hold(KEY_SHIFT, runs)
	hold(KEY_D, _escape_s > 2.5)
	hold(KEY_SPACE, _escape_s > 0.0)
	return way.length()


func _take_off() -> void:
	var ship := _game.ship
	hold(KEY_W)
	var climbs := func() -> bool:
		var level := ship.get_heading().slide(ship.up_direction).normalized()
		aim(ship, level + ship.up_direction * 0.35)
		return ship.altitude > 160.0
	await until(climbs, "the climb")
	let_go()
	await wait(0.6)
	await look("flight")


func _fly_to_target(picture: String) -> void:
	await tap(KEY_G)
	await until(func() -> bool: return not _game.helm.is_engaged(), "the autopilot")
	await wait(0.3)
	if not _game.quest.wants(_game.get_kind()):
		fail("the autopilot ended at %s" % _game.get_kind())
	await look(picture)


func _mine() -> void:
	var ship := _game.ship
	var hunts := func() -> bool:
		var rock := _game.belt.find_nearest_ore(ship.global_position)
		var way := ship.get_heading() * 1e3
		way = _game.belt.to_global(rock.position) - ship.global_position if rock else way
		var is_far := aim(ship, way) < 0.3 and way.length() > 90.0
		hold(KEY_W, is_far)
		hold(KEY_S, not is_far and ship.velocity.dot(ship.get_heading()) > 5.0)
		hold_button(MOUSE_BUTTON_LEFT, not _game.laser.rock.is_empty() and way.length() < 120.0)
		return _game.quest.get_step() != Quest.Step.MINE
	await until(func() -> bool: return hunts.call() or _game.laser.heat > 0.6, "a rock of ore")
	await look("mining")
	await until(hunts, "enough ore")
	let_go()
	await wait(0.2)


func _await_screen(path: String) -> Node:
	var tree := get_tree()
	var is_there := func() -> bool:
		return tree.current_scene and tree.current_scene.scene_file_path == path
	await until(is_there, path.get_file())
	return tree.current_scene
