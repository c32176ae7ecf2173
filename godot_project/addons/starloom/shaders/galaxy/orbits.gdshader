// The ellipses of a system's orbits. An instance's origin is its body, from the eye; its x and y axes
// are conjugate semi-diameters, of which the first ends at the body; its z axis is its colour.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never, blend_add, cull_disabled, skip_vertex_transform;

#include "../color_space.gdshaderinc"

uniform mat3 to_scene = mat3(1.0);

varying vec3 light;

void vertex() {
	// Vertices crowd at the body, so that the line is straight from close by.
	float share = VERTEX.x - sin(TAU * VERTEX.x) / TAU;
	float angle = TAU * (share - round(share));
	float half_sine = sin(0.5 * angle);
	vec3 body = MODEL_MATRIX[3].xyz;
	vec3 offset = body - 2.0 * half_sine * half_sine * MODEL_MATRIX[0].xyz + sin(angle) * MODEL_MATRIX[1].xyz;
	float size_px = 0.5 * abs(PROJECTION_MATRIX[1][1]) * VIEWPORT_SIZE.y / length(body);
	// It is brightest where the body has just been.
	light = MODEL_MATRIX[2].xyz * mix(0.15, 1.0, share * share) * smoothstep(2.0, 16.0, size_px);
	vec4 clip = PROJECTION_MATRIX * vec4(mat3(VIEW_MATRIX) * (to_scene * offset), 0.0);
	POSITION = vec4(clip.xy, CLIP_SPACE_FAR * clip.w, clip.w);
}

void fragment() {
	ALBEDO = FROM_LINEAR(light);
}
