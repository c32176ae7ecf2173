extends RefCounted
## What each of the creator's tabs holds.

## It is a MAP constant of [OctreePlanet].
signal view_chosen(view: int)
signal page_changed

const Draft := preload("draft.gd")
const Form := preload("form.gd")

const TITLES: Array[String] = ["Planet", "Layers", "Plates", "Climate", "Biomes", "Ocean", "Air"]
const VIEWS: Array[String] = ["normal", "plates", "height", "temperature", "rain", "wind", "biomes"]
## What the colours of each view but the first mean.
const KEYS: Array[String] = [
	"Plates collide at red, part at cyan, and slide at yellow. Arrows show their motion.",
	"Blue is deep, green is low land, and white the highest.",
	"Violet is -35 °C, white 0 °C, and red 32 °C.",
	"Brown has no rain, green 700 mm a year, and dark blue 3000 mm.",
	"Arrows show the wind. It is stronger where the ground is lighter.",
	"Each biome has a vivid form of its own colour.",
]
const AIRS: Array[String] = ["earth", "mars", "thick", "alien"]
const KINDS := "Fractal Ridged Warped Terraced Overhang Craters Arches Tectonic Heightmap Caves"
const LAYER := (
	"kind frequency amplitude min_height masked_by_first mask_start mask_end octaves persistence "
	+ "lacunarity bias coverage warp_strength terrace_steps terrace_sharpness crater_density "
	+ "crater_rim_height crater_floor cave_spacing cave_width cave_length"
)
const BIOME := (
	"min_temperature max_temperature min_rainfall max_rainfall ground_color dry_color rock_color "
	+ "tree_cover bush_cover rock_cover grass_cover grass_height birds"
)
const PALETTE := (
	"shore_color lowland_color dry_color highland_color cliff_color peak_color "
	+ "peak_line polar_caps"
)

var view := 0

var _draft: Draft
var _form: Form
var _settings: PlanetSettings
## The chosen entry of each list.
var _chosen: Dictionary[String, int] = {"layers": 0, "biomes": 0}


func _init(draft: Draft, form: Form) -> void:
	_draft = draft
	_form = form
	form.change = draft.change


func fill(page: int) -> void:
	_settings = _draft.file.settings
	_form.clear()
	[_planet, _layers, _plates, _climate, _biomes, _ocean, _air][page].call()


func _planet() -> void:
	var field := LineEdit.new()
	field.text = _draft.get_seed_text()
	field.max_length = 200
	field.select_all_on_focus = true
	field.size_flags_horizontal = Control.SIZE_EXPAND_FILL
	var take := func(is_editing: bool) -> void:
		if not is_editing and field.text != _draft.get_seed_text():
			var problem := _draft.set_seed(field.text)
			if problem:
				Shell.say(problem + ".", true)
	field.editing_toggled.connect(take)
	_form.add_row("Seed", field)
	_form.add_number(_draft.file, "radius", "100,20000000,1,exp,suffix:m")
	var presets := Array(PlanetSettings.get_preset_names())
	var choose := func(index: int) -> String: return _draft.choose_preset(presets[index])
	_form.add_choice("Preset", presets, presets.find(_draft.file.kind), choose)
	_form.add_note(
		(
			"A seed is any text. Numbers take units: try a radius of 6371 km. "
			+ "A preset replaces what the other tabs hold."
		)
	)
	if _add_part("rings", &"PlanetRings"):
		_add(_settings.rings, "inner_radius outer_radius density color")
	if _settings.bands:
		_add(_settings.bands, "zone_color belt_color storm_color count turbulence storminess")


func _layers() -> void:
	_form.add_note("Their heights add up. Rest the mouse on a name to see what it means.")
	var describe := func(layer: TerrainLayer) -> String: return KINDS.get_slice(" ", layer.kind)
	var make := func() -> TerrainLayer:
		var layer := TerrainLayer.new()
		layer.seed = randi() % 1000
		layer.frequency = 5.0
		layer.amplitude = 0.012
		return layer
	var chosen := _add_list("layers", describe, make)
	if chosen:
		_add(chosen, LAYER)


func _plates() -> void:
	_add_views()
	if _add_part("geology", &"PlanetGeology", "Plates and rivers"):
		_add(_settings.geology, "plate_count continental_share ocean_share")
		_add(_settings.geology, "ridge_particles erosion rivers")
	if not _has_tectonics():
		_form.add_note(
			"Plates shape the ground only through a Tectonic layer. Add one under Layers."
		)


func _climate() -> void:
	_add_views()
	if _settings.climate or _add_part("climate", &"PlanetClimate", "Own climate"):
		_add(_settings.climate, "starlight greenhouse axial_tilt rainfall")
	_form.add_note("The climate decides where each biome, snow and rivers lie.")


