extends SubViewport
## The map's own galaxy, and a camera that circles a place in it. The camera stays at the origin,
## and the galaxy is moved, so that a planet is as steady as the whole disc.

const LIGHT_YEAR_M := preload("map_text.gd").LIGHT_YEAR_M
const FARTHEST_LY := 3e6
const ZOOM_RESPONSE := 4.5
const GLIDE_RESPONSE := 7.0
const TILT_RESPONSE := 4.0
## From this near, a system's plane is level, and not the galaxy's.
const SYSTEM_LY := 0.08

## The place that is circled, in light years; and a body of the system there, or -1.
var place := PackedFloat64Array([0.0, 0.0, 0.0])
var body := -1
## How far away the camera is headed, and how far it is now.
var goal_ly := 30.0
var distance_ly := 30.0
var yaw := 0.0
var pitch := -0.5

## From the place to where the camera still looks, in light years.
var _lag := Vector3.ZERO
var _level := Quaternion.IDENTITY

@onready var camera: Camera3D = $Camera
@onready var galaxy: GalaxyChunkSpawner = $Galaxy
@onready var finder: StarFinder = $Finder


func update(delta: float) -> void:
	var system := get_system()
	var nearest_ly := 1e-7 * galaxy.system_scale if body < 0 else 1e-16
	if _has_body(system):
		nearest_ly = 1.6 * system.get_body(body).radius / LIGHT_YEAR_M
	goal_ly = clampf(goal_ly, nearest_ly, FARTHEST_LY)
	_lag *= exp(-GLIDE_RESPONSE * delta)
	# On a long way the camera backs off, so that its goal stays in view.
	var wanted := maxf(goal_ly, 1.5 * _lag.length())
	distance_ly *= pow(wanted / distance_ly, 1.0 - exp(-ZOOM_RESPONSE * delta))
	distance_ly = maxf(distance_ly, _lag.length())

	var level := Quaternion.IDENTITY
	if system and distance_ly < SYSTEM_LY:
		level = system.get_nbody_world().global_basis.get_rotation_quaternion()
	_level = _level.slerp(level, 1.0 - exp(-TILT_RESPONSE * delta)).normalized()
	camera.basis = Basis(_level) * Basis.from_euler(Vector3(pitch, yaw, 0.0))
	var offset := _body_offset()
	for axis: int in 3:
		offset[axis] += (_lag[axis] + camera.basis.z[axis] * distance_ly) * LIGHT_YEAR_M
	galaxy.set_viewer_position(place, offset)
	galaxy.neighbor_brightness = (
		smoothstep(0.02, 1.0, distance_ly) * smoothstep(200.0, 50.0, distance_ly)
	)
	finder.pick_neighbors = galaxy.neighbor_brightness > 0.1


## Whether the camera has come to rest.
func has_arrived() -> bool:
	return absf(log(distance_ly / goal_ly)) < 0.01 and _lag.length() < 0.002 * distance_ly


## Glides to a new place.
func circle(new_place: PackedFloat64Array, new_body := -1) -> void:
	var before := _body_offset()
	var shift := PackedFloat64Array([0.0, 0.0, 0.0])
	for axis: int in 3:
		shift[axis] = place[axis] - new_place[axis]
	place = new_place.duplicate()
	body = new_body
	var after := _body_offset()
	for axis: int in 3:
		_lag[axis] += shift[axis] + (before[axis] - after[axis]) / LIGHT_YEAR_M


func finish_gliding() -> void:
	_lag = Vector3.ZERO
	distance_ly = goal_ly


func orbit(pixels: Vector2) -> void:
	yaw -= 0.006 * pixels.x
	pitch = clampf(pitch - 0.006 * pixels.y, -1.55, 1.55)


func pan(pixels: Vector2) -> void:
	var step := camera.basis * Vector3(-pixels.x, pixels.y, 0.0) * pixel_angle()
	var offset := _body_offset()
	body = -1
	for axis: int in 3:
		var moved := place[axis] + offset[axis] / LIGHT_YEAR_M + step[axis] * distance_ly
		place[axis] = clampf(moved, -1e12, 1e12)


func pixel_angle() -> float:
	return 2.0 * tan(0.5 * deg_to_rad(camera.fov)) / get_visible_rect().size.y


## The system that the camera is in, or null.
func get_system() -> StarSystem:
	var systems := galaxy.get_systems()
	return systems[0] if systems else null


## Where something in this direction is drawn; far off the screen if that is behind the camera.
func project(direction: Vector3) -> Vector2:
	var point := direction / maxf(direction.abs()[direction.abs().max_axis_index()], 1e-30) * 10.0
	return Vector2.INF if camera.is_position_behind(point) else camera.unproject_position(point)


func _has_body(system: StarSystem) -> bool:
	return system and body >= 0 and system.get_star().get_distance(place) == 0.0


## From the star to the body that is circled, in metres.
func _body_offset() -> PackedFloat64Array:
	var offset := PackedFloat64Array([0.0, 0.0, 0.0])
	var system := get_system()
	if _has_body(system) and body > 0:
		var axes := system.get_nbody_world().global_basis
		var at := system.get_body(body).exact_position
		for axis: int in 3:
			offset[axis] = axes.x[axis] * at[0] + axes.y[axis] * at[1] + axes.z[axis] * at[2]
	return offset
