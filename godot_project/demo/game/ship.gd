extends Traveller
## The ship. Left alone it falls freely. Under thrust it goes where it points, and no faster than
## lets it stop before the nearest ground.

enum State { PARKED, LIFTING, FLYING, LANDING }

const Actions := preload("res://addons/starloom/player/player_actions.gd")
const Exact := preload("../exact.gd")
const Landing := preload("landing.gd")

## Of its origin, over the ground that it stands on.
const STANDING_HEIGHT := 1.45
const HOVER_HEIGHT := 4.0
const LIFT_S := 1.8
const CLEARING := 6.5
## Thrust gives this, and a share of the speed, in a second.
const THRUST := 24.0
const THRUST_SHARE := 0.55
## How fast a drift sideways dies under thrust, and all speed under the brake, per second.
const GRIP := 2.5
const LOWEST_TOP_SPEED := 60.0
const TOP_SPEED_PER_METRE := 0.55
const BOOST := 3.0
const FASTEST := 1e16
const TURN_SPEED := 1.7
const TURN_RESPONSE := 9.0

var state := State.PARKED
var is_piloted := false
var is_among_rocks := false
var mouse_sensitivity := 0.12
var invert_look := false
## From 0 to 1: how hard the engines burn.
var burn := 0.0
## Yaw and pitch, in radians a second.
var turning := Vector2.ZERO

var _mouse_turn := Vector2.ZERO
var _lift_s := 0.0
## Where it lands: on which planet, and where in its frame.
var _port: OctreePlanet
var _site := PackedFloat64Array()
var _is_site_clear := false

@onready var camera: ChaseCamera = $Camera
@onready var origin := FloatingOrigin.find_for(self)


func _unhandled_input(event: InputEvent) -> void:
	if event is InputEventMouseMotion and Input.mouse_mode == Input.MOUSE_MODE_CAPTURED:
		if state == State.FLYING:
			_mouse_turn += (event as InputEventMouseMotion).screen_relative


func _physics_process(delta: float) -> void:
	var wish := Input.get_axis(Actions.BACK, Actions.FORWARD) if is_piloted else 0.0
	if state == State.PARKED:
		burn = 0.0
		if wish > 0.5:
			take_off()
		return
	find_ground()
	if state == State.LANDING and wish > 0.5 and _lift_s <= 0.0:
		take_off()
	_lift_s -= delta
	if state == State.LIFTING:
		_lift(delta)
	elif state == State.LANDING:
		_descend(delta)
	if follow_course(delta):
		burn = 0.4 if state == State.LANDING else 1.0
		turning = Vector2.ZERO
		_mouse_turn = Vector2.ZERO
	elif state == State.FLYING:
		_turn(delta)
		_fly(wish, delta)


func is_parked() -> bool:
	return state == State.PARKED


func take_off() -> void:
	if is_parked():
		_lift_s = LIFT_S
		state = State.LIFTING
	elif state == State.LANDING:
		state = State.FLYING


## Above the ground or the water, whichever is nearer.
func get_height() -> float:
	return minf(altitude, -planet.get_water_depth(global_position)) if planet else INF


## Comes down by itself, on dry ground. Returns whether the planet has any.
func land_on(port: OctreePlanet) -> bool:
	_site = Landing.find_site(port, global_position, 2.0 * port.radius)
	if _site.is_empty():
		return false
	_port = port
	_is_site_clear = false
	# A key that is still held does not call it off.
	_lift_s = 0.8
	state = State.LANDING
	return true


## Stands it on the ground at three doubles in the planet's frame, with the heading that it has.
func park(port: OctreePlanet, site: PackedFloat64Array) -> void:
	halt()
	state = State.PARKED
	turning = Vector2.ZERO
	origin.place_on_surface_exact(self, port, site, STANDING_HEIGHT)
	var up := port.get_up(global_position)
	Landing.clear_plants(port, global_position, CLEARING)
	var feet: Array[Vector3] = []
	for foot: Vector3 in [Vector3(0, 0, -2.2), Vector3(-1.8, 0, 1.5), Vector3(1.8, 0, 1.5)]:
		feet.append(port.find_floor(global_transform * foot))
	var normal := (feet[1] - feet[0]).cross(feet[2] - feet[0]).normalized()
	global_basis = Basis(Quaternion(up, normal if normal.dot(up) > 0.8 else up)) * global_basis
	reset_physics_interpolation()
	find_ground()


## It has run into something, this deep.
func bump(normal: Vector3, depth: float) -> void:
	global_position += normal * depth
	var closing := -velocity.dot(normal)
	if closing > 0.0:
		velocity += normal * 1.5 * closing
		Shell.sounds.play(&"crack", minf(closing / 60.0, 0.8), 0.5)


