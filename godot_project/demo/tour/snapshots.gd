extends "hands.gd"
## Takes pictures of a game that is being played, into `--out DIR`. With `--only a,b` it takes those
## alone, as JPEG files for the manual, and then quits.

const CommandLine := preload("../command_line.gd")

var _out := "" if DisplayServer.get_name() == "headless" else CommandLine.value("--out", "")
var _only := CommandLine.value("--only", "").split(",", false)
var _count := 0


func _enter_tree() -> void:
	if _out:
		DirAccess.make_dir_recursive_absolute(_out)
		# A CPU takes a second or more to draw a frame, so only those that are looked at are drawn.
		RenderingServer.render_loop_enabled = false
		get_viewport().disable_3d = true


## The game stands still until its planet is built, and then one frame is drawn.
func look(picture: String) -> void:
	print("Playthrough: ", picture)
	if not _out or (_only and picture not in _only):
		return
	_count += 1
	var was_paused := get_tree().paused
	await wait(0.15)
	get_tree().paused = true
	var camera := get_viewport().get_camera_3d()
	var planet := OctreePlanet.find_nearest(camera) if camera else null
	await until(func() -> bool: return not planet or planet.is_settled(), "the planet")
	await get_tree().process_frame
	get_viewport().disable_3d = false
	RenderingServer.force_draw()
	var image := get_viewport().get_texture().get_image()
	var path := _out.path_join(picture + ".jpg" if _only else "%02d_%s.png" % [_count, picture])
	if (image.save_jpg(path, 0.82) if _only else image.save_png(path)) != OK:
		fail("cannot write " + path)
	get_viewport().disable_3d = true
	get_tree().paused = was_paused
	if _count == _only.size():
		await Shell.quit()
