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
	add(LEFT, KEY_A, stick(JOY_AXIS_LEFT_X, -1.0))
	add(RIGHT, KEY_D, stick(JOY_AXIS_LEFT_X, 1.0))
	add(FORWARD, KEY_W, stick(JOY_AXIS_LEFT_Y, -1.0))
	add(BACK, KEY_S, stick(JOY_AXIS_LEFT_Y, 1.0))
	add(JUMP, KEY_SPACE, button(JOY_BUTTON_A))
	add(DESCEND, KEY_C, button(JOY_BUTTON_B))
	add(RUN, KEY_SHIFT, stick(JOY_AXIS_TRIGGER_RIGHT, 1.0))
	add(FLY, KEY_F, button(JOY_BUTTON_Y))
	add_events(DIG, [click(MOUSE_BUTTON_LEFT), stick(JOY_AXIS_TRIGGER_LEFT, 1.0)])
	add_events(BUILD, [click(MOUSE_BUTTON_RIGHT), button(JOY_BUTTON_X)])
	add(LAMP, KEY_H, button(JOY_BUTTON_DPAD_UP))
	add(ROLL_LEFT, KEY_Q, button(JOY_BUTTON_LEFT_SHOULDER))
	add(ROLL_RIGHT, KEY_E, button(JOY_BUTTON_RIGHT_SHOULDER))
	add(LOOK_LEFT, KEY_LEFT, stick(JOY_AXIS_RIGHT_X, -1.0))
	add(LOOK_RIGHT, KEY_RIGHT, stick(JOY_AXIS_RIGHT_X, 1.0))
	add(LOOK_UP, KEY_UP, stick(JOY_AXIS_RIGHT_Y, -1.0))
	add(LOOK_DOWN, KEY_DOWN, stick(JOY_AXIS_RIGHT_Y, 1.0))


## Does nothing if the action exists.
static func add(action: StringName, keycode: Key, gamepad: InputEvent) -> void:
	var key := InputEventKey.new()
	key.physical_keycode = keycode
	add_events(action, [key, gamepad])


static func add_events(action: StringName, events: Array[InputEvent]) -> void:
	if InputMap.has_action(action):
		return
	InputMap.add_action(action, 0.2)
	for event: InputEvent in events:
		event.device = -1
		InputMap.action_add_event(action, event)


static func click(button: MouseButton) -> InputEvent:
	var event := InputEventMouseButton.new()
	event.button_index = button
	return event


static func stick(axis: JoyAxis, side: float) -> InputEvent:
	var event := InputEventJoypadMotion.new()
	event.axis = axis
	event.axis_value = side
	return event


static func button(button: JoyButton) -> InputEvent:
	var event := InputEventJoypadButton.new()
	event.button_index = button
	return event
