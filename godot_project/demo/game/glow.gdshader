// Light in a cylinder along y, which fades towards its rim and its top: a beacon, a flame or a beam.
shader_type spatial;
render_mode unshaded, blend_add, depth_draw_never, fog_disabled;

uniform vec3 color : source_color = vec3(1.0);
uniform float strength = 1.0;
// The cylinder's height, and how quickly the light fades along it.
uniform float height = 1.0;
uniform float fade = 2.0;
// It is gone when the camera is nearer than this.
uniform float shy_within = 0.0;

varying float along;
varying vec3 axis;

void vertex() {
	along = clamp(0.5 + VERTEX.y / height, 0.0, 1.0);
	axis = normalize(MODELVIEW_MATRIX[1].xyz);
}

void fragment() {
	float side_on = max(length(cross(axis, VIEW)), 0.3);
	float core = pow(min(abs(dot(NORMAL, VIEW)) / side_on, 1.0), 2.0);
	float shy = smoothstep(shy_within, 3.0 * shy_within + 0.01, length(VERTEX));
	ALBEDO = mix(color, vec3(1.0), 0.3 * core * core) * strength * core * pow(1.0 - along + 1e-4, fade) * shy;
}
