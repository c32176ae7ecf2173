extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func test_quitting_in_mid_build_is_clean():
	# These outlive the test, so that Godot exits with jobs running.
	var scene = add(Node3D.new(), {}, get_tree().root)
	add(FloatingOrigin.new(), {}, scene)
	add(Camera3D.new(), {}, scene)
	add(PlanetChunk.new(), {"resolution": 256}, scene)
	var binary = add(NBodyWorld.new(), {"gravitational_constant": 1.0, "time_scale": 1e9}, scene)
	binary.trajectory_mode = NBodyWorld.TRAJECTORIES_ALWAYS
	add_mass(add_mass(binary, 1.0, Vector3.ZERO), 1.0, Vector3.RIGHT).orbit_around(null)
	var planet = add(
		OctreePlanet.new(),
		{"radius": EARTH, "site_mode": OctreePlanet.SITE_DRY_LAND, "detail": 6.0},
		scene
	)
	await until(
		func(): return planet.get_stats().chunks > 0 and planet.get_stats().queued_jobs > 0,
		"a busy pool"
	)


func test_quitting_ends_though_godots_own_pool_has_tasks_waiting():
	var last
	for _task in 3:
		last = WorkerThreadPool.add_task(OS.delay_msec.bind(400))
	check(not WorkerThreadPool.is_task_completed(last), "one is still waiting")
