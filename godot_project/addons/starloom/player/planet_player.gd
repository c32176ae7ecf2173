@icon("../icons/planet_player.svg")
class_name PlanetPlayer
extends Traveller
## A first-person player that flies between stars to any [OctreePlanet], walks, swims and digs.
##
## Add it beside the planet, or an [EvolvedWorld]. Its origin is at its feet. With no child named
## Camera, it takes the camera, shape, lamp and digger of planet_player.tscn. To change those,
## instance that scene instead.

## The player has touched down, and now walks.
signal landed

const _Actions := preload("player_actions.gd")
const _Parts := preload("../parts.gd")

# How fast the velocity follows the controls, per second.
const _GROUND_RESPONSE := 14.0
const _AIR_RESPONSE := 1.0
const _FLIGHT_RESPONSE := 8.0
const _LEVELLING_RESPONSE := 2.5
const _TURN_SPEED := 2.2
const _STEEPEST_LOOK := 1.54
# The horizon is kept level below this many radii of altitude.
const _LEVEL_BELOW_RADII := 0.25
# A swimmer floats with the feet this deep, which keeps the eyes over the waves.
const _FLOATING_DEPTH := 1.3
const _WATER_RESPONSE := 3.0
# After a while this far from any star, a held run action keeps multiplying the speed.
const _INTERSTELLAR_M := 2e15
const _WARP_DELAY_S := 3.0
const _MOST_WARP := 3000.0

## On foot. From 0 to 1,000, as are the other speeds.
@export_range(0.0, 30.0, 0.1, "or_greater", "suffix:m/s") var walk_speed := 4.0:
	set(value):
		if _Limits.allows("PlanetPlayer: walk_speed", value, 0.0, 1000.0):
			walk_speed = value
## While the run action is held.
@export_range(0.0, 60.0, 0.1, "or_greater", "suffix:m/s") var run_speed := 9.0:
	set(value):
		if _Limits.allows("PlanetPlayer: run_speed", value, 0.0, 1000.0):
			run_speed = value
## Upwards, as a jump starts.
@export_range(0.0, 30.0, 0.1, "or_greater", "suffix:m/s") var jump_speed := 5.0:
	set(value):
		if _Limits.allows("PlanetPlayer: jump_speed", value, 0.0, 1000.0):
			jump_speed = value
## In deep water. The run action nearly doubles it.
@export_range(0.0, 30.0, 0.1, "or_greater", "suffix:m/s") var swim_speed := 2.5:
	set(value):
		if _Limits.allows("PlanetPlayer: swim_speed", value, 0.0, 1000.0):
			swim_speed = value
@export_group("Flight")
## Whether the fly action works. A flier lands by touching the ground.
@export var can_fly := true
## The flying speed that each metre to the nearest ground or star adds. From 0 to 10.
@export_range(0.0, 2.0, 0.01, "suffix:/s") var flight_speed_per_altitude := 0.8:
	set(value):
		if _Limits.allows("PlanetPlayer: flight_speed_per_altitude", value, 0.0, 10.0):
			flight_speed_per_altitude = value
## How many times faster the run action makes flight. From 1 to 100.
@export_range(1.0, 10.0, 0.1) var flight_boost := 2.5:
	set(value):
		if _Limits.allows("PlanetPlayer: flight_boost", value, 1.0, 100.0):
			flight_boost = value
@export_group("Looking")
## From 0 to 10.
@export_range(0.01, 1.0, 0.01, "suffix:°/px") var mouse_sensitivity := 0.12:
	set(value):
		if _Limits.allows("PlanetPlayer: mouse_sensitivity", value, 0.0, 10.0):
			mouse_sensitivity = value
## Whether moving the mouse or the stick up looks down.
@export var invert_look := false
## A click captures the mouse, and Escape frees it.
@export var capture_mouse := true

## Whether the player is in a sea that is too deep to stand in.
var swimming := false

var _mouse_turn := Vector2.ZERO
var _is_resting := false
var _last_depth := -INF
var _interstellar_s := 0.0

## The eyes.
@onready var camera: Camera3D = $Camera


func _init() -> void:
	_Actions.add_missing()


func _notification(what: int) -> void:
	if what == NOTIFICATION_ENTER_TREE and not has_node(^"Camera"):
		_Parts.take_from("res://addons/starloom/player/planet_player.tscn", self)


