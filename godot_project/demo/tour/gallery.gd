extends "director.gd"
## Renders the pictures of docs/images. For a quick look, pass `--only moon,ice --detail 1`.

const Coast := preload("coast.gd")
const Studio := preload("studio.gd")
const EARTH := 6371000.0
const DOWN := Vector3(0.0, -1.0, -0.01)
## Preset, radius, altitude over the dry site, direction of view, and degrees past noon.
const VIEWS: Dictionary[String, Array] = {
	"orbit": ["earthlike", EARTH, 1.05 * EARTH, DOWN, -40.0],
	"clouds": ["earthlike", EARTH, 5200.0, Vector3(0.6, -0.16, -1.0), -60.0],
	"limb": ["earthlike", EARTH, 400000.0, DOWN, -105.0],
	"on_foot": ["earthlike", EARTH, 0.0, Vector3(0.6, 0.2, -1.0), -55.0],
	"small_planet": ["earthlike", 1000.0, 1350.0, DOWN, -45.0],
	"desert": ["desert", EARTH, 350.0, Vector3(1.0, -0.1, -0.8), 60.0],
	"arches": ["desert", EARTH, 12.0, Vector3(-1.0, 0.0, 0.25), -55.0],
	"ice": ["ice", EARTH, 900.0, Vector3(0.6, -0.1, -1.0), -60.0],
	"lava": ["lava", 5000.0, 6000.0, DOWN, -65.0],
	"moon": ["moon", 1737000.0, 150000.0, Vector3(0.6, -0.8, -1.0), -78.0],
	"asteroid": ["asteroid", 300.0, 400.0, DOWN, -55.0],
}
## The sea's depth, the eye's height over the sea, the view, and degrees past noon.
const SHORES: Dictionary[String, Array] = {
	"coast": [7.0, 28.0, Vector3(0.75, -0.1, -1.0), 15.0],
	"sunset": [5.0, 2.6, Vector3(-1.0, 0.1, 0.2), 89.2],
	"under_water": [4.6, -2.3, Vector3(-0.25, 0.12, 1.0), 12.0],
}
const LENSES: Dictionary[String, float] = {
	"limb": 14.0, "giant": 38.0, "star": 38.0, "galaxy": 50.0
}
const EXPOSURES: Dictionary[String, float] = {"limb": 3.0, "moon": 1.7}
const MAP_STAR := "Beveri Vedolu 165"
## Scenes of examples/, and how many steps of 0.05 s into them each is shown.
const EXAMPLES: Dictionary[String, int] = {"orbits": 30, "galaxy_collision": 1000}

var _shore := Vector3.ZERO

@onready var studio: Studio = scene


func direct() -> void:
	studio.planet.detail = Studio.argument("--detail", "2").to_float()
	studio.space.quality = Studio.argument("--quality", "2").to_int()
	var scenes: Dictionary[String, Callable] = {}
	for title: String in SHORES:
		scenes[title] = _on_coast.bindv(SHORES[title])
	for title: String in VIEWS:
		scenes[title] = _over_site.bindv(VIEWS[title])
	scenes.merge({"giant": _by_giant, "star": _by_star, "night": _at_night, "galaxy": _outside})
	for title: String in scenes.keys() + EXAMPLES.keys() + ["map"]:
		if title not in Studio.argument("--only", title).split(","):
			continue
		print("Gallery: ", title)
		if title == "map":
			save_picture(await _picture_of_map(), "map.jpg")
			continue
		if title in EXAMPLES:
			save_picture(await _picture_of_example(title), title + ".jpg")
			continue
		studio.player.camera.fov = LENSES.get(title, 65.0)
		studio.space.exposure = EXPOSURES.get(title, 1.0)
		scenes[title].call()
		if title == "arches":
			var arches: TerrainLayer = studio.planet.settings.layers.back()
			arches.coverage = 1.0
			arches.masked_by_first = false
			arches.frequency = 6.0
		if title == "limb":
			_face_sunrise()
		await wait(0.1)
		await settle()
		await until(studio.galaxy.is_settled, "the stars")
		save_picture(await take_picture(), title + ".jpg")
	get_tree().quit()


func _over_site(
	preset: String, radius: float, altitude: float, towards: Vector3, hour_angle: float
) -> void:
	studio.choose_preset(preset)
	studio.planet.radius = radius
	studio.set_hour_angle(studio.planet.find_dry_site(), hour_angle)
	studio.go_to(studio.planet.find_dry_site(), altitude)
	studio.look_towards(towards)


func _on_coast(depth: float, height: float, towards: Vector3, hour_angle: float) -> void:
	var coast := Coast.new(studio.planet)
	if _shore == Vector3.ZERO:
		_shore = coast.find()
	var site := coast.off_shore(_shore, depth)
	studio.set_hour_angle(site, hour_angle)
	studio.go_to(site, height - coast.elevation(site) - studio.player.camera.position.y)
	studio.look_towards(towards)


## Turns the planet until the sun is just over the limb.
func _face_sunrise() -> void:
	var site := studio.planet.find_dry_site()
	var dip := rad_to_deg(acos((EARTH + 14000.0) / (EARTH + 400000.0)))
	var hour_angle := -105.0
	while studio.sun_elevation() > -dip:
		hour_angle -= 0.05
		studio.set_hour_angle(site, hour_angle)
		studio.go_to(site, 400000.0 - studio.planet.get_surface_radius(site) + EARTH)
	studio.player.look_towards(studio.towards_sun())


func _by_giant() -> void:
	studio.choose_preset("gas_giant")
	studio.planet.radius = 6e7
	# At the solstice the rings are lit, and shade the planet.
	studio.body.global_basis = (
		(studio.body.get_parent() as Node3D).global_basis * Basis(Vector3.RIGHT, 0.3)
	)
	var site := Vector3(0.0, 0.3, 1.0)
	studio.set_hour_angle(site, -52.0)
	studio.go_to(site, 3.6 * studio.planet.radius)
	studio.look_towards(DOWN)
	studio.player.camera.rotate_object_local(Vector3.BACK, -0.25)


func _at_night() -> void:
	_over_site("desert", EARTH, 0.0, Vector3(-1.0, 0.36, 0.25), 180.0)
	studio.planet.settings.clouds = null
	# The galaxy's centre, which is towards its -z, stands over the skyline.
	studio.galaxy.global_basis = studio.player.camera.global_basis * Basis(Vector3.BACK, 0.6)


func _outside() -> void:
	studio.planet.visible = false
	studio.sun.visible = false
	var place := Vector3(0.0, 62000.0, 72000.0)
	var view := Basis.looking_at(Vector3(0.0, -16000.0, 0.0) - place, Vector3(0.35, 1.0, 0.0))
	studio.galaxy.global_basis = studio.player.camera.global_basis * view.transposed()
	studio.galaxy.set_viewer_position([place.x, place.y, place.z])


func _by_star() -> void:
	studio.origin.set_exact_position(studio.player, studio.sun, [0.0, 0.0, 3e9])
	studio.player.look_towards(
		studio.player.global_position.direction_to(studio.sun.global_position)
	)


func _picture_of_map() -> Image:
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


func _picture_of_example(title: String) -> Image:
	var view := SubViewport.new()
	view.own_world_3d = true
	view.size = Vector2i(960, 540)
	view.msaa_3d = Viewport.MSAA_4X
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
