extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func vector_at(flat, index):
	return Vector3(flat[3 * index], flat[3 * index + 1], flat[3 * index + 2])


func fill_with_cloud(system, count):
	var random = RandomNumberGenerator.new()
	random.seed = 1
	var lists = [PackedFloat64Array(), PackedFloat64Array(), PackedFloat64Array()]
	lists[0].resize(count)
	lists[0].fill(1.0 / count)
	lists[2].resize(3 * count)
	for _number in 3 * count:
		lists[1].append(random.randfn())
	check(system.set_bodies.callv(lists) == OK, "the cloud is taken")


func points_of(system):
	return system.get_children(true).filter(func(child): return child is MultiMeshInstance3D)


func test_arrays_follow_keplers_closed_form_even_outside_the_tree():
	var system = NBodyWorld.new()
	var orbit = KeplerOrbit.from_elements(6.6743e-11 * 2e30, 1.5e11, 0.5, 30.0, 40.0, 50.0, 60.0)
	var rest = PackedFloat64Array([0, 0, 0])
	system.set_bodies([2e30, 0.0], rest + orbit.get_position(), rest + orbit.get_velocity())
	check(system.step(86400.0, 200) == OK and system.get_time() == 200 * 86400.0, "the clock")
	var position = system.get_positions().slice(3)
	check_near(distance_between(position, orbit.get_position(system.get_time())), 0, 1, "the miss")
	var again = KeplerOrbit.from_state(
		6.6743e-11 * 2e30, position, system.get_velocities().slice(3)
	)
	check_near(again.get_eccentricity(), 0.5, 1e-10, "the eccentricity")
	check_near(again.get_inclination(), 30.0, 1e-8, "the inclination")
	check_near(again.get_ascending_node(), 40.0, 1e-8, "the node")
	check_near(again.get_argument_of_periapsis(), 50.0, 1e-8, "the argument")
	check_near(again.get_mean_anomaly(), 60 + 360 * 200 * 86400 / again.get_period(), 1e-7, "phase")
	system.free()


func test_forces_and_energy_are_newtons_in_a_moved_and_turned_world():
	var system = add_toy_world(
		{"position": Vector3(10, 0, 0), "rotation_degrees": Vector3(0, 0, 90)}
	)
	system.set_bodies([3.0], [0, 0, 0], [0, 1, 0])
	var body = add_mass(system, 5.0, Vector3(2, 0, 0))
	check(system.get_accelerations() == PackedFloat64Array([1.25, 0, 0, -0.75, 0, 0]), "the pulls")
	check_near(system.get_energy(), 1.5 - 7.5, 1e-12, "the energy")
	var pull = system.get_gravity_at(Vector3(10, -1, 0))
	check(pull.is_equal_approx(Vector3(0, 3 + 5.0 / 9, 0)), "the global pull is %s" % pull)
	check_near(system.get_gravity_at_exact([1, 0, 0])[0], 2.0, 1e-12, "the exact pull")
	check(system.get_body(system.get_body_ids()[1]) == body and not system.get_body(0), "ids")


func test_both_methods_agree_on_a_cloud_and_the_tolerance_counts():
	var system = add_toy_world({"method": NBodyWorld.METHOD_DIRECT})
	fill_with_cloud(system, 3000)
	var direct = system.get_accelerations()
	system.method = NBodyWorld.METHOD_TREE
	for tolerance in [3e-3, 1e-4]:
		system.tolerance = tolerance
		var tree = system.get_accelerations()
		var errors = range(3000).map(
			func(i):
				return (
					(vector_at(tree, i) - vector_at(direct, i)).length()
					/ vector_at(direct, i).length()
				)
		)
		errors.sort()
		check(
			errors[1500] < tolerance and errors[1500] > tolerance / 100, "error %s" % errors[1500]
		)


