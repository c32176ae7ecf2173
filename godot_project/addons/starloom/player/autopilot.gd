@icon("../icons/autopilot.svg")
class_name Autopilot
extends Node
## Flies a [PlanetPlayer], or any other [Traveller], to any star or planet, around whatever is in
## the way.
##
## The speed follows the distance to the nearest body, so a star a thousand times as far takes only
## six seconds more. The scene needs a [FloatingOrigin]. Any move of the player's own stops it.

## The player hangs over the day side of the body, and looks at it.
signal arrived(system: StarSystem, body: int)

const _Actions := preload("player_actions.gd")
const _Limits := preload("../limits.gd")

const _LIGHT_YEAR_M := 9460730472580800.0
# Bodies are passed at this many of their radii, and the flight ends at one of the others.
const _PASSING_RADII := 2.0
const _ARRIVAL_RADII := 2.9
const _RINGED_RADII := 4.6
# Under time warp, a day side can outrun the autopilot.
const _LONGEST_CIRCLING_S := 4.0
const _TURN_RESPONSE := 4.0

## What it flies.
@export var player: Traveller
## Needed only to fly to a star.
@export var galaxy: GalaxyChunkSpawner
## The share of the way to the nearest body that is flown in a second. From 0.1 to 4.
@export_range(0.1, 4.0, 0.1, "suffix:/s") var pace := 2.4:
	set(value):
		if _Limits.allows("Autopilot: pace", value, 0.1, 4.0):
			pace = value

var _star: StarInfo
var _system: StarSystem
var _body := -1
var _goal: GravityBody
var _flown_m := 0.0
var _near_s := 0.0
var _is_on := false
var _has_rings := false
## Those in the scene, in this physics step.
var _systems: Array[StarSystem] = []


func _init() -> void:
	_Actions.add_missing()
	# The player moves after it has been steered.
	process_physics_priority = -1


func _physics_process(delta: float) -> void:
	if not _is_on:
		return
	var steering := Input.get_vector(_Actions.LEFT, _Actions.RIGHT, _Actions.FORWARD, _Actions.BACK)
	_find_system()
	if steering != Vector2.ZERO or not (is_instance_valid(player) and (_system or _star)):
		stop()
	elif _system:
		_approach_body(delta)
	else:
		_approach_star(delta)


## `body` is an index of [method StarSystem.describe]; -1 is the planet that is most like Earth.
func fly_to(star: StarInfo, body := -1) -> Error:
	if not star:
		return _refuse("star is null, but must be a StarInfo")
	if not (galaxy and galaxy.load_systems):
		return _refuse("galaxy must be set, and must load systems")
	return _start(star, null, body)


## For a system that is in the scene already.
func fly_to_body(system: StarSystem, body := -1) -> Error:
	if not system:
		return _refuse("system is null, but must be a StarSystem")
	return _start(null, system, body)


## Halts the player where it is.
func stop() -> void:
	if _is_on and is_instance_valid(player):
		player.halt()
	_is_on = false


## Whether it is on its way.
func is_flying() -> bool:
	return _is_on


func _refuse(cause: String) -> Error:
	push_error("Autopilot: %s." % cause)
	return ERR_INVALID_PARAMETER


func _start(star: StarInfo, system: StarSystem, body: int) -> Error:
	var body_count := (
		StarSystem.describe(star.seed, 1.0, true, galaxy.generator_version).size()
		if star
		else system.get_body_count()
	)
	if not (player and player.is_inside_tree() and FloatingOrigin.find_for(player)):
		return _refuse("player must be set, and must have a FloatingOrigin beside it")
	if body < -1 or body >= body_count:
		return _refuse("body is %d, but must be from -1 to %d" % [body, body_count - 1])
	_star = star
	_system = system
	_body = body
	_goal = null
	_flown_m = 0.0
	_near_s = 0.0
	_is_on = true
	return OK


