// From 0 to 1, and unlike that of the pixels around (Jimenez, 2014).
float pixel_noise(vec2 pixel) {
	return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}

// The same, but never quite 0 or 1: a share of 0 keeps no pixel, and one of 1 keeps all.
float dither(vec2 pixel) {
	return 0.001 + 0.998 * pixel_noise(pixel);
}
