extends Node
## Holds the game to 60 frames a second, and records the main thread's work in each.
##
## It does the sleeping itself, so all the time between two of its sleeps is work.

const FRAME_USEC := 16667

var _work_ms := PackedFloat64Array()
var _woke_usec := 0


func _ready() -> void:
	Engine.max_fps = 0
	OS.low_processor_usage_mode_sleep_usec = 0


func _process(_delta: float) -> void:
	var work_usec := Time.get_ticks_usec() - _woke_usec
	if _woke_usec > 0:
		_work_ms.append(work_usec / 1000.0)
	OS.delay_usec(maxi(FRAME_USEC - work_usec, 0))
	_woke_usec = Time.get_ticks_usec()


## The figures of the frames since the last call.
func take() -> Dictionary:
	var sorted := _work_ms.duplicate()
	_work_ms.clear()
	sorted.sort()
	var total := 0.0
	for work: float in sorted:
		total += work
	var count := sorted.size()
	return {
		"frames": count,
		"mean_ms": snappedf(total / count, 0.001),
		"p99_ms": sorted[ceili(0.99 * count) - 1],
		"p999_ms": sorted[ceili(0.999 * count) - 1],
		"max_ms": sorted[-1],
	}
