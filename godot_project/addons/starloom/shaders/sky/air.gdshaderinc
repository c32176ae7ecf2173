// Light in a planet's air. The tables are those of rust/sky/src/air/tables.rs, and `sun` is always
// the cosine of the sun's zenith angle.

uniform sampler2DArray sky_tables : filter_linear, repeat_disable;

#define AIR_TOP(b) SLOT(b, 9).w
#define HAZE(b) SLOT(b, 10).z

const float PENUMBRA = 0.006;

// `area` is a table's first texel, and how many more it has.
vec3 air_table(float layer, vec4 area, vec2 place) {
	vec3 root = textureLod(sky_tables, vec3((area.xy + 0.5 + area.zw * min(place, vec2(1.0))) / 128.0, layer), 0.0).rgb;
	root *= root;
	return root * root;
}

float across_table(float sun) {
	return 0.5 + 0.5 * sign(sun) * sqrt(min(abs(sun), 1.0));
}

float horizon_at(float radius, float height) {
	return -sqrt(height * (2.0 * radius + height)) / (radius + height);
}

vec3 sun_share(float layer, float radius, float height, float down, float sun) {
	float horizon = horizon_at(radius, height);
	vec2 place = vec2(sqrt(max(sun - horizon, 0.0) / (1.0 - horizon)), down);
	return air_table(layer, vec4(0.0, 0.0, 127.0, 63.0), place) * smoothstep(-PENUMBRA, PENUMBRA, sun - horizon);
}

vec3 sunlight_at(int b, float height, float sun) {
	if (AIR_TOP(b) <= 0.0) {
		// With no air there is no sea level to cast a shadow: basins lie below it.
		return SUNLIGHT(b) * smoothstep(-0.02, 0.02, sun - horizon_at(RADIUS(b), max(height + 0.3 * SOLID_HEIGHT(b), 0.0)));
	}
	height = max(height, 0.0);
	return SUNLIGHT(b) * sun_share(SLOT(b, 10).x, RADIUS(b), height, sqrt(height / AIR_TOP(b)), sun);
}

// What lights level ground beside the sun.
vec3 skylight_at(int b, float height, float sun) {
	if (AIR_TOP(b) <= 0.0) {
		return NIGHT_LIGHT(b);
	}
	vec2 place = vec2(across_table(sun), sqrt(max(height, 0.0) / AIR_TOP(b)));
	return NIGHT_LIGHT(b) + SUNLIGHT(b) * air_table(SLOT(b, 10).x, vec4(64.0, 64.0, 63.0, 15.0), place);
}

// The sky from sea level, without the sun's glare: for reflections.
vec3 sky_towards(int b, vec3 up, vec3 direction) {
	if (AIR_TOP(b) <= 0.0) {
		return NIGHT_LIGHT(b);
	}
	float sun = dot(up, SUN(b));
	float view = dot(up, direction);
	float azimuth = (dot(direction, SUN(b)) - view * sun) * inversesqrt(max((1.0 - view * view) * (1.0 - sun * sun), 1e-8));
	float plane = 2.999 * sqrt(clamp(0.5 - 0.5 * azimuth, 0.0, 1.0));
	vec2 place = vec2(across_table(sun), sqrt(max(view, 0.0)));
	vec3 light = vec3(0.0);
	for (int side = 0; side < 2; side++) {
		float index = floor(plane) + float(side);
		vec4 area = vec4(64.0 * mod(index, 2.0), 80.0 + 16.0 * floor(index / 2.0), 63.0, 15.0);
		light += air_table(SLOT(b, 10).x, area, place) * (1.0 - abs(plane - index));
	}
	return 0.3 * NIGHT_LIGHT(b) + SUNLIGHT(b) * light;
}

// Something that a ray passes: the light that it adds, and the share of what is behind that it lets by.
struct Veil {
	vec3 light;
	vec3 clear;
};

