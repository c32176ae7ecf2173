extends "../suite.gd"

@warning_ignore_start("untyped_declaration")


func test_an_anchor_follows_shifts_and_then_only_the_planet_that_it_is_moved_to():
	var origin = add(FloatingOrigin.new())
	var camera = add(Camera3D.new())
	var planets = [add_sphere({"radius": EARTH})]
	planets.append(add_sphere())
	planets[1].reparent(add(SubViewport.new(), {"own_world_3d": true}))
	var anchor = add(SurfaceAnchor.new(), {"latitude": 90.0}, planets[0])
	var post = add(Node3D.new(), {"position": Vector3.UP}, anchor)
	for height in [2.0, 900.0, 2.0]:
		await frames(2)
		origin.place_on_surface(camera, planets[0], Vector3.UP, height)
		check_near(camera.position.y - post.global_position.y, height - 1.0, 1e-3, "the gap")
	anchor.reparent(planets[1])
	await frames(2)
	origin.place_on_surface(camera, planets[0], Vector3.RIGHT, 2.0)
	check(anchor.position.is_equal_approx(Vector3.UP * 1000.0), "it is at %s" % anchor.position)


func test_anchors_are_left_alone_until_they_or_their_planet_move():
	var planet = add_sphere()
	var anchor = add(SurfaceAnchor.new(), {"latitude": 90.0}, planet)
	var child = add(Node3D.new(), {}, anchor)
	for change in [
		[planet, "position", Vector3.BACK],
		[anchor, "position", Vector3.ONE],
		[planet, "radius", 900.0]
	]:
		await frames(2)
		change[0].set(change[1], change[2])
		await frames(2)
		var wanted = planet.position + Vector3.UP * planet.radius
		check_near(child.global_position.distance_to(wanted), 0.0, 0.01, "after " + change[1])
