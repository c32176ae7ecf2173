extends Control
## Draws some figures of an evolution against its epochs.

const COLORS: Array[Color] = [Color(0.45, 0.85, 0.55), Color(0.95, 0.7, 0.35)]
const FONT_SIZE := 13

## Of [signal ShapeEvolver.epoch_finished]'s stats.
@export var keys: Array[String] = []

var _history: Array[Dictionary] = []
var _epochs := 1


func restart(epochs: int) -> void:
	_history.clear()
	_epochs = maxi(epochs, 1)
	queue_redraw()


func add(stats: Dictionary) -> void:
	_history.append(stats)
	queue_redraw()


func _draw() -> void:
	var font := get_theme_default_font()
	var area := Rect2(0.0, 22.0, size.x, size.y - 24.0)
	draw_rect(area, Color(1, 1, 1, 0.05))
	var low := 0.0
	var high := 1.0
	for stats: Dictionary in _history:
		for key: String in keys:
			low = minf(low, stats[key])
			high = maxf(high, stats[key])
	for index: int in keys.size():
		var points := PackedVector2Array()
		for stats: Dictionary in _history:
			var share := Vector2(
				float(stats.epoch) / _epochs, inverse_lerp(high, low, stats[keys[index]])
			)
			points.append(area.position + area.size * share)
		if points.size() > 1:
			draw_polyline(points, COLORS[index], 1.5, true)
		var text := keys[index].capitalize()
		if _history:
			text += " ≈ %.2f" % _history[-1][keys[index]]
		draw_string(
			font, Vector2(index * 0.5 * size.x, 16.0), text, 0, -1, FONT_SIZE, COLORS[index]
		)
