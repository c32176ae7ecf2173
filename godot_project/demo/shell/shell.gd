extends CanvasLayer
## What all screens share: changing between them, pausing, messages, options and sounds.

signal opened(scene: Node)

const CommandLine := preload("../command_line.gd")
const Controls := preload("controls.gd")
const Draft := preload("../creator/draft.gd")
const Options := preload("options.gd")
const Pause := preload("pause.gd")
const Sounds := preload("sounds.gd")

const MENU := "res://demo/menu/menu.tscn"
const EXPLORER := "res://demo/demo.tscn"
const CREATOR := "res://demo/creator/creator.tscn"
const GAME := "res://demo/game/game.tscn"
const LAB := "res://demo/lab/lab.tscn"
const COLLISION := "res://demo/menu/collision.tscn"
const OPTIONS := "options.json"

var options := Options.new()
## Where saves, planets and the options are kept.
var folder := "user://"
var uses_gamepad := false
## The creator's planet, which is still there after a game on it. Null until then.
var draft: Draft

var _controls := []
var _captures_mouse := false
var _first_focus: Control
var _on_yes: Callable
var _failure := ""
var _fade: Tween

@onready var sounds: Sounds = $Sounds
@onready var _pause: Pause = $Pause
@onready var _message: Control = %Message
@onready var _curtain: TextureRect = $Curtain


func _ready() -> void:
	Controls.add_missing()
	get_tree().auto_accept_quit = false
	if CommandLine.has("--data"):
		folder = CommandLine.value("--data", folder)
		if folder.is_relative_path():
			# Godot may have changed its folder since the shell set this. Windows sets none.
			var here := OS.get_environment("PWD")
			folder = (here if here else DirAccess.open(".").get_current_dir()).path_join(folder)
		DirAccess.make_dir_recursive_absolute(folder)
	# These take pictures and measure, so the player's options must not reach them.
	if CommandLine.is_touring() or CommandLine.is_in_studio():
		return
	options.read(path_of(OPTIONS))
	get_tree().node_added.connect(options.apply_to)
	get_window().size_changed.connect(options.apply_to_window.bind(get_window()))
	_apply_options()


func _notification(what: int) -> void:
	if what == NOTIFICATION_WM_CLOSE_REQUEST:
		ask_to_quit()


func _input(event: InputEvent) -> void:
	var is_stick := event is InputEventJoypadMotion
	if event is InputEventJoypadButton or (is_stick and absf(event.get(&"axis_value")) > 0.5):
		uses_gamepad = true
		var is_lost := not get_viewport().gui_get_focus_owner() and not _pause.visible
		if is_lost and is_instance_valid(_first_focus):
			_first_focus.grab_focus()
	elif event is InputEventKey or event is InputEventMouseButton:
		uses_gamepad = false


func _unhandled_input(event: InputEvent) -> void:
	var is_help := event.is_action_pressed(Controls.HELP)
	# Among buttons, the D-pad moves the focus instead.
	is_help = is_help and not (uses_gamepad and get_viewport().gui_get_focus_owner())
	if event.is_action_pressed(Controls.PERFORMANCE):
		($Performance as Control).visible = not ($Performance as Control).visible
	elif is_help or event.is_action_pressed(Controls.PAUSE):
		if _pause.visible:
			resume()
		else:
			pause(is_help)
	elif _pause.visible and event.is_action_pressed(&"ui_cancel"):
		resume()


func path_of(file_name: String) -> String:
	return folder.path_join(file_name)


## Replaces the screen, at the end of this frame. The new one starts with these `properties`.
func open(path: String, properties := {}) -> void:
	_switch.call_deferred(path, properties)


## Each screen calls it with its help. A gamepad starts at `first_focus`.
func enter(controls: Array, captures_mouse: bool, first_focus: Control = null) -> void:
	_controls = controls
	_captures_mouse = captures_mouse
	_first_focus = first_focus
	resume()


