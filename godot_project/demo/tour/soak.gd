extends "legs.gd"
## Travels, lands and digs for `--soak MINUTES`, and fails if memory or objects keep growing.

## Until then, caches are still filling.
const WARM_UP_S := 300.0
## The second half of the rest may have this much more than the first.
const MOST_GROWTH := 1.05
const COUNTS: Array[String] = ["memory_mb", "objects", "nodes", "resources"]


func direct() -> void:
	var minutes := CommandLine.value("--soak", "")
	if not minutes.is_valid_float() or minutes.to_float() < 10.0:
		fail('--soak is "%s", but must be at least 10 minutes' % minutes)
		return
	var rounds: Array[Dictionary] = []
	var home := demo.get_system().get_star()
	var goal := home.position
	while Time.get_ticks_msec() - demo.started_msec < minutes.to_float() * 60000.0:
		goal[0] += 100.0
		await _fly_to(demo.find_fine_star(goal))
		await _land_and_dig()
		# Each round visits a new world, but ends in the same view, so that its counts compare.
		await _fly_to(home)
		rounds.append(_count())
		print("Soak: ", rounds[-1])
	report = {"rounds": rounds}
	_judge(rounds.filter(func(counts: Dictionary) -> bool: return counts.seconds > WARM_UP_S))


func _fly_to(star: StarInfo) -> void:
	demo.autopilot.fly_to(star)
	await until(func() -> bool: return not demo.autopilot.is_flying(), "the autopilot")
	demo.visit(demo.get_system(), demo.get_system().get_home_index())
	await settle_sky()


func _land_and_dig() -> void:
	demo.go_to_site(20000.0)
	Input.action_press(Actions.DESCEND)
	await until(func() -> bool: return not demo.player.flying, "the landing")
	Input.action_release(Actions.DESCEND)
	demo.look_towards(Vector3(0.0, -0.7, -1.0))
	for action: StringName in [Actions.DIG, Actions.FORWARD]:
		Input.action_press(action)
	await wait(8.0)
	for action: StringName in [Actions.DIG, Actions.FORWARD]:
		Input.action_release(action)
	if demo.planet.get_stats().edits == 0:
		fail("the player dug nothing")
	demo.go_to(demo.planet.find_dry_site(), 50.0)


func _count() -> Dictionary:
	return {
		"seconds": roundi((Time.get_ticks_msec() - demo.started_msec) / 1000.0),
		"memory_mb": memory_mb("VmRSS"),
		"objects": int(Performance.get_monitor(Performance.OBJECT_COUNT)),
		"nodes": int(Performance.get_monitor(Performance.OBJECT_NODE_COUNT)),
		"resources": int(Performance.get_monitor(Performance.OBJECT_RESOURCE_COUNT)),
	}


func _judge(rounds: Array) -> void:
	if not write("soak.json", JSON.stringify(report, "\t") + "\n"):
		return
	if rounds.size() < 2:
		fail("there were too few rounds to compare")
		return
	for count: String in COUNTS:
		var values := rounds.map(func(counts: Dictionary) -> float: return counts[count])
		var before: float = values.slice(0, values.size() >> 1).max()
		var after: float = values.slice(values.size() >> 1).max()
		if after > MOST_GROWTH * before:
			fail("%s grew from %d to %d" % [count, before, after])
			return
	print("Soak: memory and objects stayed flat.")
	Shell.quit()
