extends VBoxContainer
## A number with a slider, and a field that says what is wrong with what was typed.

## It takes a new value, and returns why it is refused, or "".
var accept: Callable
var unit := ""
var is_whole := false
## The slider's. A typed value may lie beyond it.
var span := Vector2(0.0, 1.0)
## How the slider gives room to small values: "exp", "cubic", or "" for none.
var curve := ""

var _value := 0.0

@onready var _slider: HSlider = %Slider
@onready var _field: LineEdit = %Field


func display(title: String, value: float) -> void:
	(%Title as Label).text = title
	_show_value(value)


func _show_value(value: float) -> void:
	_value = value
	var in_km := unit == "m" and absf(value) >= 1000.0
	var shown := value / 1000.0 if in_km else value
	var digits := String.num(shown, maxi(3 - _magnitude(shown), 0)).trim_suffix(".0")
	_field.text = ("%s %s" % [digits, "km" if in_km else unit]).strip_edges()
	_field.set_meta(&"shown", _field.text)
	var share := inverse_lerp(span.x, span.y, clampf(value, span.x, span.y))
	if curve == "exp":
		share = log(maxf(value, span.x) / span.x) / log(span.y / span.x)
	if not _slider.has_focus():
		_slider.set_value_no_signal(pow(share, 1.0 / 3.0) if curve == "cubic" else share)


static func _magnitude(value: float) -> int:
	return floori(log(maxf(absf(value), 1e-9)) / log(10.0))


func _offer(value: float) -> void:
	var problem := "It must be a whole number."
	if not is_whole or (value == roundf(value) and absf(value) < 1e15):
		problem = accept.call(type_convert(value, TYPE_INT if is_whole else TYPE_FLOAT))
	_complain(problem)
	if not problem:
		_show_value(value)


func _complain(problem: String) -> void:
	var label: Label = %Problem
	label.text = problem.left(1).to_upper() + problem.substr(1, 300).trim_suffix(".") + "."
	label.visible = problem != ""


func _on_slid(share: float) -> void:
	var value := lerpf(span.x, span.y, pow(share, 3.0) if curve == "cubic" else share)
	if curve == "exp":
		value = span.x * pow(span.y / span.x, share)
	value = clampf(snappedf(value, pow(10.0, _magnitude(value) - 2)), span.x, span.y)
	_offer(roundf(value) if is_whole else String.num(value, 9).to_float())


func _on_editing_toggled(is_editing: bool) -> void:
	if is_editing:
		return
	# What is shown is rounded, and must not replace the value by itself.
	if _field.text == _field.get_meta(&"shown"):
		_complain("")
		return
	var read := StarloomText.parse_number(_field.text, unit)
	if read.has("problem"):
		_complain(read.problem)
	else:
		_offer(read.value)
