extends Control
## What the HUD draws over the scene: the ways to things, the sights, and the ship's predicted path.

const Deposit := preload("deposit.gd")
const Game := preload("game.gd")
const Minerals := preload("minerals.gd")
const Minions := preload("minions.gd")
const Ship := preload("ship.gd")
const Text := preload("res://addons/starloom/map/map_text.gd")

const SHIP_COLOR := Color(0.92, 0.95, 1.0)
const TARGET_COLOR := Color(1.0, 0.82, 0.4)
const PATH_COLOR := Color(0.45, 0.8, 1.0, 0.7)
const OUTLINE := Color(0.0, 0.0, 0.0, 0.7)
## What is out of view is marked on an ellipse this far from the screen's edges.
const MARGIN := Vector2(190.0, 155.0)
const PATH_POINTS := 96
## The corners of the hull, as the camera behind it sees them.
const SILHOUETTE: Array[Vector3] = [
	Vector3(0, 1.1, -2), Vector3(3.6, -0.3, 2), Vector3(0, -0.8, 3), Vector3(-3.6, -0.3, 2)
]

## From the ship.
var path := PackedVector3Array()

var _camera: Camera3D
var _eye := Transform3D()

@onready var _game: Game = owner.get_parent()


func _process(_delta: float) -> void:
	queue_redraw()


func _physics_process(_delta: float) -> void:
	var ship := _game.ship
	if ship.state != Ship.State.FLYING or _game.helm.is_engaged():
		path.clear()
	elif Engine.get_physics_frames() % 3 == 0:
		_predict(ship)


func _draw() -> void:
	_camera = get_viewport().get_camera_3d()
	if not _camera:
		return
	_eye = _camera.get_camera_transform()
	if _game.ship.is_piloted:
		_draw_flight()
	else:
		_draw_walk()


## For one turn around the nearest body; or for as long as the fall lasts, with as many points.
func _predict(ship: Ship) -> void:
	var here := ship.global_position
	var body := _game.origin.get_frame_body()
	var distance := (
		body.global_position.distance_to(here) if body else FloatingOrigin.get_clearance(ship)
	)
	var pull := _game.origin.get_free_fall(here, Vector3.ZERO).length()
	var seconds := 6.5 * distance / maxf(maxf(ship.get_speed(), sqrt(pull * distance)), 1.0)
	seconds = minf(seconds, 20.0) if ship.is_among_rocks else seconds
	for _attempt: int in 3:
		seconds = clampf(seconds, 0.1, 1e9)
		path = _game.origin.predict_path(here, ship.velocity, seconds, PATH_POINTS)
		if 2 * path.size() > PATH_POINTS:
			break
		seconds *= float(path.size()) / PATH_POINTS
	path = Transform3D(Basis(), -here) * path


func _draw_walk() -> void:
	var team := _game.team
	var here := _game.astronaut.global_position
	var up := _game.astronaut.up_direction
	var color: Color = Minerals.COLORS.get(team.kind, Color.WHITE).lightened(0.3)
	var ship := _game.ship.global_position
	if not _game.get_use():
		_mark(ship + up * 3.0, "Ship  " + Text.length(here.distance_to(ship)), SHIP_COLOR)
	var nearest := team.deposits.find_nearest(here)
	if nearest and not team.quarry and _game.quest.wants(team.kind):
		var title := "%s  %s"
		title %= [Minerals.NAMES[team.kind], Text.length(here.distance_to(nearest.global_position))]
		_mark(nearest.global_position + up * 3.5 * nearest.radius, title, color)
	var lost := team.minions.find_nearest(Minions.State.IDLE)
	if lost >= 0:
		var place := team.minions.get_agent_transform(lost).origin
		if here.distance_to(place) > 0.5 * Minions.CALL_REACH:
			_mark(place + up * 1.5, "Minions  " + Text.length(here.distance_to(place)), color)
	for deposit: Deposit in team.deposits.get_all():
		if deposit == team.quarry or deposit.attackers > 0:
			var middle := deposit.global_position + up * deposit.radius
			_ring(middle, 1.7 * deposit.radius, deposit.health / deposit.full_health, color)
	draw_circle(0.5 * size, 2.0, Color(1, 1, 1, 0.7), true, -1.0, true)


