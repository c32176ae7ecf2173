// A sea's surface, wherever it is drawn from: water, lava or ice. The waves are those of
// rust/sky/src/sea.rs.

// Each wave's vector, and its phase at the anchor, for the body that the camera is near.
uniform vec4 sky_waves[8];
uniform sampler2D sky_ripples : filter_linear_mipmap, repeat_enable;

#define HAS_SEA(b) (SLOT(b, 14).x > 0.5)
#define IS_LAVA(b) (SLOT(b, 14).x == 2.0)
#define WAVE_AMPLITUDE(b) SLOT(b, 14).y
#define FAR_SEA(b) SLOT(b, 14).z
#define DEEP_COLOR(b) SLOT(b, 15).rgb
#define SEA_EXTINCTION(b) SLOT(b, 16).rgb
#define WAVE_LENGTH(b) SLOT(b, 19).w
#define SHALLOW_COLOR(b) SLOT(b, 21).rgb

// Waves have height out to this many of their lengths, and slope out to the second.
const float WAVE_REACH = 12.0;
const float SLOPE_REACH = 40.0;

// As in rust/space/src/sphere.rs.
float ragged_latitude(vec3 up) {
	float capes = 0.07 * sin(7.0 * up.x + 2.0 * up.y + 1.0) * sin(6.0 * up.z - 3.0 * up.y)
			+ 0.035 * sin(19.0 * up.z + 2.0 * sin(13.0 * up.x))
			+ 0.015 * sin(47.0 * up.x + 3.0 * sin(31.0 * up.z));
	return asin(min(abs(up.y), 1.0)) + abs(up.y) * capes;
}

// The surface's slope and its height, at an offset from the anchor.
vec4 waves_at(vec3 offset, vec3 up, float amplitude, float footprint) {
	vec4 sum = vec4(0.0);
	for (int i = 0; i < 8; i++) {
		vec3 vector = sky_waves[i].xyz;
		float phase = dot(vector, offset) + sky_waves[i].w;
		float upright = dot(vector, up);
		float square = dot(vector, vector) + 1e-12;
		float size = amplitude * (1.0 - upright * upright / square);
		float sine = sin(phase);
		float slope = size * cos(phase) * (1.0 + 0.8 * sine) / (1.0 + square * footprint * footprint);
		sum += vec4((vector - up * upright) * slope, size * (sine + 0.4 * sine * sine - 0.2));
		amplitude *= 0.76;
	}
	return sum;
}

// Where the ray meets the calm sea, from above. Every shader must agree on this.
float calm_sea_hit(Ray ray) {
	float t = span_below(ray, min(ray.altitude - 0.02, 0.0)).x;
	return t > 0.0 ? t : FAR;
}

// A slope of about ±1 from one layer of ripples, projected along the planet's three axes.
vec3 ripple_layer(vec3 place, vec3 weights, float tile, float footprint, float clock) {
	float level = log2(max(256.0 * footprint / tile, 1.0));
	// A whole number of periods in the clock's hour.
	float phase = TAU * fract(clock * round(8500.0 * inversesqrt(tile)) / 3600.0);
	vec2 turn = 8.0 * vec2(cos(phase), sin(phase));
	vec3 slope = vec3(0.0);
	for (int axis = 0; axis < 3; axis++) {
		if (weights.x > 0.01) {
			vec4 texel = textureLod(sky_ripples, place.yz / tile, level) - 0.5;
			slope.yz += weights.x * (texel.xy * turn.x + texel.zw * turn.y);
		}
		weights = weights.yzx;
		place = place.yzx;
		slope = slope.yzx;
	}
	return slope;
}

vec3 ripple_weights(vec3 up) {
	vec3 sizes = abs(up);
	return normalize(max(sizes - max(sizes.x, max(sizes.y, sizes.z)) + 0.04, 0.0));
}

