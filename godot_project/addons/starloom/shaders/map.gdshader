// One of a planet's maps on its ground, lit from the camera so that it has no night.
shader_type spatial;
render_mode unshaded, fog_disabled;

#include "planet_space.gdshaderinc"
#include "color_space.gdshaderinc"

// Equirectangular.
uniform sampler2D picture : source_color, hint_default_black, filter_linear, repeat_enable;

varying vec3 offset;

void vertex() {
	offset = starloom_offset((MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz);
}

void fragment() {
	vec3 up = normalize(starloom_anchor + offset);
	vec2 place = vec2(0.5 + atan(up.x, up.z) / TAU, clamp(acos(clamp(up.y, -1.0, 1.0)) / PI, 0.001, 0.999));
	vec3 color = TO_LINEAR(textureLod(picture, place, 0.0).rgb);
	ALBEDO = FROM_LINEAR(color * (0.3 + 0.7 * max(dot(NORMAL, normalize(vec3(-0.35, 0.45, 1.0))), 0.0)));
}