func test_a_nested_moon_circles_its_planet_which_circles_the_sun():
	var system = add_toy_world()
	var sun = add_mass(system, 1e6, Vector3.ZERO)
	var planet = add_mass(system, 1e3, Vector3(0, 0, 1000), {"rotation_period": 8.0})
	var moon = add_mass(planet, 0.0, Vector3(0, 3, 4))
	check(moon.orbit_around(null) == OK and planet.orbit_around(null) == OK, "both are launched")
	for _leg in 5:
		system.step(0.01, 200)
		check_near(
			distance_between(planet.exact_position, sun.exact_position), 1000, 0.01, "the year"
		)
		check_near(moon.position.length(), 5.0, 0.01, "the moon's distance")
	check(planet.basis.z.is_equal_approx(Vector3.RIGHT), "a turn and a quarter to the east")
	check(planet.position.x > 0.0, "it circles east")
	check_near(planet.get_orbit(sun).get_period(), TAU * sqrt(1e9 / 1.001e6), 0.01, "the period")


func test_scripts_move_push_add_and_remove_bodies_at_any_time():
	var system = add_toy_world()
	var body = add_mass(system, 0.0, Vector3.ZERO, {"initial_velocity": Vector3(1, 0, 0)})
	system.step(1.0)
	body.position.y = 5.0
	body.velocity += Vector3(0, 0, 2)
	system.step(1.0)
	check(body.position == Vector3(2, 5, 2), "it is at %s" % body.position)
	body.exact_position = [1e11 + 0.25, 0, 0]
	body.exact_velocity = [0.125, 0, 0]
	system.step(1.0)
	check_near(body.exact_position[0], 1e11 + 0.375, 1e-4, "the exact place")
	var twin = body.duplicate()
	check(twin.velocity == body.velocity, "a copy moves as it does")
	twin.free()
	var id = body.get_body_id()
	body.reparent(add(Node3D.new(), {}, system))
	check(body.get_body_id() == id and body.velocity.x == 0.125, "another parent changes nothing")
	add_mass(system, 7.0, Vector3.ONE)
	body.free()
	check(system.get_masses() == PackedFloat64Array([7.0]), "one left, and one came")


func test_the_clock_follows_physics_ticks_and_nodes_glide_between_them():
	var system = add_toy_world({"running": true, "time_scale": 30.0})
	var body = add_mass(system, 0.0, Vector3.ZERO, {"initial_velocity": Vector3(1, 0, 0)})
	await steps(10)
	check_near(system.get_time(), 5.0, 1e-6, "the time")
	check_near(system.get_effective_time_scale(), 30.0, 1e-9, "the time scale")
	var between = 0
	for _frame in 20:
		await frames(1)
		check_near(body.position.x, system.get_time(), 1e-5, "the place")
		between += int(absf(body.position.x - snappedf(body.position.x, 0.5)) > 0.01)
	check(between > 3, "%d pictures lie between ticks" % between)
	get_tree().paused = true
	await steps(1)
	var time = system.get_time()
	await steps(3)
	get_tree().paused = false
	check(system.get_time() == time, "a paused tree stops the clock")


func test_a_million_times_warp_keeps_a_low_moon_and_far_more_is_reported():
	var system = add(NBodyWorld.new(), {"time_scale": 1e6})
	var mars = add_mass(system, 6.417e23, Vector3.ZERO)
	var phobos = add_mass(mars, 1.07e16, Vector3(9376000, 0, 0))
	phobos.orbit_around(mars)
	await steps(30)
	check(system.is_keeping_up(), "it keeps up")
	check_near(system.get_time(), 5e5, 1.0, "the time")
	check_near(phobos.get_orbit(null).get_periapsis(), 9376000.0, 10.0, "the orbit")
	var reports = []
	system.fell_behind.connect(func(): reports.append(system.get_effective_time_scale()))
	system.time_scale = 1e14
	await until(func(): return reports.size() == 1, "the report")
	await until(func(): return system.get_effective_time_scale() > 1e6, "the slower clock")
	check(not system.is_keeping_up() and system.get_effective_time_scale() < 1e12, "it lags")
	# A lagging clock may stand between two steps, where the state is interpolated.
	system.time_scale = 1.0
	await until(system.is_keeping_up, "the clock to catch up")
	check_near(phobos.get_orbit(null).get_periapsis(), 9376000.0, 10.0, "the orbit after that")


