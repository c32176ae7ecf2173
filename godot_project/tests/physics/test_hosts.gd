extends "../suite.gd"
## Viewports, pauses, moved parents and servers.

@warning_ignore_start("untyped_declaration")

const WALK_SPEED = 4.0
## How far from the scene's origin docs/servers.md says that bodies may be.
const GODOT_PHYSICS_REACH_M = 4000.0
const JOLT_REACH_M = 32000.0
const SITE = Vector3(0.48, 0.6, 0.64)
const EAST = Vector3(0.8, 0.0, -0.6)

var askew = Transform3D(Basis.from_euler(Vector3(0.7, -1.1, 2.3)), Vector3(90, -40, 120))


## A character as docs/being-there.md describes it, with no camera.
class Walker:
	extends CharacterBody3D

	var planet
	var speed = 0.0

	func _physics_process(delta):
		up_direction = planet.get_up(global_position)
		if planet.is_ground_ready(global_position):
			var fall = (
				velocity.project(up_direction) + planet.get_gravity_at(global_position) * delta
			)
			velocity = fall + EAST.slide(up_direction).normalized() * speed
			move_and_slide()


func with_and_without_interpolation(run):
	var before = get_tree().physics_interpolation
	for is_on in [false, true]:
		get_tree().physics_interpolation = is_on
		await run.call()
		world.get_children().map(func(child): child.free())
	get_tree().physics_interpolation = before


func add_ball(parent, radius, properties = {}):
	var plain = {"detail": 0.5, "settings": PlanetSettings.new(), "radius": radius}
	return add(OctreePlanet.new(), plain.merged(properties), parent)


func add_crate(parent):
	var crate = RigidBody3D.new()
	crate.linear_damp_mode = RigidBody3D.DAMP_MODE_REPLACE
	add(CollisionShape3D.new(), {"shape": BoxShape3D.new()}, crate)
	return add(crate, {}, parent)


## An origin, a bare planet, a player on it, and a crate that falls beside the player.
func add_camp(parent, radius, properties = {}):
	var camp = {"origin": add(FloatingOrigin.new(), {}, parent)}
	camp.planet = add_ball(parent, radius, properties)
	camp.player = add(load(PLAYER).instantiate(), {}, parent)
	camp.crate = add_crate(parent)
	camp.origin.place_on_surface(camp.player, camp.planet, SITE, 0.2)
	camp.origin.place_on_surface(camp.crate, camp.planet, SITE + EAST * 5.0 / radius, 1.5)
	return camp


## A walker and a falling crate, `metres` along the ground from the site.
func add_visitor(origin, planet, metres):
	var walker = add(Walker.new(), {"planet": planet}, planet.get_parent())
	var shape = {"shape": CapsuleShape3D.new(), "position": Vector3.UP}
	add(CollisionShape3D.new(), shape, walker)
	planet.viewers.append(planet.get_path_to(walker))
	if origin.focus.is_empty() and origin.get_parent() == planet.get_parent():
		origin.focus = origin.get_path_to(walker)
	var crate = add_crate(planet.get_parent())
	for place in [[walker, metres, 0.2], [crate, metres - 5.0, 1.5]]:
		var angle = place[1] / planet.radius
		var up = range(3).map(func(axis): return SITE[axis] * cos(angle) + EAST[axis] * sin(angle))
		origin.place_on_surface_exact(place[0], planet, up, place[2])
	return {"origin": origin, "planet": planet, "player": walker, "crate": crate}


func place_of(camp, part):
	return camp.origin.get_exact_position(camp[part], camp.planet)


func height_in(camp, part):
	return length_of(place_of(camp, part)) - camp.planet.radius


func rest(camps):
	var rests = func(camp): return camp.player.is_on_floor() and camp.crate.sleeping
	await until(func(): return camps.all(rests), "all to rest")
	for camp in camps:
		check(camp.player.is_on_floor(), "the player is not on the floor")
		check(camp.crate.sleeping, "the crate is awake, at %s" % camp.crate.linear_velocity)
		check_near(height_in(camp, "player"), 0.0, 0.03, "the height of the feet")
		check_near(height_in(camp, "crate"), 0.5, 0.04, "the height of the crate")


