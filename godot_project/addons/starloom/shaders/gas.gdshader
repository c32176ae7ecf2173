// The cloud tops of a gas giant: bands of colour, carried by jets, eddies and storms. A PlanetBands
// resource sets the uniforms.
shader_type spatial;
render_mode ambient_light_disabled, specular_disabled;

#include "planet_space.gdshaderinc"
#include "sky/ground_light.gdshaderinc"

uniform vec4 band_colors[4];
// The count of bands, the turbulence, the storminess, and a number from the seed.
uniform vec4 band_style;

const int STORMS = 9;

varying vec3 offset;

void vertex() {
	offset = starloom_offset((MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz);
}

// A field without sources, from sines, that stirs as eddies do.
vec3 stirring(vec3 p) {
	return sin(p.yzx + 1.7 * sin(p.zxy * 0.63 + 1.0)) + 0.6 * sin(p.zxy * 1.37 + 2.0);
}

float bands_at(float latitude, float footprint) {
	float place = latitude * band_style.x / PI + 300.0 * band_style.w;
	float blur = footprint * band_style.x;
	float value = 0.34 * sin(PI * place + 2.5 * ring_noise(0.7 * place + 40.0)) + 0.6 * ring_noise(place * 1.3);
	return value + 0.3 * ring_noise(place * 4.1) + 0.2 * ring_noise(place * 11.0) / (1.0 + 9.0 * blur) + 0.14 * ring_noise(place * 29.0) / (1.0 + 25.0 * blur);
}

void fragment() {
	vec3 up = normalize(starloom_anchor + offset);
	float footprint = length(dFdx(up)) + length(dFdy(up));
	float drift = TAU * CLOCK(0) / 3600.0;

	// Storms wind the bands around themselves.
	vec3 source = up;
	vec2 storm = vec2(0.0);
	for (int i = 0; i < STORMS; i++) {
		float number = 97.0 * band_style.w + 13.0 * float(i);
		float latitude = i == 0 ? -0.36 : 1.9 * ring_noise(floor(number));
		float longitude = TAU * ring_noise(floor(number) + 500.0);
		vec3 eye = vec3(cos(latitude) * sin(longitude), sin(latitude), cos(latitude) * cos(longitude));
		float size = band_style.z * (i == 0 ? 0.36 : 0.1 + 0.08 * ring_noise(floor(number) + 900.0)) + 1e-4;
		float reach = length((source - eye) * vec3(1.0, 1.7, 1.0)) / size;
		float twist = 5.0 * exp(-1.6 * reach * reach);
		source = mix(eye * dot(eye, source), source, cos(twist)) + cross(eye, source) * sin(twist);
		storm += (1.0 - smoothstep(0.5, 0.72, reach)) * vec2(float(i == 0), float(i > 0));
	}

	// Eddies, from large to small, are strongest where the jets shear.
	float shear = 0.35 + smoothstep(0.0, 0.25, abs(bands_at(source.y + 0.02, 1.0) - bands_at(source.y - 0.02, 1.0)));
	float scale = 1.1 * band_style.x;
	for (int octave = 0; octave < 6; octave++) {
		vec3 eddy = stirring(ASKEW * (source * vec3(0.6, 1.0, 0.6)) * scale + 50.0 * band_style.w + drift * float(octave + 1));
		float strength = band_style.y * shear * (octave == 0 ? 0.3 : 0.75) / (scale * (1.0 + scale * footprint));
		source += cross(up, eddy) * strength * vec3(1.6, 1.0, 1.6);
		scale *= 1.9;
	}
	float streaks = billows(source * vec3(1.0, 9.0, 1.0), 2.0, 3.0 * footprint).g - 0.5;
	float value = bands_at(asin(clamp(source.y, -1.0, 1.0)), footprint) + 0.45 * streaks;
	vec3 color = mix(band_colors[1].rgb, band_colors[0].rgb, smoothstep(-0.6, 0.45, value));
	color = mix(color, band_colors[2].rgb, 0.35 * smoothstep(0.1, 0.5, ring_noise(source.y * 7.0 + 70.0 * band_style.w)));
	color = mix(color, band_colors[3].rgb * (1.0 + 0.6 * value), 0.8 * smoothstep(0.62, 0.95, abs(source.y)));
	color = mix(color, band_colors[2].rgb * (1.0 + 0.5 * value), storm.x);
	color = mix(color, band_colors[0].rgb * (1.15 + 0.2 * value), min(storm.y, 1.0) * 0.85);

	float sun = dot(up, SUN(0));
	vec3 sunlight = sunlight_at(0, 0.0, sun) * ring_shade(0, up * RADIUS(0), footprint * RADIUS(0));
	unshadowed = color * 0.4 * skylight_at(0, 0.0, sun);
	sunlit = color * sunlight * max(sun, 0.0);
	ALBEDO = FROM_LINEAR(color);
	EMISSION = FROM_LINEAR(pressed(unshadowed));
	NORMAL = mat3(VIEW_MATRIX) * from_body(0, up);
}