// The ripples' slope, and the variance of those that are too small to see.
vec4 ripples_at(int b, vec3 place, vec3 up, float footprint) {
	vec3 weights = ripple_weights(up);
	float steepness = 0.012 + 0.24 * sqrt(SLOT(b, 21).w);
	float tile = exp2(round(log2(WAVE_LENGTH(b))) + 4.0);
	vec4 sum = vec4(0.0);
	for (int layer = 0; layer < 4; layer++) {
		float size = steepness * (layer == 0 ? 0.45 : 1.0);
		float lost = smoothstep(0.01, 0.12, footprint / tile);
		if (lost < 1.0) {
			sum.xyz += size * (1.0 - lost * lost) * ripple_layer(place, weights, min(tile, 2048.0), footprint, CLOCK(b));
		}
		sum.w += 2.0 * size * size * lost;
		tile *= layer == 1 ? 0.125 : 0.25;
		place += 0.37 * tile;
	}
	return vec4(sum.xyz - up * dot(sum.xyz, up), sum.w);
}

// Sunlight that the ripples have gathered into lines: about 1 on average.
float caustics(int b, vec3 place, vec3 up, float depth, float footprint) {
	float tile = exp2(round(log2(WAVE_LENGTH(b))) - 1.0);
	place += SUN(b) * depth * 0.6 + up * depth * 0.4;
	vec3 slope = ripple_layer(place, ripple_weights(up), tile, max(footprint, tile / 40.0), CLOCK(b));
	float lines = exp(-3.0 * abs(slope.x + slope.y + slope.z));
	float strength = smoothstep(0.0, 0.04 * tile, depth) * (1.0 - smoothstep(0.005, 0.03, footprint / tile));
	return 1.0 + strength * (2.2 * lines * lines - 0.35) / (1.0 + depth / tile);
}

// The noise at the scale that suits the distance, and no finer than `finest`.
vec4 crust_at(vec3 place, vec3 point, float finest, float footprint) {
	float level = max(0.5 * log2(260.0 * footprint / finest), 0.0);
	float tile = finest * exp2(2.0 * floor(level));
	vec4 fine = billows(tile <= 2048.0 ? place : point, tile, 0.0);
	vec4 coarse = billows(tile <= 512.0 ? place : point, 4.0 * tile, 0.0);
	vec4 crust = mix(fine, coarse, smoothstep(0.0, 1.0, fract(level)));
	// Cracks do not blend, but fade.
	crust.b = min(fine.b + 0.3 * fract(level), coarse.b + 0.3 * (1.0 - fract(level)) * step(1.0, level));
	return crust;
}

// What is seen of a crust from a few paces: plates and their seams, and then their grain. Both are
// about 0 from afar.
vec2 crust_grain(vec3 place, float tile, float footprint) {
	float shown = 1.0 - smoothstep(0.002, 0.012, footprint / tile);
	if (shown <= 0.0) {
		return vec2(0.0);
	}
	vec4 plates = billows(place, tile / 8.0, footprint);
	vec4 fine = billows(place.yzx + 0.02 * tile * plates.gag, tile / 64.0, footprint) - 0.5;
	return shown * vec2(exp(-11.0 * max(plates.b + 0.15 * fine.g, 0.0)) - 0.2, 0.6 * (fine.r + fine.a) + plates.g - 0.5);
}

float fresnel_of(float cosine) {
	return 0.02 + 0.98 * pow(1.0 - clamp(cosine, 0.0, 1.0), 5.0);
}

// The sun's reflection in facets whose slopes have this variance, by Beckmann's distribution.
float glint(vec3 normal, vec3 view, vec3 sun, float variance) {
	vec3 halfway = normalize(view + sun + 1e-6);
	float square = max(pow(max(dot(normal, halfway), 0.0), 2.0), 1e-3);
	float facets = exp((square - 1.0) / (square * variance)) / (variance * square * square);
	return facets * fresnel_of(dot(view, halfway)) / (4.0 * max(dot(normal, view), 0.12));
}

