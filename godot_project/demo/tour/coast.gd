extends "scout.gd"
## Finds a shore for pictures: one with the sea to its west, and high ground behind it.

const TRIALS := 5000
const STRIDE := 0.012


## The direction of the best point on the waterline.
func find() -> Vector3:
	var found := Vector3.BACK
	var highest := -INF
	for index: int in TRIALS:
		var land := on_spiral(index, TRIALS, 0.65)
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
			found = shore
	return found


## The direction west of `shore` at which the sea is this deep.
func off_shore(shore: Vector3, depth: float) -> Vector3:
	return _cross(shore, east_of(shore, -1500.0), -depth)


func east_of(direction: Vector3, metres: float) -> Vector3:
	return direction.rotated(Vector3.UP, metres / _planet.radius)


func _cross(high: Vector3, low: Vector3, level: float) -> Vector3:
	for _halving: int in 17:
		var middle := (high + low).normalized()
		if elevation(middle) > level:
			high = middle
		else:
			low = middle
	return high
