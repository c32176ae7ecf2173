extends RefCounted
## All of a game that is saved.

const FILE := "game.save"
const KEY := "game"
const VERSION := 1
const FIRST_MINIONS := 12
const MOST_MINIONS := 100
const SAVED: Array[StringName] = [
	&"step", &"cargo", &"taken", &"minions", &"seconds", &"time", &"place", &"home_star"
]
## What [member place] has. Positions and axes are in the frame of the body.
const PLACE: Dictionary[String, int] = {
	"star": TYPE_STRING,
	"body": TYPE_INT,
	"body_axes": TYPE_BASIS,
	"ship": TYPE_PACKED_FLOAT64_ARRAY,
	"ship_axes": TYPE_BASIS,
	"is_parked": TYPE_BOOL,
	"is_aboard": TYPE_BOOL,
	"astronaut": TYPE_PACKED_FLOAT64_ARRAY,
	"view": TYPE_BASIS,
}

var save := StarloomSave.new()
var path := ""
var home := PlanetFile.new()
var home_star := ""
## A step of quest.gd.
var step := 0
## How much there is of each kind of mineral.
var cargo := {}
## The ids of the deposits and rocks that are gone, as keys.
var taken := {}
## The kind of planet that each was hatched on.
var minions := PackedStringArray()
var seconds := 0.0
## The galaxy's clock.
var time := 0.0
## Empty in a new game.
var place := {}


## Returns why it cannot, or "".
func begin(file: String, planet: PlanetFile) -> String:
	path = file
	home = planet
	if save.open(path) != OK:
		return save.get_failure()
	save.set_value("planet", planet.encode())
	return ""


## Returns why it cannot, or "".
func read(file: String) -> String:
	path = file
	if save.open(path) != OK:
		return save.get_failure()
	var stored: Variant = save.get_value(KEY, null)
	var planet: Variant = save.get_value("planet", null)
	var flaw := "it holds no game"
	if stored is Dictionary and planet is String:
		flaw = _take(stored)
		if not flaw and home.decode(planet) != OK:
			flaw = "its planet is damaged: " + home.get_failure()
	if save.get_failure():
		return save.get_failure()
	return '"%s" cannot be continued: %s' % [path, flaw] if flaw else ""


func write() -> void:
	var stored := {"version": VERSION}
	for property: StringName in SAVED:
		stored[String(property)] = get(property)
	save.set_value(KEY, stored)


func _take(stored: Dictionary) -> String:
	if stored.get("version") is not int or stored.version != VERSION:
		return "it is from another version of the game"
	for property: String in SAVED:
		if typeof(stored.get(property)) != typeof(get(property)):
			return "its %s is damaged" % property
		set(property, stored[property])
	for key: String in PLACE:
		var value: Variant = place.get(key)
		if typeof(value) != PLACE[key] or (value is PackedFloat64Array and value.size() != 3):
			return "its place is damaged"
	var is_count := func(value: Variant) -> bool: return value is int
	return "" if cargo.values().all(is_count) else "its cargo is damaged"
