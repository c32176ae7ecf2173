// The sea, clouds and haze in front of the ground, and of any other opaque thing.
shader_type spatial;
render_mode unshaded, fog_disabled, cull_disabled, depth_draw_never, depth_test_inverted;

#define OVER_SOLIDS
#include "composite.gdshaderinc"
