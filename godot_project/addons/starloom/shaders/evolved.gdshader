// The bundled material of an EvolvedWorld. It shows its gravity: moss grows where one can stand, rock is
// bare where one would slide, and it glows where one would fall off.
shader_type spatial;
render_mode specular_disabled;

#include "color_space.gdshaderinc"
#include "planet_space.gdshaderinc"
#include "terrain_detail.gdshaderinc"

const vec3 MOSS = vec3(0.075, 0.16, 0.06);
const vec3 DUST = vec3(0.36, 0.27, 0.17);
const vec3 ROCK = vec3(0.3, 0.17, 0.11);
const vec3 CRYSTAL = vec3(0.16, 0.07, 0.36);

varying vec3 place;
varying vec3 own_normal;
varying mat3 view_from_own;

void vertex() {
	place = VERTEX;
	own_normal = NORMAL;
	view_from_own = mat3(MODELVIEW_MATRIX);
}

void fragment() {
	float distance_m = length(VERTEX) * starloom_metres_per_unit;
	vec3 normal = normalize(own_normal);
	float rocky = smoothstep(0.93, 0.75, UV.x);
	Footprint footprint = footprint_of(place, normal);
	Detail detail = Detail(vec3(0.0), 0.0, 0.0);
	add_detail(soil_texture, footprint, distance_m, sqrt(1.0 - rocky) * detail_strength, detail);
	add_detail(rock_texture, footprint, distance_m, sqrt(rocky) * detail_strength, detail);
	Detail patches = Detail(vec3(0.0), 0.0, 0.0);
	add_scale(soil_texture, footprint, round(0.5 * log2(starloom_radius / 2.0)), detail_strength, patches);

	float level = UV.x + 0.07 * patches.mottle + 0.03 * detail.hollow;
	// Beds of rock follow lines of equal gravity.
	float beds = sin(UV.y * 70.0 + 2.0 * patches.mottle) * sin(UV.y * 23.0);
	vec3 color = mix(ROCK * (1.0 + beds * vec3(0.25, 0.4, 0.5)), DUST, smoothstep(0.68, 0.82, level));
	color = mix(color, MOSS * (1.0 + 0.8 * patches.hollow), smoothstep(0.92, 0.945, level));
	float lifting = smoothstep(0.05, -0.3, level + 0.3 * detail.mottle);
	color = mix(color, CRYSTAL, lifting) * max(1.0 + 0.35 * detail.mottle - 0.4 * detail.hollow, 0.3);

	normal = normalize(normal - (detail.slope - normal * dot(detail.slope, normal)) * mix(0.5, 0.9, rocky));
	NORMAL = normalize(view_from_own * normal);
	ALBEDO = FROM_LINEAR(color);
	ROUGHNESS = 1.0;
	// In space nothing else lights its shaded side.
	EMISSION = FROM_LINEAR(color * (0.05 + 0.05 * NORMAL.z + 0.5 * lifting * smoothstep(0.0, 0.5, detail.hollow)));
}
