extends "director.gd"
## Renders the pictures of docs/images. For a quick look, pass `--only moon,ice --detail 1`.

const EARTH := 6371000.0
const DOWN := Vector3(0.0, -1.0, -0.01)
## Each picture's preset, radius, altitude and direction of view.
const PICTURES: Dictionary[String, Array] = {
	"cover": ["earthlike", EARTH, 700.0, Vector3(0.6, 0.02, -1.0)],
	"on_foot": ["earthlike", EARTH, 0.0, Vector3(0.6, 0.05, -1.0)],
	"small_planet": ["earthlike", 1000.0, 1150.0, DOWN],
	"desert": ["desert", EARTH, 350.0, Vector3(1.0, -0.15, -0.8)],
	"arches": ["desert", EARTH, 12.0, Vector3(-1.0, 0.0, 0.25)],
	"ice": ["ice", EARTH, 900.0, Vector3(0.6, -0.15, -1.0)],
	"lava": ["lava", 5000.0, 5500.0, DOWN],
	"moon": ["moon", 1737000.0, 150000.0, Vector3(0.6, -0.8, -1.0)],
	"asteroid": ["asteroid", 300.0, 400.0, DOWN],
}
## Scenes of examples/, and how many steps of 0.05 s into them each is shown.
const EXAMPLES: Dictionary[String, int] = {"orbits": 30, "galaxy_collision": 560}


func direct() -> void:
	(demo.get_node("Hud") as CanvasLayer).visible = false
	demo.player.set_physics_process(false)
	demo.planet.detail = Demo.argument("--detail", "2").to_float()
	for title: String in PICTURES:
		if title not in Demo.argument("--only", title).split(","):
			continue
		print("Gallery: ", title)
		_compose.callv(PICTURES[title])
		if title == "arches":
			var arches: TerrainLayer = demo.planet.settings.layers.back()
			arches.coverage = 1.0
			arches.masked_by_first = false
			arches.frequency = 6.0
		await settle()
		var image := await take_picture()
		if title == "cover":
			image = await _beside_orbit(image)
		save_picture(image, title + ".jpg")
	for title: String in EXAMPLES:
		if title in Demo.argument("--only", title).split(","):
			print("Gallery: ", title)
			save_picture(await _picture_of_example(title), title + ".jpg")
	get_tree().quit()


func _picture_of_example(title: String) -> Image:
	var view := SubViewport.new()
	view.own_world_3d = true
	view.size = Vector2i(960, 540)
	view.msaa_3d = Viewport.MSAA_4X
	var scene: PackedScene = load("res://examples/%s.tscn" % title)
	view.add_child(scene.instantiate())
	add_child(view)
	var system: NBodyWorld = view.get_child(0).get_node("NBodyWorld")
	system.running = false
	system.step(0.05, EXAMPLES[title])
	await wait(0.5)
	view.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	await take_picture()
	view.queue_free()
	return view.get_texture().get_image()


func _compose(preset: String, radius: float, altitude: float, towards: Vector3) -> void:
	demo.choose_preset(preset)
	if radius < 100000.0:
		demo.backdrop.preset = ""
	demo.planet.radius = radius
	demo.go_to_site(altitude)
	demo.look_towards(towards)


## The planet from orbit in a square, with `landscape` to its right.
func _beside_orbit(landscape: Image) -> Image:
	_compose("earthlike", EARTH, 1.05 * EARTH, DOWN)
	await settle()
	var orbit := await take_picture()
	var size := orbit.get_size()
	var both := Image.create_empty(size.y + size.x, size.y, false, orbit.get_format())
	both.blit_rect(orbit, Rect2i((size.x - size.y) >> 1, 0, size.y, size.y), Vector2i.ZERO)
	both.blit_rect(landscape, Rect2i(Vector2i.ZERO, size), Vector2i(size.y, 0))
	both.resize(int(0.8 * both.get_width()), int(0.8 * size.y), Image.INTERPOLATE_LANCZOS)
	return both
