extends "exhibits.gd"
## Renders the pictures of docs/images. For a quick look, pass `--only moon,ice --detail 1`.

const Coast := preload("coast.gd")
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
## A biome, how many plants are within 30 m, the view, and degrees past noon.
const BIOMES: Dictionary[String, Array] = {
	"forest": ["temperate_forest", 235, Vector3(0.6, 0.1, -1.0), -25.0],
	"savanna": ["savanna", 26, Vector3(0.6, 0.08, -1.0), -62.0],
}
const LENSES: Dictionary[String, float] = {
	"limb": 14.0, "giant": 38.0, "star": 38.0, "galaxy": 50.0
}
const EXPOSURES: Dictionary[String, float] = {"limb": 3.0, "moon": 1.7, "forest": 1.5}

var _shore := Vector3.ZERO


func direct() -> void:
	studio.planet.detail = CommandLine.value("--detail", "2").to_float()
	studio.space.quality = CommandLine.value("--quality", "2").to_int()
	var scenes: Dictionary[String, Callable] = {}
	for title: String in SHORES:
		scenes[title] = _on_coast.bindv(SHORES[title])
	for title: String in VIEWS:
		scenes[title] = _over_site.bindv(VIEWS[title])
	for title: String in BIOMES:
		scenes[title] = _in_biome.bindv(BIOMES[title])
	scenes.merge({"range": _by_range, "river": _in_valley, "dunes": _over_dunes})
	scenes.merge(
		{"cave_mouth": _in_cave.bind(false), "cave": _in_cave.bind(true), "dug": _by_works}
	)
	scenes.merge({"continents": _over_continents, "plates": _over_plates})
	scenes.merge({"giant": _by_giant, "star": _by_star, "night": _at_night, "galaxy": _outside})
	for title: String in scenes.keys() + EXAMPLES.keys() + ["map", "lab"]:
		if title not in CommandLine.value("--only", title).split(","):
			continue
		print("Gallery: ", title)
		if title == "map":
			save_picture(await picture_of_map(), "map.jpg")
			continue
		if title == "lab":
			await picture_lab()
			continue
		if title in EXAMPLES:
			save_picture(await picture_of_example(title), title + ".jpg")
			continue
		studio.player.camera.fov = LENSES.get(title, 65.0)
		(studio.player.camera.get_node("Lamp") as Light3D).visible = title == "cave"
		studio.space.exposure = EXPOSURES.get(title, 1.0)
		studio.planet.map_view = (
			OctreePlanet.MAP_PLATES if title == "plates" else OctreePlanet.MAP_OFF
		)
		scenes[title].call()
		if title == "arches":
			var arches: TerrainLayer = studio.planet.settings.layers[-2]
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
	_look_from(studio.planet.find_dry_site(), altitude, towards, hour_angle)


func _look_from(site: Vector3, altitude: float, towards: Vector3, hour_angle: float) -> void:
	studio.set_hour_angle(site, hour_angle)
	studio.go_to(site, altitude)
	studio.look_towards(towards)


func _scout() -> Scout:
	studio.choose_preset("earthlike")
	studio.planet.radius = EARTH
	return Scout.new(studio.planet)


func _in_biome(biome: String, plants: int, towards: Vector3, hour_angle: float) -> void:
	_look_from(_scout().among_plants(biome, plants), 0.0, towards, hour_angle)
	studio.planet.settings.clouds.coverage = 0.3


