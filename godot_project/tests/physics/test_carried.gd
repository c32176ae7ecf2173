extends "../suite.gd"
## What a shift of the origin takes along, and what the ground does not forget.

@warning_ignore_start("untyped_declaration")


func solid(body, position, parent = world):
	add(CollisionShape3D.new(), {"shape": SphereShape3D.new()}, body)
	return add(body, {"position": position}, parent)


func add_ground():
	add(Camera3D.new(), {"position": Vector3.UP * 2.0})
	return add_sphere({"radius": 5000.0, "site_mode": OctreePlanet.SITE_COORDINATES})


func test_a_door_keeps_its_hinge_and_its_limit_through_shifts():
	add(FloatingOrigin.new())
	var camera = add(Camera3D.new())
	var post = add(Node3D.new())
	var door = solid(RigidBody3D.new(), Vector3.RIGHT)
	door.can_sleep = false
	door.angular_damp = 3.0
	var limits = {"angular_limit/enable": true, "node_a": door.get_path()}
	limits.merge({"angular_limit/lower": -0.4, "angular_limit/upper": 0.4})
	add(HingeJoint3D.new(), limits, post)
	for _shift in 3:
		await steps(60)
		var arm = door.global_position - post.global_position
		check_near(arm.length(), 1.0, 0.05, "the door's distance from its hinge")
		# Godot Physics stops it a little short. A limit that was made anew would double the angle.
		check_near(arm.angle_to(Vector3.RIGHT), 0.4, 0.1, "the angle that it hangs at")
		camera.position.z += 300.0


func test_a_hook_that_is_attached_again_stays_at_its_new_place():
	add(FloatingOrigin.new())
	var camera = add(Camera3D.new())
	var climber = solid(RigidBody3D.new(), Vector3.DOWN)
	var hook = add(PinJoint3D.new(), {"node_a": climber.get_path()})
	await steps(5)
	hook.node_a = NodePath()
	hook.position.x += 20.0
	climber.position.x += 20.0
	hook.node_a = climber.get_path()
	await steps(5)
	camera.position.z += 300.0
	await steps(30)
	check_near(climber.position.distance_to(hook.position), 1.0, 0.05, "the rope's length")


func test_a_navigation_target_follows_a_shift_and_an_idle_agent_stays_idle():
	add(FloatingOrigin.new())
	var camera = add(Camera3D.new())
	var mesh = NavigationMesh.new()
	mesh.vertices = [Vector3(-40, 0, -40), Vector3(40, 0, -40), Vector3(0, 0, 40)]
	mesh.add_polygon([0, 1, 2])
	var yard = add(NavigationRegion3D.new(), {"navigation_mesh": mesh})
	var agents = range(2).map(func(_i): return add(NavigationAgent3D.new(), {}, add(Node3D.new())))
	await steps(20)
	agents[0].target_position = Vector3(0, 0, -20)
	camera.position.x = 300.0
	await steps(2)
	check(yard.to_local(agents[0].target_position) == Vector3(0, 0, -20), "the target is lost")
	check(agents[1].is_navigation_finished(), "the idle agent sets off")


func test_a_ragdoll_and_a_cloth_land_far_from_any_viewer():
	var planet = add_ground()
	var skeleton = add(Skeleton3D.new(), {"position": Vector3(60, 1, 0)})
	skeleton.add_bone("hips")
	var simulator = add(PhysicalBoneSimulator3D.new(), {}, skeleton)
	var bone = PhysicalBone3D.new()
	bone.set("bone_name", "hips")
	solid(bone, Vector3.ZERO, simulator)
	await steps(2)
	simulator.physical_bones_start_simulation()
	var cloth = add(SoftBody3D.new(), {"mesh": PlaneMesh.new(), "position": Vector3(-60, 12, 0)})
	await until(planet.is_ground_ready.bind(Vector3(-60, -1, 0)), "ground under the cloth")
	# Under Godot Physics a soft body falls through any triangle mesh.
	if ProjectSettings.get_setting("physics/3d/physics_engine") == "Jolt Physics":
		await steps(180)
		check_near(planet.get_altitude(cloth.get_point_transform(0)), 0.0, 0.3, "the cloth's")
	cloth.free()
	await steps(120)
	check_near(planet.get_altitude(bone.global_position), 0.5, 0.2, "the bone's altitude")


func test_no_change_of_a_setting_leaves_a_body_without_ground():
	var planet = add_ground()
	var ball = solid(RigidBody3D.new(), Vector3(3, 0, 0))
	var character = solid(CharacterBody3D.new(), Vector3(-3, 0, 0))
	await until(func(): return ball.sleeping, "the ball to sleep")
	var lowest = INF
	var changes = [["voxel_size", 0.5], ["collision_layer", 3], ["life_enabled", false]]
	for change in changes + [["radius", 5006.0], ["radius", 5003.0]]:
		planet.set(change[0], change[1])
		var rests = func(body): return absf(planet.get_altitude(body.position) - 0.5) < 0.1
		for step in 3000:
			await steps(1)
			character.velocity = Vector3.DOWN * 4.0
			character.move_and_slide()
			lowest = minf(lowest, planet.get_stats().colliders)
			if step > 20 and [ball, character].all(rests) and planet.is_settled():
				break
		check([ball, character].all(rests), "after %s they are not on the ground" % [change])
	check(lowest > 0, "there were no colliders for a moment")


func test_a_planet_that_runs_out_of_colliders_says_so_and_keeps_them_through_a_change():
	var planet = add_ground()
	var ball = solid(RigidBody3D.new(), Vector3.ZERO)
	await until(func(): return ball.sleeping, "the ball to sleep")
	expect_error("8,192 collider tiles")
	for index in 8:
		var giant = solid(CharacterBody3D.new(), Vector3(200.0 + 100.0 * index, 0, 0))
		giant.get_child(0).shape.radius = 40.0
		giant.position = planet.find_floor(giant.position) + Vector3.UP * 30.0
	await until(func(): return planet.get_stats().warnings, "the warning")
	planet.radius += 0.01
	var ray = PhysicsRayQueryParameters3D.create(Vector3(2.3, 1, 0.4), Vector3(2.3, -3, 0.4))
	for _step in 60:
		await steps(1)
		check(world.get_world_3d().direct_space_state.intersect_ray(ray), "the ground is gone")


func test_a_resting_player_that_gets_another_parent_finds_its_floor_again():
	add_ground()
	var player = add(load(PLAYER).instantiate())
	await until(player.is_on_floor, "the player to stand")
	await steps(30)
	player.reparent(add(Node.new()))
	await steps(5)
	check(player.is_on_floor(), "it could never jump again")
