extends MeshInstance3D
## The ship's mining beam. It bends towards a rock of ore that is nearly ahead.

const Belt := preload("belt.gd")
const Controls := preload("../shell/controls.gd")
const Ship := preload("ship.gd")

const REACH := 200.0
const CONE := 0.16
const SECONDS_A_ROCK := 1.1
const WIDTH := 0.3

var belt: Belt
## The rock that it would hit, or none.
var rock := {}
## How far that has been cut, from 0 to 1.
var heat := 0.0

@onready var _ship: Ship = owner


func _physics_process(delta: float) -> void:
	var found := {}
	if belt and not _ship.is_parked():
		found = belt.find_ore(_ship.global_position, _ship.get_heading(), CONE, REACH)
	heat = heat if found.get("id") == rock.get("id") else 0.0
	rock = found
	visible = _ship.state == Ship.State.FLYING and Input.is_action_pressed(Controls.THROW)
	if not visible:
		return
	var muzzle := get_parent_node_3d()
	var way := muzzle.to_local(belt.to_global(rock.position)) if rock else Vector3.FORWARD * REACH
	var axes := Basis(Quaternion(Vector3.UP, way.normalized()))
	basis = axes * Basis.from_scale(Vector3(WIDTH, way.length(), WIDTH))
	position = 0.5 * way
	Shell.sounds.hold(&"laser", 0.12, 1.0 + heat)
	heat += delta / SECONDS_A_ROCK if rock else 0.0
	if heat >= 1.0:
		belt.shatter(rock)
