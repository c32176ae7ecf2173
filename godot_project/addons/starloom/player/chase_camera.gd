@icon("../icons/chase_camera.svg")
class_name ChaseCamera
extends Camera3D
## A third-person camera that stays out of the ground.
##
## It keeps [member offset] from its parent, and comes nearer while ground, a tree or another body
## is between them. Below a [PlanetPlayer]'s own camera, it follows the player's view.

## The lens keeps this far from what is in the way.
const MARGIN := 0.35
const _LONGEST_ARM_M := 1e6
const _RETURN_RESPONSE := 3.0

## In the parent's frame.
@export_custom(PROPERTY_HINT_NONE, "suffix:m") var offset := Vector3(0.6, 0.5, 4.5):
	set(value):
		if value.length() <= _LONGEST_ARM_M:
			offset = value
		else:
			push_error("ChaseCamera: offset is %s, but must be at most 1e6 m long." % value)
## The physics layers that it stays out of. It stays out of a planet's ground whatever they are.
@export_flags_3d_physics var collision_mask := 1

var _share := 1.0
var _carriers: Array[RID] = []


func _enter_tree() -> void:
	process_physics_priority = 1
	_carriers.clear()
	var node := get_parent()
	while node:
		if node is CollisionObject3D:
			_carriers.append((node as CollisionObject3D).get_rid())
		node = node.get_parent()
	position = offset * _share


func _physics_process(delta: float) -> void:
	var pivot := get_parent_node_3d()
	var arm := pivot.global_basis * offset if pivot else Vector3.ZERO
	if arm.is_zero_approx():
		position = offset
		return
	var from := pivot.global_position
	var way := arm.normalized()
	var free := arm.length() + MARGIN
	var planet := OctreePlanet.find_nearest(pivot)
	if planet and planet.get_altitude(from) < 8.0 * free:
		# The second ray keeps the lens clear of ground that the first only grazes.
		var low := way * free - planet.get_up(from) * 1.5 * MARGIN
		for end: Vector3 in [way * free, low]:
			free = minf(free, planet.intersect_ray(from, from + end).get("distance", INF))
	var ray := PhysicsRayQueryParameters3D.create(
		from, from + way * free, collision_mask, _carriers
	)
	var hit := get_world_3d().direct_space_state.intersect_ray(ray)
	if hit:
		free = from.distance_to(hit.position)
	var room := clampf((free - MARGIN) / arm.length(), 0.0, 1.0)
	_share = minf(room, lerpf(_share, room, 1.0 - exp(-_RETURN_RESPONSE * delta)))
	position = offset * _share
