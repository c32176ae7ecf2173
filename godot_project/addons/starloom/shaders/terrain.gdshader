// The bundled terrain material. A TerrainPalette sets the uniforms of the same names.
shader_type spatial;

#include "color_space.gdshaderinc"
#include "planet_space.gdshaderinc"
#include "terrain_detail.gdshaderinc"

uniform vec4 sea_color : source_color;
uniform vec3 shore_color : source_color;
uniform vec3 lowland_color : source_color;
uniform vec3 dry_color : source_color;
uniform vec3 highland_color : source_color;
uniform vec3 cliff_color : source_color;
uniform vec3 peak_color : source_color;
uniform float peak_line;
uniform float polar_caps;
uniform float cliff_angle;
uniform float sea_glow;
uniform float sea_roughness;
uniform sampler2D soil_texture : hint_default_transparent, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D rock_texture : hint_default_transparent, filter_linear_mipmap_anisotropic, repeat_enable;
// 0 until the textures have been baked.
uniform float detail_strength = 0.0;

varying vec3 offset;
varying vec3 planet_normal;
// In view space, for light(): up, and the sine of the angle by which the horizon dips.
varying vec4 horizon;

void vertex() {
	offset = starloom_offset((MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz);
	planet_normal = starloom_planet_from_world * normalize(mat3(MODEL_MATRIX) * NORMAL);
}

float peak_elevation() {
	return max(starloom_peak_elevation, 1e-3 * min(starloom_radius, 1e5));
}

// The colour of level ground. `height` is a share of the peaks' elevation.
vec3 soil_color(float height, float latitude, float dryness, Detail detail, float distance_m) {
	float subtropics = exp(-pow(abs(latitude - 0.42) / 0.17, 2.0));
	float dry = dryness * 0.75 + (0.42 * subtropics - 0.2) * sea_color.a + 0.5 * height + 0.2 * detail.mottle;
	vec3 lowland = TO_LINEAR(lowland_color);
	vec3 color = mix(lowland, TO_LINEAR(dry_color), smoothstep(-0.3, 0.65, dry));
	// From afar, the wettest ground on a green planet reads as woodland.
	float lush = smoothstep(1.1, 1.4, lowland.g / max(lowland.r, 1e-4));
	float woods = 1.0 - smoothstep(-0.06, 0.06, 0.45 * dry + 0.3 * detail.mottle - 0.25 * detail.hollow);
	color *= mix(vec3(1.0), vec3(0.36, 0.5, 0.46), lush * woods * smoothstep(150.0, 900.0, distance_m));
	color = mix(color, TO_LINEAR(highland_color), smoothstep(0.2, 0.5, height + 0.08 * detail.mottle));

	// Without a sea, the shore's colour fills the basins instead.
	float beach_m = min(0.025 * peak_elevation(), 5.0);
	float beach = 1.0 - smoothstep(0.4, 1.0, height * peak_elevation() / beach_m + 0.35 * detail.mottle);
	float basin = 1.0 - smoothstep(-0.08, 0.12, height + 0.03 * detail.mottle);
	return mix(color, TO_LINEAR(shore_color), mix(basin, beach, sea_color.a));
}

// Patches of thin and of lush cover, a few paces wide. Unlike the detail, they keep their size.
vec3 with_patches(vec3 color, Footprint at, Detail detail, float distance_m) {
	float strength = detail_strength * (1.0 - smoothstep(150.0, 500.0, distance_m));
	Detail patches = Detail(vec3(0.0), 0.0, 0.0);
	add_scale(soil_texture, at, 3.0, 0.7 * strength, patches);
	add_scale(rock_texture, at, 4.0, 0.7 * strength, patches);
	float thin = patches.mottle + 0.3 * detail.mottle - 0.2 * detail.hollow;
	color = mix(color, 0.8 * TO_LINEAR(dry_color), 0.55 * strength * smoothstep(0.0, 0.45, thin));
	color = mix(color, mix(TO_LINEAR(highland_color), TO_LINEAR(cliff_color), 0.5), strength * smoothstep(0.42, 0.52, thin));
	return color * (1.0 + 0.6 * min(patches.mottle, 0.0) * (1.0 - color.b));
}

// Positive within the polar caps.
float polar_reach(float latitude, float dryness) {
	return polar_caps > 0.0 ? latitude / (0.5 * PI) - 1.0 + polar_caps + 0.05 * dryness : -1.0;
}

float snow_cover(float height, vec3 up, float slope_deg, float polar, Detail detail, float distance_m) {
	float line = peak_line * (1.0 - 0.6 * up.y * up.y * min(5.0 * polar_caps, 1.0));
	float cold = max(height - line, 3.0 * polar) + 0.16 * detail.hollow - 0.003 * max(slope_deg - 15.0, 0.0);
	// From orbit one vertex stands for a whole range, of which only a part is white.
	float softness = mix(0.03, 0.8, smoothstep(2e5, 3e6, distance_m) * step(polar, 0.0));
	return smoothstep(0.0, softness, cold) * (1.0 - smoothstep(42.0, 50.0, slope_deg - 22.0 * detail.hollow));
}

vec3 water_color(float depth, float distance_m) {
	float clarity = min(0.08 * peak_elevation(), 30.0 + 2e-5 * distance_m);
	vec3 turquoise = TO_LINEAR(sea_color.rgb) * vec3(1.6, 4.5, 2.6);
	vec3 shallows = mix(TO_LINEAR(shore_color) * 0.6, min(turquoise, 0.9), 1.0 - exp(-6.0 * depth / clarity));
	return mix(shallows, TO_LINEAR(sea_color.rgb), 1.0 - exp(-depth / clarity));
}

// A dark crust, split by cracks that are hotter and yellower.
vec3 lava_glow(float dryness, Detail detail) {
	float crack = exp(-9.0 * abs(detail.mottle)) * smoothstep(-0.9, 0.5, dryness);
	float heat = 0.1 + crack + 0.5 * smoothstep(0.1, 0.9, dryness);
	return sea_glow * TO_LINEAR(sea_color.rgb) * heat * heat * vec3(1.0, 0.4 + heat, 1.0);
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
	float shoreline = smoothstep(-1.0, 1.0, -elevation / max(fwidth(elevation), 1e-6));
	float sea = sea_color.a * shoreline * (1.0 - smoothstep(0.0, 0.01, polar));

	// Degrees beyond the slope that soil holds on to, which is less at height.
	float bare = slope_deg - cliff_angle * (1.0 - 0.45 * smoothstep(0.25, 0.7, height));
	float rocky = smoothstep(-10.0, 2.0, bare) * (1.0 - sea);
	Footprint footprint = footprint_of(offset, normal);
	Detail detail = Detail(vec3(0.0), 0.0, 0.0);
	add_detail(soil_texture, footprint, distance_m, sqrt(1.0 - rocky) * detail_strength, detail);
	add_detail(rock_texture, footprint, distance_m, sqrt(rocky) * detail_strength, detail);

	float cliff = smoothstep(-4.0, 3.0, bare - 9.0 * detail.hollow + 4.0 * detail.mottle);
	vec3 soil = with_patches(soil_color(height, latitude, dryness, detail, distance_m), footprint, detail, distance_m);
	vec3 color = mix(soil, TO_LINEAR(cliff_color) * (1.0 + 0.25 * dryness), cliff);
	// Soil is only rough up close; rock is rough at every scale.
	float grain = max(cliff, mix(1.0, 0.3, smoothstep(5.0, 200.0, distance_m)));
	color *= max(1.0 + (0.3 * detail.mottle - 0.4 * detail.hollow) * grain, 0.3);
	float snow = snow_cover(height, up, slope_deg, polar, detail, distance_m);
	color = mix(color, TO_LINEAR(peak_color), snow);

	vec3 water = mix(water_color(max(-elevation, 0.0), distance_m), TO_LINEAR(shore_color), smoothstep(0.0, 0.5, sea_glow));
	ALBEDO = FROM_LINEAR(mix(color, water, sea));
	EMISSION = FROM_LINEAR(sea * lava_glow(dryness, detail));
	ROUGHNESS = mix(1.0, sea_roughness, sea);
	SPECULAR = 0.3 * sea;

	// Real relief is gentle at the scale of continents, so the bumps fade with distance.
	float bump = mix(0.8, 1.2, cliff) * grain * mix(1.0, 0.4, snow) * mix(1.0, 0.6, smoothstep(2e4, 1e6, distance_m));
	float ripple = 0.08 * (1.0 - smoothstep(1e3, 3e4, distance_m));
	vec3 tilt = detail.slope - normal * dot(detail.slope, normal);
	mat3 view_from_planet = mat3(VIEW_MATRIX) * transpose(starloom_planet_from_world);
	NORMAL = normalize(view_from_planet * mix(normal - tilt * bump, up - tilt * ripple, sea));

	float lowest = mix(-peak_elevation(), 0.0, sea_color.a);
	float rise = max(elevation - lowest, 0.0) / max(starloom_radius + elevation, 1e-3);
	horizon = vec4(normalize(view_from_planet * up), sqrt(clamp(rise * (2.0 - rise), 0.0, 1.0)));
}

void light() {
	// Shadow maps reach a few hundred metres. Beyond that the planet must shade itself.
	float risen = LIGHT_IS_DIRECTIONAL ? smoothstep(-0.02, 0.02, dot(horizon.xyz, LIGHT) + horizon.w) : 1.0;
	float facing = max(dot(NORMAL, LIGHT), 0.0);
	vec3 arriving = LIGHT_COLOR * (ATTENUATION * risen * facing / PI);
	DIFFUSE_LIGHT += arriving;

	// Only the sea shines: GGX, with Schlick's Fresnel term for water and Kelemen's visibility.
	vec3 halfway = normalize(LIGHT + VIEW);
	float alpha = max(ROUGHNESS * ROUGHNESS, 0.01);
	float lobe = alpha / (1.0 + pow(max(dot(NORMAL, halfway), 0.0), 2.0) * (alpha * alpha - 1.0));
	float along = clamp(dot(LIGHT, halfway), 0.2, 1.0);
	float fresnel = 0.02 + 0.98 * pow(1.0 - along, 5.0);
	SPECULAR_LIGHT += arriving * SPECULAR_AMOUNT * min(lobe * lobe * fresnel / (4.0 * along * along), 20.0) * (1.0 - smoothstep(0.8, 1.0, ROUGHNESS));
}