func _turn(delta: float) -> void:
	var stick := Input.get_vector(
		Actions.LOOK_LEFT, Actions.LOOK_RIGHT, Actions.LOOK_UP, Actions.LOOK_DOWN
	)
	var wish := stick * TURN_SPEED + _mouse_turn * deg_to_rad(mouse_sensitivity) / delta
	wish.y *= -1.0 if invert_look else 1.0
	_mouse_turn = Vector2.ZERO
	turning = turning.lerp(wish.limit_length(8.0), 1.0 - exp(-TURN_RESPONSE * delta))
	var roll := Input.get_axis(Actions.RIGHT, Actions.LEFT) * TURN_SPEED
	if roll == 0.0 and planet and altitude < minf(0.3 * planet.radius, 5000.0):
		roll = -1.5 * global_basis.x.dot(up_direction)
	var turn := Basis.from_euler(Vector3(-turning.y, -turning.x, roll) * delta)
	global_basis = (global_basis * turn).orthonormalized()


func _fly(wish: float, delta: float) -> void:
	var boost := BOOST if Input.is_action_pressed(Actions.RUN) else 1.0
	var room := maxf(minf(FloatingOrigin.get_clearance(self), get_height()), 0.0)
	var top := minf((LOWEST_TOP_SPEED + TOP_SPEED_PER_METRE * room) * boost, FASTEST)
	top = minf(top, LOWEST_TOP_SPEED) if is_among_rocks and boost == 1.0 else top
	var ahead := get_heading()
	var grip := 1.0 - exp(-GRIP * absf(wish) * delta)
	velocity = velocity.limit_length(FASTEST)
	velocity += origin.get_free_fall(global_position, velocity) * delta
	if wish > 0.0:
		velocity = velocity.lerp(velocity.project(ahead), grip)
		velocity += ahead * (THRUST + THRUST_SHARE * velocity.length()) * boost * wish * delta
	else:
		velocity += ahead * THRUST * wish * delta - velocity * grip
	# Twice the limit is never passed, so that no step can overshoot a planet.
	velocity = velocity.lerp(velocity.limit_length(top), 8.0 * delta).limit_length(2.0 * top)
	burn = maxf(wish, -0.3 * wish) * (0.6 if boost == 1.0 else 1.0)
	travel(delta)
	_hover(delta)


func _hover(delta: float) -> void:
	if not planet or altitude > 1000.0:
		return
	altitude = planet.get_altitude(global_position)
	var lack := HOVER_HEIGHT - get_height()
	if lack > 0.0:
		global_position += up_direction * maxf(lack * 8.0 * delta, lack - 0.5 * HOVER_HEIGHT)
		velocity -= up_direction * minf(velocity.dot(up_direction), 0.0)
		velocity *= exp(-0.6 * delta)


func _lift(delta: float) -> void:
	var share := 1.0 - maxf(_lift_s, 0.0) / LIFT_S
	var level := get_heading().slide(up_direction).normalized()
	_lean(level + up_direction * 0.6 * share, delta)
	steer(up_direction + level * share * share, 3.0 + 30.0 * share)
	if _lift_s <= 0.0:
		state = State.FLYING


func _descend(delta: float) -> void:
	if not is_instance_valid(_port):
		state = State.FLYING
		return
	var here := origin.get_exact_position(self, _port)
	var up := _port.get_up(global_position)
	var aside := (_port.global_basis * Exact.between(here, _site)).slide(up)
	var rise := Exact.length_of(_site) + STANDING_HEIGHT - Exact.length_of(here)
	if aside.length() < 0.3 and absf(rise) < 0.2:
		park(_port, _site)
		return
	# On the far side of the planet, the level part of the offset shrinks again.
	var angle := Exact.rough(here).angle_to(Exact.rough(_site))
	var arc := maxf(aside.length(), angle * _port.radius if angle > 0.1 else 0.0)
	if not _is_site_clear and arc + absf(rise) < 60.0:
		_is_site_clear = true
		Landing.clear_plants(_port, global_position + aside + up * rise, CLEARING)
	# It stays over the trees and the hills until it is over the site.
	var glide := minf(3.0 * arc, 40.0 + 0.25 * arc)
	rise = maxf(rise + glide, minf(0.5 * glide, 0.1 * _port.radius) - get_height())
	var way := aside.normalized() * arc * 1.5 + up * rise
	steer(way, minf(2.0 + 1.3 * way.length(), 25.0 + 1.6 * maxf(get_height(), 0.0)))
	var level := aside if arc > 15.0 else get_heading().slide(up) + global_basis.y.slide(up) * 0.01
	var dive := smoothstep(0.0, 1.0, (get_height() - 25.0) / (0.4 * _port.radius + 300.0))
	_lean(level.normalized() - up * 2.5 * dive, delta)


func _lean(direction: Vector3, delta: float) -> void:
	if direction.cross(up_direction).length() > 0.01:
		var wanted := Basis.looking_at(direction, up_direction)
		global_basis = global_basis.orthonormalized().slerp(wanted, 1.0 - exp(-2.2 * delta))
