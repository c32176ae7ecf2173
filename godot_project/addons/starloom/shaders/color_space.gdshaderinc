// The Compatibility renderer hands a shader its colours in sRGB and expects them back so; the
// others use linear light. Working between these two makes a shader look the same in all three.

#if CURRENT_RENDERER == RENDERER_COMPATIBILITY
#define TO_LINEAR(color) pow(color, vec3(2.2))
#define FROM_LINEAR(color) pow(max(color, vec3(0.0)), vec3(1.0 / 2.2))
#else
#define TO_LINEAR(color) (color)
#define FROM_LINEAR(color) (color)
#endif
