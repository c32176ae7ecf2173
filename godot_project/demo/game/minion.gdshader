// A minion, animated from what SurfaceCrowd tells each instance. minion_mesh.gd puts the part in UV.x.
shader_type spatial;

#include "res://addons/starloom/shaders/color_space.gdshaderinc"

const float LEG = 1.0;
const float STALK = 2.0;
const float BULB = 3.0;
const float EYE = 4.0;
const float PUPIL = 5.0;
// As in minions.gd.
const float IDLE = 0.0;
const float ATTACKING = 4.0;

varying flat float part;
varying flat float glow;

vec3 pitched(vec3 vector, float angle) {
	return vec3(vector.x, vector.y * cos(angle) - vector.z * sin(angle), vector.y * sin(angle) + vector.z * cos(angle));
}

void vertex() {
	part = round(UV.x);
	float own = float(INSTANCE_ID) * 2.4;
	float stride = INSTANCE_CUSTOM.x * TAU + own;
	float effort = smoothstep(0.0, 2.0, INSTANCE_CUSTOM.y);
	float state = round(INSTANCE_CUSTOM.w);
	float strike = state == ATTACKING ? pow(0.5 + 0.5 * sin(TIME * 13.0 + own), 2.0) : 0.0;
	glow = state == IDLE ? 0.15 : 2.5;
	if (part == LEG) {
		float swing = sin(stride) * sign(VERTEX.x) * effort;
		VERTEX = pitched(VERTEX - vec3(0.0, 0.18, 0.0), swing) + vec3(0.0, 0.18, 0.0);
	} else if (part == STALK || part == BULB) {
		float rise = part == BULB ? 0.34 : max(VERTEX.y - 0.5, 0.0);
		VERTEX.z += rise * rise * (1.4 * effort + (state == IDLE ? -1.5 : 0.3) - 3.0 * strike);
		VERTEX.x += rise * rise * 0.8 * sin(TIME * 2.5 + own);
	}
	float lean = -0.22 * effort - 0.75 * strike - INSTANCE_CUSTOM.z * (TIME * 14.0 + own);
	VERTEX = pitched(VERTEX - vec3(0.0, 0.25, 0.0), lean) + vec3(0.0, 0.25, 0.0);
	NORMAL = pitched(NORMAL, lean);
	VERTEX.y += 0.07 * effort * abs(sin(stride)) + 0.16 * strike;
	VERTEX.y *= 1.0 + 0.03 * sin(TIME * 3.0 + own);
	VERTEX.z -= 0.15 * strike;
	VERTEX *= 1.0 + 0.1 * sin(own * 1.7);
}

void fragment() {
	vec3 color = part == LEG || part == STALK ? 0.45 * COLOR.rgb : COLOR.rgb;
	color = part == EYE ? vec3(0.95) : (part == PUPIL ? vec3(0.01) : 0.85 * color);
	ALBEDO = FROM_LINEAR(color);
	ROUGHNESS = part >= EYE ? 0.2 : 0.5;
	EMISSION = FROM_LINEAR(part == BULB ? glow * mix(color, vec3(1.0), 0.25) : 0.12 * color);
}
