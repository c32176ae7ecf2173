extends "legs.gd"
## The last two parts of the tour, each a run of the game. It enters a cave, digs a tunnel and
## quits. Then it continues from the save, and walks back through the tunnel.

## How far into the cave the digging starts, in points of its path.
const CAVE_POINTS := 8
const TUNNEL_M := 18.0


func direct() -> void:
	var part := CommandLine.value("--part", "")
	var legs: Array[Callable] = [_cave, _dig]
	if part != "dig":
		legs = [_continued]
	await play(legs)
	report.pictures = pictures
	finish(part + ".json")


func _cave() -> void:
	demo.go_to_site(0.1)
	var cave := demo.go_to_cave(demo.planet.find_dry_site())
	if cave.is_empty():
		fail("there is no cave near the dry site")
		return
	await until(demo.player.is_on_floor, "the player to stand")
	if has_display:
		await settle()
		await look("cave_mouth")
	var path: PackedVector3Array = cave.path
	for point: Vector3 in path.slice(0, CAVE_POINTS):
		await _walk_to(Exact.moved(cave.exact_position, point))
	await settle()
	if demo.planet.get_daylight() > 0.3:
		fail("the cave has %.2f of the daylight" % demo.planet.get_daylight())


func _dig() -> void:
	var player := demo.player
	var tunnel: Array[PackedFloat64Array] = [place()]
	var way := _way_into_rock()
	var deadline := Time.get_ticks_msec() + int(LONGEST_WAIT_S * 1000.0)
	player.look_towards(way)
	Input.action_press(Actions.DIG)
	Input.action_press(Actions.FORWARD)
	while Exact.distance(tunnel[0], place()) < TUNNEL_M:
		if Exact.distance(tunnel[-1], place()) > 3.0:
			tunnel.append(place())
		if Time.get_ticks_msec() > deadline:
			fail("the tunnel got only %.1f m long" % Exact.distance(tunnel[0], place()))
		await get_tree().physics_frame
	Input.action_release(Actions.DIG)
	Input.action_release(Actions.FORWARD)
	await wait(0.6)
	player.look_towards(player.global_basis.z)
	await wait(0.3)
	await settle()
	report.edits = demo.planet.get_stats().edits
	demo.bookmark.save.set_value(
		"tour", {"tunnel": tunnel, "end": place(), "time": demo.galaxy.time}
	)


func _continued() -> void:
	var left: Dictionary = demo.bookmark.save.get_value("tour", {})
	if left.is_empty() or demo.galaxy.time < left.time:
		fail("the save did not have the clock")
		return
	await until(demo.player.is_on_floor, "the player to stand")
	await settle()
	report.continued_within_m = snappedf(Exact.distance(left.end, place()), 0.001)
	if report.continued_within_m > 0.2:
		fail("the game continued %.2f m from where it was left" % report.continued_within_m)
	await look("tunnel")
	var tunnel: Array = left.tunnel
	tunnel.reverse()
	for point: PackedFloat64Array in tunnel:
		await _walk_to(point)
	report.walked_back_m = snappedf(Exact.distance(left.end, place()), 0.01)
	demo.player.look_towards(demo.player.global_basis.z + 0.8 * demo.player.global_basis.x)
	await wait(0.3)
	await settle()


## Of eight level ways, the one with most rock along it.
func _way_into_rock() -> Vector3:
	var player := demo.player
	var best := Vector3.ZERO
	var most := -1
	for turn: int in 8:
		var way := player.global_basis.x.rotated(player.up_direction, turn * TAU / 8.0)
		var rock := 0
		for metres: int in int(TUNNEL_M) + 8:
			rock += int(
				demo.planet.get_altitude(player.camera.global_position + way * metres) < -2.0
			)
		if rock > most:
			best = way
			most = rock
	return best


func _walk_to(goal: PackedFloat64Array) -> void:
	var is_there := func() -> bool:
		var way := Exact.between(place(), goal)
		way = (demo.planet.global_basis * way).slide(demo.player.up_direction)
		if way.length() > 0.9:
			demo.player.look_towards(way)
		return way.length() <= 0.9
	Input.action_press(Actions.FORWARD)
	Input.action_press(Actions.RUN)
	await until(is_there, "the player to get through")
	Input.action_release(Actions.FORWARD)
	Input.action_release(Actions.RUN)