func _unhandled_input(event: InputEvent) -> void:
	if event is InputEventMouseMotion and Input.mouse_mode == Input.MOUSE_MODE_CAPTURED:
		_mouse_turn += (event as InputEventMouseMotion).screen_relative
	elif capture_mouse and event is InputEventMouseButton and event.is_pressed():
		Input.mouse_mode = Input.MOUSE_MODE_CAPTURED
	elif capture_mouse and event.is_action_pressed(&"ui_cancel"):
		Input.mouse_mode = Input.MOUSE_MODE_VISIBLE


func _physics_process(delta: float) -> void:
	find_ground()
	if ground:
		_climb_out_of_rock()
	if can_fly and Input.is_action_just_pressed(_Actions.FLY):
		flying = not flying
		if flying and (is_on_floor() or swimming):
			velocity = up_direction * flight_speed
	_look(delta)

	var steering := Input.get_vector(_Actions.LEFT, _Actions.RIGHT, _Actions.FORWARD, _Actions.BACK)
	var depth := planet.get_water_depth(global_position) if planet else -INF
	if depth > 0.0 and planet.is_water_frozen(global_position):
		depth = _climb_onto_ice(depth)
	swimming = depth > _FLOATING_DEPTH - (0.3 if swimming and not is_on_floor() else -0.05)
	if _course != Vector3.ZERO:
		follow_course(delta)
	elif swimming and not (flying and velocity.dot(up_direction) > 0.0):
		flying = false
		_swim(steering, depth, delta)
	elif flying or not ground:
		_fly(steering, delta)
	else:
		_walk(steering, delta)
	_last_depth = depth


## Turns the view towards a global direction.
func look_towards(direction: Vector3) -> void:
	if _can_look(direction):
		set_view(_looking(direction))


## That of the view.
func get_heading() -> Vector3:
	return -camera.global_basis.z


## Sets the camera's global axes. The body stands upright, and the camera takes the rest.
func set_view(view: Basis) -> void:
	if not (is_finite(view.determinant()) and view.determinant() > 0.0):
		push_error("PlanetPlayer.set_view: view is %s, but must be a rotation." % view)
		return
	var side := view.x.slide(up_direction)
	if side.length() < 0.01:
		side = up_direction.cross(view.z)
	side = side.normalized()
	global_basis = Basis(side, up_direction, side.cross(up_direction))
	camera.basis = (global_basis.transposed() * view).orthonormalized()


func _look(delta: float) -> void:
	var turn := Input.get_vector(
		_Actions.LOOK_LEFT, _Actions.LOOK_RIGHT, _Actions.LOOK_UP, _Actions.LOOK_DOWN
	)
	turn = turn * _TURN_SPEED * delta + _mouse_turn * deg_to_rad(mouse_sensitivity)
	turn.y *= -1.0 if invert_look else 1.0
	_mouse_turn = Vector2.ZERO
	var view := camera.global_basis.orthonormalized()

	if ground and (not flying or _is_low()):
		var pitch := asin(clampf(-view.z.dot(up_direction), -1.0, 1.0))
		var roll := view.x.dot(up_direction)
		if (
			turn == Vector2.ZERO
			and absf(roll) < 1e-4
			and global_basis.y.is_equal_approx(up_direction)
		):
			return
		var side := view.x.slide(up_direction).normalized()
		var level := up_direction.cross(view.z)
		if level.length() > 0.02:
			side = level.normalized()
			var lean := view.x.signed_angle_to(side, view.z)
			view = view.rotated(view.z, lean * (1.0 - exp(-_LEVELLING_RESPONSE * delta)))
		if side.is_normalized():
			var limit := maxf(_STEEPEST_LOOK, absf(pitch))
			view = view.rotated(side, clampf(pitch - turn.y, -limit, limit) - pitch)
		view = view.rotated(up_direction, -turn.x)
	else:
		var roll := (
			Input.get_axis(_Actions.ROLL_RIGHT, _Actions.ROLL_LEFT) * 0.5 * _TURN_SPEED * delta
		)
		view *= Basis.from_euler(Vector3(-turn.y, -turn.x, roll))
	set_view(view)


