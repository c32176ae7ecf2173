@icon("../icons/galaxy_map.svg")
class_name GalaxyMap
extends Control
## A map of a galaxy, from its whole disc down to one moon.
##
## Show it to open it. It draws a galaxy of its own, with the settings and the clock of
## [member galaxy]. To change its look, instance galaxy_map.tscn, whose parts it otherwise takes.

## `body` is an index of [method StarSystem.describe], or -1. `star` is null once none is selected.
signal selected(star: StarInfo, body: int)
## The player is on the way to the selection, or has been put there. The map has hidden itself.
signal departed(star: StarInfo, body: int)

const _MapMarks := preload("map_marks.gd")
const _MapView := preload("map_view.gd")
const _Parts := preload("../parts.gd")
const _Text := preload("map_text.gd")

const _COPIED: Array[StringName] = [
	&"seed",
	&"generator_version",
	&"shape",
	&"density",
	&"diameter",
	&"thickness",
	&"bulge",
	&"arm_count",
	&"arm_pitch",
	&"system_scale",
	&"time",
]
const _NEARBY_LY := 28.0
# In a lower window, the panel shrinks.
const _PANEL_HEIGHT := 540.0
const _ZOOM_STEP := 1.4
# A press that moves less than this is a click.
const _CLICK_PX := 5.0
# A stick at its end is a drag of this many pixels a second.
const _STICK_PX := 400.0
const _DEAD_ZONE := 0.2

## The game's galaxy. Empty: the map shows the default one, and has no fast travel.
@export var galaxy: GalaxyChunkSpawner
## Empty: the map has no button to fly.
@export var autopilot: Autopilot
## Whether it has a button that hides it.
@export var closable := true

var _bodies: Array[Dictionary] = []
var _dragged_px := 0.0
## Where the pointer has moved to since the last frame.
var _pointer := Vector2.INF

## The viewport that it is drawn in.
@onready var view: _MapView = %View
@onready var _marks: _MapMarks = %Marks
@onready var _list: ItemList = %Bodies


func _enter_tree() -> void:
	if not has_node(^"%View"):
		_Parts.take_from("res://addons/starloom/map/galaxy_map.tscn", self)


func _ready() -> void:
	# Stored in the scene, it would make the editor print errors in every export.
	($Picture as TextureRect).texture = view.get_texture()
	visibility_changed.connect(_open_or_close)
	view.galaxy.system_loaded.connect(_on_system_loaded)
	resized.connect(_fit_view)
	_open_or_close.call_deferred()


func _process(delta: float) -> void:
	_follow_gamepad(delta)
	view.update(delta)
	if _pointer.is_finite():
		_hover(_pointer)
		_pointer = Vector2.INF
	_marks.queue_redraw()


func _gui_input(event: InputEvent) -> void:
	if event is InputEventMouseMotion:
		var motion := event as InputEventMouseMotion
		_dragged_px += motion.relative.length()
		if motion.button_mask & MOUSE_BUTTON_MASK_LEFT and not motion.shift_pressed:
			view.orbit(motion.relative)
		elif motion.button_mask:
			view.pan(motion.relative)
		else:
			_pointer = motion.position
	elif event is InputEventMouseButton:
		_on_button(event as InputEventMouseButton)
	elif event is InputEventMagnifyGesture:
		view.goal_ly /= (event as InputEventMagnifyGesture).factor
	elif event is InputEventPanGesture:
		view.goal_ly *= pow(_ZOOM_STEP, 0.3 * (event as InputEventPanGesture).delta.y)
	accept_event()


## With no button in focus, a gamepad's A selects what is in the middle, and then offers to fly
## there.
func _unhandled_input(event: InputEvent) -> void:
	var button := event as InputEventJoypadButton
	if not (is_visible_in_tree() and button and button.pressed):
		return
	if button.button_index == JOY_BUTTON_A:
		_hover(0.5 * size)
		select(_marks.hovered, _marks.hovered_body)
		if _marks.selected and autopilot:
			(%Fly as Button).grab_focus()
		accept_event()


