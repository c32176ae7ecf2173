extends "../suite.gd"

@warning_ignore_start("untyped_declaration")

var origin
var planet
var camera


func stand_on(radius, site = null, settings = null):
	origin = add(FloatingOrigin.new())
	planet = add_planet({"radius": radius, "settings": settings})
	camera = add(Camera3D.new())
	origin.place_on_surface(camera, planet, site if site else planet.find_dry_site(), 2.0)


func add_body(body, offset, parent = world):
	add(CollisionShape3D.new(), {"shape": BoxShape3D.new()}, body)
	return add(body, {"transform": camera.global_transform.translated_local(offset)}, parent)


func test_a_plain_body_falls_to_the_centre_by_the_inverse_square():
	planet = add_sphere({"position": Vector3(100, 0, 0), "surface_gravity": 6.0})
	camera = add(Camera3D.new(), {"position": Vector3(100, 0, 2000)})
	var body = add_body(RigidBody3D.new(), Vector3.ZERO)
	await steps(10)
	check(
		body.get_gravity().distance_to(Vector3(0, 0, -1.5)) < 0.01,
		"gravity is %s" % body.get_gravity()
	)
	check(
		planet.get_gravity_at(body.position).distance_to(body.get_gravity()) < 0.01,
		"scripts get the same"
	)
	check(planet.get_stats().colliders == 0, "nothing near the ground, so no collider")


func test_a_body_far_from_any_viewer_lands_and_takes_its_colliders_with_it():
	planet = add_sphere()
	camera = add(Camera3D.new(), {"position": Vector3(0, 3000, 0)})
	var body = add_body(RigidBody3D.new(), Vector3(-1010, -3000, 0))
	await until(func(): return body.sleeping, "the body to come to rest")
	check_near(body.position.length(), 1000.5, 0.06, "its distance from the centre")
	check(planet.get_stats().colliders in range(1, 20), "a few colliders")
	body.free()
	await until(func(): return planet.get_stats().colliders == 0, "the colliders to go")


func test_rays_hit_the_planet_where_the_field_says():
	stand_on(EARTH)
	await until(func(): return planet.is_ground_ready(camera.position), "ground")
	await steps(2)
	var down = camera.position - camera.basis.y * 10.0
	var hit = world.get_world_3d().direct_space_state.intersect_ray(
		PhysicsRayQueryParameters3D.create(camera.position, down)
	)
	check(hit.get("collider") == planet, "the planet is the collider")
	check_near(
		hit.position.distance_to(planet.intersect_ray(camera.position, down).position),
		0.0,
		0.1,
		"the gap"
	)
	check(
		not planet.is_ground_ready(camera.position + camera.basis.x * 500.0), "no ground far away"
	)
	planet.collision_enabled = false
	await frames(3)
	check(planet.get_stats().colliders == 0, "collision can be turned off")


func test_bodies_at_ten_kilometres_a_second_or_dropped_into_rock_end_on_the_ground():
	stand_on(EARTH, Vector3(1, 2, 3), PlanetSettings.new())
	var bullet = add_body(RigidBody3D.new(), Vector3(90, 600, 0))
	bullet.linear_velocity = -camera.basis.y * 10000.0
	var buried = add_body(RigidBody3D.new(), Vector3(-90, -40, 0))
	await steps(3)
	for _step in 150:
		await steps(1)
		for body in [bullet, buried]:
			check(height_of(body, planet, origin) > -0.8, "above ground")
	for body in [bullet, buried]:
		check_near(height_of(body, planet, origin), 0.5, 0.4, "the last height")


func test_a_shift_leaves_bodies_at_rest_and_velocities_as_they_are():
	stand_on(EARTH, Vector3(-3, 1, 2), PlanetSettings.new())
	var platform = add_body(AnimatableBody3D.new(), Vector3(5, -1.5, 0))
	var resting = [
		add_body(RigidBody3D.new(), Vector3(0, -1.4, 0)),
		add_body(RigidBody3D.new(), Vector3(5, -0.4, 0))
	]
	var awake = add_body(RigidBody3D.new(), Vector3(-5, -1.4, 0), add(Node.new()))
	awake.can_sleep = false
	await steps(120)
	await until(func(): return resting[0].sleeping and resting[1].sleeping, "rest")
	var flier = add_body(RigidBody3D.new(), Vector3(0, 50, 0))
	flier.gravity_scale = 0.0
	flier.linear_damp_mode = RigidBody3D.DAMP_MODE_REPLACE
	flier.linear_velocity = Vector3(1, 2, 3)
	var watched = resting + [awake, platform]
	var places = watched.map(func(body): return origin.get_exact_position(body, planet))
	var offsets = []
	origin.origin_shifted.connect(func(offset): offsets.append(offset))
	for hop in 4:
		camera.position += camera.basis.x * (300.0 if hop % 2 == 0 else -300.0)
		await steps(15)
	check(offsets.size() == 4 and camera.position.length() < 1.0, "four shifts")
	for i in watched.size():
		check_near(
			distance_between(places[i], origin.get_exact_position(watched[i], planet)),
			0.0,
			0.001,
			"drift of body %d" % i
		)
	check(resting[0].sleeping, "the body on the ground sleeps on")
	# Jolt wakes whatever lies on a kinematic body that is moved.
	await until(func(): return resting[1].sleeping, "the body on the platform to sleep")
	check(flier.linear_velocity.is_equal_approx(Vector3(1, 2, 3)), "the flier keeps its velocity")


func test_anchors_and_siblings_keep_their_places_through_a_trip_round_the_world():
	stand_on(EARTH)
	planet.rotation = Vector3(0.3, 1.0, -0.7)
	var anchor = add(
		SurfaceAnchor.new(), {"latitude": 48.8584, "longitude": 2.2945, "altitude": 3.0}, planet
	)
	var site = OctreePlanet.get_direction_exact(48.8584, 2.2945)
	var marker = add(Node3D.new())
	for direction in [PackedFloat64Array([0.3, -1, 0]), site]:
		origin.place_on_surface_exact(
			marker if direction != site else camera, planet, direction, 3.0
		)
		await steps(2)
	check_near(
		anchor.global_position.distance_to(camera.global_position),
		0.0,
		0.001,
		"the anchor's distance"
	)
	check(
		anchor.global_basis.y.distance_to(planet.get_up(camera.position)) < 1e-5,
		"the anchor is upright"
	)
	origin.place_on_surface_exact(camera, planet, PackedFloat64Array([0.3, -1, 0]), 3.0)
	check_near(marker.position.distance_to(camera.position), 0.0, 0.001, "the marker's distance")
	planet.seed += 1
	await frames(2)
	check_near(height_of(anchor, planet, origin), 3.0, 0.002, "the anchor's height on new ground")
