extends Node3D
## Lifts the astronaut up cliffs, for as long as the jump is held. Its children are its flames.

const Actions := preload("res://addons/starloom/player/player_actions.gd")

## Beyond what gravity takes, in m/s².
const LIFT := 9.0
const FASTEST_RISE := 7.0
## It gives out this far from the ground.
const CEILING := 14.0
## A shorter press is a plain jump.
const DELAY_S := 0.3

var _held_s := 0.0

@onready var _player: PlanetPlayer = owner.get_parent()


func _physics_process(delta: float) -> void:
	_held_s = _held_s + delta if Input.is_action_pressed(Actions.JUMP) else 0.0
	visible = _held_s > DELAY_S and _player.is_physics_processing() and _player.planet != null
	if not visible or _player.swimming:
		visible = false
		return
	var up := _player.up_direction
	var wanted := clampf(CEILING - _player.altitude, -1.0, FASTEST_RISE)
	var most := (_player.planet.surface_gravity + LIFT) * delta
	_player.velocity += up * clampf(wanted - _player.velocity.dot(up), 0.0, most)
	scale.y = randf_range(0.85, 1.15)


func _process(_delta: float) -> void:
	if visible:
		Shell.sounds.hold(&"thrust", 0.3, 1.8)