func test_a_merger_keeps_mass_and_momentum_tells_all_and_spares_the_moons():
	var system = add_toy_world({"merge_on_collision": true, "gravitational_constant": 0.0})
	var large = add_mass(system, 3.0, Vector3.ZERO, {"radius": 1.0})
	var small = add_mass(system, 1.0, Vector3(5, 0, 0), {"initial_velocity": Vector3(-4, 0, 0)})
	var moon = add_mass(small, 0.0, Vector3(0, 9, 0))
	var told = []
	system.bodies_merged.connect(func(a, b): told.append([system.get_body(a), system.get_body(b)]))
	small.absorbed.connect(told.append)
	system.step(0.25, 8)
	check(told == [[large, small], large], "the signals were %s" % [told])
	check(large.mass == 4.0 and large.velocity == Vector3(-1, 0, 0), "mass and momentum")
	await frames(2)
	check(not is_instance_valid(small) and moon.position == Vector3(-3, 9, 0), "the moon flies on")
	check(system.get_masses() == PackedFloat64Array([4.0, 0.0]), "two are left")

	told.clear()
	system.set_bodies(
		[1.0, 1.0, 2.0], [0, 50, 0, 0, 60, 0, 0, 50.5, 0], [0, 0, 0, 0, 0, 0, 0, 0, 0]
	)
	system.set_radii([0.5, 0.5, 0.5])
	system.running = true
	await until(func(): return told.size() == 1, "array bodies to merge")
	check(
		system.get_body_ids().slice(0, 2) == PackedInt32Array([1, 2]), "the others keep their ids"
	)


func test_a_large_world_runs_on_workers_and_is_drawn_where_it_is():
	var system = add_toy_world({"running": true, "softening": 0.05, "scale": Vector3.ONE * 2})
	fill_with_cloud(system, 40000)
	await steps(1)
	check(system.get_time() == 0.0, "the first tick did not wait for its step")
	await until(func(): return system.get_time() > 0.1, "the clock")
	system.running = false
	await frames(10)
	var counts = points_of(system).map(func(node): return node.multimesh.instance_count)
	check(counts == [16384, 16384, 7232], "the batches are %s" % [counts])
	var batch = points_of(system)[1]
	var rows = batch.multimesh.buffer
	var drawn = batch.global_transform * Vector3(rows[3], rows[7], rows[11])
	check(drawn.is_equal_approx(2.0 * vector_at(system.get_positions(), 16384)), "a point's place")
	var copy = add(system.duplicate())
	system.point_size = 0.0
	await frames(2)
	check(
		points_of(system).is_empty() and points_of(copy).is_empty(), "no points are left, or copied"
	)


func test_a_trajectory_relative_to_a_moving_planet_is_its_moons_circle():
	var system = add_toy_world({"trajectory_mode": NBodyWorld.TRAJECTORIES_ALWAYS})
	var planet = add_mass(system, 8.0, Vector3(50, 0, 0), {"initial_velocity": Vector3(0, 9, 0)})
	var moon = add_mass(planet, 0.0, Vector3(0, 0, 2))
	moon.orbit_around(planet)
	system.trajectory_relative_to = planet.get_path()
	await system.trajectories_updated
	var path = moon.get_trajectory()
	check(path.size() > 300, "a smooth line")
	for index in range(0, path.size(), 3):
		check_near(length_of(path.slice(index, index + 3)), 2.0, 1e-6, "its radius")
	check_near(
		distance_between(path.slice(0, 3), path.slice(-3)), 0.0, 1e-6, "the gap after a turn"
	)
	system.trajectory_mode = NBodyWorld.TRAJECTORIES_NEVER
	await frames(2)
	check(moon.get_trajectory().is_empty() and system.get_child_count(true) == 1, "it is gone")


