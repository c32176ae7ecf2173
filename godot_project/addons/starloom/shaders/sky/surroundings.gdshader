// A rough likeness of the sky, from which Godot takes the ambient light and the reflections of
// ordinary materials. Seen directly it is black, for stars to be drawn on.
shader_type sky;

#include "../color_space.gdshaderinc"

uniform vec3 up = vec3(0.0, 1.0, 0.0);
uniform vec3 towards_sun = vec3(0.0, 1.0, 0.0);
// The radiance of the upper sky, of the horizon towards the sun and away from it, and of the ground.
uniform vec4 lights[4];

void sky() {
	float height = dot(EYEDIR, up);
	vec3 horizon = mix(lights[2].rgb, lights[1].rgb, smoothstep(-0.4, 1.0, dot(EYEDIR, towards_sun)));
	vec3 above = mix(horizon, lights[0].rgb, smoothstep(0.05, 0.45, height));
	COLOR = AT_CUBEMAP_PASS ? FROM_LINEAR(mix(lights[3].rgb, above, smoothstep(-0.08, 0.0, height))) : vec3(0.0);
}
