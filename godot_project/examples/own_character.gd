extends CharacterBody3D
## A character that walks on a planet. The numbered steps are what a round world adds.

## A longer step could pass through ground that has no collider yet.
const SAFE_STEP_M := 0.5
## The ground's collider is needed from this altitude down.
const NEAR_GROUND_M := 2.5

@export var planet: OctreePlanet
@export_range(0.0, 20.0, 0.1, "suffix:m/s") var walk_speed := 5.0
@export_range(0.0, 20.0, 0.1, "suffix:m/s") var jump_speed := 5.5
@export_range(0.0, 10.0, 0.1, "suffix:rad/s") var turn_speed := 2.5


func _physics_process(delta: float) -> void:
	# 1. Up is different at every place.
	up_direction = planet.get_up(global_position)
	var upright := Basis(Quaternion(global_basis.y, up_direction)) * global_basis
	var turn := _axis(KEY_D, KEY_A) * turn_speed * delta
	global_basis = upright.rotated(up_direction, turn).orthonormalized()

	# 2. Colliders are built in the background, so wait for them.
	var is_near_ground := planet.get_altitude(global_position) < NEAR_GROUND_M
	if is_near_ground and not planet.is_ground_ready(global_position):
		return

	var rise := velocity.dot(up_direction)
	if is_on_floor():
		rise = jump_speed if Input.is_physical_key_pressed(KEY_SPACE) else 0.0
	velocity = -global_basis.z * _axis(KEY_S, KEY_W) * walk_speed + up_direction * rise
	velocity += planet.get_gravity_at(global_position) * delta

	# 3. A long step, as in a fall, asks the planet itself what is in the way.
	var step := velocity * delta
	if step.length() > SAFE_STEP_M:
		var hit := planet.intersect_ray(global_position, global_position + step)
		if hit:
			global_position = hit.position + hit.normal * SAFE_STEP_M
			velocity = Vector3.ZERO
			return

	move_and_slide()


## Keys, so that no input map is needed. In a game, use [method Input.get_axis].
func _axis(negative: Key, positive: Key) -> float:
	var forwards := float(Input.is_physical_key_pressed(positive))
	return forwards - float(Input.is_physical_key_pressed(negative))
