extends Node
## Holds the game to 60 frames a second, and records the main thread's work in each.
##
## It does the sleeping itself, so all the time between two of its sleeps is work.

const CommandLine := preload("../command_line.gd")
const FRAME_USEC := 16667
## Frames that start this soon are the engine's loading, and are left out.
const START_USEC := 1000000

var _work_ms := PackedFloat64Array()
var _own_ms := PackedFloat64Array()
var _gpu_ms := PackedFloat64Array()
var _most := {}
var _woke_usec := 0
var _first_usec := Time.get_ticks_usec() + START_USEC


func _ready() -> void:
	Engine.max_fps = 0
	OS.low_processor_usage_mode_sleep_usec = 0
	RenderingServer.viewport_set_measure_render_time(get_viewport().get_viewport_rid(), true)


func _process(_delta: float) -> void:
	var work_usec := Time.get_ticks_usec() - _woke_usec
	if _woke_usec > _first_usec:
		_work_ms.append(work_usec / 1000.0)
		_own_ms.append(Performance.get_custom_monitor(&"starloom/frame_ms"))
		_raise("queued_jobs", Performance.get_custom_monitor(&"starloom/queued_jobs"))
		_raise("upload_ms", snappedf(Performance.get_custom_monitor(&"starloom/upload_ms"), 0.001))
		if CommandLine.has("--benchmark") and DisplayServer.get_name() != "headless":
			count_drawing()
			var viewport := get_viewport().get_viewport_rid()
			_gpu_ms.append(RenderingServer.viewport_get_measured_render_time_gpu(viewport))
	OS.delay_usec(maxi(FRAME_USEC - work_usec, 0))
	_woke_usec = Time.get_ticks_usec()


## Counts what it took to draw the last frame, shadows included.
func count_drawing() -> void:
	var info := RenderingServer.get_rendering_info
	_raise("draw_calls", info.call(RenderingServer.RENDERING_INFO_TOTAL_DRAW_CALLS_IN_FRAME))
	_raise("triangles", info.call(RenderingServer.RENDERING_INFO_TOTAL_PRIMITIVES_IN_FRAME))
	_raise("video_mb", info.call(RenderingServer.RENDERING_INFO_VIDEO_MEM_USED) >> 20)


## The figures of the frames since the last call. Those that were not measured are null.
func take() -> Dictionary:
	var figures := {
		"frames": _work_ms.size(),
		"mean_ms": _mean(_work_ms),
		"p99_ms": _percentile(_work_ms, 0.99),
		"p999_ms": _percentile(_work_ms, 0.999),
		"max_ms": _percentile(_work_ms, 1.0),
		"starloom_ms": _mean(_own_ms),
		"gpu_ms": _mean(_gpu_ms),
		"gpu_p99_ms": _percentile(_gpu_ms, 0.99),
		"times_ms": Array(_work_ms),
	}
	for count: String in ["queued_jobs", "upload_ms", "draw_calls", "triangles", "video_mb"]:
		figures[count] = _most.get(count)
	for record: Variant in [_work_ms, _own_ms, _gpu_ms, _most]:
		record.clear()
	return figures


func _raise(count: String, value: Variant) -> void:
	_most[count] = max(_most.get(count, value), value)


static func _mean(values: PackedFloat64Array) -> Variant:
	var total := 0.0
	for value: float in values:
		total += value
	return snappedf(total / values.size(), 0.001) if values else null


static func _percentile(values: PackedFloat64Array, share: float) -> Variant:
	var sorted := values.duplicate()
	sorted.sort()
	return snappedf(sorted[ceili(share * sorted.size()) - 1], 0.001) if sorted else null
