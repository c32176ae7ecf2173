// Where a fragment is on its planet. Include this in your own terrain shader, and the planet sets
// these uniforms. Use one material for each planet.
//
// World coordinates will not do for textures: the origin shifts, and a distant planet is drawn
// scaled towards the camera. Planet coordinates will not do up close: at Earth's radius they move
// in steps of half a metre. So positions are offsets from an anchor near the camera.

uniform float starloom_radius = 1000.0;
// The height of the planet's high mountains, above its radius.
uniform float starloom_peak_elevation = 100.0;
// The share of the sky's light that reaches the camera: 0 deep in a cave.
uniform float starloom_daylight = 1.0;
uniform mat3 starloom_planet_from_world = mat3(1.0);
uniform float starloom_metres_per_unit = 1.0;
uniform vec3 starloom_anchor_world;
// The anchor in the planet's frame. Add an offset to it for coarse patterns and directions.
uniform vec3 starloom_anchor;
// The same, less a multiple of STARLOOM_WRAP. Add an offset to it for any pattern that tiles
// a whole number of times in that length.
uniform vec3 starloom_anchor_wrapped;

const float STARLOOM_WRAP = 2048.0;

// What caves and edits have left at a vertex. Call these in vertex(), with UV2.
// Linear colour times opacity, and opacity.
vec4 starloom_paint(vec2 uv2) {
	vec3 root = vec3((uvec3(uint(uv2.x)) >> uvec3(0u, 8u, 16u)) & uvec3(255u)) / 255.0;
	return vec4(root * root, 1.0) * float(uint(uv2.y) & 255u) / 255.0;
}

// Metres under the generated ground, from -16 on what was built to 16; and 1 on the walls of a cave.
vec2 starloom_depth(vec2 uv2) {
	uint word = uint(uv2.y);
	float root = float((word >> 8u) & 255u) / 255.0;
	return vec2(root * root * ((word & 65536u) == 0u ? 16.0 : -16.0), float(word >> 17u));
}

// Metres from the anchor, along the planet's axes.
vec3 starloom_offset(vec3 world_position) {
	return starloom_planet_from_world * (world_position - starloom_anchor_world) * starloom_metres_per_unit;
}