func test_a_scene_keeps_values_that_are_nearly_their_defaults():
	var system = add(NBodyWorld.new(), {"gravitational_constant": 0.0, "softening": 1e-6})
	var body = add_mass(system, 3e-6, Vector3.ZERO, {"radius": 4e-7})
	body.exact_position = [1.496e11 + 0.5, 0, 0]
	body.owner = system
	var scene = PackedScene.new()
	scene.pack(system)
	ResourceSaver.save(scene, "user://small.tscn")
	ResourceLoader.load_threaded_request("user://small.tscn")
	var copy = add(ResourceLoader.load_threaded_get("user://small.tscn").instantiate())
	check(copy.gravitational_constant == 0.0 and copy.softening == 1e-6, "the world's")
	check(copy.get_masses()[0] == 3e-6 and copy.get_radii()[0] == 4e-7, "the body's")
	check(copy.get_positions()[0] == 1.496e11 + 0.5, "the exact place")


func test_bad_input_names_the_body_and_changes_nothing():
	var system = add_toy_world()
	var six = [0, 0, 0, 1, 0, 0]
	system.set_bodies([1.0, 2.0], six, six)
	var probe = add_mass(system, 0.0, Vector3(0, 9, 0), {"name": "Probe"})
	var before = [system.get_masses(), system.get_positions(), system.get_velocities()]
	var calls = {
		"body 1 lacks its own": system.set_bodies.bind([1, 1], [0, 0, 0], six),
		"body 1: mass is NaN": system.set_bodies.bind([1, NAN], six, six),
		"body 0: mass is -1": system.set_bodies.bind([-1, 1], six, six),
		"body 1: mass is inf": system.set_bodies.bind([1, INF], six, six),
		"body 1: velocity is NaN": system.set_bodies.bind([1, 1], six, [0, 0, 0, 0, NAN, 0]),
		"body 1: radius is -2": system.set_radii.bind([1, -2]),
		"radii has 1 numbers": system.set_radii.bind([1]),
		"dt is inf": system.step.bind(INF),
		"count is -1": system.step.bind(1.0, -1),
		'"Probe" has no heavier body': probe.orbit_around.bind(null),
	}
	for message in calls:
		expect_error(message)
		check(calls[message].call() != OK, message)
	var settings = {
		'body "Probe": mass is NaN': [probe, "mass", NAN],
		'body "Probe": initial_velocity is (inf': [probe, "initial_velocity", Vector3.INF],
		'body "Probe": exact_position has 2 numbers':
		[probe, "exact_position", PackedFloat64Array([1, 2])],
		'body "Probe": position is NaN': [probe, "position", Vector3(NAN, 0, 0)],
		"time_scale is NaN": [system, "time_scale", NAN],
		"method is 3": [system, "method", 3],
	}
	for message in settings:
		expect_error(message)
		settings[message][0].set(settings[message][1], settings[message][2])
	check(
		[system.get_masses(), system.get_positions(), system.get_velocities()] == before,
		"unchanged"
	)
	check(probe.position == Vector3(0, 9, 0) and system.get_time() == 0.0, "and so is the node")
	expect_error("eccentricity is -1")
	check(KeplerOrbit.from_elements(1.0, 1.0, -1.0) == null, "no orbit")

	probe.velocity = Vector3(1e29, 0, 0)
	system.gravitational_constant = 0.0
	system.time_scale = 1e4
	system.running = true
	expect_error('body "Probe" would be flung')
	await steps(3)
	check(not system.running and probe.position == Vector3(0, 9, 0), "a runaway stops the world")
