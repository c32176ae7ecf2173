extends StaticBody3D
## A cluster of crystals. Each minion that attacks it takes one unit of its health a second.

signal broken

## For a small and for a large one.
const HEALTHS: Array[float] = [24.0, 90.0]
const YIELDS: Array[int] = [2, 5]
const SIZES: Array[float] = [1.0, 1.7]
const LARGE_SHARE := 0.3
const TAP_S := 0.4

var id := 0
var amount := 0
var radius := 0.0
var attackers := 0
var health := 0.0
var full_health := 0.0

var _tap_s := 0.0

@onready var _cluster: Node3D = $Cluster


## Call it before the node enters the tree. The id decides its size and its shape.
func grow(spot_id: int, material: Material, beam: Material) -> void:
	var random := RandomNumberGenerator.new()
	random.seed = spot_id
	var size := int(random.randf() < LARGE_SHARE)
	id = spot_id
	amount = YIELDS[size]
	full_health = HEALTHS[size]
	health = full_health
	radius = 0.75 * SIZES[size]
	($Shape as Node3D).scale *= SIZES[size]
	($Beam as GeometryInstance3D).material_override = beam
	var cluster: MultiMeshInstance3D = $Cluster
	cluster.material_override = material
	cluster.multimesh = cluster.multimesh.duplicate()
	cluster.multimesh.instance_count = 9 + 4 * size
	for index: int in cluster.multimesh.instance_count:
		var outer := sqrt(float(index) / cluster.multimesh.instance_count)
		var axes := Basis(Vector3.UP, 2.4 * index + random.randf())
		var foot := axes * Vector3(0.0, -0.15, 0.45 * outer)
		axes *= Basis(Vector3.RIGHT, 0.85 * outer - 0.5 * PI + random.randf_range(-0.12, 0.12))
		axes = axes.scaled(Vector3.ONE * (1.15 - 0.65 * outer) * random.randf_range(0.8, 1.15))
		cluster.multimesh.set_instance_transform(
			index, Transform3D(axes, foot).scaled(Vector3.ONE * SIZES[size])
		)


func _physics_process(delta: float) -> void:
	if attackers == 0:
		return
	health -= attackers * delta
	_tap_s -= delta * sqrt(attackers)
	if _tap_s < 0.0:
		_tap_s = TAP_S
		Shell.sounds.play(&"tap", 0.15, randf_range(0.8, 1.3))
	_cluster.position = Vector3(randf_range(-0.03, 0.03), 0.0, randf_range(-0.03, 0.03))
	_cluster.scale = Vector3.ONE * lerpf(0.7, 1.0, health / full_health)
	if health <= 0.0:
		set_physics_process(false)
		broken.emit()
