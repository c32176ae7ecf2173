extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func test_a_predicted_path_is_the_one_that_a_rigid_body_takes_in_a_turning_frame():
	var origin = add(FloatingOrigin.new())
	var system = add(NBodyWorld.new())
	var body = add(GravityBody.new(), {"rotation_period": 40.0}, system)
	var planet = add(OctreePlanet.new(), {"radius": 100.0, "detail": 0.5}, body)
	planet.settings = PlanetSettings.new()
	add(Camera3D.new(), {"position": Vector3(0, 0, 200)})
	await steps(3)
	check(origin.is_frame_rotating(), "the frame does not turn")
	var crate = RigidBody3D.new()
	crate.linear_damp_mode = RigidBody3D.DAMP_MODE_REPLACE
	add(CollisionShape3D.new(), {"shape": SphereShape3D.new()}, crate)
	add(crate, {"position": Vector3(0, 0, 200), "linear_velocity": Vector3(15, 5, 0)})
	await steps(2)
	var path = origin.predict_path(crate.position, crate.linear_velocity, 2.0, 4)
	var straight = crate.position + 2.0 * crate.linear_velocity
	await steps(120)
	check(path.size() == 5 and path[4].distance_to(straight) > 5.0, "the path is %s" % path)
	check_near(crate.position.distance_to(path[4]), 0.0, 0.3, "the miss")


func test_a_planet_on_its_own_pulls_by_the_inverse_square():
	var origin = add(FloatingOrigin.new())
	add_sphere({"position": Vector3.DOWN * 2000.0})
	var fall = origin.get_free_fall(Vector3.ZERO, Vector3.ONE)
	check(fall.is_equal_approx(Vector3.DOWN * 9.81 / 4.0), "the fall is %s" % fall)
	check_near(origin.predict_path(Vector3.ZERO, Vector3.ZERO, 1e3)[-1].y, -1e3, 0.01, "the end")
	expect_error("duration is 0")
	check(origin.predict_path(Vector3.ZERO, Vector3.ZERO, 0.0).is_empty(), "no time")


func test_a_chase_camera_stays_out_of_the_ground_and_of_walls():
	var planet = add_planet({"seed": 2, "site_mode": OctreePlanet.SITE_DRY_LAND})
	var pivot = add(Node3D.new(), {"position": planet.find_floor(Vector3.UP) + Vector3.UP * 1.6})
	var camera = add(ChaseCamera.new(), {"offset": Vector3(0, 0, 2)}, pivot)
	pivot.scale = Vector3.ONE * 3.0
	var lengths = []
	for turn in 60:
		pivot.rotation = Vector3(1.4 * sin(turn * 0.4), turn, 0.0)
		await steps(2)
		var altitude = planet.get_altitude(camera.global_position)
		check(altitude > 0.12, "the camera is %s m up" % altitude)
		lengths.append(camera.position.z)
	check(lengths.min() < 0.7, "it never had to come nearer")
	pivot.rotation = Vector3(-1.5, 0.0, 0.0)
	await until(func(): return camera.position.z > 1.8, "the camera to go back")
	var roof = add(StaticBody3D.new(), {"position": pivot.position + Vector3.UP * 3.5})
	add(CollisionShape3D.new(), {"shape": BoxShape3D.new()}, roof)
	await steps(3)
	check_near(3.0 * camera.position.z, 3.0 - ChaseCamera.MARGIN, 0.05, "its distance under a roof")
	camera.offset = Vector3.ZERO
	expect_error("offset is (nan")
	camera.offset = Vector3(NAN, 0, 0)
	await steps(2)
	check(camera.position == Vector3.ZERO, "with no offset it is at %s" % camera.position)


func test_a_traveller_with_no_shape_comes_to_rest_on_the_ground():
	var planet = add_sphere({"position": Vector3.DOWN * 1000.0})
	var ship = add(Traveller.new(), {"flying": true, "position": Vector3.UP * 2.0})
	expect_error("must be finite")
	ship.steer(Vector3.UP, NAN)
	for _step in 90:
		await steps(1)
		ship.find_ground()
		check(not ship.follow_course(1.0 / 60.0), "it took the bad course")
		ship.velocity += planet.get_gravity_at(ship.position) / 60.0
		ship.travel(1.0 / 60.0)
	check_near(ship.position.y, 0.0, 0.01, "its height")
