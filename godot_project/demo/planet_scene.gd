extends Node3D
## A scene with a player, and a planet that turns under a sun: places and times of day on it.

const Exact := preload("exact.gd")
const ORBIT_RADII := 1.25
## The times of day to start at, as degrees from noon. The first that is not in shadow is taken.
const HOUR_ANGLES: Array[float] = [-55.0, 55.0, -30.0, 30.0, 0.0]

var planet: OctreePlanet
## The planet's, and its star's.
var body: GravityBody
var sun: GravityBody

@onready var player: PlanetPlayer = $Player
@onready var origin: FloatingOrigin = $FloatingOrigin
@onready var space: SpaceEnvironment = $Space


func start_in_orbit() -> void:
	go_to_site(ORBIT_RADII * planet.radius)
	look_towards(Vector3.DOWN)


## Turns the planet until its dry site is in the sun, and puts the player above that.
func go_to_site(altitude: float) -> void:
	var site := planet.find_dry_site()
	for hour_angle: float in HOUR_ANGLES:
		set_hour_angle(site, hour_angle)
		origin.place_on_surface(player, planet, site, 2.0)
		var sunwards := player.global_position + towards_sun() * 20000.0
		if planet.intersect_ray(player.global_position, sunwards).is_empty():
			break
	go_to(site, altitude)


## Turns the planet until `site` is this many degrees past its noon.
func set_hour_angle(site: Vector3, degrees: float) -> void:
	var noon := planet.global_basis.transposed() * towards_sun()
	var turn := atan2(noon.x, noon.z) - atan2(site.x, site.z) + deg_to_rad(degrees)
	body.rotate_object_local(Vector3.UP, turn)


func go_to(site: Vector3, altitude: float) -> void:
	origin.place_on_surface(player, planet, site, 2.0)
	player.basis = _compass()
	player.up_direction = player.basis.y
	origin.place_on_surface(player, planet, site, altitude)
	player.halt()
	player.flying = altitude > 2.0


## Stands the player in the mouth of the cave that is nearest to `site`, facing in. Returns that
## cave, as [method OctreePlanet.find_cave] does.
func go_to_cave(site: Vector3, distance := 1.0) -> Dictionary:
	var cave := planet.find_cave(site)
	if cave:
		var path: PackedVector3Array = cave.path
		var before := Exact.moved(cave.exact_position, -path[1].normalized() * distance)
		go_to(Exact.rough(before), 0.0)
		origin.place_on_surface_exact(player, planet, before, 0.1)
		var ahead := path[3] + path[1].normalized() * distance
		player.look_towards(planet.global_basis * ahead)
	return cave


## Turns the player's view. In `direction`, x is east, y is up and z is south.
func look_towards(direction: Vector3) -> void:
	player.look_towards(_compass() * direction)


func towards_sun() -> Vector3:
	return planet.global_position.direction_to(sun.global_position)


## The sun's angle above the player's horizon, in degrees.
func sun_elevation() -> float:
	return 90.0 - rad_to_deg(towards_sun().angle_to(planet.get_up(player.global_position)))


func _compass() -> Basis:
	var up := planet.get_up(player.global_position)
	var east := planet.global_basis.y.cross(up).normalized()
	return Basis(east, up, east.cross(up))
