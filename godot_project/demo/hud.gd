extends CanvasLayer
## Shows where the player is, how fast it moves, and what lies ahead.

const Demo := preload("demo.gd")
const Digger := preload("res://addons/starloom/player/digger.gd")
const Text := preload("res://addons/starloom/map/map_text.gd")
## In the default font's own glyphs: looking for another font would drop a frame.
const SIGHT := "[   ]"

@onready var _demo: Demo = get_parent()
@onready var _status: Label = $Status
@onready var _sight: Label = $Sight


func _refresh() -> void:
	if not visible:
		return
	var player := _demo.player
	var system := _demo.get_system()
	var facts: Array[String] = ["Between the stars"]
	var nearest := system.find_nearest_body(player.global_position) if system else -1
	if system:
		facts = [system.get_star().name, system.get_body(nearest).name]
	if _demo.autopilot.is_flying():
		facts.append("Autopilot")
	else:
		facts.append("Flying" if player.flying else ("Swimming" if player.swimming else "On foot"))
	var room := FloatingOrigin.get_clearance(player)
	facts.append(("Altitude " if room < 1e9 else "Nearest body ") + Text.length(room))
	facts.append("Speed %s/s" % Text.length(player.get_speed()))
	if system and _demo.galaxy.time_scale != 1.0:
		facts.append("Time ×%.0f" % system.get_nbody_world().get_effective_time_scale())
	_status.text = "     ".join(facts)
	Shell.watch(_demo.bookmark.save)
	var digger: Digger = player.get_node("Digger")
	var is_below: bool = player.planet and player.planet.get_daylight() < 1.0
	if digger.aim() or _demo.autopilot.is_flying() or is_below:
		_sight.text = ""
	else:
		_sight.text = _ahead(system, nearest)


func _ahead(system: StarSystem, nearest: int) -> String:
	var index := _demo.body_ahead()
	if index >= 0:
		var body := system.get_body(index)
		var distance := body.global_position.distance_to(_demo.player.global_position)
		if index == nearest and distance < 5.0 * body.radius:
			return ""
		var kind := Text.kind(system.get_body_info(index))
		return SIGHT + "\n%s, %s, %s" % [body.name, kind.to_lower(), Text.length(distance)]
	var is_low: bool = (
		_demo.player.ground and _demo.player.altitude < 0.01 * _demo.player.ground.radius
	)
	var star: StarInfo = null if is_low and _is_day() else _demo.star_ahead()
	if not star:
		return "" if is_low else SIGHT
	var light_years := star.get_distance(_demo.galaxy.get_viewer_position())
	return SIGHT + "\n%s, %s, %s ly" % [star.name, star.spectral_class, Text.number(light_years)]


func _is_day() -> bool:
	return _demo.get_system().get_body(0).global_position.dot(_demo.player.up_direction) > 0.0