Veil no_veil() {
	return Veil(vec3(0.0), vec3(1.0));
}

Veil veil_over(Veil front, Veil back) {
	return Veil(front.light + front.clear * back.light, front.clear * back.clear);
}

// The air up to `end`, and in `front` its part up to `split`. `thinning` scales its density.
Veil march_air(int b, Ray ray, float end, float split, float thinning, out Veil front) {
	Veil air = no_veil();
	front = air;
	float top = AIR_TOP(b);
	vec2 span = span_below(ray, top);
	span = vec2(max(span.x, 0.0), min(span.y, end));
	if (top <= 0.0 || span.y <= span.x) {
		return air;
	}
	float radius = RADIUS(b);
	float layer = SLOT(b, 10).x;
	vec3 gas = SLOT(b, 6).rgb * thinning;
	float dust = SLOT(b, 8).w * thinning;
	vec3 ozone = SLOT(b, 9).rgb * thinning;
	vec3 dust_albedo = SLOT(b, 7).rgb;
	vec2 per_height = 1.0 / vec2(SLOT(b, 6).w, SLOT(b, 7).w);
	float sun_at_start = ray.radius * dot(ray.up, SUN(b));

	// The phase functions of Rayleigh, and of Cornette and Shanks, times π.
	float angle = dot(ray.direction, SUN(b));
	vec3 g = SLOT(b, 8).rgb;
	float gas_phase = 0.1875 * (1.0 + angle * angle);
	vec3 spread = max(1.0 + g * g - 2.0 * g * angle, 1e-4);
	vec3 dust_phase = 2.0 * gas_phase * (1.0 - g * g) / ((2.0 + g * g) * spread * sqrt(spread));

	// Steps are shortest where the ray is lowest, and fewer on a short way or a small disc. Their
	// count is fractional, so no edge shows where it changes.
	float lowest = clamp(ray.nearest, span.x, span.y);
	vec2 roots = vec2(-sqrt(lowest - span.x), sqrt(span.y - lowest));
	float need = min((roots.y - roots.x) * inversesqrt(top), sqrt(top / footprint_on(ray, lowest)));
	float count = clamp(sky_steps.x * need, 2.0, sky_steps.x);
	float stride = (roots.y - roots.x) / count;
	float near = span.x;
	for (float i = 0.0; i < count; i++) {
		float last = roots.x + stride * min(i + 1.0, count);
		float middle = 0.5 * (roots.x + stride * i + last);
		float far = lowest + last * abs(last);
		float t = lowest + middle * abs(middle);
		float height = clamp(altitude_on(ray, t), 0.0, top);
		float sun = (sun_at_start + t * angle) / (radius + height);
		float down = sqrt(height / top);

		vec2 density = exp(-height * per_height);
		vec3 by_gas = gas * density.x;
		vec3 by_dust = dust_albedo * (dust * density.y);
		vec3 extinction = by_gas + dust * density.y + ozone * max(1.0 - abs(height * per_height.x - 3.125) / 1.875, 0.0);
		vec3 source = sun_share(layer, radius, height, down, sun) * (by_gas * gas_phase + by_dust * dust_phase);
		source += air_table(layer, vec4(0.0, 64.0, 63.0, 15.0), vec2(across_table(sun), down)) * (by_gas + by_dust);
		vec3 depth = extinction * (far - near);
		vec3 passed = exp(-depth);
		vec3 length_m = (far - near) * mix(1.0 - 0.5 * depth, (1.0 - passed) / max(depth, 1e-3), step(1e-3, depth));

		vec3 added = air.clear * source * length_m;
		float before = clamp((split - near) / max(far - near, 1e-6), 0.0, 1.0);
		front.light += added * before;
		front.clear *= mix(vec3(1.0), passed, before);
		air = Veil(air.light + added, air.clear * passed);
		near = far;
	}
	front.light *= SUNLIGHT(b);
	return Veil(air.light * SUNLIGHT(b), air.clear);
}
