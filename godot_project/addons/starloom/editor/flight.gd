@tool
extends RefCounted
## Moves the editor's camera around a planet.
##
## The editor's own controls turn about a point a few metres ahead, and zoom by metres. From high
## up, the same controls are made to circle the planet's centre, and to zoom by the altitude.

## The planet and its air take up this much of the view's height.
const FILL := 0.72
## Above this, the controls are taken over.
const HIGH_M := 300.0
const ZOOM_STEP := 1.2
const FARTHEST_RADII := 100.0
## Where the camera is after landing, from the ground.
const STANCE := Vector3(0.0, 3.0, 6.0)


## Looks at the whole of `body`, with its north up, from above the origin: that side is lit.
static func frame(body: Node3D, camera: Camera3D) -> void:
	var centre := body.global_position
	var radius: float = body.get(&"radius")
	var distance := radius / sin(FILL * deg_to_rad(camera.fov) / 2.0)
	var away := -centre.normalized() if centre.length() > 0.5 * radius else camera.global_basis.z
	var up := body.global_basis.y.slide(away)
	up = up if up.length() > 0.01 else body.global_basis.z
	camera.global_transform = Transform3D(Basis.looking_at(-away, up), centre + away * distance)


static func land(planet: OctreePlanet, camera: Camera3D) -> void:
	var has_site := planet.site_mode != OctreePlanet.SITE_OFF
	var from := Vector3.ZERO if has_site else camera.global_position
	var up := planet.get_up(from)
	var upright := Basis(Quaternion(Vector3.UP, up))
	var ground := planet.find_floor(from)
	var eye := ground + upright * STANCE
	eye += up * maxf(2.0 - minf(planet.get_altitude(eye), -planet.get_water_depth(eye)), 0.0)
	camera.global_transform = Transform3D(Basis.looking_at(ground + up * 2.0 - eye, up), eye)


## Returns whether the event is used up.
static func take_input(planet: OctreePlanet, camera: Camera3D, event: InputEvent) -> bool:
	var key := event as InputEventKey
	# The editor's own F would look at the centre from a few metres away, inside the rock.
	if key and key.pressed and key.get_keycode_with_modifiers() == KEY_F:
		frame(planet, camera)
		return true
	var offset := camera.global_position - planet.global_position
	var mouse := event as InputEventMouse
	if not (mouse and planet.get_stats().has_maps) or mouse.button_mask & MOUSE_BUTTON_MASK_RIGHT:
		return false
	var altitude := minf(
		planet.get_altitude(camera.global_position), offset.length() - planet.radius
	)
	if altitude < minf(HIGH_M, 0.5 * planet.radius):
		return false
	var click := event as InputEventMouseButton
	if click and click.button_index in [MOUSE_BUTTON_WHEEL_UP, MOUSE_BUTTON_WHEEL_DOWN]:
		var zoom := ZOOM_STEP if click.button_index == MOUSE_BUTTON_WHEEL_DOWN else 1.0 / ZOOM_STEP
		var wanted := minf(altitude * zoom, FARTHEST_RADII * planet.radius)
		camera.global_position += offset.normalized() * (wanted - altitude) * float(click.pressed)
		return true
	var motion := event as InputEventMouseMotion
	if motion and motion.button_mask == MOUSE_BUTTON_MASK_MIDDLE and not motion.shift_pressed:
		_circle(planet, camera, motion.relative, altitude)
		return true
	return false


## The ground under the mouse moves about as far as the mouse does.
static func _circle(planet: Node3D, camera: Camera3D, drag: Vector2, altitude: float) -> void:
	var offset := camera.global_position - planet.global_position
	var pixel := deg_to_rad(camera.fov) / camera.get_viewport().get_visible_rect().size.y
	var angles := -drag * pixel * minf(altitude / (offset.length() - altitude), 3.0)
	var axes := camera.global_basis
	var turn := Basis(axes.y.normalized(), angles.x) * Basis(axes.x.normalized(), angles.y)
	camera.global_transform = Transform3D(turn * axes, planet.global_position + turn * offset)
