// A tumbling rock of the belt. INSTANCE_CUSTOM has 1 for ore, its rate of turning, and the distance
// by which it has shrunk to nothing, so that none appears all at once.
shader_type spatial;

uniform sampler2D grain : filter_linear_mipmap, repeat_enable;
uniform sampler2D cracks : filter_linear_mipmap, repeat_enable;
uniform vec3 ore_color : source_color;

varying vec3 place;
varying vec3 facing;
varying flat float ore;

float triplanar(sampler2D map, vec3 at, vec3 weights) {
	return dot(vec3(texture(map, at.yz).r, texture(map, at.zx).r, texture(map, at.xy).r), weights);
}

void vertex() {
	place = VERTEX / 100.0;
	facing = NORMAL;
	ore = INSTANCE_CUSTOM.x;
	// Whole turns in Godot's hour of TIME, so that it does not jump.
	float angle = TAU * round(INSTANCE_CUSTOM.y) * TIME / 3600.0;
	mat2 turn = mat2(vec2(cos(angle), sin(angle)), vec2(-sin(angle), cos(angle)));
	VERTEX.xz = turn * VERTEX.xz;
	NORMAL.xz = turn * NORMAL.xz;
	VERTEX *= smoothstep(1.0, 0.65, length(MODELVIEW_MATRIX[3].xyz) / INSTANCE_CUSTOM.z);
}

void fragment() {
	vec3 weights = pow(abs(facing), vec3(4.0));
	weights /= dot(weights, vec3(1.0));
	float rough = triplanar(grain, 0.6 * place, weights);
	float vein = ore * smoothstep(0.13, 0.02, triplanar(cracks, 0.3 * place + 0.04 * rough, weights));
	// Bumps, from how the grain changes across the screen (Mikkelsen, 2010).
	vec3 across = cross(dFdy(VERTEX), NORMAL);
	vec3 down = cross(NORMAL, dFdx(VERTEX));
	float area = dot(dFdx(VERTEX), across);
	float depth = 0.16 * length(dFdx(VERTEX)) / max(length(dFdx(place)), 1e-7);
	NORMAL = normalize(abs(area) * NORMAL - sign(area) * depth * (dFdx(rough) * across + dFdy(rough) * down));
	ALBEDO = mix(vec3(0.09, 0.078, 0.068), vec3(0.24, 0.21, 0.18), rough) * (1.0 - 0.35 * ore);
	ROUGHNESS = 1.0;
	SPECULAR = 0.1;
	// The light of all the other rocks.
	EMISSION = ALBEDO * (0.02 + 0.07 * max(dot(NORMAL, VIEW), 0.0)) + 1.8 * vein * ore_color;
}
