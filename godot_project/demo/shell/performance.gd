extends PanelContainer
## Plots the last frames' times, and counts the nearest planet's jobs and chunks.

const FRAMES := 240
const TALLEST_MS := 50.0
const GOOD_MS := 1000.0 / 60.0

var _times_ms := PackedFloat32Array()
var _last_usec := 0

@onready var _plot: Control = %Plot


func _process(_delta: float) -> void:
	var now := Time.get_ticks_usec()
	_times_ms.append((now - _last_usec) / 1000.0 if _last_usec else 0.0)
	_last_usec = now
	if _times_ms.size() > FRAMES:
		_times_ms.remove_at(0)
	if visible:
		_plot.queue_redraw()
		if Engine.get_process_frames() % 10 == 0 or Engine.get_frames_per_second() < 20.0:
			(%Figures as Label).text = _describe()


func _describe() -> String:
	var sorted := _times_ms.duplicate()
	sorted.sort()
	var lines: Array[String] = [
		"Frame %.1f ms, slowest %.1f ms" % [sorted[sorted.size() >> 1], sorted[-1]],
		(
			"%d draw calls, %.2f M triangles"
			% [
				Performance.get_monitor(Performance.RENDER_TOTAL_DRAW_CALLS_IN_FRAME),
				Performance.get_monitor(Performance.RENDER_TOTAL_PRIMITIVES_IN_FRAME) / 1e6
			]
		),
	]
	if Performance.has_custom_monitor(&"starloom/frame_ms"):
		var costs := [&"starloom/frame_ms", &"starloom/upload_ms"].map(
			Performance.get_custom_monitor
		)
		lines.append("Starloom %.2f ms, of which uploads %.2f ms" % costs)
	var camera := get_viewport().get_camera_3d()
	var planet := OctreePlanet.find_nearest(camera) if camera else null
	if planet:
		var stats := planet.get_stats()
		lines.append("{queued_jobs} jobs queued, {pending_chunks} chunks to come".format(stats))
		lines.append("{chunks} chunks, {colliders} colliders, {plants} plants".format(stats))
	for crowd: SurfaceCrowd in get_tree().get_nodes_in_group(&"crowds"):
		lines.append("%d minions in %.2f ms" % crowd.get_stats().values())
	return "\n".join(lines)


func _draw_plot() -> void:
	var height := _plot.size.y
	var width := _plot.size.x / FRAMES
	for index: int in _times_ms.size():
		var bar := height * minf(_times_ms[index] / TALLEST_MS, 1.0)
		var color := Color(0.4, 0.8, 0.6) if _times_ms[index] < 1.2 * GOOD_MS else Color.ORANGE
		_plot.draw_rect(Rect2(index * width, height - bar, width, bar), color)
	var line := height * (1.0 - GOOD_MS / TALLEST_MS)
	_plot.draw_line(Vector2(0.0, line), Vector2(_plot.size.x, line), Color(1, 1, 1, 0.5))
