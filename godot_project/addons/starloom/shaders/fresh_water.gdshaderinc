// Rivers and lakes. From afar they are painted on the ground; nearby the same paint lies on a level
// surface of its own. A vertex holds the distances of rust/terrain/src/cover.rs.

const vec3 FRESH_COLOR = vec3(0.008, 0.02, 0.019);
// For each metre that light goes through it.
const vec3 FRESH_EXTINCTION = vec3(1.1, 0.62, 0.8);

// How much of a pixel is water, and about how deep that is.
vec2 fresh_water(vec4 water, bool is_surface) {
	float blur = max(fwidth(water.x), 1e-4);
	// The part of the pixel between the banks, so that a thin river fades and never flickers.
	float river = (min(water.x + 0.5 * blur, water.y) - max(water.x - 0.5 * blur, -water.y)) / blur;
	float lake = 0.5 - water.z / max(fwidth(water.z), 1e-4);
	float inside = max(max(water.y - abs(water.x), -water.z), max(-water.w, 0.0));
	float depth = water.z < 0.0 ? 0.3 * inside : min(0.33 * inside, 0.55 * sqrt(water.y) + 0.1);
	return vec2(is_surface ? 1.0 : clamp(max(river, lake), 0.0, 1.0), depth + 0.1 * min(blur, water.y));
}

Veil see_fresh_water(Ray ray, vec3 place, vec3 up, float footprint, float depth, vec3 sunlight, vec3 skylight) {
	vec3 view = -ray.direction;
	float steep = max(dot(up, view), 0.0);
	footprint *= pow(steep + 0.01, -0.55);
	vec3 weights = ripple_weights(up);
	vec3 slope = vec3(0.0);
	float variance = 0.001;
	for (float tile = 2.0; tile < 100.0; tile *= 4.0) {
		place += 0.4 * tile * sin(place.yzx * (TAU / (4.0 * tile)));
		float lost = smoothstep(0.01, 0.12, footprint / tile);
		slope += 0.028 * (1.0 - lost * lost) * ripple_layer(place, weights, tile, footprint, CLOCK(0));
		variance += 0.003 * lost;
	}
	// Gusts leave rough patches and slicks, which also hides the ripples' tiles.
	float gusts = billows(place, 256.0, footprint).g;
	slope *= 2.0 * gusts;
	vec3 normal = normalize(up - slope + up * dot(slope, up));
	float fresnel = 0.8 * fresnel_of(dot(normal, view) + 0.05) * smoothstep(0.0, 0.06, depth);
	vec3 mirrored = reflect(ray.direction, normal);
	mirrored = normalize(mirrored + up * max(0.06 - dot(mirrored, up), 0.0));
	vec3 clear = exp(-FRESH_EXTINCTION * depth * (1.0 + inversesqrt(0.44 + 0.56 * steep * steep)));
	vec3 body = FRESH_COLOR * (skylight + sunlight * max(dot(up, SUN(0)), 0.0)) * (1.0 - clear);
	vec3 light = mix(body, sky_towards(0, up, mirrored), fresnel + 0.03);
	return Veil(light + sunlight * min(glint(normal, view, SUN(0), 2.0 * gusts * variance + 0.001), 8.0 / (1.0 + 30.0 * footprint) + 0.2), clear * (1.0 - fresnel));
}
