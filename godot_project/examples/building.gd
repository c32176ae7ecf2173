extends Node3D
## Puts a house where the ground is clicked. Its [SurfaceAnchor] keeps it upright on the ground.

const REACH_M := 500.0
const TURN_DEGREES_PER_S := 60.0
## On steeper ground, the house's foundation would not reach down far enough.
const STEEPEST_DEGREES := 25.0
## No plant or other house stands this near.
const YARD_RADIUS_M := 8.0

@export var house: PackedScene

@onready var _planet: OctreePlanet = $OctreePlanet
@onready var _tripod: SurfaceAnchor = $OctreePlanet/Tripod
@onready var _camera: Camera3D = $OctreePlanet/Tripod/Camera3D


func _process(delta: float) -> void:
	var turn := Input.get_axis(&"ui_right", &"ui_left") * TURN_DEGREES_PER_S * delta
	if turn != 0.0:
		_tripod.heading = wrapf(_tripod.heading + turn, -180.0, 180.0)


func _unhandled_input(event: InputEvent) -> void:
	var click := event as InputEventMouseButton
	if not (click and click.pressed and click.button_index == MOUSE_BUTTON_LEFT):
		return
	var from := _camera.project_ray_origin(click.position)
	var way := _camera.project_ray_normal(click.position)
	var hit := _planet.intersect_ray(from, from + way * REACH_M)
	if hit and _can_build(hit.position, hit.normal):
		_build(hit.position)


func _can_build(point: Vector3, normal: Vector3) -> bool:
	for other: Node3D in get_tree().get_nodes_in_group(&"houses"):
		if other.global_position.distance_to(point) < YARD_RADIUS_M:
			return false
	var slope := rad_to_deg(normal.angle_to(_planet.get_up(point)))
	return slope < STEEPEST_DEGREES and _planet.get_water_depth(point) < 0.0


func _build(point: Vector3) -> void:
	var coordinates := _planet.get_coordinates(point)
	var anchor := SurfaceAnchor.new()
	anchor.latitude = coordinates[0]
	anchor.longitude = coordinates[1]
	anchor.heading = wrapf(_tripod.heading + 180.0, -180.0, 180.0)  # the door faces the camera
	anchor.add_child(house.instantiate())
	_planet.add_child(anchor)
	for plant: Dictionary in _planet.get_plants(point, YARD_RADIUS_M):
		_planet.remove_plant(plant.position)
