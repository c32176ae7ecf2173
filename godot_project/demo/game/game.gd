extends Node3D
## The game: repair a ship with the help of minions, repair its star drive, and leave for another
## star.
##
## It uses only the addon's public API. launch.gd opens it.

const AwayTeam := preload("away_team.gd")
const Belt := preload("belt.gd")
const Bookmark := preload("bookmark.gd")
const Burst := preload("burst.gd")
const Controls := preload("../shell/controls.gd")
const Cosmos := preload("cosmos.gd")
const Draft := preload("../creator/draft.gd")
const Helm := preload("helm.gd")
const Hud := preload("hud.gd")
const Hull := preload("hull.gd")
const Laser := preload("laser.gd")
const Minerals := preload("minerals.gd")
const Progress := preload("progress.gd")
const Quest := preload("quest.gd")
const Ship := preload("ship.gd")
const Swoop := preload("swoop.gd")
const BURST := preload("burst.tscn")

const BOARDING_REACH := 7.0

var progress: Progress
## Where a new game starts, as launch.gd gives it.
var arrival := {}
var quest: Quest

## How much longer the menu's picture may hide a planet that is being built.
var _curtain_s := 0.0

@onready var origin: FloatingOrigin = $FloatingOrigin
@onready var galaxy: GalaxyChunkSpawner = $Galaxy
@onready var cosmos: Cosmos = $Cosmos
@onready var astronaut: PlanetPlayer = $Astronaut
@onready var team: AwayTeam = $Team
@onready var ship: Ship = $Ship
@onready var laser: Laser = $Ship/Hull/Muzzle/Laser
@onready var helm: Helm = $Helm
@onready var belt: Belt = $Belt
@onready var swoop: Swoop = $Swoop
@onready var hud: Hud = $Hud
@onready var _hull: Hull = $Ship/Hull
@onready var _bookmark: Bookmark = $Bookmark


func _ready() -> void:
	Shell.enter(Controls.GAME, true)
	if not progress:
		# The scene is run by itself, and gets a save of its own.
		progress = Progress.new()
		progress.begin(Shell.path_of("trial.save"), Draft.new().file)
	quest = Quest.new(progress)
	team.progress = progress
	team.deposits.taken = progress.taken
	belt.taken = progress.taken
	laser.belt = belt
	_hull.is_broken = quest.get_step() <= Quest.Step.REPAIR
	galaxy.save_path = progress.path
	var star := cosmos.found(progress)
	if star and progress.place.is_empty():
		progress.minions.resize(Progress.FIRST_MINIONS)
		progress.minions.fill(Minerals.kind_of(progress.home))
		_bookmark.begin(star, arrival)
		_set_swooping(true)
		swoop.finished.connect(_set_swooping.bind(false))
	elif star and _bookmark.resume():
		_curtain_s = Swoop.PATIENCE_S
	else:
		process_mode = PROCESS_MODE_DISABLED
		Shell.open(Shell.MENU)
		Shell.say.call_deferred("The game cannot start: its star is not in the galaxy.", true)
		return
	_bookmark.start()
	_bookmark.record()


func _notification(what: int) -> void:
	if (
		what == NOTIFICATION_PREDELETE
		and is_instance_valid(astronaut)
		and not astronaut.get_parent()
	):
		astronaut.free()


func _unhandled_input(event: InputEvent) -> void:
	if event.is_action_pressed(Controls.USE) and get_use():
		var step := quest.get_step()
		if step in [Quest.Step.REPAIR, Quest.Step.FIT]:
			_hull.is_broken = false
			_burst(Minerals.BELT, 0, ship.global_position)
			_finish(step)
		elif ship.is_piloted:
			disembark()
		else:
			board()


func _process(delta: float) -> void:
	progress.seconds += delta
	if _curtain_s > 0.0:
		_curtain_s = 0.0 if cosmos.get_system().is_settled() else _curtain_s - delta
		if _curtain_s <= 0.0:
			Shell.release_picture()
	var traveller := get_traveller()
	var planet := traveller.planet
	if is_instance_valid(planet) and planet.settings.atmosphere:
		var air := exp(-maxf(traveller.altitude, 0.0) / minf(0.15 * planet.radius, 8000.0))
		var rush := minf(traveller.get_speed() / 150.0, 1.0)
		Shell.sounds.hold(&"wind", air * (0.1 + 0.5 * rush), 1.0 + rush)
	var has_arrived := get_body_index() > 0 and not helm.is_engaged()
	if quest.get_step() == Quest.Step.LEAVE and has_arrived:
		if not cosmos.is_home(cosmos.get_system()):
			_finish(Quest.Step.LEAVE)
			hud.show_ending()


