extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

const G = 6.6743e-11


func small_evolver(properties = {}):
	var evolver = ShapeEvolver.new()
	var usual = {"population_size": 4, "max_epochs": 5, "mutations": 15, "grid_size": 10}
	properties = usual.merged(properties, true)
	for key in properties:
		evolver.set(key, properties[key])
	return evolver


func points_of(evolver):
	return evolver.get_population().map(func(shape): return shape.control_points)


func test_a_run_reports_each_epoch_and_gives_the_same_closed_shapes_on_any_threads():
	var runs = [1, 3].map(func(threads): return small_evolver({"seed": 5, "threads": threads}))
	var epochs = []
	runs[0].epoch_finished.connect(func(stats): epochs.append(stats.epoch))
	for evolver in runs:
		check(evolver.start() == OK and evolver.is_running(), "it runs")
		check(await evolver.finished == "epochs" and not evolver.is_running(), "it ends")
	check(epochs == [1, 2, 3, 4, 5] and points_of(runs[0]) == points_of(runs[1]), "the same")
	var population = runs[0].get_population()
	var fitnesses = population.map(func(shape): return shape.get_fitness())
	check(range(3).all(func(i): return fitnesses[i] <= fitnesses[i + 1]), "best first")
	check(population.all(func(shape): return shape.get_flaw() == ""), "a shape has a flaw")
	var model = add(MeshInstance3D.new(), {"mesh": population[0].build_mesh(20)})
	check(open_edges([model]) == 0 and model.mesh.surface_get_array_len(0) == 382, "not welded")


func test_it_stops_at_any_time_and_a_handler_may_stop_or_drop_it():
	var evolver = small_evolver({"max_epochs": 100000, "mutations": 100000})
	evolver.start()
	evolver.stop()
	check(not evolver.is_running() and evolver.get_population().size() == 4, "stopped at once")
	check(await evolver.finished == "stopped", "the reason")
	evolver.mutations = 5
	var holder = [evolver]
	evolver.epoch_finished.connect(func(_stats): holder.pop_back().stop())
	evolver.start()
	expect_error("it is running")
	check(evolver.start() == ERR_BUSY, "twice")
	check(await evolver.finished == "stopped" and holder.is_empty(), "stopped by its handler")
	small_evolver({"max_epochs": 100000}).start()
	var again = small_evolver()
	again.start()
	again.stop()
	again.start()
	check(await again.finished == "epochs", "the run before it answers")


func test_a_users_function_steers_it_and_a_bad_one_loses_nothing():
	var height = func(shape): return shape.get_point(0, 0).distance_to(shape.get_point(0, 1))
	var evolver = small_evolver({"max_epochs": 80, "fitness_function": height})
	evolver.start()
	var first = await evolver.started
	await evolver.finished
	check(height.call(evolver.get_population()[0]) < first.best - 0.05, "it was not followed")
	for case in [[NAN, "gave NaN"], ["tall", "it returned tall"]]:
		var calls = [0]
		evolver.fitness_function = func(_shape):
			calls[0] += 1
			return 1.0 if calls[0] < 7 else case[0]
		expect_error(case[1])
		evolver.start()
		check(await evolver.finished == "error" and evolver.get_population().size() == 4, "kept")
	var before = points_of(evolver)
	for case in [["population_size", 3], ["grid_size", 4], ["crossover_rate", 1.5], ["fitness", 2]]:
		var good = evolver.get(case[0])
		evolver.set(case[0], case[1])
		expect_error("%s is %s" % case)
		check(evolver.start() == ERR_INVALID_PARAMETER and points_of(evolver) == before, case[0])
		evolver.set(case[0], good)


func test_a_shape_is_stored_exactly_and_godot_reads_its_models():
	var shape = SplineShape.create_random(3, 40)
	check_near(SplineShape.new().get_fitness(), 1.0, 1e-4, "a sphere's fitness")
	check(
		shape.terraform(Vector3.UP, Vector3.DOWN * 9.0, 0.2) == FAILED, "it passes through itself"
	)
	var base = "user://shape_%d." % OS.get_process_id()
	ResourceSaver.save(shape, base + "tres")
	var stored = ResourceLoader.load(base + "tres", "", ResourceLoader.CACHE_MODE_IGNORE)
	check(stored.control_points == shape.control_points, "the resource differs")
	for extension in ["glb", "gltf"]:
		var state = GLTFState.new()
		check(shape.export_gltf(base + extension) == OK, "it is written")
		check(GLTFDocument.new().append_from_file(base + extension, state) == OK, "and read")
		var solid = MeshGravity.new()
		solid.set_mesh(state.get_meshes()[0].mesh.get_mesh())
		check_near(solid.get_volume(), 4.0 / 3.0 * PI, 0.03, "the model's volume")
	for extension in ["tres", "glb", "gltf"]:
		DirAccess.remove_absolute(base + extension)
	expect_error("cannot be written")
	check(shape.export_gltf("user://no/such/folder.glb") != OK, "a missing folder")
	expect_error("there are 3 control points")
	shape.control_points = [Vector3.ZERO, Vector3.UP, Vector3.ONE]
	check(shape.control_points == stored.control_points, "bad points were taken")


func test_any_closed_mesh_has_gravity_and_others_are_refused():
	var solid = MeshGravity.new()
	check(solid.set_mesh(SphereMesh.new()) == OK, "a sphere is closed")
	var inside = solid.get_gravity(Vector3(0.25, 0, 0)).x / (G * solid.density)
	check_near(inside, -PI / 3.0, 0.003, "the pull halfway in")
	var flipped = BoxMesh.new()
	flipped.flip_faces = true
	for case in [[flipped, "inside out"], [PlaneMesh.new(), "2 triangles"], [null, "null"]]:
		expect_error(case[1])
		check(solid.set_mesh(case[0]) == ERR_INVALID_DATA, case[1])
	var tube = CylinderMesh.new()
	tube.cap_top = false
	expect_error("is open")
	check(solid.set_mesh(tube) == ERR_INVALID_DATA and solid.get_volume() > 0.5, "it was lost")
