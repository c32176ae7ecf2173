// A layer of cumulus. A cloud is where a smooth field is above 0: the weather, plus billows, less
// a profile that gives it a flat base and a rounded top. It is marched through from nearby, and
// read as a sheet from afar, for shadows and for reflections.

uniform sampler2DArray sky_weather : filter_linear_mipmap, repeat_disable;

#define HAS_CLOUDS(b) (SLOT(b, 11).y > 0.0)

// In thicknesses of the layer: the tiles of the patches, of the billows, and of their edges.
const float PATCH_TILE = 110.0;
const float BILLOW_TILE = 7.0;
const float EDGE_TILE = 1.0;
// The optical depth of a whole thickness, and the rise of the field over which that is reached.
const float CLOUD_DEPTH = 44.0;
const float CLOUD_SOFTNESS = 0.13;
// Keeps the noise's lattice off the planet's axes.
const mat3 ASKEW = mat3(vec3(0.80, 0.36, -0.48), vec3(-0.60, 0.48, -0.64), vec3(0.0, 0.80, 0.60));

struct Deck {
	float radius;
	float base;
	float thickness;
	float coverage;
	float density;
	float layer;
	// The cosine and sine of its drift, and how far its billows have risen.
	vec3 drift;
};

// One of the maps of rust/sky/src/weather.rs.
float weather_at(vec3 point, float layer, float level) {
	vec3 corner = point / (abs(point.x) + abs(point.y) + abs(point.z));
	vec2 folded = corner.xz + max(-corner.y, 0.0) * (2.0 * step(0.0, corner.xz) - 1.0);
	return textureLod(sky_weather, vec3(0.5 + folded * (1023.0 / 2048.0), layer), level).r;
}

// Around a point. It is cloudier where it rains more.
Deck deck_of(int b, vec3 point) {
	vec4 size = SLOT(b, 11);
	if (SLOT(b, 12).w >= 0.0) {
		size.z += 1.2 * size.z * (1.0 - size.z) * (weather_at(point, SLOT(b, 12).w, 2.0) - 0.6);
	}
	return Deck(RADIUS(b), size.x, size.y, size.z, size.w, SLOT(b, 10).y, SLOT(b, 12).xyz);
}

vec3 in_deck(Deck deck, vec3 vector) {
	return vec3(deck.drift.x * vector.x - deck.drift.y * vector.z, vector.y, deck.drift.y * vector.x + deck.drift.x * vector.z);
}

float cloud_cover(Deck deck, vec3 point, float footprint) {
	float weather = weather_at(point, deck.layer, log2(max(260.0 * footprint / deck.radius, 1.0)));
	// The weather shifts the patches, which hides their tiling and draws them out along fronts.
	float tile = min(PATCH_TILE * deck.thickness, 2.5 * deck.radius);
	float patches = billows(ASKEW * point + 0.12 * tile * weather, tile, footprint).g - 0.5;
	float excess = weather + 2.0 * deck.coverage - 1.5;
	patches /= 1.0 + 0.16 * footprint / deck.thickness;
	return min(0.5 * excess + 0.55 * excess * excess * excess + 0.75 * patches - 0.08, 0.5);
}

// `rise` runs from 0 at the base to 1 at the top.
float cloud_field(Deck deck, vec3 point, float cover, float rise, float footprint) {
	float tile = BILLOW_TILE * deck.thickness;
	// Bent, so that from above the tiles form no rows.
	float heap = billows(ASKEW * point + 0.5 * tile * sin(point.yzx / (1.37 * tile)), tile, footprint).r - 0.5;
	float beyond = max(rise - 0.75, 0.0);
	return cover + heap - 0.45 * rise * rise - 9.0 * beyond * beyond - 7.0 * max(0.1 - rise, 0.0);
}

// The share of light that the sheet stops. Where billows are too small to see, it is their share.
float sheet_opacity(Deck deck, float field, float footprint) {
	float blur = 0.05 + 0.2 * smoothstep(0.1, 1.5, footprint / deck.thickness);
	return smoothstep(0.05 - 1.2 * blur, 0.07 + 1.2 * blur, field) * (1.0 - exp(-4.0 * deck.density));
}