## The ship, or the astronaut.
func get_traveller() -> Traveller:
	return ship if ship.is_piloted else astronaut


## That of the body whose frame the player is in, or -1.
func get_body_index() -> int:
	var system := cosmos.get_system()
	var body := origin.get_frame_body() if origin.is_frame_rotating() else null
	return system.find_nearest_body(body.global_position) if system and body else -1


## The kind of mineral that there is at that body, or "".
func get_kind() -> String:
	var index := get_body_index()
	var body: Dictionary = cosmos.describe(cosmos.get_system())[index] if index >= 0 else {}
	if body.get("kind") == "asteroid":
		return Minerals.BELT
	return body.preset if body and Cosmos.can_land_on(body) else ""


## What the use action would do now, or "".
func get_use() -> String:
	var step := quest.get_step()
	var distance := get_traveller().global_position.distance_to(ship.global_position)
	if distance > BOARDING_REACH or step < Quest.Step.REPAIR:
		return ""
	if step in [Quest.Step.REPAIR, Quest.Step.FIT]:
		return "repair the ship" if step == Quest.Step.REPAIR else "repair the star drive"
	if not ship.is_piloted:
		return "board"
	return "leave the ship" if ship.is_parked() else ""


func board() -> void:
	team.go_in()
	ship.is_piloted = true
	ship.camera.make_current()
	remove_child(astronaut)
	if helm.target.is_empty():
		helm.suggest()


func disembark() -> void:
	var planet := ship.planet
	var up := planet.get_up(ship.global_position)
	var side := ship.global_basis.x.slide(up).normalized()
	var place := planet.find_floor(ship.global_position + side * 5.0 + up * 3.0)
	if not astronaut.is_inside_tree():
		astronaut.position = place
		add_child(astronaut)
		# The bookmark must stay the last child.
		move_child(astronaut, 0)
	astronaut.global_position = place + up * 0.1
	astronaut.halt()
	astronaut.up_direction = up
	astronaut.look_towards(ship.get_heading().slide(up) - up * 0.15)
	astronaut.reset_physics_interpolation()
	ship.is_piloted = false
	walk(planet, place - astronaut.global_basis.z * 3.0)


## The astronaut stands on `planet` already. The minions come out at a global point.
func walk(planet: OctreePlanet, point: Vector3) -> void:
	team.camera.make_current()
	astronaut.find_ground()
	var system := cosmos.get_system()
	var body: Dictionary = cosmos.describe(system)[system.find_nearest_body(planet.global_position)]
	team.go_out(planet, body.preset, point, quest.get_step() == Quest.Step.CALL)


## The origin stays by the astronaut, who stands still until the camera is there.
func _set_swooping(swoops: bool) -> void:
	origin.focus = origin.get_path_to(astronaut) if swoops else ^""
	hud.visible = not swoops
	astronaut.set_physics_process(not swoops)
	astronaut.set_process_unhandled_input(not swoops)


## Ends `step`, or one for which enough has been collected.
func _finish(step := -1) -> void:
	if quest.finish(step):
		Shell.sounds.play(&"done", 0.35)
		hud.flash()
		if quest.get_step() != Quest.Step.FIT:
			helm.suggest()
	_bookmark.record()


func _collect(kind: String, amount: int, point: Vector3) -> void:
	progress.cargo[kind] = progress.cargo.get(kind, 0) + amount
	_burst(kind, amount, point)
	_finish()


func _burst(kind: String, pieces: int, point: Vector3) -> void:
	var burst: Burst = BURST.instantiate()
	var is_in_space := not ship.is_parked()
	burst.collector = get_traveller()
	burst.pieces = pieces
	burst.basis = burst.collector.global_basis.scaled(Vector3.ONE * (5.0 if is_in_space else 1.0))
	burst.position = point
	burst.gravity = Vector3.ZERO if is_in_space else -burst.basis.y * 8.0
	(burst.material_override as ShaderMaterial).set_shader_parameter(
		&"color", Minerals.COLORS[kind]
	)
	$Effects.add_child(burst)
	Shell.sounds.play(&"crack", 0.5, randf_range(0.9, 1.1))


func _on_mined(point: Vector3) -> void:
	_collect(Minerals.BELT, 1, point)


func _on_called() -> void:
	_finish(Quest.Step.CALL)
