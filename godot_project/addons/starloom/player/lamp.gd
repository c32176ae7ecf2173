extends SpotLight3D
## A [PlanetPlayer]'s lamp. It comes on by itself under the ground, and an action switches it.

const Actions := preload("player_actions.gd")
## It comes on below the first share of daylight, and goes off above the second.
const DARK := 0.35
const LIGHT := 0.8

@export var automatic := true

var _is_dark := false

@onready var _player: PlanetPlayer = get_parent().get_parent()


func _physics_process(_delta: float) -> void:
	if Input.is_action_just_pressed(Actions.LAMP):
		visible = not visible
	var daylight := _player.planet.get_daylight() if is_instance_valid(_player.planet) else 1.0
	if automatic and _is_dark != (daylight < (LIGHT if _is_dark else DARK)):
		_is_dark = not _is_dark
		visible = _is_dark
