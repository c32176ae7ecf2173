extends Node
## The game's galaxy: a star system that is scaled to the player's planet, and what is where in it.

const Minerals := preload("minerals.gd")
const Progress := preload("progress.gd")
const Text := preload("res://addons/starloom/map/map_text.gd")

const LEAST_SCALE := 1e-4
## A small system's days would be over in minutes.
const SHORTEST_DAY_S := 21600.0
## The belt's rocks reach this far beyond an asteroid.
const SWARM_M := 3000.0
const LEAST_LANDABLE_M := 80.0
const STAR_CHOICES := 3

@export var galaxy: GalaxyChunkSpawner
@export var finder: StarFinder

var home_index := -1

var _progress: Progress
## For each system's seed.
var _descriptions: Dictionary[int, Array] = {}


## Returns the home star, or null if the galaxy has none that fits.
func found(progress: Progress) -> StarInfo:
	_progress = progress
	galaxy.seed = progress.home.seed
	var star := finder.find_by_name(progress.home_star) if progress.home_star else _find_home()
	var bodies := StarSystem.describe(star.seed) if star else ([] as Array[Dictionary])
	home_index = _index_of_home(bodies)
	if home_index < 0:
		return null
	progress.home_star = star.name
	galaxy.system_scale = progress.home.radius / bodies[home_index].radius
	galaxy.time = progress.time
	galaxy.system_loaded.connect(_on_system_loaded)
	return star


## The nearest that is loaded, or null.
func get_system() -> StarSystem:
	var systems := galaxy.get_systems()
	return systems[0] if systems else null


func is_home(system: StarSystem) -> bool:
	return system and system.get_star().name == _progress.home_star


## As [method StarSystem.describe], with the small bodies, and with the player's planet in its
## place.
func describe(system: StarSystem) -> Array:
	if system.seed not in _descriptions:
		var bodies := StarSystem.describe(system.seed, galaxy.system_scale, true)
		if is_home(system):
			var title := _progress.home.name.left(24)
			bodies[home_index].preset = Minerals.kind_of(_progress.home)
			bodies[home_index].name = "Home" if title.is_valid_int() or not title else title
		_descriptions[system.seed] = bodies
	return _descriptions[system.seed]


static func can_land_on(body: Dictionary) -> bool:
	var has_ground: bool = body.kind in ["planet", "moon"] and body.preset in Minerals.NAMES
	return has_ground and body.radius >= LEAST_LANDABLE_M


## Where the ship can be sent. Each has a `title`, a `star`, a `body` or -1, and the `kind` of
## mineral there, or "".
func get_targets(with_stars: bool) -> Array[Dictionary]:
	var targets: Array[Dictionary] = []
	var system := get_system()
	var bodies := describe(system) if system else []
	for index: int in bodies.size():
		var body: Dictionary = bodies[index]
		var kind: String = body.preset if can_land_on(body) else ""
		kind = Minerals.BELT if body.kind == "asteroid" else kind
		var is_repeat := kind == Minerals.BELT and targets.any(_has_belt)
		if (kind or body.kind == "planet") and not is_repeat:
			var title: String = "Asteroid belt" if kind == Minerals.BELT else body.name
			title += " · " + (Minerals.NAMES[kind] if kind else Text.kind(body))
			targets.append({"title": title, "star": system.get_star(), "body": index, "kind": kind})
	if with_stars:
		var here := system.get_star().position if system else galaxy.get_viewer_position()
		var is_fine := func(star: StarInfo) -> bool:
			var is_other := star.temperature > 4000.0 and not (system and star.seed == system.seed)
			return is_other and StarSystem.describe(star.seed).any(_is_earthlike)
		for star: StarInfo in finder.find_in_radius(here, 25.0).filter(is_fine).slice(
			0, STAR_CHOICES
		):
			targets.append({"title": "Star " + star.name, "star": star, "body": -1, "kind": ""})
	return targets


## From a node to a target, in metres along the scene's axes.
func get_offset(from: Node3D, target: Dictionary) -> Vector3:
	var system := get_system()
	if target.body >= 0 and system and system.seed == target.star.seed:
		return system.get_body(target.body).global_position - from.global_position
	return galaxy.get_offset_to(target.star.position) * galaxy.light_year_length


static func _is_earthlike(body: Dictionary) -> bool:
	return body.preset == "earthlike"


static func _has_belt(target: Dictionary) -> bool:
	return target.kind == Minerals.BELT


## A Sun-like star with an Earth to replace, and a world of another kind to visit.
func _find_home() -> StarInfo:
	var own := Minerals.kind_of(_progress.home)
	for radius: float in [25.0, 60.0, 150.0]:
		for star: StarInfo in finder.find_in_radius(galaxy.origin_position, radius):
			if absf(star.temperature - 5800.0) > 900.0:
				continue
			var bodies := StarSystem.describe(star.seed)
			var is_other := func(body: Dictionary) -> bool:
				return (
					body.kind == "planet"
					and body.preset in ["desert", "ice"]
					and body.preset != own
				)
			if _index_of_home(bodies) >= 0 and bodies.any(is_other):
				return star
	return null


func _index_of_home(bodies: Array[Dictionary]) -> int:
	var fits := func(body: Dictionary) -> bool:
		var scale: float = _progress.home.radius / body.radius
		return _is_earthlike(body) and scale >= LEAST_SCALE and scale <= 1.0
	return bodies.find_custom(fits)


func _on_system_loaded(system: StarSystem) -> void:
	var bodies := describe(system)
	for index: int in range(1, bodies.size()):
		var body := system.get_body(index)
		if bodies[index].kind == "asteroid":
			body.rotation_period = 0.0
			body.frame_radius = 4.0 * body.radius + SWARM_M
		elif body.rotation_period != 0.0 and absf(body.rotation_period) < SHORTEST_DAY_S:
			body.rotation_period = SHORTEST_DAY_S
	var replace := func(index: int, planet: OctreePlanet) -> void:
		if index == home_index:
			_progress.home.apply_to(planet)
	if is_home(system):
		system.planet_loaded.connect(replace)
