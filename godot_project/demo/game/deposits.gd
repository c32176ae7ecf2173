extends Node
## Keeps the deposits around the astronaut. Their places follow from the planet's seed.

signal added(deposit: Deposit)
## It is about to be freed: it is broken, or has been left behind.
signal removed(deposit: Deposit, is_broken: bool)

const Deposit := preload("deposit.gd")
const Minerals := preload("minerals.gd")
const DEPOSIT := preload("deposit.tscn")

const SPACING := 30.0
## The search widens until it has found some.
const REACHES: Array[float] = [130.0, 420.0, 1400.0]
const FEWEST := 3
const MOST := 24
## The list is made again after this much walking.
const REVIEW_M := 15.0
## No deposit lies in a tree or a rock, or by the ship.
const ELBOW_ROOM := 2.2
const SHIP_ROOM := 22.0

@export var viewer: Node3D
@export var ship: Node3D
@export var crystal: ShaderMaterial
@export var beam: ShaderMaterial

## The ids of those that are gone, as keys.
var taken := {}

var _planet: OctreePlanet
var _placed: Dictionary[int, Deposit] = {}
var _blocked: Dictionary[int, bool] = {}
var _waiting: Array[Dictionary] = []
var _reviewed_at := Vector3.INF


func _physics_process(_delta: float) -> void:
	if not _planet:
		return
	var here := _planet.to_local(viewer.global_position)
	if _waiting:
		_place(_waiting.pop_front())
	elif not here.distance_to(_reviewed_at) < REVIEW_M:
		_reviewed_at = here
		_review()


## Null takes all of them away.
func set_planet(planet: OctreePlanet, kind := "") -> void:
	_placed.values().map(_remove.bind(false))
	_waiting.clear()
	_blocked.clear()
	_reviewed_at = Vector3.INF
	_planet = planet
	for material: ShaderMaterial in [crystal, beam]:
		material.set_shader_parameter(&"color", Minerals.COLORS.get(kind, Color.WHITE))


func get_all() -> Array[Deposit]:
	return _placed.values()


## Within `reach` of its edge; or null.
func find_nearest(point: Vector3, reach := INF) -> Deposit:
	var best: Deposit
	for deposit: Deposit in _placed.values():
		var distance := deposit.global_position.distance_to(point) - deposit.radius
		if distance < reach:
			best = deposit
			reach = distance
	return best


func _review() -> void:
	var is_left := func(spot: Dictionary) -> bool:
		return not (spot.id in taken or spot.id in _blocked)
	var spots: Array[Dictionary] = []
	for reach: float in REACHES:
		if spots.size() < FEWEST:
			spots = _planet.find_dry_spots(viewer.global_position, reach, SPACING).filter(is_left)
	spots = spots.slice(0, MOST)
	var ids := spots.map(func(spot: Dictionary) -> int: return spot.id)
	for deposit: Deposit in _placed.values():
		if deposit.id not in ids:
			_remove(deposit, false)
	_waiting = spots.filter(func(spot: Dictionary) -> bool: return spot.id not in _placed)


func _place(spot: Dictionary) -> void:
	var deposit: Deposit = DEPOSIT.instantiate()
	deposit.grow(spot.id, crystal, beam)
	add_child(deposit)
	FloatingOrigin.find_for(viewer).set_exact_position(deposit, _planet, spot.exact_position)
	var point := deposit.global_position
	var is_solid := func(plant: Dictionary) -> bool:
		return plant.form not in [Plant.FORM_BUSH, Plant.FORM_SHRUB, Plant.FORM_FERN]
	var is_by_ship := point.distance_to(ship.global_position) < SHIP_ROOM
	if is_by_ship or _planet.get_plants(point, ELBOW_ROOM).any(is_solid):
		_blocked[spot.id] = true
		_reviewed_at = _reviewed_at if _placed.size() >= FEWEST else Vector3.INF
		deposit.free()
		return
	deposit.global_basis = Basis(Quaternion(Vector3.UP, _planet.get_up(point)))
	deposit.reset_physics_interpolation()
	deposit.broken.connect(_remove.bind(deposit, true))
	_placed[spot.id] = deposit
	added.emit(deposit)


func _remove(deposit: Deposit, is_broken: bool) -> void:
	if is_broken:
		taken[deposit.id] = true
		_reviewed_at = Vector3.INF
	_placed.erase(deposit.id)
	removed.emit(deposit, is_broken)
	deposit.queue_free()
