// A generated plant or rock near an eye. COLOR holds the root of its colour and its openness to
// the sky; UV2 its picture, and whether it is a leaf.
shader_type spatial;
render_mode ambient_light_disabled, specular_disabled, cull_disabled, world_vertex_coords;

#include "living.gdshaderinc"

uniform sampler2DArray foliage : filter_linear_mipmap_anisotropic, repeat_enable;

varying vec3 tint;
varying vec3 sun;
varying vec3 ambient;
varying float share;

void vertex() {
	vec3 foot = MODEL_MATRIX[3].xyz;
	float size = length(MODEL_MATRIX[1].xyz);
	float rise = max(dot(VERTEX - foot, MODEL_MATRIX[1].xyz), 0.0) / (size * size);
	float random = INSTANCE_CUSTOM.w;
	float gust = gust_at(foot);
	float flutter = UV2.y * UV.y * swing(11.0, 37.0 * COLOR.g + 9.0 * COLOR.a);
	VERTEX += life_wind * sqrt(size) * rise * rise * (0.006 * gust + 0.003 * swing(4.0, random));
	NORMAL = normalize(NORMAL);
	VERTEX += NORMAL * length(life_wind) * sqrt(size) * 0.002 * flutter * gust;

	Daylight day = daylight_at(VERTEX);
	vec3 view = normalize(CAMERA_POSITION_WORLD - VERTEX);
	tint = COLOR.rgb * COLOR.rgb * mix(vec3(own_shade(random)), own_tint(random), UV2.y);
	sun = day.sun * sun_on(NORMAL, day.towards_sun, view, UV2.y) * COLOR.a;
	ambient = light_around(NORMAL, day.up, day.sky, day.sun, dot(day.up, day.towards_sun), COLOR.a);
	share = mesh_share(foot);
	VERTEX = share > 0.0 ? VERTEX : foot;
}

void fragment() {
	vec4 texel = texture(foliage, vec3(UV, UV2.x));
	if (thickened(texel.a, 256.0 * UV) < 0.45 || share < dither(FRAGCOORD.xy)) {
		discard;
	}
	vec3 root = texel.rgb / texel.a;
	vec3 color = max(2.0 * root * root * tint, 1e-3);
	NORMAL = FRONT_FACING ? NORMAL : -NORMAL;
	unshadowed = color * ambient;
	sunlit = color * sun;
	ALBEDO = FROM_LINEAR(color);
	EMISSION = FROM_LINEAR(pressed(unshadowed));
}
