extends RefCounted
## A minion as one mesh. UV.x holds the part, as minion.gdshader numbers them.

## Each is a ball: its part, its middle, and its radii. Those off the middle plane are mirrored.
const BALLS: Array[Array] = [
	[0, Vector3(0.0, 0.35, 0.0), Vector3(0.2, 0.22, 0.185)],
	[0, Vector3(0.21, 0.3, -0.02), Vector3(0.04, 0.085, 0.045)],
	[1, Vector3(0.085, 0.1, 0.0), Vector3(0.04, 0.11, 0.04)],
	[1, Vector3(0.085, 0.03, -0.03), Vector3(0.055, 0.035, 0.085)],
	[2, Vector3(0.0, 0.68, 0.0), Vector3(0.016, 0.17, 0.016)],
	[3, Vector3(0.0, 0.86, 0.0), Vector3(0.058, 0.058, 0.058)],
	[4, Vector3(0.078, 0.42, -0.135), Vector3(0.066, 0.075, 0.055)],
	[5, Vector3(0.08, 0.42, -0.175), Vector3(0.03, 0.038, 0.022)],
]


static func make() -> ArrayMesh:
	var surface := SurfaceTool.new()
	surface.begin(Mesh.PRIMITIVE_TRIANGLES)
	for ball: Array in BALLS:
		var sphere := SphereMesh.new()
		sphere.radial_segments = 14 if ball == BALLS[0] else 7
		sphere.rings = 8 if ball == BALLS[0] else 4
		var arrays := sphere.get_mesh_arrays()
		for side: float in [1.0, -1.0] if ball[1].x else [1.0]:
			for index: int in arrays[Mesh.ARRAY_INDEX]:
				var outwards: Vector3 = arrays[Mesh.ARRAY_NORMAL][index]
				surface.set_color(Color.WHITE)
				surface.set_uv(Vector2(ball[0], 0.0))
				surface.set_normal((outwards / ball[2]).normalized())
				surface.add_vertex(ball[1] * Vector3(side, 1.0, 1.0) + outwards * ball[2])
	surface.index()
	return surface.commit()
