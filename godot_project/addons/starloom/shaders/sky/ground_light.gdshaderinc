// Lights a planet's own surface: by its own sun, through its own air, clouds and rings. Godot's
// light for that sun only gives the shadows. Other lights work as usual.
//
// fragment() sets the two varyings, and EMISSION to FROM_LINEAR(pressed(unshadowed)).

#define BODY_SLOTS 22
#include "../color_space.gdshaderinc"
#include "body.gdshaderinc"
#include "air.gdshaderinc"
#include "clouds.gdshaderinc"
#include "rings.gdshaderinc"

// The direction of the scene's light that stands for the sun.
uniform vec3 sky_sun_light;
// The Compatibility renderer adds a light with shadows to the picture in sRGB.
uniform bool sky_sun_is_added = false;

// The light that leaves the surface without the sun, and what the sun adds.
varying vec3 unshadowed;
varying vec3 sunlit;

vec3 as_srgb(vec3 light) {
	return max(1.055 * pow(max(light, 1e-6), vec3(1.0 / 2.4)) - 0.055, 0.0);
}

void light() {
	if (LIGHT_IS_DIRECTIONAL && dot(LIGHT, mat3(VIEW_MATRIX) * sky_sun_light) > 0.995) {
		vec3 without = pressed(unshadowed);
		vec3 with_sun = pressed(unshadowed + sunlit * ATTENUATION);
		vec3 added = sky_sun_is_added ? pow((as_srgb(with_sun) - as_srgb(without) + 0.055) / 1.055, vec3(2.4)) : with_sun - without;
		DIFFUSE_LIGHT += added / max(ALBEDO, 1e-3);
	} else {
		DIFFUSE_LIGHT += LIGHT_COLOR * (ATTENUATION * max(dot(NORMAL, LIGHT), 0.0) / PI);
	}
}
