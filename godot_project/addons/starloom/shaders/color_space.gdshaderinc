// The Compatibility renderer hands a shader its colours in sRGB and expects them back so; the
// others use linear light. Working between these two makes a shader look the same in all three.

#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
// Undoes, by Newton's method, the cubic with which that renderer decodes a shader's colours.
vec3 compatibility_color(vec3 light) {
	light = max(light, vec3(0.0));
	vec3 x = pow(light, vec3(0.44));
	for (int i = 0; i < 2; i++) {
		x -= (x * (x * (0.305306 * x + 0.682171) + 0.012523) - light) / (x * (0.915918 * x + 1.364342) + 0.012523);
	}
	return x;
}
#define TO_LINEAR(color) pow(color, vec3(2.2))
#define FROM_LINEAR(color) compatibility_color(color)
#define FROM_SCREEN(color) pow((color + 0.055) / 1.055, vec3(2.4))
#else
#define TO_LINEAR(color) (color)
#define FROM_LINEAR(color) (color)
#define FROM_SCREEN(color) (color)
#endif
