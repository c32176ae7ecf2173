extends RefCounted
## The demo's own input actions, and what the help says of each screen's controls.

const Actions := preload("res://addons/starloom/player/player_actions.gd")

const PAUSE := &"pause"
const HELP := &"help"
const PERFORMANCE := &"performance"
const MAP := &"map"
const AUTOPILOT := &"autopilot"
const TARGET := &"target"
const USE := &"use"
const THROW := &"throw"
const CALL := &"call"
const LAND_HERE := &"land_here"
const ZOOM_IN := &"zoom_in"
const ZOOM_OUT := &"zoom_out"

## For `{name}` in a text: on the keyboard, and on a gamepad.
const NAMES: Dictionary[String, Array] = {
	"move": ["W A S D", "Left stick"],
	"look": ["Mouse", "Right stick"],
	"thrust": ["W", "Left stick up"],
	"brake": ["S", "Left stick down"],
	"roll": ["A D", "Left stick sideways"],
	"run": ["Shift", "RT"],
	"jump": ["Space", "A"],
	"sink": ["C", "B"],
	"fly": ["F", "Y"],
	"dig": ["Left click", "LT"],
	"build": ["Right click", "X"],
	"lamp": ["H", "D-pad up"],
	"use": ["E", "Y"],
	"throw": ["Left click", "X"],
	"call": ["Right click", "B"],
	"target": ["Tab", "D-pad left"],
	"autopilot": ["G", "D-pad right"],
	"map": ["M", "Back"],
	"drag": ["Drag", "Right stick"],
	"pan": ["Right drag", "Left stick"],
	"zoom": ["Scroll", "LT RT"],
	"click": ["Click", "A"],
	"land_here": ["Right click", "X"],
	"tabs": ["Click a tab", "LB RB"],
	"pause": ["Esc", "Start"],
	"help": ["F1", "D-pad down"],
	"performance": ["F3", "Right stick press"],
}

## The help of each screen. A row is a control and what it does, or a list of such rows.
const EVERYWHERE := [["{pause}", "Pause, and options"], ["{performance}", "Frame times"]]
const WALKER := [["{move}", "Move"], ["{look}", "Look"], ["{run}", "Run"], ["{jump}", "Jump"]]
const EXPLORER := [
	WALKER,
	["{fly}", "Fly, or fall"],
	["{jump}, {sink}", "Rise, and sink"],
	["{dig}, {build}", "Dig, and build"],
	["{lamp}", "Lamp"],
	["{map}", "Galaxy map"],
	["{autopilot}", "Fly to the star or planet ahead"],
	["1 to 8", "Fly to a planet"],
	["K", "Go to the nearest cave"],
	["L, T", "Orbit lines, and faster time"],
]
const GAME := [
	WALKER,
	["Hold {jump}", "Jetpack"],
	["{lamp}", "Lamp"],
	["{call}", "Call your minions"],
	["{throw}", "Throw a minion; in the ship, fire"],
	["{use}", "Repair, board or leave the ship"],
	["{thrust}, {brake}", "Ship: thrust, and brake"],
	["{look}, {roll}", "Ship: steer, and roll"],
	["{run}", "Ship: boost"],
	["{jump}", "Ship: land"],
	["{target}, {autopilot}", "Ship: choose a target, and fly there"],
]
const ORBITER := [["{drag}", "Orbit"], ["{zoom}", "Zoom"]]
const CREATOR := [ORBITER, ["{tabs}", "Settings"], ["{land_here}", "Land there, and play"]]
const GALAXY_MAP := [ORBITER, ["{pan}", "Pan"], ["{click}", "Select"], ["{map}", "Close the map"]]
const LAB := [["{click}", "Choose a shape"]]


static func add_missing() -> void:
	Actions.add_missing()
	Actions.add(PAUSE, KEY_ESCAPE, Actions.button(JOY_BUTTON_START))
	Actions.add(HELP, KEY_F1, Actions.button(JOY_BUTTON_DPAD_DOWN))
	Actions.add(PERFORMANCE, KEY_F3, Actions.button(JOY_BUTTON_RIGHT_STICK))
	Actions.add(MAP, KEY_M, Actions.button(JOY_BUTTON_BACK))
	Actions.add(AUTOPILOT, KEY_G, Actions.button(JOY_BUTTON_DPAD_RIGHT))
	Actions.add(TARGET, KEY_TAB, Actions.button(JOY_BUTTON_DPAD_LEFT))
	Actions.add(USE, KEY_E, Actions.button(JOY_BUTTON_Y))
	Actions.add(ZOOM_IN, KEY_PAGEUP, Actions.stick(JOY_AXIS_TRIGGER_RIGHT, 1.0))
	Actions.add(ZOOM_OUT, KEY_PAGEDOWN, Actions.stick(JOY_AXIS_TRIGGER_LEFT, 1.0))
	Actions.add_events(THROW, [Actions.click(MOUSE_BUTTON_LEFT), Actions.button(JOY_BUTTON_X)])
	Actions.add_events(CALL, [Actions.click(MOUSE_BUTTON_RIGHT), Actions.button(JOY_BUTTON_B)])
	Actions.add_events(LAND_HERE, [Actions.click(MOUSE_BUTTON_RIGHT), Actions.button(JOY_BUTTON_X)])
	for pair: Array in [[&"ui_accept", JOY_BUTTON_A], [&"ui_cancel", JOY_BUTTON_B]]:
		var event := Actions.button(pair[1])
		event.device = -1
		InputMap.action_add_event(pair[0], event)


static func spell(text: String, on_gamepad: bool) -> String:
	for control: String in NAMES:
		text = text.replace("{%s}" % control, NAMES[control][int(on_gamepad)])
	return text


static func rows_of(help: Array, on_gamepad: bool) -> Array[Array]:
	var rows: Array[Array] = []
	for row: Array in help:
		if row[0] is Array:
			rows += rows_of(row, on_gamepad)
		else:
			rows.append([spell(row[0], on_gamepad), row[1]])
	return rows
