// What plants, rocks, grass and birds share: the ground's light, the wind, and their distances.

#include "../dither.gdshaderinc"
#include "../sky/ground_light.gdshaderinc"

// In the scene. Plants are meshes around these, and pictures elsewhere.
uniform vec3 life_eyes[64];
uniform int life_eye_count = 1;
// How far meshes are drawn, how far anything is, and what a metre of life is on this planet.
uniform vec3 life_reach = vec3(1.0);
// In the scene, in m/s.
uniform vec3 life_wind;

// Directions are those of the scene.
struct Daylight {
	vec3 up;
	vec3 towards_sun;
	vec3 sun;
	vec3 sky;
};

Daylight daylight_at(vec3 world) {
	Ray at = ray_in(0, world, vec3(0.0, 1.0, 0.0), vec2(0.0));
	float height = dot(at.up, SUN(0));
	vec3 sun = sunlight_at(0, at.altitude, height);
	float shade = cloud_shade(0, at.up, at.altitude, 1.0);
	vec3 sky = skylight_at(0, at.altitude, height) + sun * max(height, 0.0) * (0.012 + 0.1 * (1.0 - shade));
	return Daylight(from_body(0, at.up), from_body(0, SUN(0)), sun * shade * ring_shade(0, at.up * RADIUS(0), 1.0), sky);
}

float eye_distance(vec3 world) {
	float nearest = distance(world, life_eyes[0]);
	for (int index = 1; index < life_eye_count; index++) {
		nearest = min(nearest, distance(world, life_eyes[index]));
	}
	return nearest;
}

// From 1 near an eye to 0 where the picture has taken over.
float mesh_share(vec3 foot) {
	return clamp((life_reach.x - eye_distance(foot)) / (0.06 * life_reach.x + 1e-6), 0.0, 1.0);
}

// About ±1. `rate` is a whole number of cycles in ten seconds, so it repeats with the clock.
float swing(float rate, float phase) {
	return sin(TAU * (fract(CLOCK(0) * rate * 0.1) + phase));
}

// Gusts, from 0 to 1, that run over the ground.
float gust_at(vec3 world) {
	vec3 place = (SLOT(0, 19).xyz + to_body(0, world - sky_anchor)) / 2048.0;
	float wave = swing(3.0, dot(place, vec3(90.0, 50.0, -70.0))) + 0.6 * swing(7.0, dot(place, vec3(-160.0, 210.0, 130.0)));
	return 0.5 + 0.31 * wave;
}

// No two plants are quite as bright, nor their leaves the same colour.
float own_shade(float random) {
	return 0.82 + 0.36 * random;
}

vec3 own_tint(float random) {
	float youth = 2.0 * fract(7.0 * random) - 1.0;
	return (1.0 + youth * vec3(0.2, 0.07, -0.04)) * own_shade(random);
}

// Leaves pass light on, so they are lit from behind too.
float sun_on(vec3 normal, vec3 towards_sun, vec3 view, float leaf) {
	float facing = dot(normal, towards_sun);
	float through = 0.3 * pow(max(-dot(view, towards_sun), 0.0), 3.0);
	return mix(max(facing, 0.0), max(0.55 * facing + 0.22, 0.06) + through, leaf);
}

// The sky, and sunlight that the ground and other leaves have passed on.
vec3 light_around(vec3 normal, vec3 up, vec3 sky, vec3 sun, float height, float openness) {
	float upright = 0.5 + 0.5 * dot(normal, up);
	return (sky * mix(0.5, 1.0, upright) + sun * max(height, 0.0) * vec3(0.15, 0.15, 0.08)) * mix(0.35, 1.0, openness);
}

// Mipmaps thin out what is half transparent. This gives it back its cover.
float thickened(float alpha, vec2 texels) {
	float spread = max(length(dFdx(texels)), length(dFdy(texels)));
	return alpha * (1.0 + 0.14 * clamp(log2(spread), 0.0, 4.0));
}
