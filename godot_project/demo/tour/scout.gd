extends RefCounted
## Finds places for pictures, by a planet's climate, rivers and plants.

const Exact := preload("../exact.gd")
const CANDIDATES := 6000
const GOLDEN_ANGLE := 2.39996

var _planet: OctreePlanet


func _init(planet: OctreePlanet) -> void:
	_planet = planet


## The direction that `score` rates highest, within 55 degrees of the equator.
func best(score: Callable) -> Vector3:
	var found := Vector3.BACK
	var highest := -INF
	for index: int in CANDIDATES:
		var site := on_spiral(index, CANDIDATES, 0.95)
		var rating: float = score.call(site)
		if rating > highest:
			highest = rating
			found = site
	return found


## The middle of the half of the planet that has most land.
func continents() -> Vector3:
	var sum := Vector3.ZERO
	for river: Dictionary in _planet.get_rivers():
		sum += _point_of(river, 0).normalized()
	return (sum * Vector3(1.0, 0.5, 1.0)).normalized()


## The place around which most plates meet.
func among_plates() -> Vector3:
	return best(
		func(site: Vector3) -> float:
			var plates: Dictionary[int, bool] = {}
			for way: Vector2 in _ring(0.6 * _planet.radius, 10):
				plates[_planet.get_climate(beside(site, way.x, way.y)).plate] = true
			return plates.size() + float(elevation(site) > 0.0)
	)


## Woods near the snow, with high peaks towards the pole.
func foot_of_range() -> Vector3:
	return best(
		func(site: Vector3) -> float:
			var climate := _planet.get_climate(site)
			if climate.elevation < 50.0 or climate.biome not in ["taiga", "temperate_forest"]:
				return -INF
			var peaks := 0.0
			for east: float in [-7000.0, 0.0, 7000.0]:
				peaks += elevation(beside(site, east, 16000.0 * signf(site.y))) / 3.0
			return peaks - climate.elevation - 200.0 * absf(climate.temperature - 1.0)
	)


func top_of_dune() -> Vector3:
	return best(
		func(site: Vector3) -> float:
			var climate := _planet.get_climate(site)
			if climate.biome != "desert" or climate.elevation < 30.0 or climate.elevation > 900.0:
				return -INF
			var rise := 0.0
			for way: Vector2 in _ring(110.0, 4):
				rise += climate.elevation - elevation(beside(site, way.x, way.y))
			return rise
	)


## A point on a river, in a valley that is about this deep.
func valley(depth_m: float) -> Vector3:
	var found := Vector3.BACK
	var highest := -INF
	for river: Dictionary in _planet.get_rivers():
		for index: int in range(1, river.widths.size() - 1):
			var site := _point_of(river, index).normalized()
			var climate := _planet.get_climate(site)
			if climate.biome != "temperate_forest" or absf(site.y) > 0.8:
				continue
			var depth := INF
			for way: Vector2 in _ring(3000.0, 4):
				depth = minf(depth, elevation(beside(site, way.x, way.y)))
			var width: float = river.widths[index]
			var rating := -absf(width - 70.0) - absf(depth - climate.elevation - depth_m)
			if rating > highest:
				highest = rating
				found = site
	return found


## The mouth of a cave in a steep, mild hillside that faces east or west.
func cave_in_hillside() -> Vector3:
	var mouth_near := func(site: Vector3) -> Vector3:
		var mouth: PackedFloat64Array = _planet.find_cave(site).get("exact_position", [0, 0, 0])
		return Exact.rough(mouth).normalized()
	var steepness := func(site: Vector3) -> float:
		var climate := _planet.get_climate(site)
		if climate.biome != "temperate_forest" or climate.elevation < 400.0:
			return -INF
		var mouth: Vector3 = mouth_near.call(site)
		if mouth == Vector3.ZERO:
			return -INF
		return absf(elevation(beside(mouth, 12.0, 0.0)) - elevation(beside(mouth, -12.0, 0.0)))
	return mouth_near.call(best(steepness))


## The way, as east and north, from `site` to the lowest ground at this distance.
func downhill(site: Vector3, distance_m: float) -> Vector2:
	var found := Vector2.RIGHT
	var lowest := INF
	for way: Vector2 in _ring(distance_m, 360):
		var height := elevation(beside(site, way.x, way.y))
		if height < lowest:
			lowest = height
			found = way.normalized()
	return found


## The place in `biome` with about this many plants within 30 m, and no tall one within 6 m.
func among_plants(biome: String, wanted: int) -> Vector3:
	return best(
		func(site: Vector3) -> float:
			var climate := _planet.get_climate(site)
			if climate.biome != biome or climate.elevation < 30.0:
				return -INF
			var above := _planet.to_global(site * _planet.radius)
			var crowd := _planet.get_plants(above, 6.0).filter(_is_tall).size()
			return -absi(_planet.get_plants(above, 30.0).size() - wanted) - 1000.0 * crowd
	)


func beside(site: Vector3, east_m: float, north_m: float) -> Vector3:
	var east := Vector3.UP.cross(site).normalized()
	return (site + (east * east_m + site.cross(east) * north_m) / _planet.radius).normalized()


func elevation(site: Vector3) -> float:
	return _planet.get_surface_radius(site) - _planet.radius


## One of `count` directions that are spread to this latitude, in radians, on both sides.
static func on_spiral(index: int, count: int, latitude: float) -> Vector3:
	var site := Vector3.BACK.rotated(Vector3.RIGHT, 2.0 * latitude * index / count - latitude)
	return site.rotated(Vector3.UP, index * GOLDEN_ANGLE)


static func _ring(distance_m: float, count: int) -> Array[Vector2]:
	var ways: Array[Vector2] = []
	for index: int in count:
		ways.append(Vector2.from_angle(TAU * index / count) * distance_m)
	return ways


static func _is_tall(plant: Dictionary) -> bool:
	return plant.size > 1.2


static func _point_of(river: Dictionary, index: int) -> Vector3:
	var points: PackedFloat64Array = river.points
	return Vector3(points[3 * index], points[3 * index + 1], points[3 * index + 2])