## Sets each one's `jitter`, the range of its height in metres, and its mean `speed`.
func watch(visitors, speed, count):
	visitors.map(func(visitor): visitor.player.speed = speed)
	await steps(2)
	var starts = visitors.map(place_of.bind("player"))
	var heights = visitors.map(func(_visitor): return [])
	for _step in count:
		await steps(1)
		for index in visitors.size():
			heights[index].append(height_in(visitors[index], "player"))
	for index in visitors.size():
		var visitor = visitors[index]
		visitor.jitter = heights[index].max() - heights[index].min()
		visitor.speed = distance_between(starts[index], place_of(visitor, "player")) * 60.0 / count
		visitor.player.speed = 0.0


func check_visitors(visitors, most_jitter):
	await rest(visitors)
	for speed in [0.0, WALK_SPEED]:
		await watch(visitors, speed, 30)
		for visitor in visitors:
			var where = " at %d m" % visitor.player.global_position.length()
			check_near(visitor.jitter, 0.0, most_jitter, "the jitter" + where)
			check_near(visitor.speed, speed, 0.08, "the speed" + where)
			check(visitor.player.is_on_floor(), "no floor" + where)


func add_own_world():
	return add(SubViewport.new(), {"own_world_3d": true, "size": Vector2i(2, 2)})


func test_each_subviewport_has_its_own_ground_gravity_and_origin():
	await with_and_without_interpolation(_stand_in_subviewports)


func _stand_in_subviewports():
	var outsider = add_crate(world)
	var camps = [
		add_camp(add_own_world(), EARTH),
		add_camp(add_own_world(), 1000.0, {"surface_gravity": 4.0}),
	]
	await rest(camps)
	for camp in camps:
		var pull = -SITE * camp.planet.surface_gravity
		check_near(camp.crate.get_gravity().distance_to(pull), 0.0, 0.05, "the error of gravity")
		check(camp.player.planet == camp.planet, "a player took the other world's planet")
		check(camp.player.global_position.length() < 2.0, "the origin is not at its player")
	var fallen = outsider.position
	check(fallen.y < -0.5 and fallen.slide(Vector3.UP) == Vector3.ZERO, "outside: %s" % fallen)


func test_a_scene_that_is_moved_into_a_subviewport_takes_its_ground_along():
	var scene = add(Node3D.new())
	var camp = add_camp(scene, EARTH)
	await rest([camp])
	scene.reparent(add_own_world())
	camp.origin.place_on_surface(camp.crate, camp.planet, SITE + EAST * 1e-6, 1.5)
	camp.crate.sleeping = false
	await steps(2)
	await rest([camp])
	var ray = PhysicsRayQueryParameters3D.create(SITE * 5.0, SITE * -5.0)
	var left = world.get_world_3d().direct_space_state.intersect_ray(ray)
	check(left.is_empty(), "a collider stayed in the old world")


func test_all_stands_still_in_a_pause_but_the_ground_streams_and_nothing_jumps_after_it():
	await with_and_without_interpolation(_pause_on_an_orbiting_planet)


func _pause_on_an_orbiting_planet():
	var camp = {"origin": add(FloatingOrigin.new())}
	var system = add(NBodyWorld.new())
	add_mass(system, 1.989e30, Vector3.ZERO)
	var earth = add_mass(system, 0.0, Vector3(1.496e11, 0, 0), {"rotation_period": 86164.0})
	var moon = add_mass(system, 1e22, Vector3(1.496e11, 0, 4e8))
	camp.planet = add_ball(earth, EARTH)
	earth.orbit_around(null)
	moon.orbit_around(earth)
	camp.player = add(load(PLAYER).instantiate())
	camp.crate = add_crate(world)
	camp.origin.place_on_surface(camp.player, camp.planet, SITE, 0.2)
	camp.origin.place_on_surface(camp.crate, camp.planet, SITE + EAST * 1e-6, 0.6)
	await rest([camp])
	camp.stone = add_crate(world)
	camp.stone.transform = camp.player.transform.translated(camp.player.basis.y * 60.0)
	var crowd = add(SurfaceCrowd.new())
	var agent = crowd.add_agent(camp.player.position)
	crowd.walk_to(agent, camp.player.position + camp.player.basis.x * 50.0, 1.0)
	Input.action_press("starloom_forward")
	await steps(20)

	get_tree().paused = true
	await steps(2)
	var read = func():
		var places = ["player", "crate", "stone"].map(func(part): return camp[part].global_position)
		return places + [crowd.get_agent_transform(agent).origin]
	var before = read.call()
	var sky = [system.get_time(), moon.global_position, earth.exact_position]
	var chunks = camp.planet.get_chunks().size()
	camp.planet.detail = 0.8
	await settle(camp.planet)
	await steps(30)
	check(camp.planet.get_chunks().size() > chunks, "no ground streamed")
	check(read.call() == before, "%s moved to %s" % [before, read.call()])
	check(sky == [system.get_time(), moon.global_position, earth.exact_position], "orbits ran")

	var speeds = [WALK_SPEED, 0.0, camp.stone.linear_velocity.length() + 0.5, crowd.speed]
	get_tree().paused = false
	var first_step = Engine.get_physics_frames()
	await steps(6)
	var seconds = (Engine.get_physics_frames() - first_step) / 60.0
	Input.action_release("starloom_forward")
	for index in 4:
		var speed = read.call()[index].distance_to(before[index]) / seconds
		check_near(speed, speeds[index], 0.6 * speeds[index] + 1e-3, "speed %d after it" % index)
	check_near(system.get_time() - sky[0], seconds, 0.04, "the time that orbits ran after it")
	check(camp.player.is_on_floor(), "the player lost the floor")


