extends Control
## The pause menu: the options, and the present screen's controls.

signal closed
signal options_changed

const Options := preload("options.gd")

var _options: Options


## Each field is named for its option. In the start menu, there is nothing to resume or to leave.
func open(options: Options, controls: Array, is_in_menu: bool) -> void:
	_options = null
	(%quality as OptionButton).selected = int(options.values.quality)
	(%sensitivity as Range).value = options.values.sensitivity
	(%volume as Range).value = options.values.volume
	(%invert as Button).button_pressed = options.values.invert
	(%fullscreen as Button).button_pressed = options.values.fullscreen
	_options = options
	(%Title as Label).text = "Options" if is_in_menu else "Paused"
	(%Resume as Button).text = "Back" if is_in_menu else "Resume"
	(%Leave as Button).visible = not is_in_menu
	(%Quit as Button).visible = not is_in_menu
	(%Help as Control).visible = not is_in_menu
	var columns: Array[String] = ["", ""]
	for row: Array in controls:
		columns[0] += row[0] + "\n"
		columns[1] += row[1] + "\n"
	(%Keys as Label).text = columns[0].strip_edges()
	(%Uses as Label).text = columns[1].strip_edges()
	(%Options as Control).show()
	(%Close as Control).hide()
	show()
	(%Resume as Button).grab_focus()


func show_only_help() -> void:
	(%Options as Control).hide()
	(%Help as Control).show()
	(%Close as Control).show()
	(%Close as Control).grab_focus()


func _set_option(value: Variant, option: String) -> void:
	if _options:
		_options.values[option] = type_convert(value, typeof(Options.DEFAULTS[option]))
		options_changed.emit()


func _leave() -> void:
	Shell.open(Shell.MENU)


func _quit() -> void:
	Shell.ask_to_quit()


func _close() -> void:
	closed.emit()
