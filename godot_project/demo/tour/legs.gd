extends "director.gd"
## Plays legs of the tour, and writes their pictures and figures.

const Actions := preload("res://addons/starloom/player/player_actions.gd")
const Demo := preload("../demo.gd")
const FrameMeter := preload("frame_meter.gd")

var report: Dictionary = {"legs": []}
var pictures := CommandLine.value("--pictures", "0").to_int()

var _meter: FrameMeter

@onready var demo: Demo = scene


func play(legs: Array[Callable]) -> void:
	_meter = FrameMeter.new()
	add_child(_meter)
	for leg: Callable in legs:
		var leg_name := String(leg.get_method()).trim_prefix("_")
		print("Tour: ", leg_name)
		await leg.call()
		await look(leg_name)
		var figures := _meter.take()
		figures["name"] = leg_name
		report.legs.append(figures)
	report.merge({"peak_memory_mb": memory_mb("VmHWM"), "seed": demo.galaxy.seed})


## Writes the report, and quits.
func finish(file_name: String) -> void:
	if write(file_name, JSON.stringify(report, "\t") + "\n"):
		get_tree().quit()


func write(file_name: String, text: String) -> bool:
	var file := FileAccess.open(out_folder.path_join(file_name), FileAccess.WRITE)
	if not (file and file.store_string(text)):
		fail("cannot write %s in %s" % [file_name, out_folder])
		return false
	return true


func settle_sky() -> void:
	await until(demo.get_system().is_settled, "the system to settle")
	await until(demo.galaxy.is_settled, "the stars to settle")


## The player's, in the planet's frame.
func place() -> PackedFloat64Array:
	return demo.origin.get_exact_position(demo.player, demo.planet)


## Saves a picture, and counts what it took to draw. A benchmark counts every frame, and takes none.
func look(picture: String) -> void:
	if not has_display or is_benchmark:
		return
	pictures += 1
	save_picture(await take_picture(), "%02d_%s.png" % [pictures, picture])
	_meter.count_drawing()


## The whole process's on Linux: its peak with "VmHWM", and its present with "VmRSS".
## Elsewhere it is the peak of what Godot itself allocated.
static func memory_mb(kind: String) -> float:
	var status := FileAccess.open("/proc/self/status", FileAccess.READ)
	while status and not status.eof_reached():
		var line := status.get_line()
		if line.begins_with(kind):
			return snappedf(line.to_int() / 1024.0, 0.1)
	return snappedf(OS.get_static_memory_peak_usage() / 1048576.0, 0.1)
