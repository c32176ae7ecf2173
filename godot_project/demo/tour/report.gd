extends RefCounted
## The tour's figures for people: a table, and a plot of every frame's time.

## The heading and the format of each figure of a leg.
const COLUMNS := {
	"frames": ["Frames", "%d"],
	"mean_ms": ["Mean, ms", "%.1f"],
	"p99_ms": ["p99", "%.1f"],
	"p999_ms": ["p99.9", "%.1f"],
	"max_ms": ["Slowest", "%.1f"],
	"starloom_ms": ["Our nodes", "%.2f"],
	"gpu_ms": ["GPU", "%.1f"],
	"gpu_p99_ms": ["GPU p99", "%.1f"],
	"queued_jobs": ["Jobs queued", "%d"],
	"draw_calls": ["Draw calls", "%d"],
	"triangles": ["Triangles", "%d"],
	"video_mb": ["Video MB", "%d"],
}
const FACTS := {
	"ground_ready_s": "From a cold start, the ground was ready in %.1f s.",
	"settled_s": "The planet had settled in %.1f s.",
	"jobs_while_still": "Workers took up %d jobs while the camera was still.",
	"waited_for_ground_s": "After the dive, the player waited %.2f s for ground.",
	"peak_memory_mb": "Peak memory was %d MB.",
}
const PLOT := Rect2(44, 16, 840, 240)
const TOP_MS := 16.0
const TARGET_MS := 4.0


static func describe_machine() -> String:
	var text := "%s, %d threads" % [OS.get_processor_name(), OS.get_processor_count()]
	text += "; %s; Godot %s" % [OS.get_name(), Engine.get_version_info().string]
	if DisplayServer.get_name() == "headless":
		return text + "; nothing drawn"
	var size := DisplayServer.window_get_size()
	var method := RenderingServer.get_current_rendering_method()
	return (
		text
		+ "; %s, %s, %d×%d" % [RenderingServer.get_video_adapter_name(), method, size.x, size.y]
	)


## In Markdown. Without `has_times`, only counts are given: pictures were taken among the frames.
static func table(report: Dictionary, has_times: bool) -> String:
	var is_shown := func(key: String) -> bool:
		var is_known := func(leg: Dictionary) -> bool: return leg[key] != null
		return report.legs.any(is_known) and (has_times or not key.ends_with("_ms"))
	var keys := COLUMNS.keys().filter(is_shown)
	var rows: Array[Array] = [
		["Leg"] + keys.map(func(key: String) -> String: return COLUMNS[key][0])
	]
	rows.append(rows[0].map(func(_heading: String) -> String: return "---"))
	for leg: Dictionary in report.legs:
		var cell := func(key: String) -> String:
			return "" if leg[key] == null else COLUMNS[key][1] % leg[key]
		rows.append([leg.name] + keys.map(cell))
	var lines: Array[String] = [report.machine, ""]
	for row: Array in rows:
		var line := "| %-14s |" % row[0]
		for index: int in range(1, row.size()):
			line += " %s |" % String(row[index]).lpad(maxi(rows[0][index].length(), 5))
		lines.append(line)
	lines.append("")
	for key: String in FACTS:
		if key in report:
			lines.append(FACTS[key] % report[key])
	return "\n".join(lines) + "\n"


## In SVG. Each column runs from the quickest to the slowest of its frames.
static func plot(legs: Array) -> String:
	var times: Array = []
	var starts: Array[int] = []
	for leg: Dictionary in legs:
		starts.append(times.size())
		times.append_array(leg.times_ms)
	var per_px := maxf(times.size(), 1.0) / PLOT.size.x
	var svg := '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 350" '
	svg += 'font-family="sans-serif" font-size="11">\n<path d="M0 0h900v350H0z" fill="#fff"/>\n'
	svg += '<text x="44" y="11">Main thread in each frame, ms</text>\n'
	var label_x := 0.0
	for index: int in legs.size():
		var x := PLOT.position.x + starts[index] / per_px
		var width: float = legs[index].times_ms.size() / per_px
		var band := '<path d="M%.1f 16h%.1fv240H%.1fz" fill="%s"/>\n'
		svg += band % [x, width, x, "#eef1f5" if index % 2 else "#fff"]
		label_x = maxf(x + 0.5 * width, label_x + 13.0)
		var label := '<text transform="translate(%.1f 266) rotate(-55)" text-anchor="end">%s</text>\n'
		svg += label % [label_x + 4.0, legs[index].name]
	for level: float in range(0, int(TOP_MS) + 1, 4):
		var line := '<path d="M44 %.1fh840" stroke="%s"/>'
		svg += line % [_height(level), "#d9480f" if level == TARGET_MS else "#ccc"]
		svg += '<text x="38" y="%.1f" text-anchor="end">%d</text>\n' % [_height(level) + 4.0, level]
	svg += '<path stroke="#1c63b7" fill="none" d="'
	for column: int in int(PLOT.size.x) if times else 0:
		var first := int(column * per_px)
		var some := times.slice(first, maxi(int((column + 1) * per_px), first + 1))
		var x := PLOT.position.x + column + 0.5
		svg += "M%.1f %.1fV%.1f" % [x, _height(some.min()) + 0.5, _height(some.max()) - 0.5]
	return svg + '"/>\n</svg>\n'


static func _height(time_ms: float) -> float:
	return PLOT.end.y - PLOT.size.y * minf(time_ms / TOP_MS, 1.0)
