// The light of a galaxy's unresolved stars, its dust and its nebulae, marched along each ray. Lengths
// are in light years, and densities in that of the stars near the Sun. The shapes are those of
// rust/galaxy/src/shape/disc.rs.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never, blend_add, cull_disabled, skip_vertex_transform;

#include "../color_space.gdshaderinc"
#include "../dither.gdshaderinc"

uniform mat3 to_scene = mat3(1.0);
uniform vec3 scene_origin;
uniform float light_year = 1.0;
uniform float brightness = 1.0;
uniform float steps = 28.0;
// Its radius, its height and its density at the centre. With no radius, the endless field.
uniform vec3 disc;
// The widths and the peak of the bulge's core, of its bar, and of the halo.
uniform vec4 blobs[3];
// Differs with the seed.
uniform vec3 shuffle;
uniform sampler2D map : filter_linear_mipmap, repeat_disable;
uniform sampler3D billows : filter_linear_mipmap, repeat_enable;

const float SCALE_LENGTH = 0.18;
const float MAP_REACH = 1.1;
// The light of one light year at the Sun's density.
const float EMISSION_LY = 4.8e-6;
const vec3 OLD_COLOR = vec3(0.98, 0.92, 0.9);
const vec3 BULGE_COLOR = vec3(1.0, 0.76, 0.5);
const vec3 YOUNG_COLOR = vec3(0.42, 0.66, 1.25);
const vec3 NEBULA_COLOR = vec3(1.0, 0.2, 0.36);
// Dust stops more blue than red.
const vec3 REDDENING = vec3(0.86, 1.0, 1.18);
// Keeps the noise's lattice off the galaxy's axes.
const mat3 ASKEW = mat3(vec3(0.80, 0.36, -0.48), vec3(-0.60, 0.48, -0.64), vec3(0.0, 0.80, 0.60));

vec4 noise_at(vec3 place, float tile, float footprint) {
	return textureLod(billows, place / tile + shuffle, log2(max(64.0 * footprint / tile, 1.0)));
}

// The means of exp(-|y| / height) between two heights, for three layers at once.
vec3 layer_means(float from, float to, vec3 heights) {
	vec3 start = exp(-abs(from) / heights);
	if (abs(to - from) < 0.02 * heights.z) {
		return start;
	}
	vec3 end = exp(-abs(to) / heights);
	return heights * (sign(to) * (1.0 - end) - sign(from) * (1.0 - start)) / (to - from);
}

// A blob along a ray: its whole column, where its middle is, and the inverse of its length.
vec3 crossing(vec4 blob, vec3 eye, vec3 direction) {
	vec3 from = eye / blob.xyz;
	vec3 along = direction / blob.xyz;
	float rate = length(along);
	vec3 miss = cross(from, along / rate);
	return vec3(2.5066 * blob.w / rate * exp(-0.5 * dot(miss, miss)), -dot(from, along) / (rate * rate), rate);
}

// The part of that column which lies beyond `t`.
float beyond(vec3 column, float t) {
	return column.x / (1.0 + exp(clamp(1.7 * (t - column.y) * column.z, -30.0, 30.0)));
}

