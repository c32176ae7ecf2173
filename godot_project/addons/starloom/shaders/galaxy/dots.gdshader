// A system's bodies, while they are too small to have a shape. An instance's origin is its direction
// and its x axis its colour. Its y axis holds its flux, its angular radius and whether it is the
// star; its z axis starts with its orbit's angular radius, if it is to be marked.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never, blend_add, cull_disabled, skip_vertex_transform;

#include "point_light.gdshaderinc"

void vertex() {
	vec3 size = MODEL_MATRIX[1].xyz;
	float focal_px = 0.5 * abs(PROJECTION_MATRIX[1][1]) * VIEWPORT_SIZE.y / point_scale(VIEWPORT_SIZE);
	float radius_px = size.y * focal_px;
	float excess = size.x / least_flux;
	float peak = peak_of(excess);
	if (size.z > 0.5) {
		peak = min(peak, 1e5) * pow(1e-5, smoothstep(0.3, 4.0, radius_px)) * step(radius_px, 4.0);
	} else {
		// It comes down to the brightness of sunlit ground as it gains a disc.
		float most = mix(3.0, 6.0, exp(-4.0 * radius_px));
		peak = max(peak / (1.0 + peak / most), 1.5 * smoothstep(3.0, 12.0, MODEL_MATRIX[2].x * focal_px));
		peak *= 1.0 - smoothstep(1.5, 4.5, radius_px);
	}
	glow = glow_of(MODEL_MATRIX[0].xyz, brightness * peak);
	vec3 ahead = mat3(VIEW_MATRIX) * (to_scene * MODEL_MATRIX[3].xyz);
	POSITION = corner_of(PROJECTION_MATRIX * vec4(ahead, 0.0), VERTEX.xy, glow, VIEWPORT_SIZE, CLIP_SPACE_FAR);
}

void fragment() {
	ALBEDO = light_at(UV, glow);
}
