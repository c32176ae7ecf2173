// The bundled terrain material. A TerrainPalette sets the uniforms of the same names.
shader_type spatial;
render_mode ambient_light_disabled, specular_disabled;

#include "planet_space.gdshaderinc"
#include "terrain_detail.gdshaderinc"
#include "sky/ground_light.gdshaderinc"
#include "sky/sea.gdshaderinc"

uniform vec3 shore_color : source_color;
uniform vec3 lowland_color : source_color;
uniform vec3 dry_color : source_color;
uniform vec3 highland_color : source_color;
uniform vec3 cliff_color : source_color;
uniform vec3 peak_color : source_color;
uniform float peak_line;
uniform float polar_caps;
uniform float cliff_angle;
uniform sampler2D soil_texture : hint_default_transparent, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D rock_texture : hint_default_transparent, filter_linear_mipmap_anisotropic, repeat_enable;
// 0 until the textures have been baked.
uniform float detail_strength = 0.0;

varying vec3 offset;
varying vec3 planet_normal;

void vertex() {
	offset = starloom_offset((MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz);
	planet_normal = starloom_planet_from_world * normalize(mat3(MODEL_MATRIX) * NORMAL);
}

float has_sea() {
	return float(HAS_SEA(0));
}

float peak_elevation() {
	return max(starloom_peak_elevation, 1e-3 * min(starloom_radius, 1e5));
}

// The colour of level ground. `height` is a share of the peaks' elevation.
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
	float beach_m = min(0.025 * peak_elevation(), 5.0);
	float beach = 1.0 - smoothstep(0.4, 1.0, height * peak_elevation() / beach_m + 0.35 * detail.mottle);
	float basin = 1.0 - smoothstep(-0.08, 0.12, height + 0.03 * detail.mottle);
	return mix(color, TO_LINEAR(shore_color), mix(basin, beach, has_sea()));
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
	float rocky = smoothstep(-10.0, 2.0, bare);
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

	// Ground that the waves wash is dark, as wet sand is.
	float wet = has_sea() * (1.0 - smoothstep(0.0, 0.1 + 2.0 * WAVE_AMPLITUDE(0), elevation));
	color = max(color * (1.0 - 0.35 * wet), 1e-3);

	// Real relief is gentle at the scale of continents, so the bumps fade with distance.
	float bump = mix(0.8, 1.2, cliff) * grain * mix(1.0, 0.4, snow) * mix(1.0, 0.6, smoothstep(2e4, 1e6, distance_m));
	normal = normalize(normal - (detail.slope - normal * dot(detail.slope, normal)) * bump);
	NORMAL = normalize(mat3(VIEW_MATRIX) * (normal * starloom_planet_from_world));

	vec2 pixel = vec2(0.0, 2.0 / abs(PROJECTION_MATRIX[1][1] * VIEWPORT_SIZE.y));
	float sun = dot(up, SUN(0));
	float shade = cloud_shade(0, up, elevation, pixel.y * distance_m);
	vec3 sunlight = sunlight_at(0, elevation, sun);
	// The sky lights what faces up, and the ground around what does not.
	float upright = 0.5 + 0.5 * dot(normal, up);
	vec3 ambient = skylight_at(0, elevation, sun) * mix(0.3, 1.0, upright) * (1.0 - 0.25 * detail.hollow * grain);
	ambient += sunlight * max(sun, 0.0) * (0.012 + 0.6 * color * (1.0 - upright) + 0.1 * (1.0 - shade));
	if (IS_LAVA(0)) {
		ambient += SHALLOW_COLOR(0) * SLOT(0, 15).w * (1.2 - upright) * 5.0 * exp(-max(height, 0.0) * 14.0);
	}
	sunlight *= shade * ring_shade(0, up * RADIUS(0), pixel.y * distance_m);
	// With no air, ground is as bright at the limb as in the middle, as the Moon is (Lommel and Seeliger).
	float facing = max(dot(normal, SUN(0)), 0.0);
	float dusty = AIR_TOP(0) > 0.0 ? 0.0 : 0.25;
	facing *= mix(1.0, 2.0 / (facing + max(dot(NORMAL, VIEW), 0.0) + 0.2), dusty);

	Veil sea = no_veil();
	if (HAS_SEA(0) && elevation < 0.0) {
		Ray ray = ray_in(0, CAMERA_POSITION_WORLD, normalize(mat3(INV_VIEW_MATRIX) * -VIEW), pixel);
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
}