vec3 see_disc(vec3 eye, vec3 direction, float pixel) {
	float nearest = -dot(eye, direction);
	vec3 miss = cross(eye, direction) / disc.x;
	float half_chord = disc.x * sqrt(max(MAP_REACH * MAP_REACH - dot(miss, miss), 0.0));
	float rise = abs(direction.y) < 1e-6 ? 1e-6 : direction.y;
	float start = max(max(nearest - half_chord, -eye.y / rise - 4.0 * disc.y / abs(rise)), 0.0);
	float span = min(nearest + half_chord, -eye.y / rise + 4.0 * disc.y / abs(rise)) - start;

	vec3 core = crossing(blobs[0], eye, direction);
	vec3 bar = crossing(blobs[1], eye, direction);
	vec3 light = OLD_COLOR * beyond(crossing(blobs[2], eye, direction), 0.0);
	float bulge = beyond(core, 0.0) + beyond(bar, 0.0);
	vec3 clear = vec3(1.0);
	// Steps grow with their distance from the eye, so near clouds have as much detail as far ones.
	float first = start + max(0.35 * disc.y, abs(eye.y));
	// From within, every ray takes the same ones, or clouds would be drawn out into streaks.
	float outside = max(smoothstep(1.0, 4.0, abs(eye.y) / disc.y), smoothstep(0.9, 1.3, length(eye) / disc.x));
	float growth = pow(1.0 + mix(2.2 * disc.x, max(span, 0.0), outside) / first, 1.0 / steps);
	vec3 heights = disc.y * vec3(1.0, 0.3, mix(0.2, 0.5, outside * smoothstep(0.0, 0.3, abs(direction.y))));
	float t = start;
	for (float i = 0.0; i < steps && t < start + span; i++) {
		float length_ly = (t - start + first) * (growth - 1.0);
		vec3 point = eye + direction * (t + 0.5 * length_ly);
		float footprint = pixel * (t + 0.5 * length_ly);
		float radius = length(point.xz) / disc.x;
		float blur = max(footprint, 0.2 * length_ly * length(direction.xz));
		vec4 parts = textureLod(map, 0.5 + point.xz / (2.0 * MAP_REACH * disc.x), log2(max(465.0 * blur / disc.x, 1.0)));
		parts *= parts;
		// Clouds give the layers a ragged top, and give detail below that of the map.
		float tile = 6.0 * disc.y;
		vec4 large = noise_at(ASKEW * point, tile, footprint) - 0.5;
		vec4 small = noise_at(point * ASKEW + 0.12 * tile * large.gag, 0.27 * tile, footprint) - 0.5;
		float warp = disc.y * (0.55 * large.a + 0.25 * small.a);
		vec3 means = layer_means(eye.y + direction.y * t + warp, eye.y + direction.y * (t + length_ly) + warp, heights);
		float edge = 1.0 - smoothstep(0.72, 1.1, radius);
		float old = disc.z * exp(-radius / SCALE_LENGTH) * edge;
		float gas = disc.z * 0.236 * exp(-0.5 * radius / SCALE_LENGTH) * edge;
		// From afar the map's lanes show, and from within these clouds do, in a thinner dust.
		float afar = max(outside, smoothstep(0.0, 2.5, t / disc.x));
		float clump = exp((7.0 * large.g + 3.5 * large.r + 6.0 * small.g + 3.5 * small.r - 0.8) * mix(1.0, 0.3, afar));
		clump *= mix(0.16, 1.4, afar);
		// What is near is drawn star by star.
		float unresolved = min(t / (3.0 * disc.y), 1.0);
		float nebula = exp((10.0 * small.a - 4.0 * large.r + 3.0 * small.r) * mix(1.0, 0.5, afar) - 1.0);

		float behind = beyond(core, t + length_ly) + beyond(bar, t + length_ly);
		vec3 given = OLD_COLOR * old * 1.6 * parts.r * means.x;
		given += gas * means.y * (YOUNG_COLOR * 26.0 * parts.g * (1.0 + 1.2 * small.a) + NEBULA_COLOR * mix(45.0, 110.0, outside) * parts.a * nebula);
		given = given * (length_ly * unresolved) + BULGE_COLOR * (bulge - behind);
		given *= exp((1.0 - outside) * (2.0 * small.b + 3.0 * large.a));
		float dust = min(gas, 0.5 * disc.z) * (parts.b + 0.1 * (1.0 - afar)) * means.z * clump;
		vec3 depth = REDDENING * (dust * length_ly * 0.0065 + 1e-4);
		vec3 through = exp(-depth);
		light += clear * given * (1.0 - through) / depth;
		clear *= through;
		bulge = behind;
		t += length_ly;
	}
	return light + clear * BULGE_COLOR * bulge;
}

// Faint clouds of gas and dust, out to a few thousand light years.
vec3 see_field(vec3 eye, vec3 direction, float pixel) {
	vec3 light = vec3(0.0);
	float clear = 1.0;
	float count = floor(0.5 * steps);
	for (float i = 0.5; i < count; i++) {
		float t = 5000.0 * i / count;
		vec3 point = eye + direction * t;
		vec4 large = noise_at(point, 16000.0, pixel * t) - 0.5;
		vec4 small = noise_at(point.zxy + 900.0 * large.gag, 3000.0, pixel * t) - 0.5;
		float cloud = exp(11.0 * large.g + 4.0 * small.g) * (1.0 - i / count) / count;
		light += clear * cloud * mix(YOUNG_COLOR, NEBULA_COLOR, smoothstep(-0.05, 0.25, large.a + 0.5 * small.a));
		clear *= exp(-0.35 * cloud * exp(7.0 * small.r));
	}
	return 2000.0 * disc.z * light;
}

void vertex() {
	POSITION = vec4(2.0 * VERTEX.xy, CLIP_SPACE_FAR, 1.0);
}

void fragment() {
	vec4 on_near = INV_PROJECTION_MATRIX * vec4(2.0 * SCREEN_UV - 1.0, 1.0, 1.0);
	vec3 start = on_near.xyz / on_near.w;
	bool is_flat = PROJECTION_MATRIX[3][3] > 0.5;
	vec3 direction = normalize(mat3(INV_VIEW_MATRIX) * (is_flat ? vec3(0.0, 0.0, -1.0) : start)) * to_scene;
	vec3 eye = scene_origin + ((INV_VIEW_MATRIX * vec4(start, 1.0)).xyz / light_year) * to_scene;
	float pixel = is_flat ? 1e-3 : 2.0 / abs(PROJECTION_MATRIX[1][1] * VIEWPORT_SIZE.y);
	vec3 light = disc.x > 0.0 ? see_disc(eye, direction, pixel) : see_field(eye, direction, pixel);
	light *= EMISSION_LY * brightness;
	// The stretch of an astronomer's photograph, which shows both the core and the arms.
	float level = dot(light, vec3(0.2126, 0.7152, 0.0722));
	light = 1.0 - exp(-light * pow(1.0 + level / 0.25, -0.33) * level / (level + 0.004));
	float jitter = pixel_noise(FRAGCOORD.xy) - 0.5;
#if CURRENT_RENDERER == RENDERER_MOBILE
	light += jitter * min(level, 0.002);
#else
	light += jitter * 0.007 * sqrt(light);
#endif
	ALBEDO = FROM_LINEAR(max(light, 0.0));
}
