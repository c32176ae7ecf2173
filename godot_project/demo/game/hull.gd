extends Node3D
## What is seen and heard of the ship: it banks, burns, smokes and lacks parts while it is broken,
## and folds its legs.

const Ship := preload("ship.gd")
const CAMERA_OFFSET := Vector3(0.0, 3.4, 11.5)

var is_broken := false

var _burn := 0.0

@onready var _ship: Ship = get_parent()
@onready var _smoke: CPUParticles3D = $Smoke
@onready var _legs: Node3D = $Legs


func _physics_process(delta: float) -> void:
	var share := 1.0 - exp(-5.0 * delta)
	var bank := Vector3(-0.08 * _ship.turning.y, -0.1 * _ship.turning.x, -0.4 * _ship.turning.x)
	rotation = rotation.lerp(
		Vector3(-0.1, 0.0, 0.13) if is_broken else bank.limit_length(0.8), share
	)
	for piece: Node3D in [$FinRight, $TipRight, $NozzleRight, $TipLeft]:
		piece.visible = not is_broken
	_smoke.emitting = is_broken
	_smoke.gravity = _ship.up_direction * 0.5
	_burn = lerpf(_burn, _ship.burn, 2.0 * share)
	for flame: Node3D in [$FlameLeft, $FlameRight]:
		flame.visible = _burn > 0.02
		flame.scale.z = maxf(_burn, 0.02) * randf_range(0.9, 1.1)
	for core: Node3D in [$CoreLeft, $CoreRight]:
		core.visible = _ship.is_piloted
	var is_low := _ship.is_parked() or (_ship.state != Ship.State.FLYING and _ship.altitude < 15.0)
	_legs.scale = _legs.scale.lerp(Vector3.ONE * (1.0 if is_low else 0.1), share)
	_ship.camera.offset = CAMERA_OFFSET + Vector3(0.0, 0.0, 1.5 * _burn)


func _process(_delta: float) -> void:
	if _burn > 0.02:
		Shell.sounds.hold(&"thrust", 0.7 * _burn, 0.8 + 0.6 * _burn)
