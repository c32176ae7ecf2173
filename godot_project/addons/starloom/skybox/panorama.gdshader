// Six views along the axes, as the panorama that PanoramaSkyMaterial reads.
shader_type canvas_item;

uniform sampler2D face : filter_linear, repeat_disable;
// From the panorama's axes to those of this view's camera.
uniform mat3 to_face;
// The tangent of half its angle of view, which is a little over 90°, so that no seam shows.
uniform float reach;

void fragment() {
	vec2 angles = UV * vec2(TAU, PI);
	vec3 ahead = to_face * vec3(sin(angles.x) * sin(angles.y), cos(angles.y), -cos(angles.x) * sin(angles.y));
	if (max(abs(ahead.x), abs(ahead.y)) > -1.001 * ahead.z) {
		discard;
	}
	COLOR = vec4(textureLod(face, 0.5 + vec2(-0.5, 0.5) * ahead.xy / (ahead.z * reach), 0.0).rgb, 1.0);
}
