@tool
extends HBoxContainer
## The toolbar that sculpts the selected [OctreePlanet] in the editor's viewport.
##
## The planet writes each dab into its [PlanetEdits]. One stroke is one step of Godot's undo.

const Cursor := preload("cursor.gd")
const Flight := preload("flight.gd")
## A stroke dabs again once it has moved this share of the radius, or rested this long.
const SPACING := 0.35
const REST_MS := 180
## A dab of digging or filling is centred this share of its radius off the ground.
const STANDOFF := 0.4

var _planet: OctreePlanet
var _cursor := Cursor.new()
var _camera: Camera3D
var _mouse := Vector2.ZERO
var _is_inverted := false
## How many edits there were when the stroke began; -1 between strokes.
var _count_before := -1
var _had_resource := false
var _stroke_name := ""
var _dab_mouse := Vector2.ZERO
var _dab_ms := 0

@onready var _tools: ButtonGroup = ($Dig as Button).button_group
@onready var _shape: OptionButton = $Shape
@onready var _radius: SpinBox = $Radius
@onready var _color: ColorPickerButton = $Color


func _process(_delta: float) -> void:
	var has_tool := is_instance_valid(_planet) and _planet.is_inside_tree() and _tool() != ""
	_shape.visible = has_tool and _tool() != "Clear"
	_radius.visible = has_tool
	_color.visible = _tool() == "Paint"
	if not has_tool:
		_end_stroke()
		_cursor.hide()
	elif _count_before >= 0 and _tool() != "Clear" and Time.get_ticks_msec() > _dab_ms + REST_MS:
		_dab()


## Null hides the toolbar.
func edit(planet: OctreePlanet) -> void:
	_end_stroke()
	_planet = planet
	visible = planet != null


## Returns whether the event is used up.
func take_input(camera: Camera3D, event: InputEvent) -> bool:
	if not (is_instance_valid(_planet) and _planet.is_inside_tree()):
		return false
	return Flight.take_input(_planet, camera, event) or (_tool() != "" and _sculpt(camera, event))


func _sculpt(camera: Camera3D, event: InputEvent) -> bool:
	if event is InputEventKey:
		return _take_key(event as InputEventKey)
	var mouse := event as InputEventMouse
	if not mouse:
		return false
	_camera = camera
	_mouse = mouse.position
	_is_inverted = mouse.is_command_or_control_pressed()
	var hit := _aim()
	var click := event as InputEventMouseButton
	if click and click.button_index == MOUSE_BUTTON_LEFT:
		return _take_click(click, not hit.is_empty())
	if _count_before >= 0 and mouse.button_mask & MOUSE_BUTTON_MASK_LEFT == 0:
		_end_stroke()
	elif _count_before >= 0 and hit and _tool() != "Clear" and _has_moved(hit):
		_dab()
	return _count_before >= 0 and not click


func _tool() -> String:
	var button := _tools.get_pressed_button()
	return String(button.name) if button else ""


func _take_key(key: InputEventKey) -> bool:
	if not key.pressed or key.keycode not in [KEY_ESCAPE, KEY_BRACKETLEFT, KEY_BRACKETRIGHT]:
		return false
	if key.keycode == KEY_ESCAPE:
		_tools.get_pressed_button().button_pressed = false
	else:
		var change := maxf(0.2 * _radius.value, _radius.step)
		_radius.value += change if key.keycode == KEY_BRACKETRIGHT else -change
		_aim()
	return true


func _take_click(click: InputEventMouseButton, is_on_ground: bool) -> bool:
	if not click.pressed:
		return _end_stroke()
	# With Alt, a drag turns the editor's camera.
	if click.alt_pressed:
		return false
	if is_on_ground and _count_before < 0:
		_had_resource = _planet.edits != null
		_count_before = _planet.edits.count if _had_resource else 0
		_stroke_name = "Sculpt Planet: " + _tools.get_pressed_button().text
		_dab()
	return true


## The ground under the mouse, which also gets the cursor.
func _aim() -> Dictionary:
	var hit := {}
	if is_instance_valid(_camera) and _planet.get_stats().has_maps:
		var from := _camera.project_ray_origin(_mouse)
		var reach := from.distance_to(_planet.global_position) + _planet.radius
		hit = _planet.intersect_ray(from, from + _camera.project_ray_normal(_mouse) * reach)
	if hit.is_empty() or hit.distance == 0.0:
		_cursor.hide()
		return {}
	var is_box := _shape.selected == 1 and _tool() != "Clear"
	_cursor.show(_planet.get_world_3d(), _brush(hit), _radius.value, is_box)
	return hit


## It is measured on the screen, since each dab moves the ground under the mouse.
func _has_moved(hit: Dictionary) -> bool:
	var ground: Vector3 = hit.position
	var aside := ground + _camera.global_basis.x * SPACING * _radius.value
	var pixels := _camera.unproject_position(aside).distance_to(_camera.unproject_position(ground))
	return _mouse.distance_to(_dab_mouse) >= pixels


func _digs() -> bool:
	return (_tool() == "Dig") != _is_inverted


func _brush(hit: Dictionary) -> Transform3D:
	var centre: Vector3 = hit.position
	var up := _planet.get_up(centre)
	if _tool() in ["Dig", "Fill"] and _shape.selected == 0:
		var normal: Vector3 = hit.normal
		centre += normal * STANDOFF * _radius.value * (1.0 if _digs() else -1.0)
	var side := _camera.global_basis.x.slide(up)
	side = (
		side.normalized() if side.length() > 0.01 else _camera.global_basis.y.slide(up).normalized()
	)
	return Transform3D(Basis(side, up, side.cross(up)), centre)


func _dab() -> void:
	_dab_mouse = _mouse
	_dab_ms = Time.get_ticks_msec()
	var hit := _aim()
	if hit.is_empty():
		return
	var brush := _brush(hit)
	var verb := _tool().to_lower()
	var arguments: Array = [brush.origin, _radius.value]
	if verb == "clear":
		_planet.remove_plant(brush.origin, minf(_radius.value, 50.0))
		return
	if _shape.selected == 1:
		arguments = [brush, Vector3.ONE * 2.0 * _radius.value]
	if verb == "paint":
		arguments.append(Color.TRANSPARENT if _is_inverted else _color.color)
	elif verb != "smooth":
		verb = "dig" if _digs() else "fill"
	if _planet.callv(verb + ("_box" if _shape.selected == 1 else "_sphere"), arguments) != OK:
		_end_stroke()


## Returns whether there was one.
func _end_stroke() -> bool:
	var before := _count_before
	_count_before = -1
	var edits := _planet.edits if before >= 0 and is_instance_valid(_planet) else null
	if edits and edits.count > before:
		var history := EditorInterface.get_editor_undo_redo()
		history.create_action(_stroke_name, UndoRedo.MERGE_DISABLE, _planet)
		history.force_fixed_history()
		history.add_do_method(edits, &"append", edits.slice(before))
		history.add_undo_method(edits, &"truncate", before)
		if not _had_resource:
			history.add_do_property(_planet, &"edits", edits)
			history.add_undo_property(_planet, &"edits", null)
		history.commit_action(false)
		# Godot 4.5 lacks this.
		if EditorInterface.has_method(&"set_object_edited"):
			EditorInterface.call(&"set_object_edited", edits, true)
	return before >= 0
