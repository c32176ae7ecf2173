extends SubViewportContainer
## Shows shapes side by side, turning, and lets the mouse choose one.

signal chosen(index: int)

const TURN_SPEED := 0.4
const QUICK_RESOLUTION := 48

var selected := -1

var _shapes: Array[SplineShape] = []
var _models: Array[MeshInstance3D] = []
var _captions: Array[Label] = []
var _columns := 1
var _has_gravity := false
var _turn := 0.0
var _paint := StandardMaterial3D.new()
var _plain := StandardMaterial3D.new()
var _ink := StandardMaterial3D.new()

@onready var _camera: Camera3D = $View/Camera


func _ready() -> void:
	_paint.vertex_color_use_as_albedo = true
	_paint.vertex_color_is_srgb = false
	_paint.roughness = 0.55
	_plain.albedo_color = Color(0.72, 0.68, 0.62)
	_ink.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED


func _process(delta: float) -> void:
	_turn += TURN_SPEED * delta
	_columns = maxi(roundi(sqrt(_shapes.size() * size.x / maxf(size.y, 1.0))), 1)
	var cell := _cell()
	_camera.size = maxf(size.y / cell.y, 1.0)
	for index: int in _models.size():
		var middle := (_slot(index) + Vector2(0.5, 0.45)) * cell
		var bounds := _models[index].mesh.get_aabb()
		var fit := 0.8 * minf(cell.x / cell.y, 1.0) / bounds.get_longest_axis_size()
		var axes := Basis.from_euler(Vector3(0.35, _turn + index, 0.0), EULER_ORDER_XYZ) * fit
		var place := (middle - 0.5 * size) / cell.y
		_models[index].transform = Transform3D(
			axes, Vector3(place.x, -place.y, 0.0) - axes * bounds.get_center()
		)
		_captions[index].size.x = cell.x
		_captions[index].position = (_slot(index) + Vector2.DOWN) * cell - Vector2(0.0, 24.0)
		_captions[index].modulate = (
			Color(1.0, 0.85, 0.4) if index == selected else Color(1, 1, 1, 0.7)
		)


func _gui_input(event: InputEvent) -> void:
	var click := event as InputEventMouseButton
	if click and click.pressed and click.button_index == MOUSE_BUTTON_LEFT:
		var slot := Vector2i(click.position / _cell())
		if slot.y * _columns + slot.x < _shapes.size():
			chosen.emit(slot.y * _columns + slot.x)


## `with_gravity` needs each shape's exact figures.
func display(shapes: Array[SplineShape], with_gravity: bool) -> void:
	while _models.size() > shapes.size():
		_models.pop_back().queue_free()
		_captions.pop_back().queue_free()
	for index: int in shapes.size():
		if index == _models.size():
			_add_place()
		elif shapes[index] == _shapes[index] and with_gravity == _has_gravity:
			continue
		var shape := shapes[index]
		var mesh := (
			shape.build_gravity_mesh() if with_gravity else shape.build_mesh(QUICK_RESOLUTION)
		)
		mesh.surface_set_material(0, _paint if with_gravity else _plain)
		if with_gravity:
			mesh.surface_set_material(1, _ink)
		_models[index].mesh = mesh
		_captions[index].text = "%.2f" % shape.get_fitness() if with_gravity else ""
	_shapes = shapes
	_has_gravity = with_gravity


func _add_place() -> void:
	_models.append(MeshInstance3D.new())
	$View.add_child(_models[-1])
	_captions.append(Label.new())
	_captions[-1].horizontal_alignment = HORIZONTAL_ALIGNMENT_CENTER
	$Captions.add_child(_captions[-1])


func _cell() -> Vector2:
	return (
		size.max(Vector2.ONE)
		/ Vector2(_columns, maxf(ceilf(float(_shapes.size()) / _columns), 1.0))
	)


func _slot(index: int) -> Vector2:
	return Vector2(index % _columns, floori(float(index) / _columns))
