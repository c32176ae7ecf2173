extends Camera3D
## The camera's flight from where it was in the creator, down to behind the astronaut.

signal finished

const SECONDS := 5.0
## It waits for its planet at most this long.
const PATIENCE_S := 2.5
## It slows down within this distance.
const NEAR_M := 12.0

var _goal: Camera3D
var _planet: OctreePlanet
## From the goal, and the view there, along the planet's axes.
var _offset := Vector3.ZERO
var _view := Basis()
var _fov := 0.0
var _waited_s := 0.0
var _share := -1.0


func _ready() -> void:
	set_process(false)


func _process(delta: float) -> void:
	_waited_s += delta
	if _share >= 0.0:
		_share = minf(_share + delta / SECONDS, 1.0)
	elif _planet.get_stats().has_maps and (_planet.is_settled() or _waited_s > PATIENCE_S):
		_share = 0.0
		Shell.release_picture()
	_move(maxf(_share, 0.0))
	if _share == 1.0:
		set_process(false)
		_goal.make_current()
		finished.emit()


## `offset` leads from `goal` to the start. It and `view` are along the planet's axes.
func start(goal: Camera3D, planet: OctreePlanet, offset: Vector3, view: Basis) -> void:
	_goal = goal
	_planet = planet
	_offset = offset
	_view = view
	_fov = fov
	_move(0.0)
	make_current()
	set_process(true)


func _move(share: float) -> void:
	var end := _goal.global_transform
	var up := _planet.get_up(end.origin)
	var left := 1.0 - smoothstep(0.0, 1.0, share)
	var distance := NEAR_M * (pow(1.0 + _offset.length() / NEAR_M, left) - 1.0)
	var behind := (end.basis.z.slide(up).normalized() * 0.4 + up).normalized()
	var from := (_planet.global_basis * _offset).normalized()
	var way := from.slerp(behind, smoothstep(0.0, 0.6, share))
	var looking := Basis.looking_at(-way, -end.basis.z.slide(up) + up * 0.5)
	var view := (_planet.global_basis * _view).orthonormalized()
	view = view.slerp(looking, smoothstep(0.0, 0.35, share))
	view = view.slerp(end.basis.orthonormalized(), smoothstep(0.62, 1.0, share))
	global_transform = Transform3D(view, end.origin + way * distance)
	fov = lerpf(_goal.fov, _fov, left)