// A dark crust, split by cracks that are hotter and yellower.
vec3 lava_light(int b, vec3 place, vec3 point, float depth, float footprint, vec3 daylight) {
	float tile = exp2(round(log2(WAVE_LENGTH(b))) + 2.0);
	vec4 flow = crust_at(place, point, 8.0 * tile, 8.0 * footprint);
	vec4 crust = crust_at(place + 0.1 * tile * (flow.gag - 0.5) + tile * CLOCK(b) / 1800.0, point, tile, footprint);
	float molten = smoothstep(0.45, 0.8, flow.g + 0.2 * crust.a - 0.1) + 0.7 * exp(-40.0 * depth / tile);
	float heat = (0.35 + 0.9 * flow.a) * exp(-crust.b / (0.07 + 0.5 * molten)) + 0.1 + 0.3 * molten * crust.r;
	vec2 grain = crust_grain(place + tile * CLOCK(b) / 1800.0, tile, footprint);
	heat *= max(1.0 + 1.1 * grain.x + 0.55 * grain.y, 0.0);
	vec3 color = SHALLOW_COLOR(b) * (1.0 + heat * vec3(0.0, 0.5, 1.0)) * vec3(0.7, 0.45, 0.5);
	return DEEP_COLOR(b) * daylight * max(0.4 + 1.2 * crust.r + 1.5 * grain.y, 0.1) + 4.5 * SLOT(b, 15).w * color * heat * heat * heat;
}