func _draw_flight() -> void:
	var ship := _game.ship
	var pose := ship.get_global_transform_interpolated()
	var target := _game.helm.target
	_draw_path(pose.origin)
	var is_there: bool = target.get("body", -1) >= 0 and target.body == _game.get_body_index()
	if target and not is_there:
		var offset := _game.cosmos.get_offset(ship, target)
		var title := "%s  %s" % [target.title, Text.length(offset.length())]
		_mark(_eye.origin + offset.limit_length(1e4), title, TARGET_COLOR)
	var color := Minerals.COLORS[Minerals.BELT]
	var rock := _game.laser.rock
	if rock:
		_ring(_game.belt.to_global(rock.position), 1.4 * rock.radius, 1.0 - _game.laser.heat, color)
	elif _game.quest.wants(Minerals.BELT):
		rock = _game.belt.find_nearest_ore(ship.global_position)
		if rock:
			var place := _game.belt.to_global(rock.position)
			_mark(place, "Iridium  " + Text.length(place.distance_to(pose.origin)), color)
	var ahead := pose * (Vector3.FORWARD * 150.0)
	if not (ship.is_parked() or _camera.is_position_behind(ahead)):
		draw_arc(
			_camera.unproject_position(ahead), 6.0, 0.0, TAU, 20, Color(1, 1, 1, 0.7), 1.0, true
		)


## It is hidden behind the nearest body, and behind the hull.
func _draw_path(start: Vector3) -> void:
	var body := _game.origin.get_frame_body()
	var runs: Array[PackedVector2Array] = [PackedVector2Array()]
	for step: Vector3 in path:
		var offset := start + step - _eye.origin
		if offset.normalized().dot(-_eye.basis.z) > 0.2 and not (body and _is_behind(body, offset)):
			runs[-1].append(_to_screen(offset))
		elif not runs[-1].is_empty():
			runs.append(PackedVector2Array())
	var hull := PackedVector2Array()
	for corner: Vector3 in SILHOUETTE if path else SILHOUETTE.slice(0, 0):
		hull.append(
			_to_screen(_game.ship.get_global_transform_interpolated() * corner - _eye.origin)
		)
	for run: PackedVector2Array in runs:
		if run.size() > 1:
			for piece: PackedVector2Array in Geometry2D.clip_polyline_with_polygon(run, hull):
				draw_polyline(piece, PATH_COLOR, 1.2, true)


func _is_behind(body: GravityBody, offset: Vector3) -> bool:
	var centre := body.global_position - _eye.origin
	var along := clampf(centre.dot(offset.normalized()), 0.0, offset.length())
	return (offset.normalized() * along).distance_to(centre) < 0.995 * body.radius


func _to_screen(offset: Vector3) -> Vector2:
	return _camera.unproject_position(_eye.origin + offset.normalized() * 100.0)


## A diamond on a global point; or if that is out of view, an arrow towards it.
func _mark(point: Vector3, title: String, color: Color) -> void:
	var seen := _eye.basis.transposed() * (point - _eye.origin).normalized()
	var half := 0.5 * size - MARGIN
	var from_middle := Vector2(seen.x, -seen.y + 1e-3).normalized() * 1e5
	if seen.z < -0.05:
		from_middle = _to_screen(point - _eye.origin) - 0.5 * size
	var beyond := (from_middle / half).length()
	var at := 0.5 * size + from_middle / maxf(beyond, 1.0)
	var corners := PackedVector2Array(
		[Vector2(7, 0), Vector2(0, 7), Vector2(-7, 0), Vector2(0, -7)]
	)
	if beyond > 1.0:
		corners = [Vector2(11, 0), Vector2(-6, 8), Vector2(-2, 0), Vector2(-6, -8)]
	corners = Transform2D(from_middle.angle() if beyond > 1.0 else 0.0, at) * corners
	corners.append(corners[0])
	draw_polyline(corners, OUTLINE, 4.0, true)
	draw_polyline(corners, color, 1.6, true)
	var font := get_theme_default_font()
	var corner := at + Vector2(-200.0, -15.0)
	var width := font.get_string_size(title, HORIZONTAL_ALIGNMENT_LEFT, -1.0, 15).x + 14.0
	var plate := Rect2(at + Vector2(-0.5 * width, -32.0), Vector2(width, 22.0))
	draw_style_box(get_theme_stylebox(&"normal", &"Overlaid"), plate)
	draw_string(font, corner, title, HORIZONTAL_ALIGNMENT_CENTER, 400.0, 15, color)


## Around a ball, with this share of it lit.
func _ring(centre: Vector3, radius: float, share: float, color: Color) -> void:
	if (centre - _eye.origin).normalized().dot(-_eye.basis.z) < 0.3:
		return
	var at := _camera.unproject_position(centre)
	var pixels := at.distance_to(_camera.unproject_position(centre + _eye.basis.x * radius))
	pixels = clampf(pixels, 16.0, 150.0)
	draw_arc(at, pixels, 0.0, TAU, 48, OUTLINE, 4.0, true)
	draw_arc(at, pixels, -0.5 * PI, TAU * (maxf(share, 0.01) - 0.25), 48, color, 2.5, true)
