// Rings in the plane of the equator: a thin slab of grains that scatter light once.

#define HAS_RINGS(b) (SLOT(b, 17).y > 0.0)

float ring_noise(float place) {
	vec2 cells = floor(place) + vec2(0.0, 1.0);
	vec2 values = fract(cells * 0.1031);
	values *= values + 33.33;
	values = fract(2.0 * values * values);
	return mix(values.x, values.y, smoothstep(0.2, 0.8, fract(place))) - 0.5;
}

// The optical depth and a tint, at a distance from the centre. Both arguments are in radii.
vec2 ring_at(int b, float radius, float footprint) {
	vec4 ring = SLOT(b, 17);
	float across = (radius - ring.x) / (ring.y - ring.x);
	float blur = footprint / (ring.y - ring.x) + 1e-3;
	vec2 grooves = vec2(0.0);
	float count = 7.0;
	for (int octave = 0; octave < 6; octave++) {
		float place = across * count + 500.0 * ring.w + 17.0 * float(octave);
		float weight = pow(0.72, float(octave)) * (1.0 - smoothstep(0.3, 0.9, blur * count));
		grooves += weight * vec2(ring_noise(place), ring_noise(place + 811.0));
		count *= 2.4;
	}
	// A faint inner ring, a dense middle one, a division, and an outer one with a narrow gap.
	float division = 0.62 + 0.12 * ring.w;
	float depth = mix(0.12, 1.5, smoothstep(0.2, 0.3 + blur, across));
	depth *= mix(1.0, 0.4, smoothstep(division - 0.02, division + 0.02, across));
	depth *= mix(0.07, 1.0, smoothstep(0.026 - blur, 0.032 + blur, abs(across - division)));
	depth *= mix(min(blur * 120.0, 1.0), 1.0, smoothstep(0.0, 0.004 + blur, abs(across - 0.93)));
	depth *= smoothstep(-blur, 0.03 + blur, across) * (1.0 - smoothstep(1.0 - blur, 1.0 + blur, across));
	return vec2(ring.z * depth * exp(1.5 * grooves.x), grooves.y);
}

// The share of sunlight that gets through the rings to a point.
float ring_shade(int b, vec3 point, float footprint) {
	vec3 sun = SUN(b);
	if (!HAS_RINGS(b) || point.y * sun.y >= 0.0) {
		return 1.0;
	}
	float slant = max(abs(sun.y), 1e-3);
	float radius = length((point + sun * abs(point.y) / slant) / RADIUS(b));
	return exp(-ring_at(b, radius, footprint / (RADIUS(b) * slant) + 0.003).x / slant);
}

// The rings before `end`, and in `t` how far away they are.
Veil see_rings(int b, Ray ray, float end, out float t) {
	float slant = max(abs(ray.direction.y), 1e-5);
	t = ray.radius * abs(ray.up.y) / slant;
	vec3 point = point_on(ray, t) / RADIUS(b);
	float radius = length(point);
	if (!HAS_RINGS(b) || ray.up.y * ray.direction.y >= 0.0 || t > end || radius > 1.1 * SLOT(b, 17).y) {
		return no_veil();
	}
	float footprint = footprint_on(ray, t) / RADIUS(b);
	vec2 ring = ring_at(b, radius, footprint * (1.0 + abs(dot(point, ray.direction)) / (radius * slant)));
	vec3 sun = SUN(b);
	float sun_slant = max(abs(sun.y), 0.02);
	float clear = exp(-ring.x / slant);
	float reflected = (1.0 - clear * exp(-ring.x / sun_slant)) * sun_slant / (sun_slant + slant);
	// On the far side from the sun, thin parts glow and thick ones are dark.
	float passed = (1.0 - clear) * exp(-0.5 * ring.x / sun_slant) * 0.5 + 0.04 * (1.0 - clear);
	float lit = ray.up.y * sun.y > 0.0 ? 0.9 * reflected * (0.55 + 0.45 * min(ring.x, 1.5)) : passed;
	float behind = min(dot(point, sun), 0.0);
	float shadow = smoothstep(0.99 - footprint, 1.01 + footprint, length(point - sun * behind));
	vec3 color = SLOT(b, 18).rgb * (1.0 + ring.y * vec3(0.5, 0.58, 0.68));
	return Veil(color * (SUNLIGHT(b) * lit * shadow + 0.2 * NIGHT_LIGHT(b) * (1.0 - clear)), vec3(clear));
}
