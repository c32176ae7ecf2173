extends "../../suite.gd"
## The variables and files that the manual's code takes for granted. Each is made when first used.

@warning_ignore_start("untyped_declaration")

## To add one, give its class here, and write its `make_` function.
const TYPES = {
	"asteroid": "MeshInstance3D",
	"autopilot": "Autopilot",
	"camera": "Camera3D",
	"delta": "float",
	"earth": "GravityBody",
	"evolved": "EvolvedWorld",
	"finder": "StarFinder",
	"galaxy": "GalaxyChunkSpawner",
	"label": "Label",
	"mars": "GravityBody",
	"origin": "FloatingOrigin",
	"planet": "OctreePlanet",
	"player": "PlanetPlayer",
	"ship": "GravityBody",
	"star": "StarInfo",
	"system": "StarSystem",
	"taken": "Array",
	"world": "NBodyWorld",
}
const EARTH_KG = 5.972e24
const SHIP_ORBIT_M = 7e6
const ASTEROID_M = 10.0

## The variables that have been made for the present block.
var made = {}
var _files = []


func the(variable):
	if variable not in made:
		made[variable] = call("make_" + variable)
	return made[variable]


## Lets `load` and `preload` find what a reader would have in their own project.
func provide_files():
	var scene = PackedScene.new()
	var root = Node3D.new()
	root.add_to_group("props", true)
	scene.pack(root)
	root.free()
	# Black in the south, and white in the north.
	var heights = Image.create_empty(64, 32, false, Image.FORMAT_RF)
	heights.fill_rect(Rect2i(0, 0, 64, 16), Color.WHITE)
	var files = {
		"chest.tscn": scene,
		"earth.exr": heights,
		"house.tscn": scene.duplicate(),
		"sheep.tres": BoxMesh.new(),
	}
	for file in files:
		files[file].take_over_path("res://" + file)
	_files = files.values()


func make_asteroid():
	var ball = SphereMesh.new()
	ball.radius = ASTEROID_M
	ball.height = 2.0 * ASTEROID_M
	return add(MeshInstance3D.new(), {"mesh": ball, "rotation": Vector3(1, 2, 3)})


func make_autopilot():
	return add(Autopilot.new(), {"player": the("player"), "galaxy": the("galaxy")})


func make_camera():
	return the("player").get_node("Camera")


func make_delta():
	return 1.0 / 60.0


func make_earth():
	return add_mass(the("world"), EARTH_KG, Vector3.ZERO)


func make_evolved():
	return add(EvolvedWorld.new(), {"radius": 30.0})


func make_finder():
	the("galaxy")
	return add(StarFinder.new())


func make_galaxy():
	the("player").flying = true
	return add(GalaxyChunkSpawner.new(), {"glow_brightness": 0.0})


func make_label():
	return add(Label.new())


func make_mars():
	return add_mass(the("world"), 6.4e23, Vector3(0, 0, 2e11))


func make_origin():
	return add(FloatingOrigin.new())


## As a reader adds it in the editor, with no settings, and with a player on it.
func make_planet():
	the("player")
	return add_planet({"site_mode": OctreePlanet.SITE_DRY_LAND})


func make_player():
	the("origin")
	return add(load(PLAYER).instantiate(), {"capture_mouse": false})


func make_ship():
	return add_mass(the("world"), 0.0, Vector3(0, 0, SHIP_ORBIT_M))


func make_star():
	return the("finder").find_nearest(the("galaxy").origin_position)


func make_system():
	the("player").flying = true
	return add(StarSystem.new(), {"system_scale": 0.001})


func make_taken():
	return []


func make_world():
	return add(NBodyWorld.new(), {"running": false})
