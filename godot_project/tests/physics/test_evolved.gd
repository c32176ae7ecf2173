extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func test_bodies_and_the_player_follow_the_gravity_of_the_mesh_and_not_its_centre():
	var points = Array(SplineShape.new().control_points).map(func(it): return it * Vector3(3, 1, 1))
	var shape = SplineShape.new()
	shape.control_points = points
	var properties = {"shape": shape, "radius": 30.0, "position": Vector3(5, 6, 7)}
	var oddity = add(EvolvedWorld.new(), properties.merged({"rotation": Vector3(1, 2, 3)}))
	await settle(oddity)
	var solid = MeshGravity.new()
	solid.set_mesh(shape.build_mesh(64))
	var start = oddity.to_global(Vector3(40, 24, 0))
	var pull = oddity.get_gravity_at(start)
	var exact = oddity.basis * solid.get_gravity(Vector3(40, 24, 0) / 30.0)
	exact *= 9.81 / (4.0 / 3.0 * PI * 6.6743e-11 * solid.density)
	check(pull.distance_to(exact) < 0.05, "gravity is %s, not %s" % [pull, exact])
	check(pull.angle_to(oddity.position - start) > 0.4, "it points at the centre")
	check_near(oddity.get_altitude(oddity.to_global(Vector3(0, 30, 0))), 9.2, 0.05, "the altitude")

	var box = add(RigidBody3D.new(), {"position": start, "mass": 7.0})
	add(CollisionShape3D.new(), {"shape": BoxShape3D.new()}, box)
	await steps(30)
	check(box.linear_velocity.angle_to(pull) < 0.1, "it falls along %s" % box.linear_velocity)
	check_near(box.linear_velocity.length(), 0.5 * pull.length(), 0.6, "its speed")
	var player = add(
		load(PLAYER).instantiate(), {"position": oddity.to_global(Vector3(-40, 19, 0))}
	)
	await until(player.is_on_floor, "the player to stand")
	check(player.global_basis.y.angle_to(oddity.get_up(player.position)) < 0.05, "it leans")
	var before = player.position
	Input.action_press("starloom_forward")
	await steps(120)
	Input.action_release("starloom_forward")
	check(player.position.distance_to(before) > 5.0 and absf(player.altitude) < 0.3, "it walks")
	check_near(oddity.get_altitude(box.position), 0.6, 0.3, "the box's height")
	player.position = oddity.to_global(Vector3(0, 0, 5))
	await steps(5)
	check(oddity.get_altitude(player.position) > -0.1, "it stays in the rock")


func test_a_body_that_is_too_fast_or_is_buried_ends_on_the_ground():
	var oddity = add(EvolvedWorld.new(), {"shape": SplineShape.new(), "radius": 50.0})
	await settle(oddity)
	var box = add(RigidBody3D.new(), {"position": Vector3(70, 0, 0)})
	add(CollisionShape3D.new(), {"shape": BoxShape3D.new()}, box)
	box.linear_velocity = Vector3(-170, 0, 0)
	await steps(40)
	check_near(box.position.x, 50.5, 1.5, "the fast box's place")
	box.sleeping = true
	oddity.radius = 60.0
	await settle(oddity)
	await steps(20)
	check_near(box.position.length(), 60.5, 1.0, "its place once the ground has risen")


func test_the_collider_is_whole_and_of_one_size_in_every_step_of_a_change():
	var oddity = add(EvolvedWorld.new(), {"shape": SplineShape.new(), "radius": 30.0})
	await settle(oddity)
	var radii = func():
		var found = {}
		for turn in 40:
			var way = Vector3(cos(2.4 * turn), 0.2 * turn - 3.9, sin(2.4 * turn)).normalized()
			var ray = PhysicsRayQueryParameters3D.create(100.0 * way, Vector3.ZERO)
			var hit = oddity.get_world_3d().direct_space_state.intersect_ray(ray)
			found[roundi(hit.position.length()) if hit else 0] = true
		return found.keys()
	oddity.radius = 50.0
	while not oddity.is_ground_ready(Vector3.ZERO):
		check(radii.call() == [30], "the old ground is there alone, and not %s" % [radii.call()])
		await steps(1)
	await steps(2)
	check(radii.call() == [50], "the new ground is there alone, and not %s" % [radii.call()])
