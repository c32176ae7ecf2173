extends RefCounted
## Places to stand and to land on.

## Not that of the deposits, so that the two seldom meet.
const SEED := 1
const NEAR_M := 80.0
## The flattest of this many nearest spots is taken.
const CHOICES := 10
## No wood is denser than this many plants under a ship.
const MOST_PLANTS := 80


## Dry, level ground within `reach` of a global point, as three doubles in the planet's frame; or
## none.
static func find_site(planet: OctreePlanet, point: Vector3, reach: float) -> PackedFloat64Array:
	var radius := NEAR_M
	var spots := planet.find_dry_spots(point, radius, radius / 8.0, SEED)
	while spots.is_empty() and radius < reach:
		radius = minf(6.0 * radius, reach)
		spots = planet.find_dry_spots(point, radius, radius / 8.0, SEED)
	var tilt := func(spot: Dictionary) -> float:
		return spot.normal.angle_to(planet.get_up(spot.position))
	var flatter := func(a: Dictionary, b: Dictionary) -> Dictionary:
		return a if tilt.call(a) <= tilt.call(b) else b
	return spots.slice(0, CHOICES).reduce(flatter).exact_position if spots else PackedFloat64Array()


static func clear_plants(planet: OctreePlanet, point: Vector3, reach: float) -> void:
	for _plant: int in MOST_PLANTS:
		if planet.remove_plant(point, reach) != OK:
			return
