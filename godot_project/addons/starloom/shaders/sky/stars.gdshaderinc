// A star's disc and corona, and the field of distant stars.

vec3 hash_of(vec3 cell) {
	uvec3 bits = uvec3(ivec3(cell) + 4096) * uvec3(1664525u, 22695477u, 1103515245u);
	bits = (bits.yzx + bits * bits.zxy) * 2654435769u;
	bits = (bits ^ (bits.yzx >> 15u)) * 2246822519u;
	return vec3(bits >> 8u) / 16777216.0;
}

// `pixel` is a pixel's angle. Stars are a pixel wide at any resolution, and crowd along a band.
vec3 star_field(vec3 direction, float pixel) {
	const float CELLS = 110.0;
	float band = dot(direction, vec3(0.47, 0.46, 0.753));
	vec4 clouds = textureLod(sky_billows, direction * 0.6, 0.0);
	float milk = exp(-28.0 * band * band) * (0.3 + clouds.g) * (0.6 + 0.5 * direction.x);
	milk *= 1.0 - 0.85 * exp(-260.0 * pow(abs(band + 0.16 * (clouds.a - 0.5)), 2.0)) * smoothstep(0.2, 0.6, clouds.r);

	vec3 cell = floor(direction * CELLS);
	vec3 random = hash_of(cell);
	float width = clamp(0.62 * pixel, 2e-4, 0.13 / CELLS);
	float miss = length(normalize(cell + 0.3 + 0.4 * random) - direction) / width;
	// In an evenly filled space, stars brighter than b number as b to the power of -3/2.
	float rank = fract(random.x * 91.7 + random.y * 17.3) + 2e-4;
	float brightness = max(0.004 * pow(rank / (0.5 + milk), -0.9) - 0.008, 0.0);
	vec3 color = mix(vec3(1.0, 0.76, 0.55), vec3(0.72, 0.83, 1.0), random.z);
	return color * min(brightness, 3.0) * exp(-miss * miss) + vec3(0.0075, 0.007, 0.007) * milk;
}

// A black body's light at `share` of its temperature, against that at the whole, in red, green and blue.
vec3 cooled(float kelvin, float share) {
	vec3 exponent = vec3(23600.0, 26200.0, 31300.0) / kelvin;
	return (exp(exponent) - 1.0) / (exp(exponent / share) - 1.0);
}

// A star is never hidden by its own planets: the depth test has seen to those.
Veil see_star(int b, Ray ray) {
	vec4 star = SLOT(b, 11);
	float radius = RADIUS(b);
	float apparent = radius / (radius + SLOT(b, 3).y);
	vec3 nearest = point_on(ray, max(ray.nearest, 0.0)) / radius;
	float miss = length(nearest);
	float blur = footprint_on(ray, max(ray.nearest, 0.0)) / radius;
	float drift = CLOCK(b) / 3600.0;
	// From close by the eye stops down, until the surface shows, in deeper colour.
	float close = smoothstep(0.012, 0.07, apparent);
	vec3 color = pow(SUNLIGHT(b), vec3(1.0 + 7.0 * close * smoothstep(1000.0, 5500.0, star.y) * (1.0 - smoothstep(6000.0, 8000.0, star.y))) + 0.4 * close);
	color = mix(color, color * vec3(1.0, 0.75, 0.3), close * (1.0 - smoothstep(6000.0, 8000.0, star.y)));
	float brightness = pow(star.x, 1.0 - close) * pow(1.5 + smoothstep(6000.0, 12000.0, star.y), close);

	float disc = SLOT(b, 12).x * (1.0 - smoothstep(1.0 - blur, 1.0 + blur, miss));
	vec3 light = vec3(0.0);
	if (disc > 0.0) {
		float facing = sqrt(max(1.0 - miss * miss, 0.0));
		// Eddington's grey atmosphere: a slanted ray ends in higher, cooler gas.
		float share = pow(0.6 * facing + 0.4, 0.25);
		if (close > 0.0) {
			vec3 normal = ASKEW * (nearest - ray.direction * facing) + star.w;
			vec4 large = billows(normal + drift, 2.0, blur);
			vec4 middle = billows(normal + 0.03 * large.gag - 4.0 * drift, 0.5, blur);
			float cells = billows(normal + 6.0 * drift, 0.2, blur).r + billows(normal.yzx - 7.0 * drift, 0.125, blur).r - 1.0;
			float activity = 0.75 * large.g + 0.45 * middle.a - 1.0 + 0.2 * star.z;
			float spot = 0.1 * smoothstep(0.0, 0.025, activity) + 0.2 * smoothstep(0.04, 0.06, activity);
			float facula = smoothstep(-0.2, 0.0, activity) * exp(-5.0 * middle.b) * (1.1 - facing);
			share *= 1.0 + close * (0.11 * cells + 0.1 * (middle.r - 0.5) + 0.17 * facula - spot * step(1e-3, star.z));
		}
		light = color * brightness * disc * cooled(min(star.y, 7000.0), share);
	}

	float height = max(miss - 1.0, 0.0);
	if (close > 0.0 && height < 6.0) {
		vec3 outwards = ASKEW * nearest / max(miss, 1e-3) + star.w;
		vec4 rays = billows(outwards + 0.02 * height + 2.0 * drift, 2.0, 0.03);
		float corona = 0.3 * exp(-16.0 * height) + 0.16 * (0.15 + 2.6 * rays.g * rays.g * rays.g) * pow(max(miss, 1.0), -7.5 + 4.5 * rays.a);
		vec4 arcs = billows(ASKEW * nearest + 5.0 * drift, 1.0, blur);
		float flames = exp(-7.0 * arcs.b - height / (0.004 + 0.12 * star.z * smoothstep(0.5, 0.85, rays.a)));
		light += close * (1.0 - disc) * (1.0 - height / 6.0) * (mix(color, vec3(1.0), 0.25) * corona + 1.6 * color * vec3(1.0, 0.35, 0.25) * flames);
	}
	// The glare of an eye or a lens.
	float angle = length(ray.direction + normalize(ray.up * ray.radius - ray.direction * ray.skipped));
	float glare = 1.0 / (1.0 + pow(angle / (1.2 * apparent + 0.002), 2.0));
	light += color * (1.0 - close) * star.x * 0.012 * SLOT(b, 12).x * glare * min(apparent / 0.002, 1.0) * exp(-7.0 * angle);
	return Veil(light, vec3(1.0 - disc));
}