func pause(only_help := false) -> void:
	var rows := Controls.rows_of(_controls + Controls.EVERYWHERE, uses_gamepad)
	($Performance as Control).modulate.a = 0.0
	_pause.open(options, rows, _controls.is_empty())
	if only_help:
		_pause.show_only_help()
	get_tree().paused = true
	Input.mouse_mode = Input.MOUSE_MODE_VISIBLE


func resume() -> void:
	if _pause.visible and _controls.is_empty() and is_instance_valid(_first_focus):
		_first_focus.grab_focus.call_deferred()
	_pause.hide()
	($Performance as Control).modulate.a = 1.0
	# The press that closed the menu must not throw, call or jump.
	for action: StringName in [Controls.THROW, Controls.CALL, Controls.Actions.JUMP]:
		Input.action_release(action)
	get_tree().paused = false
	Input.mouse_mode = Input.MOUSE_MODE_CAPTURED if _captures_mouse else Input.MOUSE_MODE_VISIBLE


## Puts the names of the keys, or of the gamepad's buttons, into a text.
func spell(text: String) -> String:
	return Controls.spell(text, uses_gamepad)


## Shows a message for as long as it takes to read.
func say(text: String, is_problem := false) -> void:
	var label: Label = %Text
	label.text = text.left(1).to_upper() + text.substr(1, 600)
	label.theme_type_variation = &"Problem" if is_problem else &""
	_message.show()
	($Reading as Timer).start(2.5 + 0.07 * label.text.length())


func get_message() -> String:
	return (%Text as Label).text if _message.visible else ""


## Tells the player when a save starts to fail.
func watch(save: StarloomSave) -> void:
	var failure := save.get_failure()
	if failure and failure != _failure:
		say("Nothing is being saved: %s." % failure, true)
	_failure = failure


func ask(question: String, yes: String, on_yes: Callable) -> void:
	var dialog: ConfirmationDialog = $Question
	dialog.dialog_text = question
	dialog.ok_button_text = yes
	_on_yes = on_yes
	dialog.popup_centered()


## Keeps the last picture on the screen, while the next scene builds its planet.
func hold_picture() -> void:
	if DisplayServer.get_name() != "headless":
		_curtain.texture = ImageTexture.create_from_image(get_viewport().get_texture().get_image())
	if _fade:
		_fade.kill()
	_curtain.modulate.a = 1.0
	_curtain.show()


func release_picture() -> void:
	_fade = create_tween()
	_fade.tween_property(_curtain, ^"modulate:a", 0.0, 0.6)
	_fade.tween_callback(_curtain.hide)


## A second request, while the question is still open, quits.
func ask_to_quit() -> void:
	if draft and draft.has_unsaved and not ($Question as Window).visible:
		ask("The creator's planet has changes that are not saved.", "Quit anyway", quit)
	else:
		quit()


func quit(status := 0) -> void:
	get_tree().paused = true
	await sounds.hush()
	get_tree().quit(status)


func _switch(path: String, properties: Dictionary) -> void:
	get_tree().unload_current_scene()
	_message.hide()
	var packed: PackedScene = load(path)
	var scene := packed.instantiate()
	for property: StringName in properties:
		scene.set(property, properties[property])
	if path != GAME:
		_curtain.hide()
	get_tree().root.add_child(scene)
	get_tree().current_scene = scene
	opened.emit(scene)


func _apply_options() -> void:
	var window := get_window()
	options.apply_to_window(window)
	if options.values.fullscreen != (window.mode == Window.MODE_FULLSCREEN):
		window.mode = Window.MODE_FULLSCREEN if options.values.fullscreen else Window.MODE_WINDOWED
	window.find_children("*", "Node3D", true, false).map(options.apply_to)
	window.find_children("*", "SpaceEnvironment", true, false).map(options.apply_to)


func _on_options_changed() -> void:
	_apply_options()
	if not options.write(path_of(OPTIONS)):
		say("The options cannot be written to %s." % path_of(OPTIONS), true)


func _on_confirmed() -> void:
	if _on_yes.is_valid():
		_on_yes.call()
