extends Camera3D
## Circles a planet, or the scene's origin. Dragging and the right stick orbit; scrolling zooms.

const Actions := preload("res://addons/starloom/player/player_actions.gd")
const Controls := preload("../shell/controls.gd")
const RESPONSE := 9.0
const ZOOM_STEP := 1.25
const RADIANS_A_PIXEL := 0.005
## What a stick at its end does in a second, in pixels of a drag.
const STICK_PX := 350.0
const LOWEST_M := 60.0
## In radii.
const HIGHEST := 6.0

## Empty: it circles a ball of [member radius] at the origin.
@export var planet: OctreePlanet
@export var radius := 1.0
## It shines from over the camera's shoulder.
@export var sun: DirectionalLight3D
@export var sun_offset := Vector2(-0.6, 0.45)
@export var listens := true
## Longitude and latitude, in radians.
@export var angles := Vector2(0.0, 0.3)
## Above the ground, in radii.
@export var height := 1.7
## The view turns left by this, and up, to leave room for a panel.
@export var aside := Vector2.ZERO
@export var drift := 0.0

var _angles := Vector2.INF
var _height := 0.0
var _ground := 1.0
var _is_dragging := false


func _unhandled_input(event: InputEvent) -> void:
	if not listens:
		return
	var button := event as InputEventMouseButton
	if button and button.button_index == MOUSE_BUTTON_LEFT:
		_is_dragging = button.pressed
		get_viewport().gui_release_focus()
	elif button and button.pressed and button.button_index == MOUSE_BUTTON_WHEEL_UP:
		height /= ZOOM_STEP
	elif button and button.pressed and button.button_index == MOUSE_BUTTON_WHEEL_DOWN:
		height *= ZOOM_STEP
	elif event is InputEventMagnifyGesture:
		height /= (event as InputEventMagnifyGesture).factor
	elif event is InputEventPanGesture:
		height *= pow(ZOOM_STEP, 0.3 * (event as InputEventPanGesture).delta.y)
	elif event is InputEventMouseMotion and _is_dragging:
		_is_dragging = Input.is_mouse_button_pressed(MOUSE_BUTTON_LEFT)
		_drag((event as InputEventMouseMotion).relative)


func _process(delta: float) -> void:
	var is_typing := not Shell.uses_gamepad and get_viewport().gui_get_focus_owner() != null
	if listens and not is_typing:
		var stick := Input.get_vector(
			Actions.LOOK_RIGHT, Actions.LOOK_LEFT, Actions.LOOK_DOWN, Actions.LOOK_UP
		)
		_drag(stick * STICK_PX * delta)
		height *= exp(1.5 * delta * Input.get_axis(Controls.ZOOM_IN, Controls.ZOOM_OUT))
	radius = planet.radius if planet else radius
	height = clampf(height, minf(LOWEST_M / radius, 0.3) if planet else 0.05, HIGHEST)
	angles.x += drift * delta
	var share := 1.0 - exp(-RESPONSE * delta) if _angles.is_finite() else 1.0
	_angles = angles if share == 1.0 else _angles.lerp(angles, share)
	_height = lerpf(_height, height, share)
	var axes := Basis.from_euler(Vector3(-_angles.y, _angles.x, 0.0))
	# Near the ground, the view lifts towards the horizon.
	var lift := 1.0 - smoothstep(0.0, 0.6, _height) if listens and planet else 0.0
	basis = axes * Basis.from_euler(Vector3(aside.y + lift, aside.x, 0.0))
	if sun:
		sun.basis = axes * Basis.from_euler(Vector3(-sun_offset.y, sun_offset.x, 0.0))
	if not planet:
		position = axes.z * radius * (1.0 + _height)
		return
	if planet.get_stats().has_maps:
		var ground := maxf(planet.get_surface_radius(axes.z) / radius, 1.0)
		ground = lerpf(ground, 1.0, smoothstep(0.2, 0.8, _height))
		_ground = maxf(lerpf(_ground, ground, 0.3 * share), ground - 0.7 * _height)
	var eye := axes.z * radius * (_ground + _height)
	FloatingOrigin.find_for(self).set_exact_position(self, planet, [eye.x, eye.y, eye.z])


## How far right of the screen's middle the planet is, in heights of the screen.
func get_shift() -> float:
	return 0.5 * tan(aside.x) / tan(0.5 * deg_to_rad(fov))


func _drag(pixels: Vector2) -> void:
	angles += (
		Vector2(-pixels.x, pixels.y)
		* RADIANS_A_PIXEL
		* (minf(0.6 * height, 1.0) if planet else 1.0)
	)
	angles.y = clampf(angles.y, -1.5, 1.5)
