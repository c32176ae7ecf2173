extends RefCounted
## Finds a shore for pictures: one with the sea to its west, and high ground behind it.

const CANDIDATES := 5000
const STRIDE := 0.012

var _planet: OctreePlanet


func _init(planet: OctreePlanet) -> void:
	_planet = planet


## The direction of the best point on the waterline.
func find() -> Vector3:
	var best := Vector3.BACK
	var highest := -INF
	for index: int in CANDIDATES:
		var land := Vector3.BACK.rotated(Vector3.RIGHT, 1.3 * index / CANDIDATES - 0.65)
		land = land.rotated(Vector3.UP, index * 2.39996)
		var sea := land.rotated(Vector3.UP, -STRIDE)
		if elevation(land) < 0.0 or elevation(sea) > 0.0:
			continue
		var shore := _cross(land, sea, 0.0)
		var relief := 0.0
		for metres: float in [1500.0, 4000.0, 9000.0]:
			relief += elevation(east_of(shore, metres)) / sqrt(metres)
			relief -= 9.0 * maxf(elevation(east_of(shore, -metres)) + 8.0, 0.0) / sqrt(metres)
		if relief > highest:
			highest = relief
			best = shore
	return best


## The direction west of `shore` at which the sea is this deep.
func off_shore(shore: Vector3, depth: float) -> Vector3:
	return _cross(shore, east_of(shore, -1500.0), -depth)


func east_of(direction: Vector3, metres: float) -> Vector3:
	return direction.rotated(Vector3.UP, metres / _planet.radius)


func elevation(direction: Vector3) -> float:
	return _planet.get_surface_radius(direction) - _planet.radius


func _cross(high: Vector3, low: Vector3, level: float) -> Vector3:
	for _halving: int in 17:
		var middle := (high + low).normalized()
		if elevation(middle) > level:
			high = middle
		else:
			low = middle
	return high
