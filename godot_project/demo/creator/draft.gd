extends RefCounted
## The planet that is being made. Every change is checked, and taken back if no planet could have
## it.

## `is_structural`: the fields that there are to show have changed too.
signal changed(is_structural: bool)
signal opened

const SYLLABLES := "ka ri mo sel tha ve lun or isa bel nor que dra mi zo eth ar ul fen ys"
const FIRST_NAME := "Starloom"
const FIRST_RADIUS := 3000.0

## Its `name` is the seed as it was typed, and its `kind` the preset that it started from.
var file := PlanetFile.new()
var has_unsaved := false


func _init() -> void:
	file.radius = FIRST_RADIUS
	choose_preset("earthlike")
	set_seed(FIRST_NAME)
	has_unsaved = false


## Returns why it is refused, or "".
func change(object: Object, property: String, value: Variant) -> String:
	if property == "radius" and not (value >= 1.0 and value <= 1e8):
		return "the radius must be from 1 m to 100 000 km"
	var before: Variant = object.get_indexed(property)
	object.set_indexed(property, value)
	var problem := file.settings.get_problem(file.seed, file.radius)
	if problem:
		object.set_indexed(property, before)
	else:
		_tell(property == "kind" or typeof(value) in [TYPE_NIL, TYPE_OBJECT, TYPE_ARRAY])
	return problem


func set_seed(text: String) -> String:
	var problem := change(file, "seed", StarloomText.parse_seed(text))
	file.name = file.name if problem else text.strip_edges()
	return problem


## The seed as it was typed, unless the file has been given another since.
func get_seed_text() -> String:
	return file.name if StarloomText.parse_seed(file.name) == file.seed else str(file.seed)


func choose_preset(preset: String) -> String:
	var before := file.kind
	file.kind = preset
	var problem := change(file, "settings", PlanetSettings.preset(preset))
	file.kind = before if problem else preset
	return problem


## A new seed, with another share of sea and another climate. Layers and colours stay.
func randomise() -> void:
	var word := ""
	for _syllable: int in randi_range(2, 3):
		word += Array(SYLLABLES.split(" ")).pick_random()
	set_seed(word.capitalize())
	if file.settings.geology:
		change(file.settings.geology, "ocean_share", snappedf(randf_range(0.35, 0.7), 0.01))
		change(file.settings.geology, "plate_count", randi_range(8, 24))
	if file.settings.climate and file.settings.biomes:
		change(file.settings.climate, "starlight", snappedf(randf_range(0.94, 1.1), 0.01))
		change(file.settings.climate, "rainfall", snappedf(randf_range(0.6, 1.6), 0.01))
	_tell(true)


## Returns why it cannot, or "".
func open(path: String) -> String:
	if file.load(path) == OK:
		_tell(true)
		has_unsaved = false
		opened.emit()
	return file.get_failure()


func save(path: String) -> String:
	has_unsaved = file.save(path) != OK
	return file.get_failure()


## One that later changes do not reach.
func copy() -> PlanetFile:
	var other := PlanetFile.new()
	other.decode(file.encode())
	return other


func _tell(is_structural: bool) -> void:
	has_unsaved = true
	changed.emit(is_structural)
