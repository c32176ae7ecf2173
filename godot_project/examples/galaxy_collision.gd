extends NBodyWorld
## Two discs of stars that fall together. Each is a heavy core, with stars on circles around it.

const CORE_MASS := 1.0
const DISC_MASS := 0.15
const DISC_SCALE := 0.7

@export_range(100, 500000) var stars_in_each := 20000

var _masses := PackedFloat64Array()
var _positions := PackedFloat64Array()
var _velocities := PackedFloat64Array()
var _random := RandomNumberGenerator.new()


func _ready() -> void:
	_random.seed = 1
	_add_disc(Vector3(-5, 0, -2), Vector3(0.2, 0, -0.04), Basis.IDENTITY)
	_add_disc(Vector3(5, 0, 2), Vector3(-0.2, 0, 0.04), Basis(Vector3.RIGHT, 0.7))
	set_bodies(_masses, _positions, _velocities)


func _add_disc(centre: Vector3, drift: Vector3, tilt: Basis) -> void:
	_add_body(CORE_MASS, centre, drift)
	for _star: int in stars_in_each:
		var depth := -log((1.0 - _random.randf()) * (1.0 - _random.randf()) + 1e-9)
		var outwards := tilt * Vector3.BACK.rotated(Vector3.UP, _random.randf() * TAU)
		var radius := DISC_SCALE * depth
		var inner_mass := CORE_MASS + DISC_MASS * (1.0 - (1.0 + depth) * exp(-depth))
		var speed := radius * sqrt(inner_mass / pow(radius * radius + softening * softening, 1.5))
		var place := centre + outwards * radius + tilt.y * _random.randfn(0.0, 0.03)
		_add_body(DISC_MASS / stars_in_each, place, drift + tilt.y.cross(outwards) * speed)


func _add_body(mass: float, place: Vector3, velocity: Vector3) -> void:
	_masses.append(mass)
	_positions.append_array([place.x, place.y, place.z])
	_velocities.append_array([velocity.x, velocity.y, velocity.z])
