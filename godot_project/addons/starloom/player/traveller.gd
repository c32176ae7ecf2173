@icon("../icons/traveller.svg")
class_name Traveller
extends CharacterBody3D
## A body that moves at any speed, from a walk to light years a second. Below 100 km/s, it never
## passes through the ground.
##
## Extend it for a ship of your own; an [Autopilot] can then fly it. In each physics step, call
## [method find_ground] and [method follow_course]. If that returns false, set
## [member CharacterBody3D.velocity], and call [method travel]. The camera must be below it.

const _Limits := preload("../limits.gd")

# A step longer than this could pass through ground that has no collider yet.
const _SAFE_STEP := 0.5
# The ground's collider is needed from this altitude down.
const _CONTACT_ALTITUDE := 2.5
## Faster flight than this is left to a [FloatingOrigin], and not to physics.
const CRUISE_SPEED := 1e5
# The square of a faster velocity would not fit a [Vector3].
const _FASTEST_VELOCITY := 1e17
# A slower frame moves a cruise no farther, so that it cannot overshoot.
const _LONGEST_CRUISE_STEP_S := 0.1
const _LONGEST_STEP_S := 3600.0
# What is left of a fast step that meets the ground: along it, and into it.
const _SKID_SPEED := 9.0
const _SETTLING_SPEED := 4.0

## Whether it flies. What does not fly waits for the ground's colliders.
@export var flying := false
## The flying speed at the ground. From 0 to 100,000.
@export_range(0.0, 100.0, 0.1, "or_greater", "suffix:m/s") var flight_speed := 12.0:
	set(value):
		if _Limits.allows("Traveller: flight_speed", value, 0.0, 100000.0):
			flight_speed = value

## The nearest planet; null if there is none, or while an [EvolvedWorld] is nearer.
var planet: OctreePlanet
## That planet or evolved world, or null. Both answer the same questions about their ground.
var ground: Node3D
## About how far its origin is above the ground, in metres.
var altitude := 0.0

## The true speed, over that of the velocity.
var _warp := 1.0
var _course := Vector3.ZERO
var _course_speed := 0.0
var _origin: FloatingOrigin


## A notification, so that a script that extends this one can have its own `_process`.
func _notification(what: int) -> void:
	if what == NOTIFICATION_READY:
		set_process(true)
	elif what == NOTIFICATION_PROCESS and is_cruising():
		var step_s := minf(get_process_delta_time(), _LONGEST_CRUISE_STEP_S)
		_origin.advance(velocity.normalized(), get_speed() * step_s)


## In metres a second. Between the stars, it is more than [member velocity] can hold.
func get_speed() -> float:
	return velocity.length() * _warp


## The global direction that it looks in.
func get_heading() -> Vector3:
	return -global_basis.z


## Turns it towards a global direction.
func look_towards(direction: Vector3) -> void:
	if _can_look(direction):
		global_basis = _looking(direction)


## Flies along a global direction in the next physics step, whatever the controls say.
func steer(direction: Vector3, speed: float) -> void:
	if not (direction.is_finite() and is_finite(speed)):
		var values := "direction is %s and speed is %s" % [direction, speed]
		push_error("Traveller.steer: %s, but both must be finite." % values)
		return
	_course = direction.normalized()
	_course_speed = speed


## Ends all motion at once.
func halt() -> void:
	velocity = Vector3.ZERO
	_course = Vector3.ZERO
	_warp = 1.0


## Whether it is too fast for physics, so that the [FloatingOrigin] moves all else instead.
func is_cruising() -> bool:
	var is_fast := (flying or not ground) and velocity.length() > CRUISE_SPEED
	return is_fast and is_instance_valid(_origin) and is_physics_processing()


## Sets [member planet], [member ground], [member altitude] and [member up_direction].
func find_ground() -> void:
	planet = OctreePlanet.find_nearest(self)
	_origin = FloatingOrigin.find_for(self)
	ground = planet
	altitude = planet.get_altitude(global_position) if planet else altitude
	var oddity := EvolvedWorld.find_nearest(self)
	if oddity and not (planet and altitude < oddity.get_altitude(global_position)):
		planet = null
		ground = oddity
		altitude = oddity.get_altitude(global_position)
	if ground:
		up_direction = ground.get_up(global_position)


## Takes the step that [method steer] has asked for. Returns whether there was one.
func follow_course(delta: float) -> bool:
	if not _Limits.allows("Traveller.follow_course: delta", delta, 0.0, _LONGEST_STEP_S):
		return false
	if _course == Vector3.ZERO:
		return false
	flying = true
	velocity = _course * minf(_course_speed, _FASTEST_VELOCITY)
	_warp = maxf(_course_speed / _FASTEST_VELOCITY, 1.0)
	_course = Vector3.ZERO
	travel(delta)
	return true


## Moves by its velocity. With no collision shape or mask, its origin is kept out of the ground.
## Returns false if colliders had no part in the step.
func travel(delta: float) -> bool:
	if not _Limits.allows("Traveller.travel: delta", delta, 0.0, _LONGEST_STEP_S):
		return false
	var step := velocity * delta
	if is_cruising() or (ground and step.length() > _SAFE_STEP and _stop_at_ground(step)):
		return false
	var is_low := ground and altitude < _CONTACT_ALTITUDE
	if is_low and (collision_mask == 0 or get_shape_owners().is_empty()):
		global_position += step
		var depth: float = -ground.get_altitude(global_position)
		if depth > 0.0:
			global_position += up_direction * depth
			velocity = velocity.slide(up_direction) * exp(-delta * _SETTLING_SPEED)
		return false
	if is_low and not ground.is_ground_ready(global_position):
		# A flier goes on, guarded by the field. A walker waits.
		if flying:
			global_position += step + up_direction * maxf(0.5 - altitude, 0.0)
		return false
	move_and_slide()
	return true


func _can_look(direction: Vector3) -> bool:
	return _Limits.allows_direction("Traveller.look_towards: direction", direction)


func _looking(direction: Vector3) -> Basis:
	var is_vertical := absf(direction.normalized().dot(global_basis.y)) > 0.999
	return Basis.looking_at(direction, -global_basis.z if is_vertical else global_basis.y)


## Ends a long step just before the ground, which the field knows even where no collider exists.
func _stop_at_ground(step: Vector3) -> bool:
	var waist := global_position + up_direction * _SAFE_STEP
	var hit: Dictionary = ground.intersect_ray(waist, waist + step + step.normalized() * _SAFE_STEP)
	if hit.is_empty():
		return false
	var normal: Vector3 = hit.normal
	global_position = hit.position + normal * _SAFE_STEP
	velocity = velocity.slide(normal).limit_length(_SKID_SPEED) - normal * _SETTLING_SPEED
	return true
