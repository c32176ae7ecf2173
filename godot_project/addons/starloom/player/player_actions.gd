extends RefCounted
## The player's input actions. Define any of them in your project's input map to rebind it.

const LEFT := &"starloom_left"
const RIGHT := &"starloom_right"
const FORWARD := &"starloom_forward"
const BACK := &"starloom_back"
const JUMP := &"starloom_jump"
const DESCEND := &"starloom_descend"
const RUN := &"starloom_run"
const FLY := &"starloom_fly"
const DIG := &"starloom_dig"
const BUILD := &"starloom_build"
const LAMP := &"starloom_lamp"
const ROLL_LEFT := &"starloom_roll_left"
const ROLL_RIGHT := &"starloom_roll_right"
const LOOK_LEFT := &"starloom_look_left"
const LOOK_RIGHT := &"starloom_look_right"
const LOOK_UP := &"starloom_look_up"
const LOOK_DOWN := &"starloom_look_down"


## Gives each action that the project does not define a key or button, and a gamepad control.
static func add_missing() -> void:
	_add(LEFT, KEY_A, _stick(JOY_AXIS_LEFT_X, -1.0))
	_add(RIGHT, KEY_D, _stick(JOY_AXIS_LEFT_X, 1.0))
	_add(FORWARD, KEY_W, _stick(JOY_AXIS_LEFT_Y, -1.0))
	_add(BACK, KEY_S, _stick(JOY_AXIS_LEFT_Y, 1.0))
	_add(JUMP, KEY_SPACE, _button(JOY_BUTTON_A))
	_add(DESCEND, KEY_C, _button(JOY_BUTTON_B))
	_add(RUN, KEY_SHIFT, _stick(JOY_AXIS_TRIGGER_RIGHT, 1.0))
	_add(FLY, KEY_F, _button(JOY_BUTTON_Y))
	_add_events(DIG, [_click(MOUSE_BUTTON_LEFT), _stick(JOY_AXIS_TRIGGER_LEFT, 1.0)])
	_add_events(BUILD, [_click(MOUSE_BUTTON_RIGHT), _button(JOY_BUTTON_X)])
	_add(LAMP, KEY_H, _button(JOY_BUTTON_DPAD_UP))
	_add(ROLL_LEFT, KEY_Q, _button(JOY_BUTTON_LEFT_SHOULDER))
	_add(ROLL_RIGHT, KEY_E, _button(JOY_BUTTON_RIGHT_SHOULDER))
	_add(LOOK_LEFT, KEY_LEFT, _stick(JOY_AXIS_RIGHT_X, -1.0))
	_add(LOOK_RIGHT, KEY_RIGHT, _stick(JOY_AXIS_RIGHT_X, 1.0))
	_add(LOOK_UP, KEY_UP, _stick(JOY_AXIS_RIGHT_Y, -1.0))
	_add(LOOK_DOWN, KEY_DOWN, _stick(JOY_AXIS_RIGHT_Y, 1.0))


static func _add(action: StringName, keycode: Key, gamepad: InputEvent) -> void:
	var key := InputEventKey.new()
	key.physical_keycode = keycode
	_add_events(action, [key, gamepad])


static func _add_events(action: StringName, events: Array[InputEvent]) -> void:
	if InputMap.has_action(action):
		return
	InputMap.add_action(action, 0.2)
	for event: InputEvent in events:
		event.device = -1
		InputMap.action_add_event(action, event)


static func _click(button: MouseButton) -> InputEvent:
	var event := InputEventMouseButton.new()
	event.button_index = button
	return event


static func _stick(axis: JoyAxis, side: float) -> InputEvent:
	var event := InputEventJoypadMotion.new()
	event.axis = axis
	event.axis_value = side
	return event


static func _button(button: JoyButton) -> InputEvent:
	var event := InputEventJoypadButton.new()
	event.button_index = button
	return event
