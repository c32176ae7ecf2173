extends Node
## The evolution lab: breeds shapes, shows them with their gravity, exports one, and walks on it.

const Controls := preload("../shell/controls.gd")
const Plot := preload("plot.gd")
const Shelf := preload("shelf.gd")
const WALK := preload("walk.tscn")
const ENDINGS: Dictionary[String, String] = {
	"epochs": "Done.",
	"diversity": "Done: the shapes have become too alike.",
	"stall": "Done: they no longer improve.",
	"stopped": "Stopped.",
	"error": "Stopped by an error.",
}

var evolver := ShapeEvolver.new()

var _population: Array[SplineShape] = []
var _walk: Node3D

@onready var _shelf: Shelf = %Shelf
@onready var _plots: Array[Plot] = [%Fitness, %Diversity]
@onready var _start: Button = %Start
@onready var _progress: ProgressBar = %Progress
@onready var _status: Label = %Status
@onready var _screen: CanvasLayer = $Screen


func _ready() -> void:
	Shell.enter(Controls.LAB, false, _start)
	evolver.started.connect(_on_epoch)
	evolver.epoch_finished.connect(_on_epoch)
	evolver.finished.connect(_on_finished)
	# Each field is named for its property.
	for field: Node in %Settings.get_children():
		if field is SpinBox:
			(field as SpinBox).value = evolver.get(field.name)
	_choose(-1)


func _unhandled_input(event: InputEvent) -> void:
	if _walk and event.is_action_pressed(Controls.PAUSE):
		get_viewport().set_input_as_handled()
		_walk.queue_free()
		_walk = null
		_screen.show()
		Shell.enter(Controls.LAB, false, _start)


func start_or_stop() -> void:
	if evolver.is_running():
		evolver.stop()
		return
	for field: Node in %Settings.get_children():
		if field is SpinBox:
			evolver.set(field.name, type_convert(field.value, typeof(evolver.get(field.name))))
	evolver.niching = (%Settings/niching as CheckBox).button_pressed
	evolver.fitness = (%Settings/fitness as OptionButton).selected
	evolver.immigrants = mini(evolver.immigrants, evolver.population_size >> 1)
	if evolver.start() != OK:
		_status.text = "It could not start. The log says why."
		return
	for plot: Plot in _plots:
		plot.restart(evolver.max_epochs)
	_progress.value = 0.0
	_start.text = "Stop"
	_choose(-1)
	_status.text = "Making random shapes…"


func walk() -> void:
	_walk = WALK.instantiate()
	var world: EvolvedWorld = _walk.get_node("World")
	var player: PlanetPlayer = _walk.get_node("Player")
	world.shape = _population[_shelf.selected]
	player.process_mode = PROCESS_MODE_DISABLED
	(player.get_node("Camera/Chase") as ChaseCamera).offset = Vector3(0.0, 1.0, 18.0)
	world.ground_ready.connect(_land.bind(world, player))
	add_child(_walk)
	_screen.hide()
	Shell.enter(Controls.WALKER, true)


func export_to(path: String) -> void:
	var shape := _population[_shelf.selected]
	var is_resource := path.get_extension().to_lower() == "tres"
	var error := ResourceSaver.save(shape, path) if is_resource else shape.export_gltf(path)
	_status.text = "Wrote %s." % path
	if error != OK:
		_status.text = "Could not write %s: %s." % [path, error_string(error)]


func _land(world: EvolvedWorld, player: PlanetPlayer) -> void:
	var site := world.find_landing_site()
	player.global_transform = site.translated_local(Vector3.UP)
	player.up_direction = site.basis.y
	player.look_towards(-site.basis.z - 0.45 * site.basis.y)
	player.reset_physics_interpolation()
	player.process_mode = PROCESS_MODE_INHERIT
	(_walk.get_node("Sun") as Node3D).basis = site.basis * Basis.from_euler(Vector3(-0.7, 0.8, 0.0))


func _on_epoch(stats: Dictionary) -> void:
	for plot: Plot in _plots:
		plot.add(stats)
	_progress.value = float(stats.epoch) / maxi(evolver.max_epochs, 1)
	_status.text = "Epoch %d of %d" % [stats.epoch, evolver.max_epochs]
	_shelf.display(evolver.get_members(), false)


func _on_finished(reason: String) -> void:
	_start.text = "Start"
	_population = evolver.get_population()
	_shelf.display(_population, true)
	_choose(0)
	_status.text = (
		ENDINGS[reason]
		+ " Click a shape to choose it. The plots are estimates; the figures on the shapes are exact."
	)


func _choose(index: int) -> void:
	_shelf.selected = -1 if evolver.is_running() or index >= _population.size() else index
	for button: Button in [%Walk, %Export]:
		button.disabled = _shelf.selected < 0
	var facts: Label = %Facts
	facts.text = "Lower is stranger. A sphere has a fitness of 1."
	if _shelf.selected >= 0:
		var shape := _population[index]
		var figures := [
			shape.get_fitness(), shape.get_area_fitness(), 100.0 * shape.get_safe_share()
		]
		facts.text = "Fitness %.3f, by area %.3f. Safe to land on: %.0f%%." % figures


func _leave() -> void:
	Shell.open(Shell.MENU)
