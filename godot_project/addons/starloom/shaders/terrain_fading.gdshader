// The terrain while its detail changes. Each pixel shows either the old surface or the new one, and
// both are closed, so no crack opens.
shader_type spatial;

#define FADING
#include "dither.gdshaderinc"

// The share of pixels that show the new one.
uniform float arrived = 1.0;
uniform bool is_leaving = false;

#include "terrain.gdshaderinc"
