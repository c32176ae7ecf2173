extends Node3D
## The player digs, and the planet's `save_path` keeps the holes: neither needs a script.
## This one keeps the player's place in the same file, and can start a new game.

var _save := StarloomSave.new()

@onready var _planet: OctreePlanet = $OctreePlanet
@onready var _origin: FloatingOrigin = $FloatingOrigin
@onready var _player: PlanetPlayer = $PlanetPlayer


func _ready() -> void:
	_save.open(_planet.save_path)
	var place: PackedFloat64Array = _save.get_value("place", PackedFloat64Array())
	if not place.is_empty():
		_origin.set_exact_position(_player, _planet, place)
		_player.look_towards(_planet.global_basis * _save.get_value("heading", Vector3.FORWARD))


func _unhandled_key_input(event: InputEvent) -> void:
	if event.is_echo() or not event.is_pressed():
		return
	match (event as InputEventKey).keycode:
		KEY_R:
			_keep_place()
			get_tree().reload_current_scene()
		KEY_BACKSPACE:
			_delete_save()
			get_tree().reload_current_scene()


## The timer calls this. Both values are in the planet's frame, as the scene's origin moves.
func _keep_place() -> void:
	_save.set_value("place", _origin.get_exact_position(_player, _planet))
	_save.set_value("heading", _planet.global_basis.inverse() * _player.get_heading())


func _delete_save() -> void:
	_save.delete()
	_save.close()
