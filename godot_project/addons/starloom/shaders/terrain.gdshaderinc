// The bundled terrain material. A TerrainPalette sets the uniforms of the same names.
render_mode ambient_light_disabled, specular_disabled;

#include "planet_space.gdshaderinc"
#include "terrain_detail.gdshaderinc"
#include "sky/ground_light.gdshaderinc"
#include "sky/sea.gdshaderinc"
#include "fresh_water.gdshaderinc"

uniform vec3 shore_color : source_color;
uniform vec3 lowland_color : source_color;
uniform vec3 dry_color : source_color;
uniform vec3 highland_color : source_color;
uniform vec3 cliff_color : source_color;
uniform vec3 peak_color : source_color;
uniform float peak_line;
uniform float polar_caps;
uniform float cliff_angle;
// Whether vertices hold the covers of rust/terrain/src/cover.rs, and whether biomes gave their colours.
uniform bool has_waters = false;
uniform bool has_biomes = false;

// Snow lies all year where the mean is below this, in °C.
const float SNOW_CELSIUS = -7.5;

varying vec4 canopy;
varying vec4 rock;
varying vec4 water;
varying vec4 paint;
varying vec2 burial;
varying vec3 offset;
varying vec3 planet_normal;

vec4 color_in(uint word) {
	return vec4(vec3((uvec3(word) >> uvec3(0u, 8u, 16u)) & uvec3(255u)) / 255.0, (float(word >> 24u) - 1.0) / 125.0);
}