// The sea at `t` along the ray, over a bed that is `depth` below it. `slope` is that of the waves,
// and `shown` how much of them that holds.
Veil see_sea(int b, Ray ray, float t, float depth, vec3 slope, float shown) {
	vec3 point = point_on(ray, t);
	vec3 up = normalize(point);
	vec3 place = SLOT(b, 19).xyz + ray.offset + ray.direction * t;
	vec3 view = -ray.direction;
	float steep = max(dot(up, view), 0.0);
	float footprint = footprint_on(ray, t) * pow(steep + 0.01, -0.55);
	float sun_height = dot(up, SUN(b));
	vec3 sunlight = sunlight_at(b, 0.0, sun_height) * cloud_shade(b, up, 0.0, footprint) * ring_shade(b, point, footprint);
	vec3 skylight = skylight_at(b, 0.0, sun_height);
	vec3 daylight = skylight + sunlight * max(sun_height, 0.0);
	if (IS_LAVA(b)) {
		return Veil(lava_light(b, place, point, depth, footprint, daylight), vec3(0.0));
	}

	vec4 ripples = ripples_at(b, place, up, footprint);
	float variance = 0.0012 + ripples.w + 0.25 * SLOT(b, 21).w * (1.0 - shown);
	// Gusts leave rough patches and slicks.
	float gusts = billows(point, 160.0 * WAVE_LENGTH(b), footprint).g;
	variance *= 0.35 + 1.3 * gusts;
	// Of facets too small to see, those that lean towards the eye hide the others.
	vec3 normal = normalize(up - slope - ripples.xyz * (0.5 + gusts));
	vec3 leaning = normalize(normal + view * (sqrt(variance) * pow(1.0 - steep, 4.0) + max(-dot(normal, view), 0.0)));
	float fresnel = fresnel_of(dot(leaning, view));
	vec3 mirrored = reflect(ray.direction, leaning);
	mirrored = normalize(mirrored + up * max(0.01 - dot(mirrored, up), 0.0) * 2.0);
	vec3 sky = sky_towards(b, up, mirrored);
	if (HAS_CLOUDS(b) && sky_steps.z > 4.0) {
		float height = SLOT(b, 11).x;
		vec3 cloud = SLOT(b, 13).rgb * (0.7 * skylight + 0.22 * sunlight_at(b, height, sun_height));
		float seen = clouds_towards(b, up, 0.0, mirrored, footprint + 3.0 * height * sqrt(variance));
		sky = mix(sky, cloud, 0.8 * seen * smoothstep(0.02, 0.2, dot(mirrored, up)));
	}

	// Light goes down to the bed, and comes back along the refracted ray. From far away, shelves
	// stay as visible as they are in photographs from orbit.
	float path = depth * (1.0 + inversesqrt(0.44 + 0.56 * steep * steep)) / (1.0 + 4e-7 * (ray.skipped + t));
	vec3 clear = exp(-SEA_EXTINCTION(b) * path);
	vec3 body = DEEP_COLOR(b) * daylight * (1.0 - clear) + 0.05 * SHALLOW_COLOR(b) * daylight * sqrt(clear.g) * (1.0 - clear.g);
	float edge = smoothstep(0.0, 0.003 * WAVE_LENGTH(b), depth);
	fresnel *= edge;
	vec3 light = mix(body, sky, fresnel) + edge * sunlight * min(glint(normal, view, SUN(b), variance), 30.0);
	Veil sea = Veil(light, clear * (1.0 - fresnel));

	// Foam runs up the shore in lines.
	float surf = depth / (0.012 * WAVE_LENGTH(b) + WAVE_LENGTH(b) * SLOT(b, 21).w);
	if (surf < 1.6 && SLOT(b, 16).w > 0.0) {
		float tile = exp2(round(log2(WAVE_LENGTH(b))) - 1.0);
		vec4 froth = billows(place, tile, footprint);
		float lines = sin(9.0 * surf + TAU * fract(CLOCK(b) / 6.0) + 9.0 * billows(place, 8.0 * tile, footprint).g);
		float amount = SLOT(b, 16).w * (1.0 - surf / 1.6) * (0.3 + 0.28 * lines + 0.6 * exp(-12.0 * surf));
		float foam = smoothstep(0.0, 0.35, amount - 0.6 * froth.b - 0.5 * (froth.a - 0.4)) * edge;
		foam *= 1.0 - smoothstep(0.3, 4.0, footprint / WAVE_LENGTH(b));
		sea = Veil(mix(sea.light, 0.72 * daylight, foam), sea.clear * (1.0 - foam));
	}

	float frozen = ragged_latitude(up) - SLOT(b, 14).w;
	if (frozen > -0.12) {
		float tile = exp2(round(log2(WAVE_LENGTH(b))) + 2.0);
		vec4 crust = crust_at(place, point, tile, footprint);
		vec2 grain = crust_grain(place, tile, footprint);
		vec4 floes = billows(point, 0.6 * RADIUS(b), footprint);
		float ice = smoothstep(0.0, 0.004, frozen + 0.12 * (floes.g - 0.25) * (1.0 - smoothstep(-0.02, 0.0, frozen)) - 0.045 * step(frozen, 0.0) - 0.02 * exp(-9.0 * crust.b) * step(frozen, 0.0));
		bool is_pack = SLOT(b, 14).x < 2.5;
		float snow = smoothstep(0.36, 0.58, 0.6 * crust.g + 0.4 * floes.a + 0.3 * grain.y + (is_pack ? 0.2 : 0.0));
		vec3 color = mix(is_pack ? vec3(0.4, 0.55, 0.65) : DEEP_COLOR(b), is_pack ? vec3(0.8) : SHALLOW_COLOR(b), max(snow, max(0.8 * exp(-16.0 * crust.b), grain.x)));
		color *= 0.85 + snow * (0.3 * grain.y - 0.15 * grain.x);
		vec3 sheen = 0.5 * fresnel_of(steep) * sky + sunlight * min(glint(up, view, SUN(b), 0.04), 4.0);
		sea = Veil(mix(sea.light, color * daylight + (1.0 - snow) * sheen, ice), sea.clear * (1.0 - ice));
	}
	return sea;
}
