extends Node
## Plays through input events alone: keys, the mouse, and a gamepad's right stick.

const LONGEST_WAIT_S := 120.0

var has_failed := false

## Keys and mouse buttons. [Input] only knows of an event in the next frame.
var _held: Dictionary[int, bool] = {}


func fail(cause: String) -> void:
	if not has_failed:
		has_failed = true
		push_error("Stopped: %s." % cause)
		Shell.quit(1)


## Calls `condition` in every physics step, until it is true. It may also steer.
func until(condition: Callable, what: String) -> void:
	var deadline := Time.get_ticks_msec() + int(LONGEST_WAIT_S * 1000.0)
	while has_failed or not condition.call():
		if Time.get_ticks_msec() > deadline:
			fail("waited %d s for %s" % [LONGEST_WAIT_S, what])
		await get_tree().physics_frame


## In the game's time.
func wait(seconds: float) -> void:
	await get_tree().create_timer(seconds, true, true).timeout
	# Input and layout move on by frames, and one slow frame may hold all of that time.
	for _frame: int in 2:
		await get_tree().process_frame


func hold(key: Key, is_down := true) -> void:
	if _held.get(key, false) != is_down:
		_held[key] = is_down
		var event := InputEventKey.new()
		event.keycode = key
		event.physical_keycode = key
		event.pressed = is_down
		Input.parse_input_event(event)


func tap(key: Key) -> void:
	for is_down: bool in [true, false]:
		hold(key, is_down)
		await wait(0.05)


func type(text: String) -> void:
	for letter: String in text:
		var event := InputEventKey.new()
		event.unicode = letter.unicode_at(0)
		event.pressed = true
		Input.parse_input_event(event)
	await tap(KEY_ENTER)


## `point` is in the viewport's own units. With none, it is the middle.
func hold_button(button: MouseButton, is_down := true, point := Vector2.INF) -> void:
	if _held.get(button, false) != is_down:
		_held[button] = is_down
		var event := InputEventMouseButton.new()
		point = point if point.is_finite() else get_viewport().get_visible_rect().get_center()
		event.position = get_viewport().get_final_transform() * point
		event.global_position = event.position
		event.button_index = button
		event.button_mask = 1 << (button - 1) if is_down else 0
		event.pressed = is_down
		Input.parse_input_event(event)


func click(point := Vector2.INF, button := MOUSE_BUTTON_LEFT) -> void:
	if point.is_finite():
		var motion := InputEventMouseMotion.new()
		motion.position = get_viewport().get_final_transform() * point
		Input.parse_input_event(motion)
	for is_down: bool in [true, false]:
		hold_button(button, is_down, point)
		await wait(0.05)


## Clicks the control of this name on the present screen.
func press(control_name: String) -> void:
	await wait(0.05)
	var control: Control = get_tree().current_scene.find_child(control_name, true, false)
	if control and control.is_visible_in_tree():
		await click(control.get_global_rect().get_center())
	else:
		fail("the screen has no %s" % control_name)


func push_stick(way: Vector2) -> void:
	for axis: int in 2:
		var event := InputEventJoypadMotion.new()
		event.axis = JOY_AXIS_RIGHT_Y if axis else JOY_AXIS_RIGHT_X
		# Beyond the dead zone, unless it is let go.
		event.axis_value = (way.normalized() * (0.2 + 0.8 * minf(way.length(), 1.0)))[axis]
		Input.parse_input_event(event)


## Turns `eye` towards a global direction. Returns the angle that is left.
func aim(eye: Node3D, direction: Vector3) -> float:
	var seen := eye.global_basis.transposed() * direction.normalized()
	push_stick(Vector2(atan2(seen.x, -seen.z), -asin(clampf(seen.y, -1.0, 1.0))) * 2.5)
	return seen.angle_to(Vector3.FORWARD)


func let_go() -> void:
	for key: Key in [KEY_W, KEY_S, KEY_D, KEY_SHIFT, KEY_SPACE]:
		hold(key, false)
	hold_button(MOUSE_BUTTON_LEFT, false)
	push_stick(Vector2.ZERO)
