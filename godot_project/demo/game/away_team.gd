extends Node
## The astronaut and the minions on the ground: aiming, throwing, calling and collecting.

signal called
signal collected(kind: String, amount: int, point: Vector3)

const Controls := preload("../shell/controls.gd")
const Deposit := preload("deposit.gd")
const Deposits := preload("deposits.gd")
const Figure := preload("figure.gd")
const Minions := preload("minions.gd")
const Progress := preload("progress.gd")

const THROW_S := 0.16
## A deposit this near to the middle of the view, in radians, is aimed at.
const AIM := 0.3
const SHIP_ROOM := 2.2

@export var astronaut: PlanetPlayer
@export var minions: Minions
@export var deposits: Deposits

var progress: Progress
## Null while the team is aboard.
var planet: OctreePlanet
var kind := ""
## What a throw would go to, or null.
var quarry: Deposit

var _rest_s := 0.0

@onready var camera: ChaseCamera = astronaut.get_node("Camera/Chase")
@onready var _figure: Figure = astronaut.get_node("Figure")
@onready var _ring: Node3D = astronaut.get_node("Ring")


func _ready() -> void:
	deposits.added.connect(func(it: Deposit) -> void: minions.set_obstacle(it, it.radius))
	deposits.removed.connect(_on_removed)


func _unhandled_input(event: InputEvent) -> void:
	if not (planet and camera.current):
		return
	if event.is_action_pressed(Controls.THROW) and _rest_s <= 0.0:
		_throw()
	elif event.is_action_pressed(Controls.CALL):
		Shell.sounds.play(&"whistle", 0.3)
		_ring.show()
		var spread := create_tween().set_process_mode(Tween.TWEEN_PROCESS_PHYSICS)
		spread.tween_property(_ring, ^"scale", Vector3(14.0, 0.1, 14.0), 0.45).from(Vector3.ONE)
		spread.tween_callback(_ring.hide)
		if minions.call_in() > 0:
			called.emit()


func _physics_process(delta: float) -> void:
	_rest_s -= delta
	quarry = _find_quarry() if planet and camera.current else null
	if planet and camera.current and _rest_s <= 0.0 and Input.is_action_pressed(Controls.THROW):
		_throw()


## The astronaut stands on `ground` already. The minions come out at a global point.
func go_out(ground: OctreePlanet, mineral: String, point: Vector3, is_waiting: bool) -> void:
	planet = ground
	kind = mineral
	minions.planet = ground
	minions.set_obstacle(deposits.ship, SHIP_ROOM)
	minions.release(
		progress.minions, point, Minions.State.IDLE if is_waiting else Minions.State.FOLLOWING
	)
	deposits.set_planet(ground, mineral)
	_figure.face(astronaut.get_heading())


func go_in() -> void:
	deposits.set_planet(null)
	minions.gather()
	minions.planet = null
	planet = null
	quarry = null


func _find_quarry() -> Deposit:
	var best: Deposit
	var least := AIM
	var up := astronaut.up_direction
	for deposit: Deposit in deposits.get_all():
		var offset := deposit.global_position - camera.global_position
		var angle := offset.slide(up).angle_to(astronaut.get_heading().slide(up))
		var distance := deposit.global_position.distance_to(astronaut.global_position)
		if distance < Minions.THROW_REACH and angle < least:
			best = deposit
			least = angle
	return best


func _throw() -> void:
	_rest_s = THROW_S
	var hand := astronaut.camera.global_position
	var end := camera.global_position + astronaut.get_heading() * Minions.THROW_REACH
	end = planet.intersect_ray(camera.global_position, end).get("position", end)
	if is_instance_valid(quarry):
		var stray := Vector3(randf() - 0.5, randf() - 0.5, randf() - 0.5) * 4.0 * quarry.radius
		end = quarry.global_position + stray.slide(astronaut.up_direction)
	if minions.throw(hand, end):
		_figure.gesture()
		Shell.sounds.play(&"throw", 0.2, randf_range(0.9, 1.2))


func _on_removed(deposit: Deposit, is_broken: bool) -> void:
	minions.dismiss(deposit)
	quarry = null if quarry == deposit else quarry
	if not is_broken:
		return
	var young := PackedStringArray()
	young.resize(clampi(Progress.MOST_MINIONS - progress.minions.size(), 0, deposit.amount))
	young.fill(kind)
	progress.minions.append_array(young)
	minions.hatch(young, deposit.global_position)
	collected.emit(kind, deposit.amount, deposit.global_position)
