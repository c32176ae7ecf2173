// Where a fragment is on its planet. Include this in your own terrain shader, and the planet sets
// these uniforms. Use one material for each planet.
//
// World coordinates will not do for textures: the origin shifts, and a distant planet is drawn
// scaled towards the camera. Planet coordinates will not do up close: at Earth's radius they move
// in steps of half a metre. So positions are offsets from an anchor near the camera.

uniform float starloom_radius = 1000.0;
// The height of the planet's high mountains, above its radius.
uniform float starloom_peak_elevation = 100.0;
uniform mat3 starloom_planet_from_world = mat3(1.0);
uniform float starloom_metres_per_unit = 1.0;
uniform vec3 starloom_anchor_world;
// The anchor in the planet's frame. Add an offset to it for coarse patterns and directions.
uniform vec3 starloom_anchor;
// The same, less a multiple of STARLOOM_WRAP. Add an offset to it for any pattern that tiles
// a whole number of times in that length.
uniform vec3 starloom_anchor_wrapped;

const float STARLOOM_WRAP = 2048.0;

// Metres from the anchor, along the planet's axes.
vec3 starloom_offset(vec3 world_position) {
	return starloom_planet_from_world * (world_position - starloom_anchor_world) * starloom_metres_per_unit;
}
