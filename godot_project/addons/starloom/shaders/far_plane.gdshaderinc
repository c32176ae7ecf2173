// Keeps a vertex that lies beyond the far plane just inside it, so it is drawn behind all else.
// A macro, because CLIP_SPACE_FAR exists only within vertex().
#define WITHIN_FAR_PLANE(clip) vec4(clip.xy, clip.w > 0.0 ? max(clip.z, (CLIP_SPACE_FAR + 4e-7) * clip.w) : clip.z, clip.w)