## Null selects nothing.
func select(star: StarInfo, body := -1) -> void:
	_bodies.clear()
	if star:
		var shown := view.galaxy
		_bodies = StarSystem.describe(star.seed, shown.system_scale, true, shown.generator_version)
	if body < -1 or body >= _bodies.size():
		push_error("GalaxyMap: body is %d, but must be from -1 to %d." % [body, _bodies.size() - 1])
		body = -1
	_marks.selected = star
	_marks.selected_body = body
	_show_selection()
	selected.emit(star, body)


## Null if there is none.
func get_selected_star() -> StarInfo:
	return _marks.selected


## An index of [method StarSystem.describe], or -1.
func get_selected_body() -> int:
	return _marks.selected_body


## Selects the star of this name, and goes there. Returns whether there is one.
func search(text: String) -> bool:
	var star := view.finder.find_by_name(text)
	(%Status as Label).text = "" if star or text.is_empty() else "No star has that name."
	if star:
		select(star)
		view.circle(star.position)
		view.goal_ly = _NEARBY_LY
	return star != null


## Goes to the selected system, or to the selected body.
func explore() -> void:
	if not _marks.selected:
		return
	var body := _marks.selected_body
	var size_m: float = 5.0 * _bodies[body].radius if body >= 0 else 0.0
	for entry: Dictionary in _bodies:
		if body < 0 and entry.kind == "planet":
			size_m = 2.3 * entry.semi_major_axis
	view.circle(_marks.selected.position, maxi(body, 0))
	view.goal_ly = size_m / _Text.LIGHT_YEAR_M


## Zooms out to the whole disc.
func show_whole_galaxy() -> void:
	var is_disc := view.galaxy.shape == GalaxyChunkSpawner.SHAPE_DISC
	view.circle(PackedFloat64Array([0.0, 0.0, 0.0]) if is_disc else view.place)
	view.goal_ly = 1.05 * view.galaxy.diameter if is_disc else 3000.0
	view.pitch = minf(view.pitch, -0.8)


## Goes to the stars around the player.
func show_surroundings() -> void:
	view.circle(_marks.viewer)
	view.goal_ly = _NEARBY_LY


## Lets the autopilot fly to the selection.
func fly() -> void:
	if (
		autopilot
		and _marks.selected
		and autopilot.fly_to(_marks.selected, _marks.selected_body) == OK
	):
		_depart()


## Puts the player at the selection at once.
func fast_travel() -> void:
	if not _marks.selected:
		return
	if autopilot:
		autopilot.stop()
	if galaxy and galaxy.jump_to(_marks.selected, _marks.selected_body):
		if autopilot and autopilot.player:
			autopilot.player.halt()
			autopilot.player.flying = true
		_depart()


## The right stick orbits, the left one pans, and the triggers zoom.
func _follow_gamepad(delta: float) -> void:
	var axes: Array[float] = []
	for axis: int in JOY_AXIS_SDL_MAX:
		var value := Input.get_joy_axis(0, axis as JoyAxis)
		axes.append(value if absf(value) > _DEAD_ZONE else 0.0)
	if axes.count(0.0) == axes.size():
		return
	get_viewport().gui_release_focus()
	view.orbit(Vector2(axes[JOY_AXIS_RIGHT_X], axes[JOY_AXIS_RIGHT_Y]) * _STICK_PX * delta)
	if axes[JOY_AXIS_LEFT_X] or axes[JOY_AXIS_LEFT_Y]:
		view.pan(Vector2(axes[JOY_AXIS_LEFT_X], axes[JOY_AXIS_LEFT_Y]) * -_STICK_PX * delta)
	view.goal_ly *= exp(3.0 * delta * (axes[JOY_AXIS_TRIGGER_LEFT] - axes[JOY_AXIS_TRIGGER_RIGHT]))
	_pointer = 0.5 * size


func _depart() -> void:
	hide()
	departed.emit(_marks.selected, _marks.selected_body)