// From below the clouds, the share of light that they stop along `direction`.
float clouds_towards(int b, vec3 up, float height, vec3 direction, float footprint) {
	Deck deck = deck_of(b, up);
	float rise = deck.base + 0.25 * deck.thickness - height;
	float along = (deck.radius + height) * dot(up, direction);
	float t = sqrt(max(along * along + 2.0 * deck.radius * max(rise, 0.0), 0.0)) - along;
	vec3 point = in_deck(deck, up * (deck.radius + height) + direction * t);
	footprint = max(footprint, 0.02 * t);
	float field = cloud_field(deck, point, cloud_cover(deck, point, footprint), 0.25, footprint);
	return sheet_opacity(deck, field, footprint) * smoothstep(-0.6, 0.1, rise / deck.thickness);
}

// The share of sunlight that gets through the clouds.
float cloud_shade(int b, vec3 up, float height, float footprint) {
	return HAS_CLOUDS(b) ? 1.0 - 0.82 * clouds_towards(b, up, height, SUN(b), footprint) : 1.0;
}

float forward_lobe(float angle, float g) {
	float spread = 1.0 + g * g - 2.0 * g * angle;
	return (1.0 - g * g) / (spread * sqrt(spread));
}

// The share of the sun's light that a cloud gives off, `depth` into it from the sunny side: once
// scattered, and then diffused.
float cloud_glow(float depth, float angle) {
	return 0.16 * min(forward_lobe(angle, 0.72), 14.0) * exp(-0.7 * depth) + 0.8 / (1.0 + 0.16 * depth + 0.012 * depth * depth);
}

// What a march has gathered: the shares of sunlight and of skylight, and the sums of the weights,
// of the distances and of the heights.
struct Gathered {
	vec2 light;
	vec3 sums;
};

Gathered march_deck(Deck deck, Ray ray, vec2 span, vec2 gap, vec3 towards_sun) {
	Gathered sum = Gathered(vec2(0.0), vec3(0.0));
	vec3 start = in_deck(deck, ray.up * ray.radius);
	vec3 direction = in_deck(deck, ray.direction);
	vec3 sun = in_deck(deck, towards_sun);
	float angle = dot(direction, sun);
	float extinction = CLOUD_DEPTH * deck.density / deck.thickness;
	float fineness = 32.0 / sky_steps.y;
	float t = span.x;
	float last_t = t;
	float last_field = -0.3;
	for (float i = 0.0; i < sky_steps.y && last_t < span.y && sum.sums.x < 0.97; i++) {
		float footprint = footprint_on(ray, t);
		vec3 point = start + direction * t;
		float rise = (altitude_on(ray, t) - deck.base) / deck.thickness;
		float cover = cloud_cover(deck, point, footprint);
		float field = cloud_field(deck, point, cover, rise, footprint);
		float wisp = 0.0;
		if (field > -0.16) {
			float tile = EDGE_TILE * deck.thickness;
			wisp = billows(ASKEW * point + deck.drift.z * tile, tile, footprint).r - 0.5;
			field += 0.3 * wisp * smoothstep(-0.16, -0.06, field);
		}
		float most = max(field, last_field);
		if (most > 0.0) {
			// The field is taken as linear over the step, so a cloud's edge is found between samples.
			float least = min(field, last_field);
			float inside = least >= 0.0 ? 1.0 : most / (most - least);
			float density = min(0.5 * (most + max(least, 0.0)) / CLOUD_SOFTNESS, 1.0);
			float length_m = inside * (t - last_t);
			float weight = (1.0 - sum.sums.x) * (1.0 - exp(-extinction * density * length_m));
			float seen = (last_field < 0.0 ? t - length_m : last_t) + min(0.5 * length_m, 0.05 * deck.thickness);

			point = start + direction * seen;
			rise = (altitude_on(ray, seen) - deck.base) / deck.thickness;
			float climb = dot(point, sun) / (deck.radius + deck.base);
			float close = cloud_field(deck, point + sun * (0.09 * deck.thickness), cover, rise + 0.09 * climb, footprint);
			float deep = cloud_field(deck, point + sun * (0.36 * deck.thickness), cover, rise + 0.36 * climb, footprint + 0.1 * deck.thickness);
			float depth = 0.14 * smoothstep(-0.1, 0.2, close - 0.2 * wisp) + 0.4 * smoothstep(-0.12, 0.35, deep);
			float ambient = mix(0.55, 1.0, clamp(1.5 * rise, 0.0, 1.0)) * (1.0 - 0.8 * max(cover, 0.0) * (1.0 - rise)) * (1.0 + 0.5 * wisp);
			sum.light += weight * vec2(cloud_glow(depth * CLOUD_DEPTH * deck.density, angle), ambient);
			sum.sums += weight * vec3(1.0, seen, rise);
		}
		last_t = t;
		last_field = field;
		// Long steps far from any cloud, and towards the last, so that the march gets to its end.
		float left = (span.y - t - (t < gap.x && span.y > gap.y ? gap.y - gap.x : 0.0)) / (sky_steps.y - i);
		float stride = deck.thickness * fineness * max(0.045 + 0.004 * t / deck.thickness, -0.85 * field);
		stride = max(min(stride, 3.0 * left + 0.1 * deck.thickness), left * i / sky_steps.y);
		t = min(t + stride, span.y);
		if (t > gap.x && t < gap.y) {
			t = gap.y;
			last_t = t;
		}
	}
	return sum;
}