func _fly(steering: Vector2, delta: float) -> void:
	var lift := Input.get_axis(_Actions.DESCEND, _Actions.JUMP)
	var view := camera.global_basis
	var wish := (
		view.x * steering.x + view.z * steering.y + (up_direction if _is_low() else view.y) * lift
	)
	var room := FloatingOrigin.get_clearance(self)
	room = minf(room, -planet.get_water_depth(global_position)) if planet else room
	room = maxf(room, 0.0) if is_finite(room) and (_origin or ground) else 0.0
	var speed := flight_speed + flight_speed_per_altitude * room
	var is_boosted := Input.is_action_pressed(_Actions.RUN)
	speed = minf(speed * (flight_boost if is_boosted else 1.0), _FASTEST_VELOCITY)
	var warps := is_boosted and wish != Vector3.ZERO and (room > _INTERSTELLAR_M or _warp > 10.0)
	_interstellar_s = _interstellar_s + delta if warps else 0.0
	var growth := 0.7 if _interstellar_s > _WARP_DELAY_S else -_FLIGHT_RESPONSE
	_warp = clampf(_warp * exp(growth * delta), 1.0, _MOST_WARP)
	velocity = velocity.lerp(wish.limit_length() * speed, 1.0 - exp(-_FLIGHT_RESPONSE * delta))
	if velocity.length() > CRUISE_SPEED:
		velocity = velocity.limit_length(maxf(2.0 * speed, CRUISE_SPEED))
	var is_sinking := velocity.dot(up_direction) < 0.0
	if travel(delta) and flying and is_sinking and is_on_floor():
		flying = false
		landed.emit()


func _is_low() -> bool:
	return ground and altitude < _LEVEL_BELOW_RADII * ground.radius


func _walk(steering: Vector2, delta: float) -> void:
	_warp = 1.0
	var jumps := Input.is_action_pressed(_Actions.JUMP) and is_on_floor()
	var is_idle := steering == Vector2.ZERO and not jumps and velocity.length() < 0.01
	# Sliding on the spot would creep downhill, and make the camera tremble.
	# Godot forgets the floor when a body enters the tree.
	if is_idle and _is_resting and is_on_floor() and _still_has_floor():
		velocity = Vector3.ZERO
		return

	var speed := run_speed if Input.is_action_pressed(_Actions.RUN) else walk_speed
	var wish := (global_basis.x * steering.x + global_basis.z * steering.y) * speed
	var response := _GROUND_RESPONSE if is_on_floor() else _AIR_RESPONSE
	var rise := jump_speed if jumps else velocity.dot(up_direction)
	var before := velocity
	velocity = velocity.slide(up_direction).lerp(wish, 1.0 - exp(-response * delta))
	velocity += up_direction * rise + ground.get_gravity_at(global_position) * delta
	var moved := travel(delta)
	# Gravity must not build up while the player waits for ground.
	if not moved and before.length() * delta <= _SAFE_STEP:
		velocity = before
	_is_resting = moved and is_idle and is_on_floor() and get_platform_velocity() == Vector3.ZERO


## A swimmer moves the way of the view, and left alone floats up and rides the waves.
func _swim(steering: Vector2, depth: float, delta: float) -> void:
	var view := camera.global_basis
	var lift := Input.get_axis(_Actions.DESCEND, _Actions.JUMP)
	var speed := swim_speed * (1.8 if Input.is_action_pressed(_Actions.RUN) else 1.0)
	var wish := (
		(view.x * steering.x + view.z * steering.y + up_direction * lift).limit_length() * speed
	)
	var rise := wish.dot(up_direction)
	var dives := rise < -0.3 * speed
	var own_rise := velocity.dot(up_direction)
	if not dives:
		wish += up_direction * (maxf(rise, 0.0) + 1.0 - rise)
	velocity = velocity.limit_length(5.0 * speed).lerp(wish, 1.0 - exp(-_WATER_RESPONSE * delta))
	if not dives and maxf(depth, _last_depth) < _FLOATING_DEPTH + 0.6 and own_rise > -4.0:
		var swell := clampf((depth - _last_depth) / delta + own_rise, -4.0, 4.0)
		rise = swell + 5.0 * (depth - _FLOATING_DEPTH)
		velocity = velocity.slide(up_direction) + up_direction * rise
	_is_resting = false
	travel(delta)


## A fast fall may pass the ice before it has a collider. Returns the depth that is left.
func _climb_onto_ice(depth: float) -> float:
	if depth > 0.1 and planet.collision_enabled:
		global_position += up_direction * depth
		velocity = velocity.slide(up_direction)
		flying = false
	return 0.0


func _still_has_floor() -> bool:
	return test_move(global_transform, -up_direction * 0.05)


func _climb_out_of_rock() -> void:
	if altitude > -0.75 * (maxf(planet.voxel_size, 0.5) if planet else 0.5):
		return
	var surface: Vector3 = ground.find_floor(global_position)
	global_position = (
		surface + (up_direction if planet else global_position.direction_to(surface)) * 0.3
	)
	velocity = Vector3.ZERO
	altitude = ground.get_altitude(global_position)
	_is_resting = false
	reset_physics_interpolation()
