extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func test_agents_follow_around_an_obstacle_across_a_shift_on_an_earth():
	var origin = add(FloatingOrigin.new(), {"shift_distance": 8.0})
	var planet = add_sphere({"radius": EARTH, "collision_enabled": false})
	var leader = add(Camera3D.new())
	origin.place_on_surface(leader, planet, Vector3.UP, 0.0)
	var crowd = add(SurfaceCrowd.new(), {"speed": 20.0, "mesh": BoxMesh.new()})
	var pillar = add(Node3D.new(), {"position": leader.position + Vector3.RIGHT * 10.0})
	crowd.set_obstacle(pillar, 3.0)
	var arrived = []
	crowd.agent_arrived.connect(arrived.append)
	var agents = range(5).map(func(_index): return crowd.add_agent(leader.position))
	leader.position.x += 20.0
	agents.map(func(agent): crowd.follow(agent, leader, 1.0))
	var nearest = [INF]
	var all_there = func():
		for agent in agents:
			var place = crowd.get_agent_transform(agent).origin
			nearest[0] = minf(nearest[0], place.distance_to(pillar.position))
		return agents.all(crowd.has_arrived)
	await until(all_there, "the agents")
	arrived.sort()
	check(arrived == agents, "arrivals were told of %s" % [arrived])
	check(nearest[0] > 3.29 and nearest[0] < 4.0, "they passed the pillar at %s" % nearest[0])
	check(leader.position.length() < 8.0, "the origin did not shift")
	for agent in agents:
		var place = crowd.get_agent_transform(agent).origin
		check(place.distance_to(leader.position) < 2.5, "an agent is at %s" % place)
		check_near(planet.get_altitude(place), 0.0, 0.01, "its altitude")


func test_a_thrown_agent_lands_and_a_handler_may_free_the_crowd():
	add_sphere({"position": Vector3.DOWN * 1000.0})
	var crowd = add(SurfaceCrowd.new())
	var agent = crowd.add_agent(Vector3.ZERO)
	crowd.launch(crowd.add_agent(Vector3.ZERO), Vector3.ZERO, Vector3(0, 2, 0))
	crowd.remove_agent(agent)
	agent = crowd.get_agents()[0]
	crowd.launch(agent, Vector3.ZERO, Vector3(10.0, 0.5 * 9.81, 0.0))
	get_tree().paused = true
	await frames(5)
	check(crowd.get_agent_transform(agent).origin.length() < 1e-3, "it flies while paused")
	get_tree().paused = false
	var places = []
	var note = func(landed):
		places.append(crowd.get_agent_transform(landed).origin)
		crowd.clear()
		crowd.queue_free()
	crowd.agent_landed.connect(note)
	await until(func(): return not places.is_empty(), "the landing")
	check_near(places[0].x, 10.1, 0.5, "the range")


func test_bad_input_names_its_cause():
	var crowd = add(SurfaceCrowd.new())
	expect_error("needs an OctreePlanet")
	check(crowd.add_agent(Vector3.ZERO) == -1, "an agent with no planet")
	var planet = add_sphere()
	var agent = crowd.add_agent(Vector3.UP * 1000.0)
	var calls = {
		"agent is 7": crowd.stop.bind(7),
		"global_position is (NaN": crowd.walk_to.bind(agent, Vector3(NAN, 0, 0)),
		"distance is -1": crowd.walk_to.bind(agent, Vector3.ONE, -1.0),
		"node is null": crowd.follow.bind(agent, null),
		"length is inf": crowd.launch.bind(agent, Vector3.ONE, Vector3.INF),
		"radius is 100000": crowd.set_obstacle.bind(planet, 1e5),
		"speed is -2": crowd.set.bind("speed", -2.0),
		"spacing is 0": planet.find_dry_spots.bind(Vector3.UP, 10.0, 0.0),
		"radius is 51": planet.find_dry_spots.bind(Vector3.UP, 51.0, 1.0),
	}
	for cause in calls:
		expect_error(cause)
		calls[cause].call()
	crowd.launch(agent, Vector3.ZERO, Vector3.ZERO)
	await frames(3)
	check_near(crowd.get_agent_transform(agent).origin.length(), 1000.0, 0.1, "one from the centre")
	planet.free()
	await frames(2)
	expect_error("call clear()")
	crowd.add_agent(Vector3.ZERO)
