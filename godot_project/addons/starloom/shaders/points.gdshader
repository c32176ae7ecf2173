// An NBodyWorld's array bodies, as glowing points at any distance. An instance's origin is where
// its step ends, its x axis is the way there, its y axis is as long as its radius, and its z
// axis is its colour.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never, blend_add, cull_disabled;

#include "color_space.gdshaderinc"
#include "far_plane.gdshaderinc"

uniform vec4 color : source_color = vec4(1.0);
uniform float size_px = 3.0;
// What is left of a point's light in a crowd.
uniform float crowding = 1.0;
// The share of the step that is still to come.
uniform float lag = 0.0;
// Takes the node's rotation out of the colour.
uniform mat3 unturn = mat3(1.0);

// From 0 for a mere point, to 1 for a disc of the body's own radius.
varying flat float resolved;
varying flat vec3 tint;

void vertex() {
	vec3 centre = MODEL_MATRIX[3].xyz - lag * MODEL_MATRIX[0].xyz;
	vec4 clip = PROJECTION_MATRIX * (VIEW_MATRIX * vec4(centre, 1.0));
	// Divided first, so that a galaxy's lengths are never squared.
	float own_px = length(MODEL_MATRIX[1].xyz / clip.w) * abs(PROJECTION_MATRIX[1][1]) * VIEWPORT_SIZE.y;
	tint = unturn * MODEL_MATRIX[2].xyz;
	resolved = smoothstep(0.5, 2.0, own_px / size_px);
	clip.xy += 2.0 * VERTEX.xy * max(own_px, size_px) / VIEWPORT_SIZE * clip.w;
	POSITION = WITHIN_FAR_PLANE(clip) / abs(clip.w);
}

void fragment() {
	vec2 offset = 2.0 * UV - 1.0;
	float inside = max(1.0 - dot(offset, offset), 0.0);
	ALBEDO = FROM_LINEAR(TO_LINEAR(color.rgb) * tint);
	ALPHA = color.a * mix(crowding * inside * inside, sqrt(inside), resolved);
}
