// A point of light at any distance, on a quad that faces the camera. Its light on the screen is in
// proportion to its flux: a faint one is a pixel wide, and a bright one spreads as it does in an eye.

#include "../color_space.gdshaderinc"

// From the axes that places are given along.
uniform mat3 to_scene = mat3(1.0);
uniform float brightness = 1.0;
// The flux of the faintest star that is drawn, in suns at one light year.
uniform float least_flux = 5e-5;

// The middle of that star, against white.
const float FAINTEST = 0.028;
const float HALO = 0.011;

// The light of its middle, and the quad's reach in pixels.
varying flat vec4 glow;

// On a fine screen, points grow with the picture.
float point_scale(vec2 viewport) {
	return max(viewport.y / 900.0, 1.0);
}

// The middle of a point with `excess` times the least flux. It fades in just above that.
float peak_of(float excess) {
	return FAINTEST * min(excess, 1e9) * smoothstep(1.0, 1.7, excess);
}

vec4 glow_of(vec3 color, float peak) {
	peak /= 1.0 + peak / 5000.0;
	// An eye makes more of a warm star's colour than a screen does.
	color = pow(color, vec3(color.b > 1.0 ? 1.0 : 1.7));
	return vec4(color * peak, max(2.2 * pow(peak * HALO / 0.0012, 1.0 / 3.0), 1.9));
}

// `far` is the depth of the far plane.
vec4 corner_of(vec4 clip, vec2 vertex, vec4 light, vec2 viewport, float far) {
	if (clip.w <= 0.0 || !(light.g > 2e-4)) {
		return vec4(2.0, 2.0, far, 1.0);
	}
	return vec4(clip.xy / clip.w + 4.0 * vertex * light.a * point_scale(viewport) / viewport, far, 1.0);
}

vec3 light_at(vec2 uv, vec4 light) {
	vec2 offset = 2.0 * uv - 1.0;
	float share = dot(offset, offset);
	float square = share * light.a * light.a;
	float spread = inversesqrt(1.0 + 0.25 * square);
	float profile = exp(-1.25 * square) + HALO * spread * spread * spread;
	return FROM_LINEAR(1.0 - exp(-light.rgb * profile * max(1.0 - share * share, 0.0)));
}