func _open_or_close() -> void:
	var is_open := is_visible_in_tree()
	set_process(is_open)
	view.galaxy.visible = is_open
	view.galaxy.load_systems = is_open
	view.galaxy.process_mode = PROCESS_MODE_INHERIT if is_open else PROCESS_MODE_DISABLED
	view.render_target_update_mode = (
		SubViewport.UPDATE_ALWAYS if is_open else SubViewport.UPDATE_DISABLED
	)
	if not is_open:
		# This lets go of its systems.
		view.galaxy.set_viewer_position(view.place)
		return
	_fit_view()
	if galaxy:
		for property: StringName in _COPIED:
			view.galaxy.set(property, galaxy.get(property))
		view.galaxy.time_scale = galaxy.time_scale
	if galaxy or _marks.viewer.is_empty():
		_marks.viewer = galaxy.get_viewer_position() if galaxy else view.galaxy.origin_position
		show_surroundings()
		view.finish_gliding()
	_marks.forget_names()
	(%Fly as Button).visible = autopilot != null
	(%FastTravel as Button).visible = galaxy != null and galaxy.load_systems
	($Bar/Close as Button).visible = closable
	var kept := view.finder.find_by_name(_marks.selected.name) if _marks.selected else null
	if kept and kept.seed == _marks.selected.seed:
		select(kept, _marks.selected_body)
	else:
		select(null)


## The picture has the screen's own pixels, however the interface is stretched.
func _fit_view() -> void:
	var stretch := get_viewport().get_final_transform().get_scale()
	view.size = Vector2i(size * stretch).maxi(2)
	view.size_2d_override = Vector2i(size).maxi(2)
	var panel: Control = %Panel
	panel.pivot_offset = Vector2(panel.size.x, 0.0)
	panel.scale = Vector2.ONE * clampf((size.y - panel.position.y) / _PANEL_HEIGHT, 0.1, 1.0)


func _on_system_loaded(system: StarSystem) -> void:
	var as_a_picture := func(_index: int, planet: OctreePlanet) -> void:
		planet.collision_enabled = false
	system.planet_loaded.connect(as_a_picture)


func _on_button(button: InputEventMouseButton) -> void:
	var steps := button.factor if button.factor > 0.0 else 1.0
	steps *= 3.0 if button.shift_pressed else 1.0
	if button.button_index == MOUSE_BUTTON_WHEEL_UP and button.pressed:
		view.goal_ly /= pow(_ZOOM_STEP, steps)
	elif button.button_index == MOUSE_BUTTON_WHEEL_DOWN and button.pressed:
		view.goal_ly *= pow(_ZOOM_STEP, steps)
	elif button.button_index != MOUSE_BUTTON_LEFT:
		return
	elif button.double_click and _marks.selected:
		_dragged_px = _CLICK_PX
		view.circle(_marks.selected.position, _marks.selected_body)
	elif button.pressed:
		_dragged_px = 0.0
		(%Search as LineEdit).release_focus()
	elif _dragged_px < _CLICK_PX:
		_hover(button.position)
		select(_marks.hovered, _marks.hovered_body)


func _hover(point: Vector2) -> void:
	_marks.hovered_body = _marks.body_at(point)
	if _marks.hovered_body >= 0:
		_marks.hovered = view.get_system().get_star()
		return
	view.finder.angular_tolerance = minf(rad_to_deg(_MapMarks.REACH_PX * view.pixel_angle()), 45.0)
	var direction := view.camera.project_ray_normal(point)
	_marks.hovered = view.finder.pick(view.galaxy.get_viewer_position(), direction)


func _show_selection() -> void:
	var star := _marks.selected
	(%Panel as Control).visible = star != null
	if not star:
		return
	(%Title as Label).text = star.name
	var facts := _Text.star_facts(star, star.get_distance(_marks.viewer) * _Text.LIGHT_YEAR_M)
	if _marks.selected_body > 0:
		facts += _Text.body_facts(_bodies[_marks.selected_body])
	var columns: Array[String] = ["", ""]
	for index: int in facts.size():
		columns[index % 2] += facts[index] + "\n"
	(%Keys as Label).text = columns[0].strip_edges()
	(%Values as Label).text = columns[1].strip_edges()
	_list.clear()
	for body: Dictionary in _bodies.slice(1):
		var indent := "      " if body.kind == "moon" else ""
		_list.add_item("%s%s  ·  %s" % [indent, body.name, _Text.kind(body)])
	if _marks.selected_body > 0:
		_list.select(_marks.selected_body - 1)
		_list.ensure_current_is_visible()


func _on_body_chosen(item: int) -> void:
	select(_marks.selected, item + 1)


func _on_body_activated(_item: int) -> void:
	explore()
