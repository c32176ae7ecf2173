// An NBodyWorld's predicted paths, at any distance.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never;

#include "color_space.gdshaderinc"
#include "far_plane.gdshaderinc"

void vertex() {
	vec4 clip = PROJECTION_MATRIX * (MODELVIEW_MATRIX * vec4(VERTEX, 1.0));
	POSITION = WITHIN_FAR_PLANE(clip);
}

void fragment() {
	ALBEDO = FROM_LINEAR(pow(COLOR.rgb, vec3(2.2)));
	ALPHA = COLOR.a;
}
