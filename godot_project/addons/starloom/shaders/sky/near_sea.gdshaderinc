// The sea around the camera: waves with height, and the view from under them.

float wave_fade(int b, float t) {
	return 1.0 - smoothstep(0.4, 1.0, t / min(WAVE_REACH * WAVE_LENGTH(b), FAR_SEA(b)));
}

// The point of the calm sea that is over or under the ray at `t`, from the anchor.
vec3 at_sea_level(Ray ray, float t) {
	return ray.offset + ray.direction * t - ray.up * altitude_on(ray, t);
}

float height_over_waves(int b, Ray ray, float t) {
	return altitude_on(ray, t) - waves_at(at_sea_level(ray, t), ray.up, WAVE_AMPLITUDE(b) * wave_fade(b, t), 0.0).w;
}

// Where the ray first crosses the surface; FAR if it does not. `side` is 1 from above, and -1 from below.
float cross_sea(int b, Ray ray, bool has_waves, out float side) {
	float crest = has_waves ? 3.4 * WAVE_AMPLITUDE(b) : 0.0;
	float last = abs(ray.altitude) < crest ? height_over_waves(b, ray, 0.0) : ray.altitude;
	side = last < 0.0 ? -1.0 : 1.0;
	float calm = side > 0.0 ? calm_sea_hit(ray) : span_below(ray, max(ray.altitude + 0.02, 0.0)).y;
	vec2 band = span_below(ray, crest);
	vec2 core = span_below(ray, -crest);
	float from = ray.altitude < -crest ? core.y : max(band.x, 0.0);
	float to = min(core.x > 0.0 ? min(core.x, band.y) : band.y, min(WAVE_REACH * WAVE_LENGTH(b), FAR_SEA(b)));
	if (crest <= 0.0 || to <= from) {
		return calm;
	}
	float last_t = from;
	last = side * height_over_waves(b, ray, from);
	// A ray that grazes the waves would step over their crests.
	float count = floor(sky_steps.z * clamp((to - from) / WAVE_LENGTH(b), 1.0, 6.0));
	for (float i = 1.0; i <= count; i++) {
		// Steps grow with the distance.
		float t = (from + crest) * pow((to + crest) / (from + crest), i / count) - crest;
		float height = side * height_over_waves(b, ray, t);
		if (height < 0.0) {
			for (int refinement = 0; refinement < 3; refinement++) {
				float guess = mix(last_t, t, last / max(last - height, 1e-9));
				float there = side * height_over_waves(b, ray, guess);
				last_t = there < 0.0 ? last_t : guess;
				last = there < 0.0 ? last : there;
				t = there < 0.0 ? guess : t;
				height = there < 0.0 ? there : height;
			}
			return mix(last_t, t, clamp(last / max(last - height, 1e-9), 0.0, 1.0));
		}
		last_t = t;
		last = height;
	}
	return calm;
}

// The waves' slope at `t`, and how much of it is shown. It is gone where the far sea takes over.
vec4 wave_slope(int b, Ray ray, float t, bool has_waves) {
	float shown = has_waves ? 1.0 - smoothstep(0.3, 1.0, t / min(SLOPE_REACH * WAVE_LENGTH(b), FAR_SEA(b))) : 0.0;
	if (shown <= 0.0) {
		return vec4(0.0);
	}
	return vec4(waves_at(at_sea_level(ray, t), ray.up, WAVE_AMPLITUDE(b) * shown, footprint_on(ray, t) * 4.0).xyz, shown);
}

float caustics_on(int b, Ray ray, float t, float depth) {
	vec3 place = SLOT(b, 19).xyz + ray.offset + ray.direction * t;
	float sunny = smoothstep(0.0, 0.3, dot(ray.up, SUN(b)));
	return mix(1.0, caustics(b, place, ray.up, depth, footprint_on(ray, t)), sunny);
}

// From under the surface, which is `surface` away, to something that is `solid` away.
Veil see_from_below(int b, Ray ray, float surface, float solid, float jitter) {
	if (IS_LAVA(b)) {
		return Veil(SHALLOW_COLOR(b) * SLOT(b, 15).w + DEEP_COLOR(b), vec3(0.0));
	}
	vec3 extinction = SEA_EXTINCTION(b);
	float sun_height = dot(ray.up, SUN(b));
	vec3 sunlight = sunlight_at(b, 0.0, sun_height) * cloud_shade(b, ray.up, 0.0, 0.0);
	vec3 daylight = skylight_at(b, 0.0, sun_height) + sunlight * max(sun_height, 0.0);
	vec3 sun = -refract(-SUN(b), ray.up, 0.75);
	float end = min(surface, solid);
	float depth = max(-ray.altitude, 0.0);

	// The water glows by the light that gets down to it, most of all towards the sun, in shafts.
	float reach = min(end, 1.5 / extinction.b);
	float shafts = 0.0;
	for (float i = 0.0; i < sky_steps.z; i++) {
		float t = min(reach, 0.5 / extinction.b) * (i + jitter) / sky_steps.z;
		vec3 place = SLOT(b, 19).xyz + ray.offset + ray.direction * t - sun * altitude_on(ray, t) / max(dot(sun, ray.up), 0.3);
		shafts += ripple_layer(place, ripple_weights(ray.up), 2.0 * exp2(round(log2(WAVE_LENGTH(b)))), 0.04 * WAVE_LENGTH(b), CLOCK(b)).x;
	}
	float lobe = forward_lobe(dot(ray.direction, sun), 0.55);
	float glow = 0.75 + 0.45 * lobe * max(1.0 + 1.1 * shafts / sky_steps.z, 0.0);
	vec3 tint = 1.5 * DEEP_COLOR(b) + 0.09 * SHALLOW_COLOR(b);
	vec3 lit = daylight * exp(-extinction * 0.7 * clamp(-altitude_on(ray, 0.4 * reach), 0.0, 2.0 * depth + reach));
	vec3 clear = exp(-(extinction + 0.3 * extinction.b) * min(end, 1e6));
	Veil water = Veil(tint * lit * glow * (1.0 - clear), clear);
	if (solid < surface) {
		float bed = max(-altitude_on(ray, solid), 0.0);
		return Veil(water.light, water.clear * exp(-extinction * bed) * caustics_on(b, ray, solid, bed));
	}

	// Outside Snell's window the surface mirrors the deep.
	vec3 place = SLOT(b, 19).xyz + ray.offset + ray.direction * surface;
	vec3 normal = normalize(ray.up - wave_slope(b, ray, surface, true).xyz - ripples_at(b, place, ray.up, 2.0 * footprint_on(ray, surface)).xyz);
	float facing = dot(normal, ray.direction);
	float outside = sqrt(max(1.0 - 1.77 * (1.0 - facing * facing), 0.0));
	vec3 beyond = normalize(1.33 * (ray.direction - normal * facing) + normal * outside);
	float glare = forward_lobe(dot(beyond, SUN(b)), 0.93) * 0.03;
	vec3 sky = 1.8 * sky_towards(b, ray.up, beyond) + sunlight * glare;
	float open = ragged_latitude(ray.up) > SLOT(b, 14).w ? 0.0 : 1.0 - fresnel_of(outside);
	return veil_over(water, Veil(mix(tint * daylight * (0.5 + 1.4 * max(facing, 0.0)), sky, open), vec3(0.0)));
}
