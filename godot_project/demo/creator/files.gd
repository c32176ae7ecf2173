extends Node
## The creator's dialogs: saving, loading and exporting.

const Draft := preload("draft.gd")
## What can be exported: its title, the end of its file's name, and the sizes that it comes in.
const EXPORTS: Array[Array] = [
	["Settings for your project (.tres)", ".tres", []],
	["Scene with this planet (.tscn)", ".tscn", []],
	["Model (.glb)", ".glb", [64, 128, 256, 512]],
	["Height map (.png)", "_height.png", [1024, 2048, 4096, 8192]],
	["Colour map (.png)", "_color.png", [1024, 2048, 4096, 8192]],
	["Biome map (.png)", "_biomes.png", [1024, 2048, 4096, 8192]],
]
## Windows takes a file with such a name for a device.
const DEVICE := r"(?i)^(con|prn|aux|nul|com\d|lpt\d) *\."

var draft: Draft
## It takes nothing, and returns a planet that shows the draft.
var get_planet: Callable
## Null when nothing is being written.
var job: PlanetExport

var _on_chosen: Callable

@onready var _chooser: FileDialog = $Chooser
@onready var _what: OptionButton = %What
@onready var _size: OptionButton = %Size


func _ready() -> void:
	for entry: Array in EXPORTS:
		_what.add_item(entry[0])
	_offer_sizes(0)


func ask_to_save() -> void:
	_choose_file(FileDialog.FILE_MODE_SAVE_FILE, ".planet", _save)


func ask_to_load() -> void:
	var choose := _choose_file.bind(FileDialog.FILE_MODE_OPEN_FILE, ".planet", _open)
	if draft.has_unsaved:
		Shell.ask("This planet has changes that are not saved.", "Load another", choose)
	else:
		choose.call()


func ask_to_export() -> void:
	($Export as ConfirmationDialog).popup_centered()


func _choose_file(mode: FileDialog.FileMode, ending: String, on_chosen: Callable) -> void:
	if not _on_chosen:
		DirAccess.make_dir_recursive_absolute(Shell.path_of("planets"))
		_chooser.current_dir = ProjectSettings.globalize_path(Shell.path_of("planets"))
	_on_chosen = on_chosen
	_chooser.file_mode = mode
	_chooser.filters = ["*.%s" % ending.get_extension()]
	var title := draft.get_seed_text().left(60).validate_filename().lstrip(".")
	title = (title if title else "planet") + ending
	if RegEx.create_from_string(DEVICE).search(title):
		title = "_" + title
	_chooser.current_file = title if mode == FileDialog.FILE_MODE_SAVE_FILE else ""
	_chooser.popup_centered.call_deferred(Vector2i(820, 520))


func _on_file_selected(path: String) -> void:
	_on_chosen.call(path)


func _save(path: String) -> void:
	_report(draft.save(path), "Saved %s." % path)


func _open(path: String) -> void:
	_report(draft.open(path), "Loaded %s." % path.get_file())


func _offer_sizes(what: int) -> void:
	_size.clear()
	for size: int in EXPORTS[what][2]:
		_size.add_item(("%d cells across" if size < 1000 else "%d pixels wide") % size, size)
	_size.disabled = _size.item_count == 0
	_size.visible = not _size.disabled
	(%SizeLabel as Control).visible = _size.visible
	_size.selected = -1 if _size.disabled else 1


func _on_export_confirmed() -> void:
	var ending: String = EXPORTS[_what.selected][1]
	_choose_file(FileDialog.FILE_MODE_SAVE_FILE, ending, _export.bind(ending))


func _export(path: String, ending: String) -> void:
	if _size.disabled:
		_export_resource(path, ending == ".tscn")
		return
	var planet: OctreePlanet = get_planet.call()
	var started := (
		planet.export_gltf(path, _size.get_selected_id())
		if ending == ".glb"
		else planet.export_map(ending.get_basename().lstrip("_"), path, _size.get_selected_id())
	)
	if not started:
		_report("%s cannot be written" % path, "")
		return
	job = started
	await started.finished
	job = null if job == started else job
	var heights := started.get_height_range()
	var key := " Black is %.1f m, and white is %.1f m." % [heights.x, heights.y] if heights else ""
	_report(started.get_failure(), "Wrote %s.%s" % [path, key])


func _export_resource(path: String, as_scene: bool) -> void:
	var file := draft.copy()
	var resource: Resource = file.settings
	var advice := " Its resource name has the seed and the radius for your OctreePlanet."
	resource.resource_name = "Seed %d, radius %s" % [file.seed, file.radius]
	if as_scene:
		var planet := OctreePlanet.new()
		planet.name = "Planet"
		file.apply_to(planet)
		planet.site_mode = OctreePlanet.SITE_DRY_LAND
		resource = PackedScene.new()
		(resource as PackedScene).pack(planet)
		planet.free()
	var error := ResourceSaver.save(resource, path)
	var problem := "%s cannot be written: %s" % [path, error_string(error)] if error else ""
	_report(problem, "Wrote %s.%s" % [path, "" if as_scene else advice])


func _report(problem: String, success: String) -> void:
	Shell.say(problem + "." if problem else success, problem != "")
