extends "director.gd"
## Renders the pictures of docs/images. For a quick look, pass `--only moon,ice --detail 1.5`.

const EARTH := 6371000.0


func direct() -> void:
	(demo.get_node("Hud") as CanvasLayer).visible = false
	demo.player.set_physics_process(false)
	demo.planet.detail = Demo.argument("--detail", "2.5").to_float()
	await _photograph("mountains", "earthlike", EARTH, 1200.0, Vector3(0.6, -0.12, -1.0))
	await _photograph("on_foot", "earthlike", EARTH, 0.0, Vector3(0.6, 0.05, -1.0))
	await _photograph("orbit", "earthlike", EARTH, 1.05 * EARTH, Vector3(0.0, -1.0, -0.01))
	await _photograph("small_planet", "earthlike", 1000.0, 1150.0, Vector3(0.0, -1.0, -0.01))
	await _photograph("desert", "desert", EARTH, 500.0, Vector3(0.6, -0.2, -1.0))
	await _photograph("ice", "ice", EARTH, 900.0, Vector3(0.6, -0.15, -1.0))
	await _photograph("lava", "lava", 5000.0, 2200.0, Vector3(0.6, -2.4, -1.0))
	await _photograph("moon", "moon", 1737000.0, 150000.0, Vector3(0.6, -0.8, -1.0))
	await _photograph("asteroid", "asteroid", 300.0, 450.0, Vector3(0.0, -1.0, -0.01))
	await _photograph("arches", "desert", EARTH, 12.0, Vector3(-1.0, -0.05, -0.2), true)
	get_tree().quit()


func _photograph(
	title: String,
	preset: String,
	radius: float,
	altitude: float,
	towards: Vector3,
	with_arches := false
) -> void:
	if title not in Demo.argument("--only", title).split(","):
		return
	print("Gallery: ", title)
	demo.choose_preset(preset)
	if radius < 100000.0:
		demo.backdrop.preset = ""
	demo.planet.radius = radius
	demo.go_to_site(altitude)
	if with_arches:
		var arches: TerrainLayer = demo.planet.settings.layers.back()
		arches.coverage = 1.0
		arches.masked_by_first = false
		arches.frequency = 6.0
	demo.player.look_towards(towards)
	await settle()
	await save_picture(title + ".jpg")
