extends Timer
## Keeps the player's place and the clock in the save, so that the demo continues where it was left.

const Demo := preload("demo.gd")

var save := StarloomSave.new()

var _is_recording := false

@onready var _demo: Demo = get_parent()


## The last child leaves the tree first, while all the others are still in it.
func _exit_tree() -> void:
	if _is_recording:
		_record()


## Starts recording. Returns whether the player has been put back where it was.
func resume(path: String) -> bool:
	var error := save.open(path)
	if error == ERR_FILE_BAD_PATH:
		return false
	_demo.galaxy.save_path = path
	# A place that could not be read is not written over.
	if error != OK:
		return false
	_is_recording = true
	start()
	var mark: Dictionary = save.get_value("place", {})
	if mark.get("seed") != _demo.galaxy.seed:
		return false
	_demo.galaxy.time = mark.time
	_demo.player.flying = mark.flying
	var view: Basis = mark.view
	if not mark.has("body"):
		_demo.galaxy.set_viewer_position(mark.position)
		_demo.player.look_towards(_demo.galaxy.get_axes() * -view.z)
		return true
	var system := _demo.galaxy.jump_to(_demo.finder.find_nearest(mark.star), mark.body)
	_demo.visit(system, mark.body)
	# The demo turns its planet to choose the time of day, so the clock alone does not tell that.
	var noon: Vector3 = mark.noon
	var now := _noon(_demo.body, _demo.sun)
	_demo.body.rotate_object_local(Vector3.UP, atan2(now.x, now.z) - atan2(noon.x, noon.z))
	_demo.origin.set_exact_position(_demo.player, _demo.body, mark.position)
	if _demo.planet:
		_demo.player.up_direction = _demo.planet.get_up(_demo.player.global_position)
	_demo.player.set_view(_demo.body.global_basis * view)
	return true


func _record() -> void:
	var player := _demo.player
	var system := _demo.get_system()
	var mark := {"seed": _demo.galaxy.seed, "time": _demo.galaxy.time, "flying": player.flying}
	var axes := _demo.galaxy.get_axes()
	mark.position = _demo.galaxy.get_viewer_position()
	if system:
		mark.star = system.get_star().position
		mark.body = system.find_nearest_body(player.global_position)
		var body := system.get_body(mark.body)
		mark.position = _demo.origin.get_exact_position(player, body)
		mark.noon = _noon(body, system.get_body(0))
		axes = body.global_basis
	mark.view = axes.transposed() * player.camera.global_basis
	save.set_value("place", mark)


static func _noon(body: Node3D, sun: Node3D) -> Vector3:
	return body.global_basis.transposed() * body.global_position.direction_to(sun.global_position)
