extends RefCounted
## The ways into the game: from the creator, from the menu, and from a save.

const Landing := preload("landing.gd")
const Progress := preload("progress.gd")

## A planet's system is scaled to its size, and these are the sizes that there are systems for.
const LEAST_RADIUS := 600.0
const MOST_RADIUS := 7000000.0
const SIDE_FILES: Array[String] = ["", "-journal"]


static func resume() -> void:
	var progress := Progress.new()
	var problem := progress.read(Shell.path_of(Progress.FILE))
	if problem:
		Shell.say(problem + ". Play starts a new game.", true)
	else:
		Shell.hold_picture()
		Shell.open(Shell.GAME, {"progress": progress})


## Starts at the ground by a global `point`, with the camera and the sun where they are.
static func land(
	file: PlanetFile,
	planet: OctreePlanet,
	point: Vector3,
	eye: Node3D,
	sun: Node3D,
	ui: CanvasLayer
) -> void:
	if file.settings.bands:
		Shell.say("A gas giant has no ground. Choose another preset to land.", true)
		return
	if file.radius < LEAST_RADIUS or file.radius > MOST_RADIUS:
		Shell.say("To play on it, give the planet a radius from 600 m to 7000 km.", true)
		return
	var site := Landing.find_site(planet, point, 0.03 * planet.radius)
	if site.is_empty():
		Shell.say("There is no dry, level ground there. Try another place.", true)
		return
	var to_planet := planet.global_basis.transposed()
	var arrival := {
		"site": site,
		"eye": FloatingOrigin.find_for(eye).get_exact_position(eye, planet),
		"view": to_planet * eye.global_basis,
		"sun": to_planet * sun.global_basis.z,
	}
	begin(file, arrival, ui)


## With no `arrival`, it starts at the planet's own dry site.
static func begin(file: PlanetFile, arrival := {}, ui: CanvasLayer = null) -> void:
	var start := _start.bind(file, arrival, ui)
	if FileAccess.file_exists(Shell.path_of(Progress.FILE)):
		Shell.ask("A new game replaces the one that you have saved.", "Start anew", start)
	else:
		start.call()


## The last game's save is kept beside the new one.
static func _start(file: PlanetFile, arrival: Dictionary, ui: CanvasLayer) -> void:
	var path := Shell.path_of(Progress.FILE)
	for suffix: String in SIDE_FILES if FileAccess.file_exists(path) else SIDE_FILES.slice(0, 0):
		DirAccess.remove_absolute(path + ".old" + suffix)
		if FileAccess.file_exists(path + suffix):
			if DirAccess.rename_absolute(path + suffix, path + ".old" + suffix) != OK:
				Shell.say("The old save at %s cannot be moved aside." % path, true)
				return
	var progress := Progress.new()
	var problem := progress.begin(path, file)
	if problem:
		Shell.say(problem + ".", true)
		return
	if ui:
		ui.hide()
	for _frame: int in 2:
		await Shell.get_tree().process_frame
	Shell.hold_picture()
	Shell.open(Shell.GAME, {"progress": progress, "arrival": arrival})
