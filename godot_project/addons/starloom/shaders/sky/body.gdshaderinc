// The planets and stars that a shader can see, and rays through them. Define BODY_SLOTS first:
// 22 for each body.
//
// Lengths are true metres along a body's own axes. Light is exposed already, and counted so that
// white ground that faces the sun has the value of SUNLIGHT. The slots are filled by
// rust/sky/src/block.rs.

uniform vec4 sky_bodies[BODY_SLOTS];
// In the scene: the point, at or near the camera, that the bodies' places are given from.
uniform vec3 sky_anchor;
// Steps through the air, the clouds and the waves.
uniform vec3 sky_steps = vec3(12.0, 32.0, 8.0);
// Light above this is pressed into the screen's range.
uniform float sky_knee = 0.5;
uniform sampler3D sky_billows : filter_linear_mipmap, repeat_enable;

#define SLOT(b, index) sky_bodies[(b) * 22 + index]
#define RADIUS(b) SLOT(b, 3).x
#define DRAWN_SCALE(b) SLOT(b, 3).z
#define DRAWN_FAR(b) SLOT(b, 3).w
#define SUN(b) SLOT(b, 4).xyz
#define REACH(b) SLOT(b, 4).w
#define SUNLIGHT(b) SLOT(b, 5).rgb
#define SOLID_HEIGHT(b) SLOT(b, 5).w
#define IS_STAR(b) (SLOT(b, 10).w > 0.5)
#define NIGHT_LIGHT(b) SLOT(b, 20).rgb
#define CLOCK(b) SLOT(b, 20).w

const float FAR = 1e30;
const vec3 LUMA = vec3(0.2126, 0.7152, 0.0722);

struct Ray {
	// Its start, from the anchor.
	vec3 offset;
	vec3 up;
	vec3 direction;
	float altitude;
	// Of its start, from the centre.
	float radius;
	// How far along it is nearest to the centre.
	float nearest;
	// How far it had come before its start.
	float skipped;
	// A pixel's width: at its start, and more for each metre.
	vec2 pixel;
};

vec3 to_body(int b, vec3 vector) {
	return vec3(dot(SLOT(b, 0).xyz, vector), dot(SLOT(b, 1).xyz, vector), dot(SLOT(b, 2).xyz, vector));
}

vec3 from_body(int b, vec3 vector) {
	return SLOT(b, 0).xyz * vector.x + SLOT(b, 1).xyz * vector.y + SLOT(b, 2).xyz * vector.z;
}

// From a point and a direction of the scene. Its altitude is good to a millimetre.
Ray ray_in(int b, vec3 start, vec3 direction, vec2 pixel) {
	vec3 offset = to_body(b, start - sky_anchor);
	float anchor_radius = RADIUS(b) + SLOT(b, 3).y;
	vec3 anchor = vec3(SLOT(b, 0).w, SLOT(b, 1).w, SLOT(b, 2).w) * anchor_radius;
	vec3 eye = anchor + offset;
	float radius = max(length(eye), 1e-3);
	float altitude = SLOT(b, 3).y + dot(anchor + eye, offset) / (radius + anchor_radius);
	direction = to_body(b, direction);
	float nearest = -dot(eye, direction);
	// From afar, squares would swallow the body. So the ray starts nearer.
	float lead = 3.0 * (RADIUS(b) + REACH(b));
	float skipped = max(nearest - lead, 0.0);
	if (skipped > 0.0) {
		eye = cross(direction, cross(eye, direction)) - direction * lead;
		offset += direction * skipped;
		radius = length(eye);
		altitude = radius - RADIUS(b);
		nearest = lead;
	}
	return Ray(offset, eye / radius, direction, altitude, radius, nearest, skipped, vec2(pixel.x + pixel.y * skipped, pixel.y));
}

vec3 point_on(Ray ray, float t) {
	return ray.up * ray.radius + ray.direction * t;
}

float footprint_on(Ray ray, float t) {
	return ray.pixel.x + ray.pixel.y * t;
}

float altitude_on(Ray ray, float t) {
	float gain = t * (t - 2.0 * ray.nearest);
	return ray.altitude + gain / (ray.radius + sqrt(max(ray.radius * ray.radius + gain, 0.0)));
}

// Where the ray's line enters and leaves the sphere at `height`. If it does not, FAR and -FAR.
vec2 span_below(Ray ray, float height) {
	float outside = (ray.altitude - height) * (2.0 * ray.radius - ray.altitude + height);
	float square = ray.nearest * ray.nearest - outside;
	if (square <= 0.0) {
		return vec2(FAR, -FAR);
	}
	float far_root = ray.nearest + (ray.nearest < 0.0 ? -sqrt(square) : sqrt(square));
	return vec2(min(far_root, outside / far_root), max(far_root, outside / far_root));
}

// The volume of noise, which repeats after `tile`, as blurred as `footprint` calls for.
vec4 billows(vec3 place, float tile, float footprint) {
	return textureLod(sky_billows, place / tile, log2(max(64.0 * footprint / tile, 1.0)));
}

// Rolls light off towards 1, and back. What is drawn before the sky is stored in this form, so it
// keeps some range in every renderer, and a pixel that the sky does not touch stays as it is.
vec3 pressed(vec3 light) {
	return min(light, vec3(sky_knee)) + 0.5 * (1.0 - exp(-2.0 * max(light - sky_knee, 0.0)));
}

vec3 unpressed(vec3 stored) {
	return min(stored, vec3(sky_knee)) - 0.5 * log(1.0 - 2.0 * clamp(stored - sky_knee, 0.0, 0.495));
}
