// A comet's coma, its straight blue tail of gas and its curved one of dust, on a ribbon that faces the
// eye. Lengths are in that of the tail.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never, blend_add, cull_disabled, skip_vertex_transform;

#include "../color_space.gdshaderinc"

uniform mat3 to_scene = mat3(1.0);
// From the eye.
uniform vec3 head;
uniform vec3 away;
// The way that dust falls behind.
uniform vec3 lag;
uniform float brightness;

// Along the tail, across it, how far the dust bends that way, and the share of its light that is left.
varying vec4 spot;

void vertex() {
	float along = 1.15 * (0.5 * VERTEX.z + 0.5) - 0.15;
	vec3 middle = head + away * along;
	vec3 side = normalize(cross(away, head) + 1e-6);
	float across = 0.45 * VERTEX.x;
	// From within, the gas is too thin to see; and a ribbon cannot be seen from its end.
	float apart = length(head + away * clamp(-dot(head, away), 0.0, 1.0));
	float seen = smoothstep(0.03, 0.3, apart) * smoothstep(0.0, 0.15, length(cross(away, normalize(head))));
	spot = vec4(along, across, dot(lag, side), seen);
	vec4 clip = PROJECTION_MATRIX * vec4(mat3(VIEW_MATRIX) * (to_scene * (middle + side * across)), 0.0);
	POSITION = vec4(clip.xy, CLIP_SPACE_FAR * clip.w, clip.w);
}

// A fan of light that keeps its sum as it widens.
float streak(float across, float width) {
	return 0.01 / width * exp(-across * across / (width * width));
}

void fragment() {
	float along = max(spot.x, 0.0);
	float pixel = length(vec2(fwidth(spot.x), fwidth(spot.y))) * 0.5;
	float fade = smoothstep(-0.012, 0.015, spot.x) * (1.0 - along) * (1.0 - along);
	float rays = 0.8 + 0.2 * sin(70.0 * spot.y / (along + 0.05));
	vec3 light = vec3(0.2, 0.42, 1.0) * 0.35 * rays * streak(spot.y, 0.005 + 0.025 * along + pixel);
	light += vec3(1.0, 0.88, 0.7) * 0.7 * streak(spot.y - 0.3 * spot.z * along * along - 0.08 * spot.z * along, 0.01 + 0.11 * along + pixel);
	float coma = 0.004 / (length(spot.xy) + 0.002 + pixel) * exp(-45.0 * length(spot.xy));
	light = light * fade + vec3(0.6, 1.0, 0.85) * coma;
	light *= smoothstep(-0.15, -0.05, spot.x) * (1.0 - smoothstep(0.3, 0.45, abs(spot.y)));
	ALBEDO = FROM_LINEAR(1.0 - exp(-light * brightness * spot.w));
}
