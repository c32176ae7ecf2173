// A crystal that glows from within, most at its tip and where it is seen face on.
shader_type spatial;

uniform vec3 color : source_color = vec3(1.0);

varying float along;

void vertex() {
	along = VERTEX.z;
}

void fragment() {
	float facing = max(dot(NORMAL, VIEW), 0.0);
	float pulse = 0.9 + 0.1 * sin(2.0 * TIME + 3.0 * along);
	ALBEDO = 0.45 * color;
	ROUGHNESS = 0.14;
	SPECULAR = 0.9;
	EMISSION = color * pulse * (0.06 + (0.15 + 0.75 * facing * facing) * smoothstep(0.0, 1.7, along));
}