void vertex() {
	uvec4 words = floatBitsToUint(CUSTOM0);
	canopy = color_in(words.x);
	rock = color_in(words.y);
	water = vec4(unpackHalf2x16(words.z).yx, unpackHalf2x16(words.w));
	paint = starloom_paint(UV2);
	burial = starloom_depth(UV2);
	offset = starloom_offset((MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz);
	planet_normal = starloom_planet_from_world * normalize(mat3(MODEL_MATRIX) * NORMAL);
}

float has_sea() {
	return float(HAS_SEA(0));
}

float peak_elevation() {
	return max(starloom_peak_elevation, 1e-3 * min(starloom_radius, 1e5));
}

float beach_at(float elevation, Detail detail) {
	return 1.0 - smoothstep(0.4, 1.0, elevation / min(0.025 * peak_elevation(), has_biomes ? 2.0 : 5.0) + 0.35 * detail.mottle);
}

// The colour of level ground, without biomes. `height` is a share of the peaks' elevation.
vec3 soil_color(float height, float latitude, float dryness, Detail detail, float distance_m) {
	float subtropics = exp(-pow(abs(latitude - 0.42) / 0.17, 2.0));
	float dry = dryness * 0.75 + (0.42 * subtropics - 0.2) * has_sea() + 0.5 * height + 0.2 * detail.mottle;
	vec3 lowland = TO_LINEAR(lowland_color);
	vec3 color = mix(lowland, TO_LINEAR(dry_color), smoothstep(-0.3, 0.65, dry));
	// From afar, the wettest ground on a green planet reads as woodland.
	float lush = smoothstep(1.1, 1.4, lowland.g / max(lowland.r, 1e-4));
	float woods = 1.0 - smoothstep(-0.06, 0.06, 0.45 * dry + 0.3 * detail.mottle - 0.25 * detail.hollow);
	color *= mix(vec3(1.0), vec3(0.36, 0.5, 0.46), lush * woods * smoothstep(150.0, 900.0, distance_m));
	color = mix(color, TO_LINEAR(highland_color), smoothstep(0.2, 0.5, height + 0.08 * detail.mottle));

	// Without a sea, the shore's colour fills the basins instead.
	float beach = beach_at(height * peak_elevation(), detail);
	float basin = 1.0 - smoothstep(-0.08, 0.12, height + 0.03 * detail.mottle);
	return mix(color, TO_LINEAR(shore_color), mix(basin, beach, has_sea()));
}

// Patches of thin and of lush cover, a few paces wide. Unlike the detail, they keep their size.
vec3 with_patches(vec3 color, vec3 dry, vec3 bare, Footprint at, Detail detail, float distance_m) {
	float strength = detail_strength * (1.0 - smoothstep(150.0, 500.0, distance_m));
	Detail patches = Detail(vec3(0.0), 0.0, 0.0);
	add_scale(soil_texture, at, 3.0, 0.7 * strength, patches);
	add_scale(rock_texture, at, 4.0, 0.7 * strength, patches);
	float thin = patches.mottle + 0.3 * detail.mottle - 0.2 * detail.hollow;
	color = mix(color, dry, 0.55 * strength * smoothstep(0.0, 0.45, thin));
	color = mix(color, bare, strength * smoothstep(0.42, 0.52, thin));
	return color * (1.0 + 0.6 * min(patches.mottle, 0.0) * (1.0 - color.b));
}

// The ground of biomes: earth where it is thin, litter under trees, and gravel by water.
vec3 living_soil(vec3 color, vec3 stone, float woods, float bank_m, Footprint at, Detail detail, float distance_m) {
	float lush = smoothstep(0.9, 1.4, color.g / max(color.r, 1e-4));
	vec3 earth = mix(mix(color, stone, 0.35), vec3(0.085, 0.06, 0.035), lush);
	color = with_patches(color, color * mix(vec3(1.1), vec3(1.4, 1.08, 1.2), lush), earth, at, detail, distance_m);
	color *= 1.0 + 0.22 * detail.mottle * vec3(1.0, 0.7, 0.6);
	color = mix(color, earth * (1.0 + 0.9 * detail.mottle), woods * smoothstep(-0.5, 0.3, detail.mottle + 0.4 * detail.hollow));
	float bank = 1.0 - smoothstep(0.0, 1.0, bank_m * max(1.0, 500.0 / starloom_radius) - 0.8 * detail.mottle);
	return mix(color, mix(earth, stone, 0.6), bank * (1.0 - smoothstep(100.0, 400.0, distance_m)));
}

// What digging bares: dark topsoil, paler subsoil, and then rock in beds. What is built is subsoil.
vec3 bared(vec3 top, vec3 stone, float sandy, float rock_share, float elevation, float stain, Detail detail) {
	float lush = has_biomes ? 1.0 - 0.7 * sandy : smoothstep(0.9, 1.3, top.g / max(top.r, 1e-4));
	vec3 subsoil = mix(mix(top, stone, 0.4), vec3(0.2, 0.12, 0.062), lush);
	float topsoil = burial.x > 0.0 ? 1.0 - smoothstep(0.3, 0.9, burial.x + 0.4 * detail.mottle) : 0.0;
	float beds = sin(elevation * 2.3 + 1.5 * detail.mottle) * sin(elevation * 0.83 + 1.0);
	vec3 bedrock = stone * (1.0 + beds * vec3(0.3, 0.24, 0.15));
	// Deep in a cave, water has coated the rock with pale and with rusty flowstone.
	float coat = burial.y * smoothstep(3.0, 9.0, burial.x);
	bedrock *= mix(vec3(1.0), mix(vec3(1.5, 1.2, 0.85), vec3(2.1, 2.05, 1.9), smoothstep(-0.25, 0.25, stain)), coat);
	return mix(subsoil * (1.0 - 0.55 * topsoil * lush), bedrock, rock_share) * (1.0 + 0.3 * detail.mottle);
}

// Crowns, as bright or dark as they are from above. They are about 1 on average.
float crowns_at(vec3 place, float footprint) {
	float tile = exp2(round(log2(64.0 * min(starloom_radius / 500.0, 1.0))));
	return 1.0 + 3.0 * (billows(place, tile, footprint).r - 0.5) + 0.5 * (billows(place, 8.0 * tile, footprint).a - 0.5);
}

// Positive within the polar caps.
float polar_reach(float latitude, float dryness) {
	return polar_caps > 0.0 ? latitude / (0.5 * PI) - 1.0 + polar_caps + 0.05 * dryness : -1.0;
}

float snow_cover(float height, vec3 up, float slope_deg, float polar, float celsius, Detail detail, float distance_m) {
	float line = peak_line * (1.0 - 0.6 * up.y * up.y * min(5.0 * polar_caps, 1.0));
	float cold = has_biomes ? (SNOW_CELSIUS - celsius) / 26.0 : max(height - line, 3.0 * polar);
	cold += 0.16 * detail.hollow - 0.003 * max(slope_deg - 15.0, 0.0);
	// From orbit one vertex stands for a whole range, of which only a part is white.
	float softness = mix(0.03, has_biomes ? 0.25 : 0.8, smoothstep(2e5, 3e6, distance_m) * (has_biomes ? 1.0 : step(polar, 0.0)));
	return smoothstep(0.0, softness, cold) * (1.0 - smoothstep(42.0, 50.0, slope_deg - 22.0 * detail.hollow));
}

void fragment() {
	float elevation = UV.x;
	float dryness = UV.y;
	float height = elevation / peak_elevation();
	float distance_m = length(VERTEX) * starloom_metres_per_unit;
	vec3 up = normalize(starloom_anchor + offset);
	vec3 normal = normalize(planet_normal);
	float latitude = asin(min(abs(up.y), 1.0));
	float slope_deg = degrees(acos(clamp(dot(normal, up), -1.0, 1.0)));
	float polar = polar_reach(latitude, dryness);
	float shoreline = smoothstep(0.0, 1.0, -elevation / max(fwidth(elevation), 1e-6));

	// Degrees beyond the slope that soil holds on to, which is less at height.
	float bare = slope_deg - cliff_angle * (1.0 - 0.45 * smoothstep(0.25, 0.7, height));
	// Soil goes down about two metres, and in a cave it lies only on the floor.
	float dug = smoothstep(0.06, 0.22, abs(burial.x));
	float bedrock = max(smoothstep(1.5, 3.0, burial.x) * mix(0.6, 1.0, smoothstep(-15.0, 0.0, bare)), burial.y * mix(0.35, 1.0, smoothstep(-18.0, -4.0, bare)));
	float rocky = mix(smoothstep(-10.0, 2.0, bare), max(bedrock, 0.75), dug);
	Footprint footprint = footprint_of(offset, normal);
	Detail detail = Detail(vec3(0.0), 0.0, 0.0);
	add_detail(soil_texture, footprint, distance_m, sqrt(1.0 - rocky) * detail_strength, detail);
	add_detail(rock_texture, footprint, distance_m, sqrt(rocky) * detail_strength, detail);

	float cliff = smoothstep(-4.0, 3.0, bare - 9.0 * detail.hollow + 4.0 * detail.mottle);
	vec2 pixel = vec2(0.0, 2.0 / abs(PROJECTION_MATRIX[1][1] * VIEWPORT_SIZE.y));
	vec3 place = starloom_anchor_wrapped + offset;
	vec3 stone = has_biomes ? rock.rgb * rock.rgb : TO_LINEAR(cliff_color);
	vec3 soil;
	float woods = 0.0;
	float sandy = 0.0;
	if (has_biomes) {
		// From afar, one vertex stands for woods and clearings both. The detail tells them apart.
		float patchy = smoothstep(2e3, 2e4, distance_m) * 3.0 * canopy.a * (1.0 - canopy.a);
		woods = clamp(canopy.a + patchy * (detail.hollow - detail.mottle), 0.0, 1.0);
		float beach = beach_at(elevation, detail) * has_sea() * (1.0 - smoothstep(3e4, 3e5, distance_m) * step(0.0, elevation));
		woods *= (1.0 - beach) * (1.0 - smoothstep(31.0, 37.0, slope_deg));
		soil = living_soil(COLOR.rgb * COLOR.rgb, stone, woods, water.w, footprint, detail, distance_m);
		sandy = max(beach, smoothstep(0.6, 0.72, COLOR.r));
		soil = mix(mix(soil, COLOR.rgb * COLOR.rgb, 0.6 * sandy), TO_LINEAR(shore_color), beach);
	} else {
		vec3 earth = mix(TO_LINEAR(highland_color), stone, 0.5);
		soil = soil_color(height, latitude, dryness, detail, distance_m);
		soil = with_patches(soil, 0.8 * TO_LINEAR(dry_color), earth, footprint, detail, distance_m);
	}
	vec3 color = mix(soil, stone * (1.0 + 0.25 * dryness), cliff);
	if (dug > 0.0) {
		float stain = 4.0 * (billows(place, 32.0, pixel.y * distance_m).r - 0.5) + 0.4 * detail.mottle;
		color = mix(color, bared(soil, stone, sandy, bedrock, elevation, stain, detail), dug);
		cliff = mix(cliff, bedrock, dug);
		woods *= 1.0 - dug;
	}
	float painted = smoothstep(0.0, 1.0, paint.a + 0.6 * detail.mottle * paint.a * (1.0 - paint.a));
	color = mix(color, paint.rgb / max(paint.a, 1e-4), painted);
	woods *= 1.0 - painted;
	// Soil is only rough up close; rock is rough at every scale.
	float grain = max(cliff, mix(1.0, 0.3, smoothstep(5.0, 200.0, distance_m)) * (1.0 - 0.7 * sandy));
	color *= max(1.0 + (0.3 * detail.mottle - 0.4 * detail.hollow) * grain, 0.3);
	float snow = snow_cover(height, up, slope_deg, polar, 64.0 * COLOR.a - 32.0, detail, distance_m);
	snow *= (1.0 - painted) * (1.0 - smoothstep(0.3, 1.2, burial.x));
	color = mix(color, TO_LINEAR(peak_color), snow);
	// Where trees are no longer drawn, or cast no shadows, the ground takes their colour.
	float distant = smoothstep(45.0, 290.0, distance_m * max(1.0, 500.0 / starloom_radius));
	if (woods * distant > 0.0) {
		// Seen at a slant, a few trees hide much ground.
		float hidden = 1.0 - pow(1.0 - 0.97 * woods, 1.0 + 0.6 * smoothstep(0.5, 0.05, dot(NORMAL, VIEW)));
		color = mix(color, canopy.rgb * canopy.rgb * max(crowns_at(place, pixel.y * distance_m) + 0.5 * detail.mottle, 0.2), hidden * distant);
	}
	vec2 fresh = has_waters ? fresh_water(water, rock.a > 0.5) : vec2(0.0);

	// Ground that the waves wash is dark, as wet sand is.
	float wet = has_sea() * (1.0 - smoothstep(0.0, 0.1 + 2.0 * WAVE_AMPLITUDE(0), elevation));
	color = max(color * (1.0 - 0.35 * wet), 1e-3);

	// Real relief is gentle at the scale of continents, so the bumps fade with distance.
	float bump = mix(0.8, 1.2, cliff) * grain * mix(1.0, 0.4, snow) * mix(1.0, 0.6, smoothstep(2e4, 1e6, distance_m));
	bump *= mix(1.0, mix(0.35, 0.75, smoothstep(-15.0, 0.0, bare)), dug);
	normal = normalize(normal - (detail.slope - normal * dot(detail.slope, normal)) * bump);
	NORMAL = normalize(mat3(VIEW_MATRIX) * (normal * starloom_planet_from_world));

	float sun = dot(up, SUN(0));
	float shade = cloud_shade(0, up, elevation, pixel.y * distance_m);
	vec3 sunlight = sunlight_at(0, elevation, sun);
	// The sky lights what faces up, and the ground around what does not.
	float upright = 0.5 + 0.5 * dot(normal, up);
	vec3 skylight = skylight_at(0, elevation, sun);
	vec3 ambient = skylight * mix(0.3, 1.0, upright) * (1.0 - 0.25 * detail.hollow * grain);
	ambient += sunlight * max(sun, 0.0) * vec3(0.11, 0.115, 0.06) * sqrt(woods) * (1.0 - distant);
	ambient += sunlight * max(sun, 0.0) * (0.012 + 0.6 * color * (1.0 - upright) + 0.1 * (1.0 - shade));
	if (IS_LAVA(0)) {
		ambient += SHALLOW_COLOR(0) * SLOT(0, 15).w * (1.2 - upright) * 5.0 * exp(-max(height, 0.0) * 14.0);
	}
	sunlight *= shade * ring_shade(0, up * RADIUS(0), pixel.y * distance_m);
	// A cave is dark a few metres down. A hole may be a pit or a tunnel, and the camera's light tells which.
	float buried = smoothstep(0.4, 2.5, burial.x);
	float gloom = smoothstep(0.5, 8.0, burial.x) * mix(0.55, 0.985, burial.y);
	ambient *= (1.0 - gloom) * mix(1.0, 0.004 + 0.996 * starloom_daylight, buried);
	sunlight *= 1.0 - smoothstep(5.0, 9.0, burial.x) * max(burial.y, 1.0 - smoothstep(0.0, 0.1, starloom_daylight));
	// With no air, ground is as bright at the limb as in the middle, as the Moon is (Lommel and Seeliger).
	float facing = max(dot(normal, SUN(0)), 0.0);
	float dusty = AIR_TOP(0) > 0.0 ? 0.0 : 0.25;
	facing *= mix(1.0, 2.0 / (facing + max(dot(NORMAL, VIEW), 0.0) + 0.2), dusty);

	Veil sea = no_veil();
	Ray ray = ray_in(0, CAMERA_POSITION_WORLD, normalize(mat3(INV_VIEW_MATRIX) * -VIEW), pixel);
	if (fresh.x > 0.0) {
		sea = see_fresh_water(ray, place, up, pixel.y * distance_m, fresh.y, sunlight, skylight);
		sea = Veil(sea.light * fresh.x, mix(vec3(1.0), sea.clear, fresh.x));
	} else if (HAS_SEA(0) && elevation < 0.0) {
		float surface = calm_sea_hit(ray);
		// At the limb, a coarse mesh may stand out of the true sphere.
		surface = surface < FAR ? surface : max(ray.nearest, 0.0);
		if (surface + ray.skipped > FAR_SEA(0)) {
			sea = see_sea(0, ray, surface, -elevation, vec3(0.0), 0.0);
			sea = Veil(sea.light * shoreline, mix(vec3(1.0), sea.clear, shoreline));
		}
	}
	unshadowed = sea.light + sea.clear * color * ambient;
	sunlit = sea.clear * color * sunlight * facing;
	ALBEDO = FROM_LINEAR(max(color * sea.clear, 1e-3));
	EMISSION = FROM_LINEAR(pressed(unshadowed));
#ifdef FADING
	if ((dither(FRAGCOORD.xy) < arrived) == is_leaving) {
		discard;
	}
#endif
}