func _in_cave(is_inside: bool) -> void:
	var site := _scout().cave_in_hillside()
	var path: PackedVector3Array = studio.planet.find_cave(site).path
	# The sun stands behind whoever walks in.
	studio.set_hour_angle(site, 45.0 * signf(path[2].dot(Vector3.UP.cross(site))))
	var mouth: PackedFloat64Array = studio.go_to_cave(site, 5.0).exact_position
	studio.planet.settings.clouds.coverage = 0.25
	if is_inside:
		var stand := Exact.moved(mouth, path[-2].lerp(path[-1], -0.3))
		studio.origin.set_exact_position(studio.player, studio.planet, stand)
		var ahead := studio.planet.global_basis * (path[-1] - path[-2]).normalized()
		studio.player.look_towards(ahead + 0.15 * studio.player.up_direction)
	else:
		studio.player.global_position += studio.player.up_direction * 1.5
		var level := -studio.player.global_basis.z
		studio.player.look_towards(level + 0.03 * studio.player.up_direction)


## A tunnel through a mound, a painted path, a quarry, and a wall with a gate.
func _by_works() -> void:
	_look_from(_scout().among_plants("savanna", 10), 0.0, Vector3(0.0, -0.26, -1.0), 48.0)
	studio.planet.settings.clouds.coverage = 0.25
	var planet := studio.planet
	var feet := studio.player.global_transform
	var on_ground := func(east: float, north: float, up: float) -> Transform3D:
		var ground := planet.find_floor(feet * Vector3(east, 30.0, -north))
		return Transform3D(feet.basis, ground + feet.basis.y * up)
	var mound: Transform3D = on_ground.call(-7.0, 32.0, 0.0)
	var quarry: Transform3D = on_ground.call(7.0, 15.0, 0.0)
	var wall: Transform3D = on_ground.call(19.0, 27.0, 2.0)
	for step: int in 22:
		var along: Transform3D = on_ground.call(-7.0 + 0.012 * pow(step - 21.0, 2.0), step, 0.0)
		planet.paint_sphere(along.origin, 1.5, Color(0.72, 0.64, 0.5))
	planet.fill_sphere(mound * Vector3(0.0, -6.0, 0.0), 14.0)
	planet.fill_sphere(mound * Vector3(-12.0, -5.0, 2.0), 9.0)
	for _pass: int in 3:
		planet.smooth_sphere(mound * Vector3(-9.0, 3.0, 4.0), 9.0)
	for step: int in 30:
		planet.dig_sphere(mound * Vector3(0.0, 2.0, 14.0 - step), 2.8)
	for step: int in 3:
		planet.dig_box(quarry, Vector3(15.0 - 4.0 * step, 4.0 + 4.0 * step, 14.0 - 4.0 * step))
	for plant: Dictionary in planet.get_plants(feet * Vector3(10.0, 0.0, -10.0), 22.0):
		planet.remove_plant(plant.position)
	planet.fill_box(wall, Vector3(18.0, 10.0, 3.0))
	planet.dig_box(wall.translated_local(Vector3.UP * 0.2), Vector3(4.5, 4.4, 5.0))
	var coat := wall.translated_local(Vector3.UP * 2.5)
	planet.paint_box(coat, Vector3(20.0, 7.5, 5.0), Color(0.62, 0.58, 0.52))
	studio.player.global_position += feet.basis.y * 7.0


func _over_continents() -> void:
	_look_from(_scout().continents(), 1.05 * EARTH, DOWN, -15.0)
	studio.planet.settings.clouds.coverage = 0.3


func _by_range() -> void:
	var site := _scout().foot_of_range()
	_look_from(site, 2900.0, Vector3(0.25, -0.13, -signf(site.y)), 65.0)
	studio.planet.settings.clouds.coverage = 0.25


func _over_plates() -> void:
	_look_from(_scout().among_plates(), 1.05 * EARTH, DOWN, 0.0)


func _over_dunes() -> void:
	_look_from(_scout().top_of_dune(), 32.0, Vector3(0.1, -0.18, -1.0), 70.0)
	studio.planet.settings.clouds.coverage = 0.15


func _in_valley() -> void:
	var scout := _scout()
	var site := scout.valley(350.0)
	var way := scout.downhill(site, 1200.0)
	_look_from(site, 240.0, Vector3(way.x, -0.22, -way.y), -40.0)
	studio.planet.settings.clouds.coverage = 0.3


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
