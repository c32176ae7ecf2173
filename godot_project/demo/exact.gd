extends RefCounted
## Arithmetic on exact positions: three doubles in one frame.


## From one to another, along their frame's axes.
static func between(from: PackedFloat64Array, to: PackedFloat64Array) -> Vector3:
	return Vector3(to[0] - from[0], to[1] - from[1], to[2] - from[2])


static func distance(a: PackedFloat64Array, b: PackedFloat64Array) -> float:
	return between(a, b).length()


static func moved(exact: PackedFloat64Array, by: Vector3) -> PackedFloat64Array:
	return [exact[0] + by.x, exact[1] + by.y, exact[2] + by.z]


static func rough(exact: PackedFloat64Array) -> Vector3:
	return Vector3(exact[0], exact[1], exact[2])


static func length_of(exact: PackedFloat64Array) -> float:
	return sqrt(exact[0] * exact[0] + exact[1] * exact[1] + exact[2] * exact[2])
