extends Node
## Lets a [PlanetPlayer] dig, build and clear plants where it looks. Delete this node to do without.

const Actions := preload("player_actions.gd")
const Limits := preload("../limits.gd")
## A stroke is centred this share of its radius before the ground, so that it takes a small bite.
const STANDOFF := 0.4
## Ground is not built this near to the player's body.
const ELBOW_ROOM := 0.5

## Whether the dig and build actions work.
@export var enabled := true
## How far away the ground may be.
@export_range(1.0, 100.0, 0.1, "or_greater", "suffix:m") var reach := 8.0:
	set(value):
		if Limits.allows("Digger: reach", value, 0.0, 10000.0):
			reach = value
## By default, looking straight ahead digs a level tunnel.
@export_range(0.1, 20.0, 0.1, "or_greater", "suffix:m") var dig_radius := 1.7:
	set(value):
		if Limits.allows("Digger: dig_radius", value, 0.05, 500.0):
			dig_radius = value
## Of each ball of ground that is added.
@export_range(0.1, 20.0, 0.1, "or_greater", "suffix:m") var build_radius := 1.3:
	set(value):
		if Limits.allows("Digger: build_radius", value, 0.05, 500.0):
			build_radius = value
## Between strokes, while an action is held.
@export_range(0.02, 2.0, 0.01, "suffix:s") var interval := 0.2:
	set(value):
		if Limits.allows("Digger: interval", value, 0.0, 60.0):
			interval = value

var _rest_s := 0.0
var _is_mouse_armed := false

@onready var _player: PlanetPlayer = get_parent()
## Shown while there is ground within reach. It may be deleted.
@onready var _sight: Control = get_node_or_null(^"Sight")


func _physics_process(delta: float) -> void:
	# The click that captures the mouse must not dig.
	var is_clicking := Input.get_mouse_button_mask() != 0
	var is_free := _player.capture_mouse and Input.mouse_mode != Input.MOUSE_MODE_CAPTURED
	_is_mouse_armed = not is_free and (_is_mouse_armed or not is_clicking)
	_rest_s -= delta
	if is_instance_valid(_sight):
		var is_aiming := enabled and Input.mouse_mode == Input.MOUSE_MODE_CAPTURED
		_sight.visible = is_aiming and not aim().is_empty()
	if not enabled or _rest_s > 0.0 or (is_clicking and not _is_mouse_armed):
		return
	if Input.is_action_pressed(Actions.DIG) and dig():
		_rest_s = interval
	elif Input.is_action_pressed(Actions.BUILD) and build():
		_rest_s = interval


## The ground in the middle of the view and within reach, as [method OctreePlanet.intersect_ray]
## gives it.
func aim() -> Dictionary:
	if not is_instance_valid(_player.planet) or _player.altitude > 4.0 * reach:
		return {}
	return _player.planet.intersect_ray(_eye(), _eye() + _ahead() * reach)


## Removes the tree or rock that is in the way, or else digs. Returns whether there was anything.
func dig() -> bool:
	if not is_instance_valid(_player.planet):
		return false
	var hit := aim()
	if _clear_plant(hit.get("distance", reach)):
		return true
	if hit.is_empty():
		return false
	var ground: Vector3 = hit.position
	return _player.planet.dig_sphere(ground - _ahead() * STANDOFF * dig_radius, dig_radius) == OK


## Heaps up ground, unless that would bury the player. Returns whether it did.
func build() -> bool:
	var hit := aim()
	if hit.is_empty():
		return false
	var ground: Vector3 = hit.position
	var centre := ground + _ahead() * STANDOFF * build_radius
	var body := Geometry3D.get_closest_point_to_segment(centre, _player.global_position, _eye())
	if body.distance_to(centre) < build_radius + ELBOW_ROOM:
		return false
	return _player.planet.fill_sphere(centre, build_radius) == OK


## Whatever of the planet's is solid and stands clear of its ground is a plant.
func _clear_plant(distance: float) -> bool:
	var ray := PhysicsRayQueryParameters3D.create(_eye(), _eye() + _ahead() * distance)
	ray.exclude = [_player.get_rid()]
	var hit := _player.get_world_3d().direct_space_state.intersect_ray(ray)
	if hit.get("collider") != _player.planet:
		return false
	var point: Vector3 = hit.position
	var is_clear := _player.planet.get_altitude(point) > 0.15
	return is_clear and _player.planet.remove_plant(point, 0.5) == OK


func _eye() -> Vector3:
	return _player.camera.global_position


func _ahead() -> Vector3:
	return -_player.camera.global_basis.z
