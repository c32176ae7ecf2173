// Tufts of grass, from rust/life/src/grass.rs. With distance, fewer and wider blades are drawn.
shader_type spatial;
render_mode ambient_light_disabled, specular_disabled, cull_disabled, skip_vertex_transform;

#include "living.gdshaderinc"

// Every tuft is drawn out to this many metres.
const float DENSE = 6.0;

varying vec3 tint;
varying vec3 sun;
varying vec3 ambient;

void vertex() {
	vec3 foot = MODEL_MATRIX[3].xyz;
	float away = eye_distance(foot);
	float thinning = away / (DENSE * life_reach.z);
	float rank = INSTANCE_CUSTOM.w * thinning;
	float growth = (1.0 - smoothstep(0.75, 1.0, rank)) * (1.0 - smoothstep(0.6, 1.0, away / life_reach.y));
	float rise = max(VERTEX.y, 0.0);
	float own = UV.y;
	float height = length(MODEL_MATRIX[1].xyz);

	vec3 world = (MODEL_MATRIX * vec4(VERTEX * vec3(1.0, growth, 1.0), 1.0)).xyz;
	float gust = gust_at(world);
	world += life_wind * height * growth * rise * rise * (0.06 * gust * gust + 0.012 * swing(13.0, 5.0 * own));
	vec3 aside = normalize(mat3(MODEL_MATRIX) * NORMAL);
	world += aside * UV.x * life_reach.z * max(thinning, 1.0) * min(4.0 * growth, 1.0);

	Daylight day = daylight_at(foot);
	vec3 view = normalize(CAMERA_POSITION_WORLD - world);
	vec3 face = cross(aside, day.up);
	// Mostly as the ground is lit, so that grass fades into it.
	vec3 ground = normalize(cross(MODEL_MATRIX[2].xyz, MODEL_MATRIX[0].xyz));
	float facing = 0.7 * max(dot(ground, day.towards_sun), 0.0) + 0.42 * abs(dot(face, day.towards_sun));
	facing += 0.3 * pow(max(-dot(view, day.towards_sun), 0.0), 3.0);
	float depth = mix(mix(0.35, 1.25, sqrt(rise)), 1.0, smoothstep(0.2, 0.9, away / life_reach.y));
	vec3 straw = own > 0.9 ? vec3(2.1, 1.35, 1.7) : vec3(0.8 + 0.45 * own, 1.12, 0.8);
	tint = INSTANCE_CUSTOM.rgb * INSTANCE_CUSTOM.rgb * straw * (0.75 + 0.5 * fract(17.0 * own));
	sun = day.sun * facing * depth;
	ambient = light_around(day.up, day.up, day.sky, 0.7 * day.sun, dot(day.up, day.towards_sun), 1.0) * depth;

	VERTEX = (VIEW_MATRIX * vec4(growth > 0.0 ? world : foot, 1.0)).xyz;
	NORMAL = mat3(VIEW_MATRIX) * day.up;
}

void fragment() {
	NORMAL = FRONT_FACING ? NORMAL : -NORMAL;
	unshadowed = tint * ambient;
	sunlit = tint * sun;
	ALBEDO = FROM_LINEAR(max(tint, 1e-3));
	EMISSION = FROM_LINEAR(pressed(unshadowed));
}
