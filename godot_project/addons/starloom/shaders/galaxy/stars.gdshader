// One tier of a galaxy's stars. An instance's origin is its place in light years, its x axis its
// colour, and its y axis starts with its luminosity.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never, blend_add, cull_disabled, skip_vertex_transform;

#include "point_light.gdshaderinc"

// In the instances' terms.
uniform vec3 scene_origin;
uniform float light_year = 1.0;
// How far the neighbours reach, and their least brightness.
uniform vec2 neighbors;
// The places of stars that their own systems draw.
uniform vec4 hidden[2];

void vertex() {
	vec3 place = MODEL_MATRIX[3].xyz;
	vec3 offset = place - scene_origin - (INV_VIEW_MATRIX[3].xyz / light_year) * to_scene;
	float distance_ly = max(length(offset), 1e-9);
	float excess = MODEL_MATRIX[1].x / (distance_ly * distance_ly * least_flux);
	float peak = peak_of(excess);
	float nearness = 1.0 - smoothstep(0.1, 1.0, distance_ly / max(neighbors.x, 1e-9));
	peak = brightness * max(peak, 0.6 * neighbors.y * nearness);
	for (int i = 0; i < 2; i++) {
		peak *= 1.0 - hidden[i].w * step(distance(place, hidden[i].xyz), 1e-6 * length(place) + 1e-7);
	}
	glow = glow_of(MODEL_MATRIX[0].xyz, peak);
	bool is_flat = PROJECTION_MATRIX[3][3] > 0.5;
	vec3 ahead = mat3(VIEW_MATRIX) * (to_scene * offset) * (is_flat ? light_year : 1.0 / distance_ly);
	POSITION = corner_of(PROJECTION_MATRIX * vec4(ahead, 1.0), VERTEX.xy, glow, VIEWPORT_SIZE, CLIP_SPACE_FAR);
}

void fragment() {
	ALBEDO = light_at(UV, glow);
}