Gathered read_sheet(Deck deck, Ray ray, float t, vec3 towards_sun) {
	float footprint = footprint_on(ray, t);
	vec3 point = in_deck(deck, point_on(ray, t));
	vec3 sun = in_deck(deck, towards_sun);
	float field = cloud_field(deck, point, cloud_cover(deck, point, footprint), 0.3, footprint);
	// Seen at a slant, clouds hide the gaps between them.
	float slant = 1.0 - abs(dot(normalize(point), in_deck(deck, ray.direction)));
	float opacity = sheet_opacity(deck, field + 0.12 * slant * slant * slant, footprint);
	vec3 aside = point + sun * max(0.3 * deck.thickness, 1.5 * footprint);
	float relief = field - cloud_field(deck, aside, cloud_cover(deck, aside, footprint), 0.3, footprint);
	float height = max(dot(normalize(point), sun), 0.0);
	float lit = (0.25 + 0.62 * height) * (0.78 + 0.55 * max(field, 0.0)) * clamp(1.0 + 1.8 * relief, 0.45, 1.4);
	return Gathered(opacity * vec2(lit, 1.0), opacity * vec3(1.0, t, 0.6));
}

// The clouds up to `end`, and in `middle` how far away they are.
Veil see_clouds(int b, Ray ray, float end, out float middle) {
	middle = 0.0;
	vec2 span = span_below(ray, SLOT(b, 11).x + SLOT(b, 11).y);
	vec2 gap = span_below(ray, SLOT(b, 11).x);
	span = vec2(max(span.x, 0.0), min(span.y, end));
	if (span.x >= gap.x) {
		span.x = max(span.x, gap.y);
	}
	if (span.y <= gap.y) {
		span.y = min(span.y, gap.x);
	}
	if (!HAS_CLOUDS(b) || span.y <= span.x) {
		return no_veil();
	}
	Deck deck = deck_of(b, point_on(ray, span.x));
	float flatness = smoothstep(70.0, 130.0, (ray.skipped + span.x) / deck.thickness);
	flatness = max(flatness, smoothstep(0.15, 0.3, footprint_on(ray, span.x) / deck.thickness));
	Gathered sum = Gathered(vec2(0.0), vec3(0.0));
	if (flatness < 1.0) {
		sum = march_deck(deck, ray, span, gap, SUN(b));
	}
	if (flatness > 0.0) {
		vec2 level = span_below(ray, deck.base + 0.4 * deck.thickness);
		float t = level.x < FAR ? (level.x > 0.0 ? level.x : level.y) : ray.nearest;
		float reach = clamp((deck.base + deck.thickness - altitude_on(ray, t)) / (0.6 * deck.thickness), 0.0, 1.0);
		Gathered sheet = read_sheet(deck, ray, clamp(t, span.x, span.y), SUN(b));
		sum = Gathered(mix(sum.light, sheet.light * reach, flatness), mix(sum.sums, sheet.sums * reach, flatness));
	}
	if (sum.sums.x < 1e-4) {
		return no_veil();
	}
	middle = sum.sums.y / sum.sums.x;
	float height = deck.base + deck.thickness * sum.sums.z / sum.sums.x;
	float sun = dot(normalize(point_on(ray, middle)), SUN(b));
	vec3 sunlight = sunlight_at(b, height, sun);
	vec3 ambient = skylight_at(b, height, sun) + 0.07 * sunlight * max(sun, 0.0);
	float opacity = min(sum.sums.x / 0.97, 1.0);
	vec3 light = SLOT(b, 13).rgb * (sum.light.x * sunlight + sum.light.y * ambient);
	return Veil(light * opacity / sum.sums.x, vec3(1.0 - opacity));
}
