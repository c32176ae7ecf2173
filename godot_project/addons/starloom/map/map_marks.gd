extends Control
## Draws the names and rings over the map's picture, and finds the body under the pointer.

const MapView := preload("map_view.gd")
const Text := preload("map_text.gd")

const FONT_SIZE := 13
const NAME_COLOR := Color(0.72, 0.8, 0.92, 0.75)
const HOVER_COLOR := Color(1.0, 1.0, 1.0, 0.9)
const SELECTED_COLOR := Color(1.0, 0.78, 0.35)
const VIEWER_COLOR := Color(0.45, 0.95, 0.7)
## The brightest of the stars within this many light years of the map's place are named.
const NAMED_LY := 14.0
const MOST_NAMES := 12
const REACH_PX := 14.0

@export var view: MapView

var hovered: StarInfo
var hovered_body := -1
var selected: StarInfo
var selected_body := -1
## The player's place; empty if there is none.
var viewer := PackedFloat64Array()

var _named: Array[StarInfo] = []
var _named_from := PackedFloat64Array()
## Where text has been drawn in this frame.
var _taken: Array[Rect2] = []


func _draw() -> void:
	if not view.is_node_ready() or not view.galaxy.visible:
		return
	# The line of help is at the bottom.
	_taken.assign([Rect2(0.0, size.y - 20.0, size.x, 60.0)])
	var system := view.get_system() if view.distance_ly < view.SYSTEM_LY else null
	var points := _body_points()
	if selected:
		var is_body := system and selected_body in points and _is_of(system, selected)
		var title: String = system.get_body(selected_body).name if is_body else selected.name
		_mark(points[selected_body] if is_body else _point_of(selected), title, SELECTED_COLOR, 9.0)
	if hovered_body in points:
		_mark(points[hovered_body], system.get_body(hovered_body).name, HOVER_COLOR, 7.0)
	elif hovered:
		var title := "%s  %s" % [hovered.name, hovered.spectral_class]
		_mark(_point_of(hovered), title, HOVER_COLOR, 7.0)
	if viewer and not system:
		var point := view.project(view.galaxy.get_offset_to(viewer))
		_mark(point, "", VIEWER_COLOR, 13.0)
		_write(point + Vector2(-11.0, 30.0), "You", VIEWER_COLOR)
	for index: int in points:
		_mark(points[index], system.get_body(index).name, NAME_COLOR, 0.0)
	if view.distance_ly < 6.0 * NAMED_LY and view.distance_ly > 1.0:
		for star: StarInfo in _names():
			_mark(_point_of(star), star.name, NAME_COLOR, 0.0)
	_draw_scale()


## The body that is drawn at `point`, or -1.
func body_at(point: Vector2) -> int:
	var points := _body_points()
	var best := -1
	for index: int in points:
		var body := view.get_system().get_body(index)
		var radius_px := body.radius / body.global_position.length() / view.pixel_angle()
		var reach := points[best].distance_to(point) if best >= 0 else maxf(REACH_PX, radius_px)
		best = index if points[index].distance_to(point) < reach else best
	return best


static func _is_of(system: StarSystem, star: StarInfo) -> bool:
	return system.get_star().name == star.name


func _point_of(star: StarInfo) -> Vector2:
	return view.project(view.galaxy.get_offset_to(star.position))


## Of the bodies that stand clear of all that are listed before them.
func _body_points() -> Dictionary[int, Vector2]:
	var points: Dictionary[int, Vector2] = {}
	var system := view.get_system() if view.distance_ly < view.SYSTEM_LY else null
	for index: int in system.get_body_count() if system else 0:
		var point := view.project(system.get_body(index).global_position)
		var is_on_it := func(other: Vector2) -> bool: return other.distance_to(point) < 8.0
		if point.is_finite() and not points.values().any(is_on_it):
			points[index] = point
	return points


func _names() -> Array[StarInfo]:
	var moved := Vector3.INF
	for axis: int in _named_from.size():
		moved[axis] = view.place[axis] - _named_from[axis]
	if moved.length() > 0.2 * NAMED_LY:
		_named_from = view.place.duplicate()
		# In a crowd, a smaller ball has enough.
		for share: float in [0.125, 0.25, 0.5, 1.0]:
			_named = view.finder.find_in_radius(_named_from, share * NAMED_LY)
			if _named.size() > 2 * MOST_NAMES:
				break
		_named.sort_custom(func(a: StarInfo, b: StarInfo) -> bool: return a.mass > b.mass)
		_named = _named.slice(0, MOST_NAMES)
	return _named


func forget_names() -> void:
	_named_from.clear()


func _mark(point: Vector2, title: String, color: Color, radius: float) -> void:
	if not Rect2(Vector2.ZERO, size).has_point(point):
		return
	if radius > 0.0:
		draw_arc(point, radius, 0.0, TAU, 40, color, 1.2, true)
	if title:
		_write(point + Vector2(maxf(radius, 4.0) + 7.0, 4.5), title, color)


## Text that would overlap other text is left out.
func _write(at: Vector2, text: String, color: Color) -> void:
	var font := get_theme_default_font()
	var box := Rect2(at, font.get_string_size(text, HORIZONTAL_ALIGNMENT_LEFT, -1, FONT_SIZE))
	if not at.is_finite() or _taken.any(box.intersects):
		return
	_taken.append(box)
	var shade := Color(0.0, 0.0, 0.0, 0.7)
	draw_string_outline(font, at, text, HORIZONTAL_ALIGNMENT_LEFT, -1, FONT_SIZE, 4, shade)
	draw_string(font, at, text, HORIZONTAL_ALIGNMENT_LEFT, -1, FONT_SIZE, color)


func _draw_scale() -> void:
	var start := Vector2(18.0, size.y - 46.0)
	draw_line(start, start + Vector2(120.0, 0.0), NAME_COLOR)
	var metres := 120.0 * view.pixel_angle() * view.distance_ly * Text.LIGHT_YEAR_M
	_write(start + Vector2(0.0, -7.0), Text.length(metres), NAME_COLOR)
