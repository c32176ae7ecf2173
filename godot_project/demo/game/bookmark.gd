extends Timer
## Puts the ship and the astronaut where a game starts or was left, and keeps that in the save.

const Exact := preload("../exact.gd")
const Game := preload("game.gd")
const Landing := preload("landing.gd")

## The sun starts no farther than this from overhead, in radians.
const LOWEST_SUN := 0.85
const SHIP_DISTANCE := 12.0

@onready var _game: Game = get_parent()


## The last child leaves the tree first, while all the others are still in it.
func _exit_tree() -> void:
	if not is_stopped():
		record()


## `arrival` is that of launch.gd. With none, the camera comes from over the planet's dry site.
func begin(star: StarInfo, arrival: Dictionary) -> void:
	var system := _game.galaxy.jump_to(star, _game.cosmos.home_index)
	var body := system.get_body(_game.cosmos.home_index)
	var planet := system.get_planet(_game.cosmos.home_index)
	if arrival.is_empty():
		arrival = _make_arrival(planet)
	var site := Exact.rough(arrival.site).normalized()
	var sun: Vector3 = site.slerp(arrival.sun, minf(LOWEST_SUN / site.angle_to(arrival.sun), 1.0))
	var to_star := body.global_position.direction_to(system.get_body(0).global_position)
	var turn := Quaternion((body.global_basis * sun).normalized(), to_star)
	body.global_basis = Basis(turn) * body.global_basis

	var astronaut := _game.astronaut
	_game.origin.place_on_surface_exact(astronaut, planet, arrival.site, 0.1)
	var here := astronaut.global_position
	Landing.clear_plants(planet, here, 6.0)
	var is_apart := func(spot: Dictionary) -> bool:
		return spot.position.distance_to(here) > SHIP_DISTANCE
	var spots := planet.find_dry_spots(here, 60.0, 5.0, Landing.SEED).filter(is_apart)
	_game.ship.park(planet, spots[0].exact_position if spots else arrival.site)
	var up := planet.get_up(here)
	var to_ship := (_game.ship.global_position - here).slide(up).normalized()
	if spots:
		_game.ship.global_basis = Basis.looking_at(to_ship.rotated(up, 2.2), up)
		_game.ship.park(planet, spots[0].exact_position)
		astronaut.up_direction = up
		astronaut.look_towards(to_ship.rotated(up, 0.3) - up * 0.12)
		Landing.clear_plants(planet, here + to_ship * 6.0, 4.0)
		_game.walk(planet, here + to_ship.rotated(up, 0.7) * 6.0)
	else:
		_game.disembark()
	var offset := Exact.between(arrival.site, arrival.eye)
	_game.swoop.start(_game.team.camera, planet, offset, arrival.view)


## Returns whether the place in the save exists.
func resume() -> bool:
	var place := _game.progress.place
	var star := _game.cosmos.finder.find_by_name(place.star)
	if not star or place.body not in range(StarSystem.describe(star.seed, 1.0, true).size()):
		return false
	var system := _game.galaxy.jump_to(star, place.body)
	var body := system.get_body(place.body)
	var planet := system.get_planet(place.body)
	body.global_basis = (system.get_nbody_world().global_basis * place.body_axes).orthonormalized()
	var ship := _game.ship
	ship.global_basis = (body.global_basis * place.ship_axes).orthonormalized()
	if place.is_parked and planet:
		ship.camera.make_current()
		ship.park(planet, place.ship)
	else:
		ship.state = ship.State.FLYING
	if place.is_aboard or not ship.is_parked():
		_game.board()
		_game.origin.set_exact_position(ship, body, place.ship)
		return true
	var astronaut := _game.astronaut
	_game.team.camera.make_current()
	_game.origin.set_exact_position(astronaut, body, place.astronaut)
	astronaut.up_direction = planet.get_up(astronaut.global_position)
	astronaut.set_view((body.global_basis * place.view).orthonormalized())
	_game.walk(planet, astronaut.global_position - astronaut.global_basis.z * 3.0)
	return true


## Far from any body, the place stays the last that was near one.
func record() -> void:
	var ship := _game.ship
	var system := _game.cosmos.get_system()
	var progress := _game.progress
	var index := _game.get_body_index()
	if index >= 0:
		var body := system.get_body(index)
		var to_body := body.global_basis.transposed()
		var walker: Traveller = _game.get_traveller()
		progress.time = _game.galaxy.time
		progress.place = {
			"star": system.get_star().name,
			"body": index,
			"body_axes": system.get_nbody_world().global_basis.transposed() * body.global_basis,
			"ship": _game.origin.get_exact_position(ship, body),
			"ship_axes": to_body * ship.global_basis,
			"is_parked": ship.is_parked(),
			"is_aboard": ship.is_piloted,
			"astronaut": _game.origin.get_exact_position(walker, body),
			"view": to_body * (walker.get(&"camera") as Camera3D).global_basis,
		}
	progress.write()
	Shell.watch(progress.save)


static func _make_arrival(planet: OctreePlanet) -> Dictionary:
	var site := planet.find_dry_site()
	var east := Vector3.UP.cross(site).normalized()
	var ground := site * planet.get_surface_radius(site)
	var eye := (site - 0.3 * east).normalized() * 3.6 * planet.radius
	return {
		"site": PackedFloat64Array([ground.x, ground.y, ground.z]),
		"eye": PackedFloat64Array([eye.x, eye.y, eye.z]),
		"view": Basis.looking_at(-eye),
		"sun": (site + 0.9 * east).normalized(),
	}
