@tool
extends PrimitiveMesh
## A closed skin over a row of cross-sections along z: a hull, a wing, a limb or a crystal.

## Each has its z, its half width, its half height, and the y of its middle.
@export var sections := PackedVector4Array([Vector4(-1, 1, 1, 0), Vector4(1, 1, 1, 0)]):
	set(value):
		sections = value
		request_update()
## Around each section.
@export_range(3, 64) var sides := 20
## 2 is an ellipse, and more is nearer to a box.
@export_range(1.0, 8.0) var squareness := 2.0
## Rings from one section to the next, on a curve. With 1, the faces are flat.
@export_range(1, 8) var rings := 4


func _create_mesh_array() -> Array:
	var rows: Array[Vector4] = []
	var last := sections.size() - 1
	for index: int in last:
		for ring: int in rings:
			var before := sections[maxi(index - 1, 0)]
			var after := sections[mini(index + 2, last)]
			var share := float(ring) / rings
			rows.append(
				sections[index].cubic_interpolate(sections[index + 1], before, after, share)
			)
	rows.append(sections[last])
	rows.push_front(rows[0] * Vector4(1, 0, 0, 1))
	rows.append(rows[-1] * Vector4(1, 0, 0, 1))
	var surface := SurfaceTool.new()
	surface.begin(Mesh.PRIMITIVE_TRIANGLES)
	for row: int in rows.size() - 1:
		var is_cap := row == 0 or row == rows.size() - 2
		surface.set_smooth_group(-1 if rings == 1 or is_cap else 0)
		for side: int in sides:
			var a := _point(rows[row], side)
			var b := _point(rows[row], side + 1)
			var c := _point(rows[row + 1], side)
			var d := _point(rows[row + 1], side + 1)
			for triangle: Array in [[a, c, b], [b, c, d]]:
				if (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]).length() > 1e-9:
					triangle.map(surface.add_vertex)
	surface.generate_normals()
	surface.index()
	return surface.commit_to_arrays()


func _point(row: Vector4, side: int) -> Vector3:
	var rim := Vector2.from_angle(TAU * (side % sides) / sides)
	rim /= pow(pow(absf(rim.x), squareness) + pow(absf(rim.y), squareness), 1.0 / squareness)
	return Vector3(rim.x * maxf(row.y, 0.0), rim.y * maxf(row.z, 0.0) + row.w, row.x)
