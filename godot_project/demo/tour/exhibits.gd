extends "director.gd"
## The gallery's pictures of scenes other than its planet: the map, the lab and the examples.

const Lab := preload("../lab/lab.gd")
const Scout := preload("scout.gd")
const Studio := preload("studio.gd")
const MAP_STAR := "Beveri Vedolu 165"
## Scenes of examples/, and how many steps of 0.05 s into them each is shown.
const EXAMPLES: Dictionary[String, int] = {"orbits": 30, "galaxy_collision": 1000}

@onready var studio: Studio = scene


func picture_of_map() -> Image:
	var map: GalaxyMap = preload("res://addons/starloom/map/galaxy_map.tscn").instantiate()
	map.galaxy = studio.galaxy
	map.autopilot = Autopilot.new()
	map.add_child(map.autopilot)
	studio.galaxy.set_viewer_position([0.0, 60.0, 26000.0])
	studio.add_child(map)
	await wait(0.1)
	map.view.disable_3d = draws_on_demand
	map.search(MAP_STAR)
	map.explore()
	map.view.goal_ly *= 0.16
	map.view.yaw = 2.0
	await until(map.view.has_arrived, "the map's camera")
	await until(map.view.galaxy.is_settled, "the map's stars")
	await wait(1.0)
	return await take_picture()


## A whole run with the lab's own settings, and then its best shape as a world.
func picture_lab() -> void:
	var view := _new_view(get_window().size)
	var lab: Lab = (load(Shell.LAB) as PackedScene).instantiate()
	view.add_child(lab)
	add_child(view)
	lab.start_or_stop()
	await lab.evolver.finished
	await _picture_view(view, "lab.jpg")
	lab.walk()
	var world: EvolvedWorld = lab.get_node("Walk/World")
	var player: PlanetPlayer = lab.get_node("Walk/Player")
	await until(world.is_settled, "the evolved world")
	await until((lab.get_node("Walk/Stars") as GalaxyChunkSpawner).is_settled, "the stars")
	await wait(0.2)
	player.set_physics_process(false)
	(lab.get_node("Walk/Controls") as Label).hide()
	# From over its most hollow side.
	var ways := range(200).map(
		func(i: int) -> Vector3:
			return Vector3.BACK.rotated(Vector3.RIGHT, asin(i / 100.0 - 0.995)).rotated(
				Vector3.UP, i * Scout.GOLDEN_ANGLE
			)
	)
	var depth := func(way: Vector3) -> float:
		var total := 0.0
		for aside: Vector3 in [Vector3.ZERO, Vector3.UP, Vector3.DOWN, Vector3.LEFT, Vector3.RIGHT]:
			total += world.intersect_ray(way * 200.0, aside * 8.0 - way * 99.0).get("distance", 0.0)
		return total
	ways.sort_custom(func(a: Vector3, b: Vector3) -> bool: return depth.call(a) > depth.call(b))
	player.camera.make_current()
	player.camera.look_at_from_position(ways[0] * 98.0, Vector3.ZERO)
	(lab.get_node("Walk/Sun") as Node3D).basis = (
		player.camera.global_basis * Basis.from_euler(Vector3(-0.5, 0.6, 0.0))
	)
	await _picture_view(view, "evolved.jpg")
	view.queue_free()


func picture_of_example(title: String) -> Image:
	var view := _new_view(Vector2i(960, 540))
	var example: PackedScene = load("res://examples/%s.tscn" % title)
	view.add_child(example.instantiate())
	add_child(view)
	var system: NBodyWorld = view.get_child(0).get_node("NBodyWorld")
	system.running = false
	await until(func() -> bool: return system.get_masses().size() > 0, "the bodies")
	system.step(0.05, EXAMPLES[title])
	await wait(0.5)
	view.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	await take_picture()
	view.queue_free()
	return view.get_texture().get_image()


func _picture_view(view: SubViewport, file_name: String) -> void:
	await wait(0.5)
	view.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	for _frame: int in 2:
		await take_picture()
	save_picture(view.get_texture().get_image(), file_name)
	view.render_target_update_mode = SubViewport.UPDATE_DISABLED


static func _new_view(size: Vector2i) -> SubViewport:
	var view := SubViewport.new()
	view.own_world_3d = true
	view.size = size
	view.msaa_3d = Viewport.MSAA_4X
	return view
