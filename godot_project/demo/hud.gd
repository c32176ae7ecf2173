extends CanvasLayer
## Shows where the player is, and how fast it moves.

@export var player: PlanetPlayer
@export var system: NBodyWorld

@onready var _status: Label = $Status


func _refresh() -> void:
	if not player.planet:
		return
	var facts: Array[String] = [
		"Seed %d" % player.planet.seed,
		"Flying" if player.flying else ("Swimming" if player.swimming else "On foot"),
		"Altitude " + _length(maxf(player.altitude, 0.0)),
		"Speed %s/s" % _length(player.velocity.length()),
	]
	if system.time_scale != 1.0:
		facts.append("Time ×%.0f" % system.get_effective_time_scale())
	_status.text = "     ".join(facts)


static func _length(metres: float) -> String:
	return "%.0f m" % metres if metres < 10000.0 else "%.0f km" % (metres / 1000.0)
