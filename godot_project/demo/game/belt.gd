extends Node3D
## The rocks around an asteroid of the belt. Each follows from the cell of space that it is in.

## A rock of ore has been broken at this global point.
signal mined(point: Vector3)

const Cosmos := preload("cosmos.gd")
const Exact := preload("../exact.gd")
const Ship := preload("ship.gd")

## For small rocks and for large ones: the width of a cell, the least and the most radius, the share
## of cells that have one, and the share of those that have ore.
const CLASSES: Array[Array] = [[110.0, 4.0, 13.0, 0.7, 0.13], [520.0, 25.0, 80.0, 0.5, 0.0]]
## Cells on each side of the ship's.
const REACH := 3
## The radius of the meshes, and how much of it is solid.
const MESH_RADIUS := 100.0
const SOLID := 0.95
const SHIP_RADIUS := 2.5
## A ship that is faster than this is past a rock before it could be drawn.
const FASTEST := 600.0

@export var cosmos: Cosmos
@export var ship: Ship

## The ids of the rocks that are gone, as keys.
var taken := {}
## Those near the ship. Each has an `id`, a `position` in this node's frame, a `radius`, and
## `has_ore`.
var rocks: Array[Dictionary] = []
var ores: Array[Dictionary] = []

var _body: GravityBody
var _seed := 0
## The ship's cell in the finest class, which this node stands at the corner of.
var _cell := Vector3i.MAX
var _close: Array[Dictionary] = []
var _swarms: Array[MultiMesh] = []

@onready var _origin := FloatingOrigin.find_for(self)


## Each [PlanetChunk] below it makes a shape, and is then replaced by the swarm of that shape.
func _ready() -> void:
	for chunk: PlanetChunk in get_children():
		chunk.settings = PlanetSettings.preset("asteroid")


func _physics_process(_delta: float) -> void:
	_take_shapes()
	_find_body()
	visible = _body != null and ship.get_speed() < FASTEST
	ship.is_among_rocks = _body != null
	if not visible:
		_cell = Vector3i.MAX
		rocks.clear()
		ores.clear()
		return
	var here := _origin.get_exact_position(ship, _body)
	var cell := _cell_at(here, CLASSES[0][0])
	if cell != _cell:
		_cell = cell
		_fill(here)
	for rock: Dictionary in _close:
		var away := ship.global_position - to_global(rock.position)
		var depth: float = SOLID * rock.radius + SHIP_RADIUS - away.length()
		if depth > 0.0:
			ship.bump(away.normalized(), depth)


## The rock of ore that is nearest to a global ray, within an angle and a range; or none.
func find_ore(from: Vector3, direction: Vector3, angle: float, reach: float) -> Dictionary:
	var best := {}
	for rock: Dictionary in ores:
		var offset := to_global(rock.position) - from
		var off: float = offset.angle_to(direction) - rock.radius / offset.length()
		if offset.length() < reach and off < angle:
			best = rock
			angle = off
	return best


## To a global point; or none.
func find_nearest_ore(point: Vector3) -> Dictionary:
	var here := to_local(point)
	var nearer := func(a: Dictionary, b: Dictionary) -> Dictionary:
		return a if here.distance_to(a.position) < here.distance_to(b.position) else b
	return ores.reduce(nearer) if ores else {}


func shatter(rock: Dictionary) -> void:
	taken[rock.id] = true
	_cell = Vector3i.MAX
	ores.erase(rock)
	mined.emit(to_global(rock.position))


func _take_shapes() -> void:
	var chunk := get_child(0) as PlanetChunk
	if not (chunk and chunk.is_settled()):
		return
	var swarm := MultiMeshInstance3D.new()
	swarm.multimesh = MultiMesh.new()
	swarm.multimesh.transform_format = MultiMesh.TRANSFORM_3D
	swarm.multimesh.use_custom_data = true
	swarm.multimesh.mesh = chunk.mesh
	swarm.material_override = chunk.material_override
	chunk.free()
	add_child(swarm)
	_swarms.append(swarm.multimesh)
	_cell = Vector3i.MAX


func _find_body() -> void:
	var system := cosmos.get_system()
	var body := _origin.get_frame_body() if _origin.is_frame_rotating() else null
	_body = null
	if body and system and not ship.is_parked():
		var index := system.find_nearest_body(body.global_position)
		if cosmos.describe(system)[index].kind == "asteroid":
			_body = body
			_seed = cosmos.describe(system)[index].seed


static func _cell_at(place: PackedFloat64Array, width: float) -> Vector3i:
	return Vector3i(floori(place[0] / width), floori(place[1] / width), floori(place[2] / width))


func _fill(here: PackedFloat64Array) -> void:
	var finest: float = CLASSES[0][0]
	var corner := PackedFloat64Array([_cell.x * finest, _cell.y * finest, _cell.z * finest])
	global_basis = _body.global_basis
	_origin.set_exact_position(self, _body, corner)
	rocks.clear()
	var random := RandomNumberGenerator.new()
	for kind: Array in CLASSES:
		var middle := _cell_at(here, kind[0])
		for index: int in (2 * REACH + 1) ** 3:
			var side := 2 * REACH + 1
			@warning_ignore("integer_division")
			var step := Vector3i(index % side, index / side % side, index / (side * side))
			_grow(middle + step - Vector3i.ONE * REACH, kind, corner, random)
	ores = rocks.filter(func(rock: Dictionary) -> bool: return rock.has_ore)
	_close = rocks.filter(
		func(rock: Dictionary) -> bool: return rock.position.length() < 2.0 * finest + rock.radius
	)
	for shape: int in _swarms.size():
		var own := rocks.filter(
			func(rock: Dictionary) -> bool: return posmod(rock.id, _swarms.size()) == shape
		)
		_swarms[shape].instance_count = own.size()
		for index: int in own.size():
			_swarms[shape].set_instance_transform(
				index, Transform3D(own[index].axes, own[index].position)
			)
			_swarms[shape].set_instance_custom_data(index, own[index].custom)


func _grow(
	cell: Vector3i, kind: Array, corner: PackedFloat64Array, random: RandomNumberGenerator
) -> void:
	var width: float = kind[0]
	random.seed = (
		_seed + cell.x * 73856093 + cell.y * 19349663001 + cell.z * 83492791000003 + int(width)
	)
	var id := random.randi() << 30 ^ random.randi()
	if random.randf() > kind[3] or id in taken:
		return
	var radius := lerpf(kind[1], kind[2], random.randf() ** 2.0)
	var place := Vector3.ZERO
	for axis: int in 3:
		place[axis] = cell[axis] * width - corner[axis] + random.randf_range(radius, width - radius)
	if (place + Exact.rough(corner)).length() < 1.6 * _body.radius + radius:
		return
	var has_ore: bool = random.randf() < kind[4]
	var turn := Vector3(random.randf(), random.randf(), random.randf()) * TAU
	(
		rocks
		. append(
			{
				"id": id,
				"position": place,
				"radius": radius,
				"has_ore": has_ore,
				"axes": Basis.from_euler(turn).scaled(Vector3.ONE * radius / MESH_RADIUS),
				"custom":
				Color(float(has_ore), random.randf_range(-900.0, 900.0) / radius, REACH * width),
			}
		)
	)