func _find_system() -> void:
	_systems.clear()
	if is_instance_valid(galaxy):
		_systems = galaxy.get_systems()
	if not (is_instance_valid(_system) and _system.is_inside_tree()):
		_system = null
	if not is_instance_valid(galaxy):
		_star = null
	for system: StarSystem in _systems:
		if _star and system.seed == _star.seed:
			_system = system
	if _system and _system not in _systems:
		_systems.append(_system)


func _approach_star(delta: float) -> void:
	var offset := galaxy.get_offset_to(_star.position)
	var left_m := offset.length() * galaxy.light_year_length
	if offset.length() < 0.2 * galaxy.load_distance:
		_refuse("the system of %s does not load: is it a star of this galaxy?" % _star.name)
		stop()
		return
	# Out here the stars on the way are passed too far off to matter.
	var room_m := FloatingOrigin.get_clearance(player)
	if room_m > 0.01 * galaxy.system_scale * _LIGHT_YEAR_M:
		room_m = maxf(room_m, _flown_m)
	_fly(offset.normalized(), minf(room_m, left_m), offset.normalized(), delta)


func _approach_body(delta: float) -> void:
	if not (is_instance_valid(_goal) and _goal.is_inside_tree()):
		_body = _system.get_home_index() if _body < 0 else mini(_body, _system.get_body_count() - 1)
		_goal = _system.get_body(_body)
		_has_rings = _system.get_body_info(_body).has_rings
	var body := _goal
	var centre := body.global_position - player.global_position
	var side := -centre.normalized()
	if _body > 0:
		side = body.global_position.direction_to(_system.get_body(0).global_position)
		# Over the half that has summer, from where rings are seen lit.
		var pole := body.global_basis.y * (1.0 if side.dot(body.global_basis.y) > 0.0 else -1.0)
		side = (side + 0.9 * side.cross(pole) + 0.4 * pole).normalized()
	var way := centre + side * (_RINGED_RADII if _has_rings else _ARRIVAL_RADII) * body.radius
	var is_facing := centre.angle_to(player.get_heading()) < 0.05
	_near_s += delta if centre.length() < 1.1 * (way - centre).length() else 0.0
	if (way.length() < 0.12 * body.radius and is_facing) or _near_s > _LONGEST_CIRCLING_S:
		stop()
		arrived.emit(_system, _body)
		return
	var room_m := minf(FloatingOrigin.get_clearance(player), way.length())
	_fly(way.normalized(), room_m, centre.normalized(), delta)


func _fly(direction: Vector3, room_m: float, view: Vector3, delta: float) -> void:
	for system: StarSystem in _systems:
		var body := system.get_body(system.find_nearest_body(player.global_position))
		direction = _clear_of(body.global_position, body.radius, direction)
	var planet := OctreePlanet.find_nearest(player)
	if planet and planet.get_parent() is not GravityBody:
		direction = _clear_of(planet.global_position, planet.radius, direction)
	var speed := player.flight_speed + pace * room_m
	player.steer(direction, speed)
	_flown_m += speed * delta
	var ahead := player.get_heading()
	player.look_towards(
		_turned(ahead, view, ahead.angle_to(view) * (1.0 - exp(-_TURN_RESPONSE * delta)))
	)


## Straight up from the ground, and from higher up no nearer than past the body's side.
func _clear_of(middle: Vector3, radius: float, direction: Vector3) -> Vector3:
	var centre := middle - player.global_position
	var radii := centre.length() / radius
	var least := asin(minf(_PASSING_RADII / radii, 1.0))
	least += 0.5 * PI * clampf((_PASSING_RADII - radii) / (_PASSING_RADII - 1.0), 0.0, 1.0)
	if centre.angle_to(direction) >= least:
		return direction
	return _turned(centre.normalized(), direction, least)


static func _turned(from: Vector3, towards: Vector3, angle: float) -> Vector3:
	var axis := from.cross(towards)
	if axis.length() < 1e-6:
		axis = from.cross(Vector3.UP if absf(from.y) < 0.9 else Vector3.RIGHT)
	return from.rotated(axis.normalized(), angle)
