// The demo's sky: stars, the sun, and sunlight scattered once in exponential air.
shader_type sky;

#include "res://addons/starloom/shaders/color_space.gdshaderinc"

uniform vec3 up = vec3(0.0, 1.0, 0.0);
uniform mat3 to_stars = mat3(1.0);
uniform float altitude = 100.0;
uniform float radius = 6371000.0;
// Per metre, at sea level.
uniform vec3 scattering = vec3(5.8e-6, 13.5e-6, 33.1e-6);

const float SCALE_HEIGHT = 8000.0;
const float AIR_HEIGHT = 9.0 * SCALE_HEIGHT;
const int STEPS = 10;
const float SUNLIGHT = 1.15;

// Metres of sea-level air on the way out from a height: an approximation of Chapman's function.
float column(float height, float zenith_cosine) {
	float grazing = sqrt(0.5 * PI * radius / SCALE_HEIGHT);
	float outwards = grazing / ((grazing - 1.0) * abs(zenith_cosine) + 1.0) * exp(-height / SCALE_HEIGHT);
	if (zenith_cosine >= 0.0) {
		return SCALE_HEIGHT * outwards;
	}
	float lowest = (radius + height) * sqrt(1.0 - zenith_cosine * zenith_cosine) - radius;
	return SCALE_HEIGHT * (2.0 * grazing * exp(min(-lowest / SCALE_HEIGHT, 20.0)) - outwards);
}

vec3 stars(vec3 direction) {
	vec3 cell = floor(direction * 170.0);
	uvec3 bits = uvec3(ivec3(cell) + 1000) * uvec3(1664525u, 22695477u, 1103515245u);
	bits = (bits.yzx + bits * bits.zxy) * 2654435769u;
	bits = (bits ^ (bits.yzx >> 15u)) * 2246822519u;
	vec3 random = vec3(bits >> 8u) / 16777216.0;
	float miss = length(normalize(cell + 0.3 + 0.4 * random) - direction) * 170.0;
	float brightness = pow(fract(random.x * 91.7 + random.y * 17.3), 60.0);
	return mix(vec3(1.0, 0.8, 0.6), vec3(0.7, 0.8, 1.0), random.z) * brightness * exp(-70.0 * miss * miss) * 1.5;
}

void sky() {
	vec3 eye = up * (radius + altitude);
	float closest = -dot(eye, EYEDIR);
	float miss = length(eye + EYEDIR * closest);
	float in_air = sqrt(max((radius + AIR_HEIGHT - miss) * (radius + AIR_HEIGHT + miss), 0.0));
	bool hits_ground = closest > 0.0 && miss < radius;
	float enter = max(closest - in_air, 0.0);
	float leave = hits_ground ? closest - sqrt((radius - miss) * (radius + miss)) : max(closest + in_air, 0.0);

	float towards_sun = dot(EYEDIR, LIGHT0_DIRECTION);
	float phase = 0.75 * (1.0 + towards_sun * towards_sun) + 0.03 / pow(1.04 - towards_sun, 1.1);
	vec3 light = vec3(0.0);
	vec3 clear = vec3(1.0);
	for (int i = 0; i < STEPS; i++) {
		// From inside the air, steps are shortest where it is thickest: at the eye.
		vec2 ends = pow(vec2(float(i) + 1e-6, float(i + 1)) / float(STEPS), vec2(enter > 0.0 ? 1.0 : 2.0));
		vec3 point = eye + EYEDIR * mix(enter, leave, 0.5 * (ends.x + ends.y));
		float height = max(length(point) - radius, 0.0);
		float sun_height = dot(normalize(point), LIGHT0_DIRECTION);
		vec3 passed = exp(-scattering * exp(-height / SCALE_HEIGHT) * (leave - enter) * (ends.y - ends.x));
		// Light that is scattered again is not lost, so only part of the column dims the sun.
		light += clear * (1.0 - passed) * exp(-0.35 * scattering * column(height, sun_height));
		clear *= passed;
	}
	COLOR = light * phase * SUNLIGHT * vec3(0.55, 0.6, 0.7);
	if (hits_ground && scattering != vec3(0.0)) {
		COLOR += clear * vec3(0.05, 0.065, 0.075) * max(dot(up, LIGHT0_DIRECTION), 0.0);
	} else if (!AT_CUBEMAP_PASS) {
		float disc = smoothstep(0.99995, 0.99998, towards_sun) * 30.0;
		COLOR += clear * (disc + stars(normalize(to_stars * EYEDIR)) * exp(-150.0 * COLOR.g));
	}
	COLOR = FROM_LINEAR(COLOR);
}
