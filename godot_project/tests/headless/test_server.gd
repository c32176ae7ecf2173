extends "../suite.gd"
## It has a process to itself, so that no other test has left memory for it to use.

@warning_ignore_start("untyped_declaration")

const DRAWN = ["chunks", "triangles", "plants", "grass_blades", "birds", "sky_textures"]


## One player's world on a server, as the manual sets it up.
func add_server_world(direction):
	var before_mb = resident_mb()
	var viewport = add(SubViewport.new(), {"own_world_3d": true})
	var origin = add(FloatingOrigin.new(), {}, viewport)
	var properties = {"seed": 3, "radius": EARTH, "settings": PlanetSettings.preset("earthlike")}
	var planet = add(OctreePlanet.new(), properties, viewport)
	var viewer = add(StarloomViewer.new(), {"wants_visuals": false}, viewport)
	var had_maps = planet.get_stats().has_maps
	origin.place_on_surface(viewer, planet, direction, 1.0)
	await settle(planet)
	await steps(2)
	return {
		"planet": planet, "viewer": viewer, "had_maps": had_maps, "mb": resident_mb() - before_mb
	}


func test_two_worlds_build_only_colliders_and_one_set_of_maps():
	var first = await add_server_world(Vector3(1, 0.2, 0))
	var second = await add_server_world(Vector3(-1, 0.1, 1))
	check(not first.had_maps and second.had_maps, "the second world makes maps of its own")
	if OS.get_name() == "Linux":
		check(second.mb < first.mb / 5.0, "%.1f MB after %.1f MB" % [second.mb, first.mb])
	else:
		print("SKIP the memory of the maps: only Godot's own can be read on this system")
	for it in [first, second]:
		var stats = it.planet.get_stats()
		for key in DRAWN:
			check(stats[key] == 0, "it has built %d %s" % [stats[key], key])
		check(stats.colliders > 0 and stats.colliders < 200, "%d colliders" % stats.colliders)
		var at = it.viewer.global_position
		var up = it.planet.get_up(at)
		check(at.length() < 300.0, "the origin does not follow the viewer")
		var ray = PhysicsRayQueryParameters3D.create(at + up, at - 3.0 * up)
		var hit = it.viewer.get_world_3d().direct_space_state.intersect_ray(ray)
		check(not hit.is_empty(), "there is nothing to stand on")
	check(world.find_children("*", "GeometryInstance3D", true, false).is_empty(), "it has meshes")
	check(Performance.get_custom_monitor("starloom/chunks") == 0, "chunks are counted")
