// A plant as a picture that faces the camera; and, facing the light, as its shadow. The pictures are
// those of rust/life/src/models/impostor.rs.
shader_type spatial;
render_mode ambient_light_disabled, specular_disabled, cull_disabled, world_vertex_coords;

#include "living.gdshaderinc"

uniform sampler2DArray views : filter_linear_mipmap, repeat_disable;
uniform bool is_leafy = true;

const float VIEW_STEP = 0.48;
const float ROOT = 0.05;

// Its first layer, the view that it is seen in, the share of its mesh, and its depth in metres.
varying flat vec4 picture;
varying flat vec3 tint;
varying flat vec3 sun;
varying flat vec3 sky;
// In the picture's own axes.
varying flat vec3 towards_sun;
varying flat vec3 up;

void vertex() {
	vec3 foot = MODEL_MATRIX[3].xyz;
	float random = INSTANCE_CUSTOM.w;
	float away = eye_distance(foot);
	// One by one, they sink into the colour that the ground has for them.
	float last = life_reach.y * (0.7 + 0.3 * fract(13.0 * random));
	float size = length(MODEL_MATRIX[1].xyz) * (1.0 - smoothstep(0.85 * last, last, away));
	float share = IN_SHADOW_PASS ? 0.0 : mesh_share(foot);
	size *= float(share < 1.0);

	vec3 axis = normalize(MODEL_MATRIX[1].xyz);
	vec3 middle = foot + axis * size * (INSTANCE_CUSTOM.z - ROOT);
	vec3 view = PROJECTION_MATRIX[3][3] > 0.5 ? INV_VIEW_MATRIX[2].xyz : normalize(INV_VIEW_MATRIX[3].xyz - middle);
	vec3 right = normalize(cross(axis, view) + 1e-6 * MODEL_MATRIX[0].xyz);
	vec3 top = cross(view, right);
	right *= fract(5.0 * random) < 0.5 ? 1.0 : -1.0;
	float slant = min(asin(min(abs(dot(axis, view)), 1.0)), 3.0 * VIEW_STEP);
	vec2 half_size = vec2(INSTANCE_CUSTOM.y, INSTANCE_CUSTOM.z * cos(slant) + INSTANCE_CUSTOM.y * sin(slant)) * size;
	VERTEX = middle + right * half_size.x * (2.0 * UV.x - 1.0) + top * half_size.y * (1.0 - 2.0 * UV.y);
	NORMAL = view;

	picture = vec4(2.0 * INSTANCE_CUSTOM.x, min(slant / VIEW_STEP, 2.999), share, max(INSTANCE_CUSTOM.y, INSTANCE_CUSTOM.z) * size);
	if (!IN_SHADOW_PASS) {
		Daylight day = daylight_at(middle);
		mat3 axes = mat3(right, top, view);
		tint = is_leafy ? own_tint(random) : vec3(own_shade(random));
		// Beyond the reach of shadows, plants would not shade each other.
		sun = day.sun * mix(1.0, 0.72, smoothstep(135.0, 200.0, away));
		sky = day.sky;
		towards_sun = day.towards_sun * axes;
		up = day.up * axes;
	}
}

vec4 seen(float layer, float view, vec2 uv) {
	float first = floor(view);
	vec2 here = vec2(mod(first, 2.0), floor(first / 2.0));
	vec2 next = vec2(1.0 - here.x, floor((first + 1.0) / 2.0));
	// Past this, views would run into each other.
	vec2 texels = uv * float(textureSize(views, 0).x) * 0.5;
	float level = min(log2(max(length(dFdx(texels)), length(dFdy(texels)))), 4.0);
	uv = clamp(uv, 0.02, 0.98);
	vec4 low = textureLod(views, vec3(0.5 * (here + uv), layer), level);
	return mix(low, textureLod(views, vec3(0.5 * (next + uv), layer), level), smoothstep(0.3, 0.7, view - first));
}

void fragment() {
	vec4 texel = seen(picture.x, picture.y, UV);
	vec4 rest = seen(picture.x + 1.0, picture.y, UV) / max(texel.a, 1e-3);
	if (thickened(texel.a, 128.0 * UV) < (IN_SHADOW_PASS ? 0.85 : 0.45) || picture.z > dither(FRAGCOORD.xy)) {
		discard;
	}
	vec3 root = texel.rgb / texel.a;
	vec3 color = max(root * root * tint, 1e-3);
	vec3 normal = vec3(2.0 * rest.xy - 1.0, 0.0);
	normal.z = sqrt(max(1.0 - dot(normal, normal), 0.0));
	LIGHT_VERTEX = VERTEX + VIEW * (2.0 * rest.w - 1.0) * picture.w;
	NORMAL = VIEW;
	float leaf = float(is_leafy);
	unshadowed = color * light_around(normal, up, sky, sun, dot(up, towards_sun), rest.z);
	sunlit = color * sun * sun_on(normal, towards_sun, vec3(0.0, 0.0, 1.0), leaf) * rest.z;
	ALBEDO = FROM_LINEAR(color);
	EMISSION = FROM_LINEAR(pressed(unshadowed));
}
