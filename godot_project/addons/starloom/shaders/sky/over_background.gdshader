// The sky, where nothing solid is drawn.
shader_type spatial;
render_mode unshaded, fog_disabled, cull_disabled, depth_draw_never, blend_premul_alpha;

#include "composite.gdshaderinc"
