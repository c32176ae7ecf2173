extends Node
## The pilot's orders beyond steering: choosing a target, flying there, and landing.

const Actions := preload("res://addons/starloom/player/player_actions.gd")
const Controls := preload("../shell/controls.gd")
const Cosmos := preload("cosmos.gd")
const Game := preload("game.gd")
const Quest := preload("quest.gd")
const Ship := preload("ship.gd")

## Without the star drive, the ship stays within this of its star, at full scale.
const TETHER_M := 4e13
## It always keeps this many of a star's radii from its centre.
const STAR_RADII := 1.5

@export var autopilot: Autopilot

## One of those of cosmos.gd, or none.
var target := {}

## The autopilot waits until the ship is in the air, and until the controls are let go.
var _is_ordered := false

@onready var _game: Game = get_parent()


func _unhandled_input(event: InputEvent) -> void:
	var ship := _game.ship
	if not ship.is_piloted:
		return
	if event.is_action_pressed(Controls.TARGET):
		var targets := _game.cosmos.get_targets(_has_drive())
		var is_now := func(other: Dictionary) -> bool: return other.title == target.get("title")
		target = targets[(targets.find_custom(is_now) + 1) % targets.size()] if targets else {}
		_is_ordered = autopilot.is_flying()
	elif event.is_action_pressed(Controls.AUTOPILOT):
		_is_ordered = not is_engaged() and not target.is_empty()
		autopilot.stop()
		if _is_ordered:
			ship.take_off()
	elif event.is_action_pressed(Actions.JUMP) and ship.state == Ship.State.FLYING:
		_land()


func _physics_process(_delta: float) -> void:
	var ship := _game.ship
	if ship.state != Ship.State.FLYING:
		return
	var steering := Input.get_vector(Actions.LEFT, Actions.RIGHT, Actions.FORWARD, Actions.BACK)
	if _is_ordered and steering == Vector2.ZERO and target:
		_is_ordered = false
		autopilot.fly_to(target.star, target.body)
	var system := _game.cosmos.get_system()
	if system:
		var star := system.get_body(0)
		var outwards := ship.global_position - star.global_position
		var is_leaving := ship.velocity.dot(outwards.normalized()) > 0.0
		var is_too_far := outwards.length() > TETHER_M * _game.galaxy.system_scale
		if is_leaving and is_too_far and not (_has_drive() or is_engaged()):
			ship.velocity *= 0.0
			Shell.say("The ship goes no farther without its star drive.")
		elif not is_leaving and outwards.length() < STAR_RADII * star.radius:
			ship.velocity = ship.velocity.slide(outwards.normalized())


func is_engaged() -> bool:
	return _is_ordered or autopilot.is_flying()


## The place that the quest needs next: a planet rather than a moon, and a near one.
func suggest() -> void:
	var is_leaving := _game.quest.get_step() >= Quest.Step.LEAVE
	var is_wanted := func(other: Dictionary) -> bool:
		return other.body < 0 if is_leaving else _game.quest.wants(other.kind)
	var cost := func(other: Dictionary) -> float:
		var distance := _game.cosmos.get_offset(_game.ship, other).length()
		return distance * (1.0 if other.kind in ["desert", "ice"] else 1e9)
	var targets := _game.cosmos.get_targets(_has_drive()).filter(is_wanted)
	targets.sort_custom(
		func(a: Dictionary, b: Dictionary) -> bool: return cost.call(a) < cost.call(b)
	)
	target = targets[0] if targets else {}


func can_land() -> bool:
	var index := _game.get_body_index()
	return (
		index >= 0 and Cosmos.can_land_on(_game.cosmos.describe(_game.cosmos.get_system())[index])
	)


func _has_drive() -> bool:
	return _game.quest.get_step() >= Quest.Step.LEAVE


func _land() -> void:
	var index := _game.get_body_index()
	if not can_land():
		Shell.say("There is no ground here to land on." if index >= 0 else "Fly nearer to a world.")
		return
	_is_ordered = false
	autopilot.stop()
	if not _game.ship.land_on(_game.cosmos.get_system().get_planet(index)):
		Shell.say("This world has no dry, level ground.")
