// From 0 to 1, and unlike that of the pixels around (Jimenez, 2014).
float dither(vec2 pixel) {
	return 0.001 + 0.998 * fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715))));
}
