extends CPUParticles3D
## Shards that fly apart, and a few that then fly to whoever collects them.

const FLIGHT_S := 0.8

var collector: Node3D
var pieces := 1

var _age_s := 0.0
var _pieces: Array[MeshInstance3D] = []


func _ready() -> void:
	emitting = true
	for _piece: int in pieces:
		var piece := MeshInstance3D.new()
		piece.mesh = mesh
		piece.material_override = material_override
		piece.rotation = Vector3(randf(), randf(), randf()) * TAU
		piece.scale *= 0.35
		add_child(piece)
		_pieces.append(piece)


func _physics_process(delta: float) -> void:
	_age_s += delta
	if _age_s > lifetime + 0.2 or not collector.is_inside_tree():
		queue_free()
		return
	for index: int in _pieces.size():
		var piece := _pieces[index]
		var share := minf(_age_s / (FLIGHT_S + 0.08 * index), 1.0)
		var end := to_local(collector.global_position + collector.global_basis.y)
		var peak := Vector3.UP * 3.0 + piece.basis.x.normalized() * 2.0
		piece.position = Vector3.ZERO.bezier_interpolate(peak, peak, end, share)
		if share == 1.0 and piece.visible:
			piece.hide()
			Shell.sounds.play(&"collect", 0.3, pow(2.0, index / 12.0))
