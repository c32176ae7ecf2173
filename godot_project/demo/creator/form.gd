extends VBoxContainer
## Rows of fields for the properties of resources, made from their own hints.

const NumberRow := preload("number_row.gd")
const NUMBER_ROW := preload("number_row.tscn")
const TITLE_WIDTH := 168.0
## Where a property's own name would not be clear.
const TITLES: Dictionary[String, String] = {
	"masked_by_first": "Mask by first layer",
	"continental_share": "Continents",
	"ocean_share": "Ocean cover",
	"plate_count": "Plates",
	"ridge_particles": "Ridges",
	"bias": "Offset",
	"wavelengths:x": "Red light",
	"wavelengths:y": "Green light",
	"wavelengths:z": "Blue light",
}

const TIPS: Dictionary[String, String] = {
	"frequency": "How many features fit into the planet's radius.",
	"amplitude": "Their height, as a share of the radius.",
	"min_height": "The layer is level below this, in amplitudes. At -4, it never is.",
	"mask_start": "The first layer's height, in its amplitudes, at which this one is absent.",
	"mask_end": "The first layer's height, in its amplitudes, at which this one is whole.",
	"octaves": "How many times finer detail is added.",
	"persistence": "How tall each octave is beside the last.",
	"lacunarity": "How many times finer each octave is than the last.",
	"bias": "Raises the whole layer, in amplitudes.",
	"coverage": "The share of the planet that has it.",
	"continental_share": "The share of the planet that has continental plates.",
	"ridge_particles": "How long the mountain ridges are in all, in cells of the map.",
	"starlight": "As a share of what Earth gets.",
	"greenhouse": "How much warmer the air makes the ground.",
}

## It takes an object, a property and a value, and returns why that is refused, or "".
var change: Callable


func clear() -> void:
	for row: Node in get_children():
		remove_child(row)
		row.queue_free()


## Those of `names` that the object shows at present, in that order.
func add_properties(object: Object, names: Array[String]) -> void:
	var hints: Dictionary[String, Dictionary] = {}
	for hint: Dictionary in object.get_property_list():
		if hint.usage & PROPERTY_USAGE_EDITOR:
			hints[hint.name] = hint
	for property: String in names.filter(func(it: String) -> bool: return it in hints):
		var hint := hints[property]
		var accept := func(value: Variant) -> String: return change.call(object, property, value)
		if hint.type == TYPE_BOOL:
			add_switch(title_of(property), object.get(property), accept)
		elif hint.type == TYPE_COLOR:
			_add_color(title_of(property), object.get(property), accept)
		elif hint.hint == PROPERTY_HINT_ENUM:
			var choices := Array(str(hint.hint_string).split(","))
			choices = choices.map(func(choice: String) -> String: return choice.get_slice(":", 0))
			add_choice(title_of(property), choices, object.get(property), accept)
		else:
			add_number(object, property, hint.hint_string)


## `hint` is that of an exported range, such as "0,10,0.1,exp,suffix:m".
func add_number(object: Object, property: String, hint: String, title := "") -> void:
	var row: NumberRow = NUMBER_ROW.instantiate()
	var parts := hint.split(",")
	var value: Variant = object.get_indexed(property)
	row.name = property.to_pascal_case()
	row.span = Vector2(parts[0].to_float(), parts[1].to_float())
	row.curve = "exp" if "exp" in parts else ("cubic" if property == "amplitude" else "")
	row.unit = "°" if "degrees" in parts else ""
	if "suffix:" in hint:
		row.unit = hint.get_slice("suffix:", 1).get_slice(",", 0)
	row.is_whole = value is int
	row.accept = func(typed: Variant) -> String: return change.call(object, property, typed)
	row.tooltip_text = TIPS.get(property, "")
	add_child(row, true)
	row.display(title if title else title_of(property), value)


func add_switch(title: String, is_on: bool, accept: Callable) -> void:
	var button := CheckButton.new()
	button.button_pressed = is_on
	button.size_flags_horizontal = SIZE_SHRINK_BEGIN
	var toggle := func(value: bool) -> void:
		if _is_refused(accept, value):
			button.set_pressed_no_signal(not value)
	button.toggled.connect(toggle)
	add_row(title, button)


func add_choice(title: String, choices: Array, chosen: int, accept: Callable) -> void:
	var button := OptionButton.new()
	for choice: String in choices:
		button.add_item(choice.left(30).capitalize())
	button.selected = chosen
	button.fit_to_longest_item = false
	button.size_flags_horizontal = SIZE_EXPAND_FILL
	var last: Array[int] = [chosen]
	var choose := func(index: int) -> void:
		last[0] = last[0] if _is_refused(accept, index) else index
		button.selected = last[0]
	button.item_selected.connect(choose)
	add_row(title, button)


## Each button's text, and what it does; null disables it.
func add_buttons(buttons: Dictionary) -> void:
	var row := HBoxContainer.new()
	for text: String in buttons:
		var button := Button.new()
		button.name = text.to_pascal_case()
		button.text = text
		button.size_flags_horizontal = SIZE_EXPAND_FILL
		button.disabled = buttons[text] == null
		if not button.disabled:
			button.pressed.connect(buttons[text])
		row.add_child(button)
	add_child(row)


func add_note(text: String, style := &"Faint") -> void:
	var label := Label.new()
	label.text = text
	label.theme_type_variation = style
	label.autowrap_mode = TextServer.AUTOWRAP_WORD_SMART
	add_child(label)


func add_row(title: String, field: Control) -> void:
	var row := HBoxContainer.new()
	var label := Label.new()
	label.text = title
	label.custom_minimum_size.x = TITLE_WIDTH
	field.name = title.to_pascal_case()
	row.add_child(label)
	row.add_child(field)
	add_child(row)


static func title_of(property: String) -> String:
	var words := property.replace("min_", "minimum_").replace("max_", "maximum_").replace("_", " ")
	words = words.replace("color", "colour")
	return TITLES.get(property, words.left(1).to_upper() + words.substr(1))


func _add_color(title: String, color: Color, accept: Callable) -> void:
	var button := ColorPickerButton.new()
	button.color = color
	button.edit_alpha = false
	button.edit_intensity = false
	button.custom_minimum_size.y = 24.0
	button.size_flags_horizontal = SIZE_EXPAND_FILL
	button.color_changed.connect(func(value: Color) -> void: _is_refused(accept, value))
	add_row(title, button)


static func _is_refused(accept: Callable, value: Variant) -> bool:
	var problem: String = accept.call(value)
	if problem:
		Shell.say(problem + ".", true)
	return problem != ""