func _biomes() -> void:
	_add_views()
	var describe := func(biome: Biome) -> String: return biome.name.left(40).capitalize()
	var make := func() -> Biome:
		var biome := Biome.new()
		biome.name = "new biome"
		biome.plants.append(Plant.new())
		biome.grass_cover = 0.8
		return biome
	var chosen := _add_list("biomes", describe, make)
	if chosen:
		_add(chosen, BIOME)
	elif _settings.palette:
		_form.add_note("With no biomes, nothing grows, and these colour the ground.")
		_add(_settings.palette, PALETTE)


func _ocean() -> void:
	if not _add_part("ocean", &"PlanetOcean"):
		return
	if _has_tectonics() and _settings.geology:
		_add(_settings.geology, "ocean_share")
	elif _settings.layers:
		_form.add_number(_settings.layers[0], "bias", "-1,1", "Land's height")
	_add(_settings.ocean, "kind deep_color shallow_color clarity wave_height foam glow pack_ice")


func _air() -> void:
	if _add_part("atmosphere", &"PlanetAtmosphere"):
		var choose := func(index: int) -> String:
			return _draft.change(_settings, "atmosphere", PlanetAtmosphere.preset(AIRS[index]))
		var is_like := func(air: String) -> bool:
			var other := PlanetAtmosphere.preset(air)
			var own := _settings.atmosphere
			return other.wavelengths == own.wavelengths and other.density == own.density
		_form.add_choice("Sky", AIRS, AIRS.find_custom(is_like), choose)
		_add(_settings.atmosphere, "height density dust_density dust_color haze")
		_form.add_note(
			"Heights shrink to fit a small planet. The shortest wavelength colours the sky."
		)
		for axis: String in ["x", "y", "z"]:
			_form.add_number(_settings.atmosphere, "wavelengths:" + axis, "380,780,1,suffix:nm")
	if _add_part("clouds", &"PlanetClouds"):
		_add(_settings.clouds, "coverage density color wind_speed")


func _has_tectonics() -> bool:
	return _settings.layers.any(
		func(layer: TerrainLayer) -> bool: return layer.kind == TerrainLayer.KIND_TECTONIC
	)


func _add(resource: Resource, names: String) -> void:
	_form.add_properties(resource, Array(Array(names.split(" ")), TYPE_STRING, &"", null))


func _add_views() -> void:
	var choose := func(index: int) -> String:
		view = index
		view_chosen.emit(index)
		page_changed.emit()
		return ""
	_form.add_choice("View", VIEWS, view, choose)
	if view > 0:
		_form.add_note(KEYS[view - 1])


## A switch for a part that a planet can do without. Returns whether it has it.
func _add_part(property: String, type: StringName, title := "") -> bool:
	var part: Resource = _settings.get(property)
	var key := StringName("last_" + property)
	if part:
		_draft.set_meta(key, part)
	var switch := func(is_on: bool) -> String:
		var kept: Resource = _draft.get_meta(key, ClassDB.instantiate(type))
		return _draft.change(_settings, property, kept if is_on else null)
	_form.add_switch(title if title else property.capitalize(), part != null, switch)
	return part != null


## A list with buttons to add, remove and reorder. Returns its chosen entry, or null.
func _add_list(property: String, describe: Callable, make: Callable) -> Resource:
	var entries: Array = _settings.get(property)
	var index := mini(_chosen[property], entries.size() - 1)
	var list := ItemList.new()
	list.name = "List"
	list.custom_minimum_size.y = 132.0
	for entry: Resource in entries:
		list.add_item("%d.  %s" % [list.item_count + 1, describe.call(entry)])
	var choose := func(item: int) -> void:
		_chosen[property] = item
		page_changed.emit()
	list.item_selected.connect(choose)
	_form.add_child(list)
	var move := func(from: int, to: int) -> void:
		var changed := entries.duplicate()
		var entry: Resource = changed.pop_at(from) if from >= 0 else make.call()
		if to >= 0:
			changed.insert(to, entry)
		_chosen[property] = to if to >= 0 else from
		var problem := _draft.change(_settings, property, changed)
		if problem:
			_chosen[property] = index
			Shell.say(problem + ".", true)
	var last := entries.size() - 1
	var buttons := {"Add": move.bind(-1, last + 1), "Remove": null, "Up": null, "Down": null}
	if index >= 0:
		list.select(index)
		list.ensure_current_is_visible.call_deferred()
		buttons["Remove"] = move.bind(index, -1)
	if index > 0:
		buttons["Up"] = move.bind(index, index - 1)
	if index < last:
		buttons["Down"] = move.bind(index, index + 1)
	_form.add_buttons(buttons)
	return entries[index] if index >= 0 else null