func test_a_planet_its_player_and_an_anchor_work_under_a_moved_and_turned_parent():
	await with_and_without_interpolation(_walk_under_a_turned_parent)


func _walk_under_a_turned_parent():
	var camp = add_camp(add(Node3D.new(), {"transform": askew}), EARTH)
	camp.origin.shift_distance = 2.0
	var up = askew.basis * SITE
	var site = {"latitude": rad_to_deg(asin(0.6)), "longitude": rad_to_deg(atan2(0.48, 0.64))}
	var anchor = add(SurfaceAnchor.new(), site, camp.planet)
	await rest([camp])
	check_near(camp.crate.get_gravity().distance_to(-9.81 * up), 0.0, 0.01, "the error of gravity")
	check(camp.player.global_basis.y.distance_to(up) < 1e-3, "the player leans")
	check(anchor.global_basis.y.distance_to(up) < 1e-3, "the anchor leans")
	# SITE is rounded to single precision.
	check(anchor.global_position.distance_to(camp.player.global_position) < 0.5, "it is elsewhere")

	var shifts = []
	camp.origin.origin_shifted.connect(shifts.append)
	var start = place_of(camp, "player")
	var beside = camp.crate.global_position - anchor.global_position
	Input.action_press("starloom_forward")
	await steps(60)
	Input.action_release("starloom_forward")
	check_near(distance_between(start, place_of(camp, "player")), 3.7, 0.2, "a second's walk")
	check(shifts and camp.player.camera.global_position.length() < 2.2, "the origin did not follow")
	var drift = beside.distance_to(camp.crate.global_position - anchor.global_position)
	check_near(drift, 0.0, 0.001, "the crate's drift from the anchor")
	await rest([camp])


func test_a_site_an_orbit_and_a_galaxy_turn_with_their_parent():
	var parent = add(Node3D.new(), {"transform": askew})
	var planet = add_ball(parent, 1000.0, {"site_mode": OctreePlanet.SITE_COORDINATES})
	check_near(planet.get_altitude(askew.origin), 1.0, 0.01, "the parent's altitude")
	check(planet.get_up(askew.origin).distance_to(askew.basis.y) < 1e-4, "the site leans")
	planet.free()

	var system = add(NBodyWorld.new(), {"gravitational_constant": 1.0, "running": false}, parent)
	add_mass(system, 100.0, Vector3.ZERO)
	var moon = add_mass(system, 0.0, Vector3(0, 0, 4), {"initial_velocity": Vector3(5, 0, 0)})
	system.step(0.4 * PI / 100.0, 100)
	await steps(2)
	var error = moon.global_position.distance_to(askew * Vector3(4, 0, 0))
	check_near(error, 0.0, 0.01, "the error after a quarter of an orbit")
	system.free()

	add(Camera3D.new(), {}, parent)
	var galaxy = add(GalaxyChunkSpawner.new(), {"load_systems": false}, parent)
	await steps(2)
	var home = galaxy.origin_position
	var offset = galaxy.get_offset_to([home[0] + 3.0, home[1], home[2]])
	check(offset.distance_to(askew.basis.x * 3.0) < 1e-4, "3 light years along x is %s" % offset)


