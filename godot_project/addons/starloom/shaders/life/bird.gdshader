// A bird that flaps and glides. INSTANCE_CUSTOM.x is its phase.
shader_type spatial;
render_mode ambient_light_disabled, specular_disabled, cull_disabled;

#include "living.gdshaderinc"

varying vec3 tint;
varying vec3 sun;
varying vec3 ambient;

void vertex() {
	float phase = INSTANCE_CUSTOM.x;
	float span = max(abs(VERTEX.x) - 0.04, 0.0);
	float effort = smoothstep(-0.4, 0.2, swing(2.0, 3.0 * phase));
	// The tip lags behind the shoulder.
	float angle = 0.16 + 0.75 * effort * swing(34.0, phase - 0.3 * span);
	VERTEX.xy += span * vec2(sign(VERTEX.x) * (cos(angle) - 1.0), sin(angle));

	Daylight day = daylight_at(MODEL_MATRIX[3].xyz);
	tint = vec3(0.07, 0.06, 0.055) * (1.0 - 1.4 * span);
	sun = day.sun * 0.5;
	ambient = day.sky;
}

void fragment() {
	unshadowed = tint * ambient;
	sunlit = tint * sun;
	ALBEDO = FROM_LINEAR(tint);
	EMISSION = FROM_LINEAR(pressed(unshadowed));
}
