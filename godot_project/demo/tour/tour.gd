extends "itinerary.gd"
## Runs the tour: its own legs, and then those of underground.gd. Writes the report of them all.

const Report := preload("report.gd")


func direct() -> void:
	var legs := get_legs()
	var last := CommandLine.value("--until", "")
	var count := (
		1 + legs.find_custom(func(leg: Callable) -> bool: return leg.get_method() == "_" + last)
	)
	if last and count == 0:
		fail('--until is "%s", which is no leg before the cave' % last)
		return
	await play(legs.slice(0, count) if last else legs)
	DirAccess.remove_absolute(out_folder.path_join(Demo.TOUR_SAVE))
	if last or (_run_part("dig") and _run_part("return")):
		_publish()


## Plays a part of underground.gd in another process, which quits when it is done.
func _run_part(part: String) -> bool:
	var arguments: Array[String] = ["--audio-driver", "Dummy"]
	if OS.has_feature("editor"):
		arguments += ["--path", ProjectSettings.globalize_path("res://")]
	if has_display:
		arguments += ["--rendering-method", RenderingServer.get_current_rendering_method()]
		arguments += ["--resolution", "%dx%d" % [get_window().size.x, get_window().size.y]]
	else:
		arguments.append("--headless")
	arguments += [
		"--", "--benchmark" if is_benchmark else "--tour", "--part", part, "--out", out_folder
	]
	arguments += ["--seed", str(demo.galaxy.seed), "--pictures", str(pictures)]
	var output: Array[String] = []
	var status := OS.execute(OS.get_executable_path(), arguments, output, true)
	print("".join(output).strip_edges())
	var path := out_folder.path_join(part + ".json")
	if status != 0 or not FileAccess.file_exists(path):
		fail("the part %s ended with status %d" % [part, status])
		return false
	var figures: Dictionary = JSON.parse_string(FileAccess.get_file_as_string(path))
	DirAccess.remove_absolute(path)
	for leg: Dictionary in figures.legs:
		# JSON has only one kind of number.
		for count: String in ["frames", "draw_calls", "triangles", "video_mb"]:
			leg[count] = null if leg[count] == null else type_convert(leg[count], TYPE_INT)
		report.legs.append(leg)
	pictures = figures.pictures
	figures.erase("pictures")
	report.peak_memory_mb = maxf(report.peak_memory_mb, figures.peak_memory_mb)
	report.merge(figures)
	return true


func _publish() -> void:
	var has_times := is_benchmark or not has_display
	report.machine = Report.describe_machine()
	var table := Report.table(report, has_times)
	print(table, "This report is in ", ProjectSettings.globalize_path(out_folder))
	var is_written := write("report.md", table)
	is_written = (
		is_written and (not has_times or write("frame_times.svg", Report.plot(report.legs)))
	)
	for leg: Dictionary in report.legs:
		leg.erase("times_ms")
	if is_written:
		finish("tour.json")