func test_the_player_stays_on_an_orbiting_planet_under_a_moved_and_turned_parent():
	var parent = add(Node3D.new(), {"transform": askew})
	var camp = {"origin": add(FloatingOrigin.new(), {}, parent)}
	var system = add(NBodyWorld.new(), {"time_scale": 1000.0}, parent)
	add_mass(system, 1.989e30, Vector3.ZERO)
	var earth = add_mass(system, 0.0, Vector3(1.496e11, 0, 0), {"rotation_period": 86164.0})
	camp.planet = add_ball(earth, EARTH)
	earth.orbit_around(null)
	camp.player = add(load(PLAYER).instantiate(), {}, parent)
	camp.crate = add_crate(parent)
	camp.origin.place_on_surface(camp.player, camp.planet, SITE, 0.2)
	camp.origin.place_on_surface(camp.crate, camp.planet, SITE + EAST * 1e-6, 1.5)
	await rest([camp])
	var start = place_of(camp, "player")
	await steps(30)
	check_near(distance_between(start, place_of(camp, "player")), 0.0, 0.002, "the drift")
	check(camp.origin.get_frame_body() == earth and system.get_time() > 500.0, "it does not orbit")


func test_a_crate_lands_on_each_of_two_planets_that_reach_each_other():
	var crates = []
	for side in [-1.0, 1.0]:
		add_ball(world, 100.0, {"position": Vector3(side * 150.0, 0, 0)})
		crates.append(add_crate(world))
		crates[-1].position = Vector3(side * 150.0, 101.0, 0)
	await steps(10)
	for crate in crates:
		var pull = crate.get_gravity()
		check(pull.distance_to(Vector3.DOWN * 9.7) < 1.2, "the pull on the ground is %s" % pull)


func test_a_server_with_no_camera_carries_viewers_as_far_out_as_is_stated():
	await with_and_without_interpolation(_serve_an_earth_and_a_small_planet)


func _serve_an_earth_and_a_small_planet():
	var origin = add(FloatingOrigin.new())
	var earth = add_ball(world, EARTH)
	var is_jolt = "Jolt" in ProjectSettings.get_setting("physics/3d/physics_engine")
	var reach = JOLT_REACH_M if is_jolt else GODOT_PHYSICS_REACH_M
	var visitors = [0.0, reach, -reach].map(func(metres): return add_visitor(origin, earth, metres))
	var other = add_own_world()
	var small = add_ball(other, 1000.0)
	# Beside nothing, it only places and measures.
	var ruler = add(FloatingOrigin.new(), {}, add(Node3D.new(), {}, other))
	visitors += [0.0, PI * 1000.0].map(func(metres): return add_visitor(ruler, small, metres))
	check(get_viewport().get_camera_3d() == null, "there is a camera")
	await check_visitors(visitors, 0.01)


func test_groups_in_worlds_of_their_own_may_be_any_distance_apart_and_share_edits():
	var visitors = []
	for metres in [0.0, 1e6, 2e7]:
		var group = add_own_world()
		var origin = add(FloatingOrigin.new(), {}, group)
		visitors.append(add_visitor(origin, add_ball(group, EARTH), metres))
	await check_visitors(visitors, 0.005)
	var apart = distance_between(place_of(visitors[0], "player"), place_of(visitors[2], "player"))
	check_near(apart, 2.0 * EARTH, 100.0, "the distance between the antipodes")
	visitors[2].planet.edited.connect(visitors[0].planet.apply_edits)
	var spot = place_of(visitors[2], "player")
	visitors[2].planet.dig_sphere(visitors[2].player.global_position, 3.0)
	await frames(2)
	check_near(visitors[0].planet.get_density_exact(spot), 3.0, 0.2, "the hole in another world")

	var mover = visitors[0]
	var place = place_of(visitors[1], "player")
	mover.origin.focus = mover.origin.get_path_to(mover.crate)
	mover.planet.viewers.assign([mover.planet.get_path_to(mover.crate)])
	visitors[1].player.position += EAST * 20.0
	await steps(3)
	mover.player.reparent(visitors[1].planet.get_parent())
	mover.merge(visitors[1].merged({"player": mover.player}, true), true)
	mover.player.planet = mover.planet
	mover.origin.set_exact_position(mover.player, mover.planet, place)
	await steps(10)
	await rest([mover])
	check_near(distance_between(place, place_of(mover, "player")), 0.0, 0.05, "a change of group")
