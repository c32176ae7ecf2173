extends Node3D
## The astronaut's body: it turns the way that the player moves, walks, runs, jumps and throws.

const TURN_RESPONSE := 12.0
const POSE_RESPONSE := 16.0
## Faster than this raises dust.
const RUNNING := 6.0
const GESTURE_S := 0.35

## In radians: a footfall at each multiple of π.
var _stride := 0.0
var _gesture_s := 0.0
var _facing := Vector3.ZERO

@onready var _player: PlanetPlayer = get_parent()
@onready var _hips: Node3D = $Hips
@onready var _dust: CPUParticles3D = $Dust


func _physics_process(delta: float) -> void:
	var up := _player.up_direction
	var level := _player.velocity.slide(up)
	var speed := level.length()
	_gesture_s = maxf(_gesture_s - delta, 0.0)
	_turn(_player.get_heading() if _gesture_s > 0.0 else level, delta)

	var is_aloft := not _player.is_on_floor() and _player.altitude > 0.3 and not _player.swimming
	var run := smoothstep(3.0, 8.0, speed)
	var effort := 0.5 if _player.swimming else smoothstep(0.0, 2.5, speed)
	var before := floori(_stride / PI)
	_stride += delta * (5.0 if _player.swimming else PI * speed / lerpf(0.95, 1.9, run))
	if floori(_stride / PI) != before and _player.is_on_floor():
		Shell.sounds.play(&"step", 0.15 + 0.2 * run, randf_range(0.85, 1.15))
	_dust.emitting = speed > RUNNING and _player.is_on_floor()
	_dust.gravity = up * 0.4

	var share := 1.0 - exp(-POSE_RESPONSE * delta)
	for side: int in 2:
		var phase := _stride + PI * side + 0.5 * PI
		var swing := sin(phase) * effort * lerpf(0.6, 1.05, run)
		# Hip, knee, shoulder and elbow. A knee bends while its leg comes forward.
		var pose := Vector4(
			swing + 0.2 * run,
			-effort * (0.1 + maxf(cos(phase), 0.0) * lerpf(0.9, 1.7, run)),
			-swing,
			0.25 + 1.1 * run
		)
		if is_aloft:
			pose = Vector4(0.9 - 1.1 * side, -1.2 + 0.4 * side, -0.5 + 1.2 * side, 0.8)
		if side == 1 and _gesture_s > 0.0:
			pose.z = lerpf(0.9, 3.6, _gesture_s / GESTURE_S)
			pose.w = 0.4
		var which: String = ["Left", "Right"][side]
		_bend(_hips.get_node("Leg" + which), pose.x, pose.y, share)
		_bend(_hips.get_node("Arm" + which), pose.z, pose.w, share)
	var breath := 0.006 * sin(Time.get_ticks_msec() / 600.0)
	_hips.position.y = 0.82 + breath - effort * lerpf(0.045, 0.09, run) * absf(cos(_stride))
	var lean := 0.9 * minf(speed / 2.0, 1.0) if _player.swimming else 0.06 * effort + 0.22 * run
	_hips.rotation.x = lerpf(_hips.rotation.x, -lean, 0.5 * share)
	_hips.rotation.y = 0.1 * effort * cos(_stride)


## Swings the right arm the way of the view.
func gesture() -> void:
	_gesture_s = GESTURE_S


func face(direction: Vector3) -> void:
	_facing = direction


func _turn(wish: Vector3, delta: float) -> void:
	var up := _player.up_direction
	_facing = _facing.slide(up)
	_facing = _facing.normalized() if _facing.length() > 0.1 else -_player.global_basis.z
	if wish.slide(up).length() > 0.3:
		var angle := _facing.signed_angle_to(wish.slide(up), up)
		_facing = _facing.rotated(up, angle * (1.0 - exp(-TURN_RESPONSE * delta)))
	var own := _player.global_basis.transposed() * _facing
	rotation.y = atan2(-own.x, -own.z)


static func _bend(limb: Node3D, upper: float, lower: float, share: float) -> void:
	var joint: Node3D = limb.get_node("Joint")
	limb.rotation.x = lerpf(limb.rotation.x, upper, share)
	joint.rotation.x = lerpf(joint.rotation.x, lower, share)
