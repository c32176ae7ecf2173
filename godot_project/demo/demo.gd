extends "planet_scene.gd"
## A galaxy to explore, from over an Earth-like planet of one of its stars.
##
## Arguments, after `--`: `--seed N`, `--save FILE`, and those of a tour, which start.gd lists.

const Bookmark := preload("bookmark.gd")
const CommandLine := preload("command_line.gd")
const Controls := preload("shell/controls.gd")
const Hud := preload("hud.gd")
## In the tour's folder.
const TOUR_SAVE := "tour.save"
const TIME_SCALES: Array[float] = [1.0, 60.0, 600.0, 6000.0, 600000.0]
## A body this near to the middle of the view, in radians, is the one ahead.
const AIM := 0.03

## Before anything of the galaxy was made.
var started_msec := Time.get_ticks_msec()

@onready var galaxy: GalaxyChunkSpawner = $Galaxy
@onready var finder: StarFinder = $Finder
@onready var autopilot: Autopilot = $Autopilot
@onready var map: GalaxyMap = $Screens/Map
@onready var hud: Hud = $Hud
@onready var bookmark: Bookmark = $Bookmark


func _ready() -> void:
	Shell.enter(Controls.EXPLORER, not CommandLine.is_touring())
	var seed_text := CommandLine.value("--seed", str(galaxy.seed))
	if not seed_text.is_valid_int():
		push_error('--seed is "%s", but must be a whole number.' % seed_text)
		get_tree().quit(2)
		return
	galaxy.seed = seed_text.to_int()
	var save_path := _choose_save()
	if save_path.is_empty() or not bookmark.resume(save_path):
		var system := galaxy.jump_to(find_fine_star(galaxy.origin_position))
		visit(system, system.get_home_index())
		start_in_orbit()
	if CommandLine.is_touring():
		var title := "underground" if CommandLine.has("--part") else "tour"
		for other: String in ["soak", "preview"]:
			title = other if CommandLine.has("--" + other) else title
		var script: GDScript = load("res://demo/tour/%s.gd" % title)
		var director: Node = script.new()
		add_child(director)


func _unhandled_input(event: InputEvent) -> void:
	if not event.is_pressed() or event.is_echo():
		return
	var key := (event as InputEventKey).physical_keycode if event is InputEventKey else KEY_NONE
	if event.is_action(Controls.MAP) or (event.is_action(&"ui_cancel") and map.visible):
		map.visible = not map.visible
		get_viewport().set_input_as_handled()
	elif map.visible:
		return
	elif key == KEY_T:
		var next := TIME_SCALES.find(galaxy.time_scale) + 1
		galaxy.time_scale = TIME_SCALES[next % TIME_SCALES.size()]
	elif key == KEY_L:
		galaxy.show_orbits = not galaxy.show_orbits
	elif key == KEY_K and player.planet and not autopilot.is_flying():
		visit(get_system(), get_system().find_nearest_body(player.global_position))
		if planet:
			var up := planet.global_basis.transposed() * planet.get_up(player.global_position)
			if not go_to_cave(up) and not go_to_cave(planet.find_dry_site()):
				Shell.say("There is no cave near here.")
	elif event.is_action(Controls.AUTOPILOT) and body_ahead() >= 0:
		_fly_to(get_system().get_star(), body_ahead())
	elif event.is_action(Controls.AUTOPILOT) and star_ahead():
		_fly_to(star_ahead(), -1)
	elif key >= KEY_1 and key <= KEY_8 and get_system():
		var bodies := StarSystem.describe(get_system().seed)
		var planets := range(bodies.size()).filter(
			func(index: int) -> bool: return bodies[index].kind == "planet"
		)
		if key - KEY_1 < planets.size():
			_fly_to(get_system().get_star(), planets[key - KEY_1])


## The nearest system that is loaded, or null.
func get_system() -> StarSystem:
	var systems := galaxy.get_systems()
	return systems[0] if systems else null


## Makes this the planet that places and times of day are on.
func visit(system: StarSystem, index: int) -> void:
	planet = system.get_planet(index)
	body = system.get_body(index)
	sun = system.get_body(0)


## The nearest other Sun-like star with a planet of this preset and a ringed giant.
func find_fine_star(place: PackedFloat64Array, preset := "earthlike") -> StarInfo:
	for radius: float in [25.0, 60.0, 150.0]:
		for star: StarInfo in finder.find_in_radius(place, radius):
			if absf(star.temperature - 5800.0) > 700.0 or star.get_distance(place) < 1.0:
				continue
			var bodies := StarSystem.describe(star.seed)
			var is_wanted := func(entry: Dictionary) -> bool: return entry.preset == preset
			var has_rings := func(entry: Dictionary) -> bool: return entry.has_rings
			if bodies.any(is_wanted) and bodies.any(has_rings):
				return star
	return finder.find_nearest(place)


## The body of this system that is in the middle of the view, or -1.
func body_ahead() -> int:
	var system := get_system()
	var best := -1
	var least := AIM
	for index: int in system.get_body_count() if system else 0:
		var other := system.get_body(index)
		var offset := other.global_position - player.camera.global_position
		var angle := offset.normalized().angle_to(-player.camera.global_basis.z)
		angle -= asin(minf(other.radius / offset.length(), 1.0))
		# From afar, a moon must not take the place of its planet.
		if angle < least - 0.002:
			best = index
			least = angle
	return best


func star_ahead() -> StarInfo:
	var direction := -player.camera.global_basis.z * galaxy.get_axes()
	return finder.pick(galaxy.get_viewer_position(), direction)


## Each seed has a save of its own. The tour starts afresh, and only its last parts keep one.
func _choose_save() -> String:
	if not CommandLine.is_touring():
		return CommandLine.value("--save", Shell.path_of("galaxy_%d.save" % galaxy.seed))
	var folder := DirAccess.open(CommandLine.value("--out", "user://tour"))
	var keeps_one := folder and CommandLine.has("--part")
	return folder.get_current_dir().path_join(TOUR_SAVE) if keeps_one else ""


func _fly_to(star: StarInfo, index: int) -> void:
	galaxy.time_scale = 1.0
	autopilot.fly_to(star, index)


func _on_map_toggled() -> void:
	if not is_node_ready():
		return
	hud.visible = not map.visible
	player.process_mode = PROCESS_MODE_DISABLED if map.visible else PROCESS_MODE_INHERIT
	autopilot.process_mode = player.process_mode
	galaxy.time_scale = 1.0
	if RenderingServer.render_loop_enabled:
		get_viewport().disable_3d = map.visible
	if not CommandLine.is_touring():
		Shell.enter(Controls.GALAXY_MAP if map.visible else Controls.EXPLORER, not map.visible)
