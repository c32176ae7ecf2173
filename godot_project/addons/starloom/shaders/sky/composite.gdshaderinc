// Draws the sea, clouds, air, rings and stars of every body over the opaque picture, in their order
// along each ray. With OVER_SOLIDS it covers the samples that hold something, and without it the
// others, so that multisampled edges stay smooth.

#define BODY_SLOTS 176
#include "../color_space.gdshaderinc"
#include "../dither.gdshaderinc"
#include "body.gdshaderinc"
#include "air.gdshaderinc"
#include "clouds.gdshaderinc"
#include "rings.gdshaderinc"
#include "sea.gdshaderinc"
#include "near_sea.gdshaderinc"
#include "stars.gdshaderinc"

// Bodies are in their order from the camera.
uniform int body_count = 0;
uniform int wave_body = -1;
// The share of the sky's light that reaches the camera, and so the air around it.
uniform float camera_daylight = 1.0;
// Below 0, the scene's own background stays.
uniform float star_brightness = 1.0;
// Points of light have been drawn since the screen was copied, and can only be kept by blending.
uniform bool lets_through = false;
uniform mat3 stars_from_scene = mat3(1.0);
// What the renderer has multiplied the picture by.
uniform float screen_gain = 1.0;
uniform bool is_multisampled = false;
uniform sampler2D screen : hint_screen_texture, filter_nearest, repeat_disable;

#ifdef OVER_SOLIDS
uniform sampler2D depth_buffer : hint_depth_texture, filter_nearest, repeat_disable;

// How far ahead a depth is, and how far it is from the next that the buffer can hold.
vec2 ahead_of(float depth, mat4 from_clip) {
#if CURRENT_RENDERER == RENDERER_FORWARD_PLUS
	vec2 depths = depth * vec2(1.0, 1.000001);
#elif CURRENT_RENDERER == RENDERER_MOBILE
	vec2 depths = depth + vec2(0.0, 1.2e-7);
#else
	vec2 depths = 2.0 * (depth + vec2(0.0, 1.8e-7)) - 1.0;
#endif
	vec2 ahead = -(from_clip[2].z * depths + from_clip[3].z) / max(from_clip[2].w * depths + from_clip[3].w, 1e-12);
	return vec2(ahead.x, abs(ahead.x - ahead.y));
}
#endif

// One planet, up to something that is `solid` away. `ground` is whether that is its own.
Veil see_planet(int b, Ray ray, float solid, bool ground, float jitter, inout vec2 bend) {
	Veil behind = no_veil();
	float end = solid;
	if (HAS_SEA(b)) {
		float side;
		float surface = cross_sea(b, ray, b == wave_body, side);
		if (side < 0.0) {
			return see_from_below(b, ray, surface, solid, jitter);
		}
		// Beyond FAR_SEA the depth buffer is too coarse for shores, and the terrain has drawn the sea.
		if (surface < solid && !(ground && surface + ray.skipped > FAR_SEA(b))) {
			float depth = solid < FAR ? max(altitude_on(ray, surface) - altitude_on(ray, min(solid, ray.nearest)), 0.0) : 1e5;
			if (b == wave_body && solid < WAVE_REACH * WAVE_LENGTH(b)) {
				depth = max(depth, -height_over_waves(b, ray, solid));
			}
			vec4 slope = wave_slope(b, ray, surface, b == wave_body);
			behind = see_sea(b, ray, surface, depth, slope.xyz, slope.w);
			if (behind.clear.g > 0.01) {
				behind.clear *= caustics_on(b, ray, solid, depth);
				bend = slope.xz * min(depth, 1.0) * 0.5 / (surface + 1.0);
			}
		}
		end = min(surface, solid);
	}
	float cloud_distance;
	Veil clouds = see_clouds(b, ray, end, cloud_distance);
	// Thinner haze must still meet the sky at the horizon, where the way through the air is long.
	float way = (end - max(span_below(ray, AIR_TOP(b)).x, 0.0)) / sqrt(RADIUS(b) * AIR_TOP(b) + 1e-6);
	Veil front;
	Veil air = march_air(b, ray, end, cloud_distance, end < FAR ? mix(HAZE(b), 1.0, smoothstep(0.6, 2.5, way)) : 1.0, front);
	air = Veil(mix(front.light, air.light, clouds.clear) + front.clear * clouds.light, air.clear * clouds.clear);
	air = veil_over(air, behind);

	float ring_distance;
	Veil rings = see_rings(b, ray, end, ring_distance);
	if (ring_distance < ray.nearest) {
		return veil_over(rings, air);
	}
	return veil_over(air, rings);
}

void vertex() {
	POSITION = vec4(2.0 * VERTEX.xy, CLIP_SPACE_FAR, 1.0);
}

void fragment() {
	vec4 on_near = INV_PROJECTION_MATRIX * vec4(2.0 * SCREEN_UV - 1.0, 1.0, 1.0);
	vec3 start = on_near.xyz / on_near.w;
	bool is_flat = PROJECTION_MATRIX[3][3] > 0.5;
	vec3 forward = is_flat ? vec3(0.0, 0.0, -1.0) : normalize(start - EYE_OFFSET);
	vec3 direction = normalize(mat3(INV_VIEW_MATRIX) * forward);
	float pixel_size = 2.0 / abs(PROJECTION_MATRIX[1][1] * VIEWPORT_SIZE.y);
	vec2 pixel = is_flat ? vec2(pixel_size, 0.0) : pixel_size * vec2(-start.z, -forward.z);
	float jitter = pixel_noise(FRAGCOORD.xy);
	vec2 uv = SCREEN_UV;

	// How far away what is drawn here is, and by how much that may be wrong.
	vec2 drawn = vec2(FAR, 0.0);
#ifdef OVER_SOLIDS
	float depth = textureLod(depth_buffer, uv, 0.0).r;
	if (is_multisampled) {
		// At an outline the picture is mixed with the background, so a pixel further in is read.
		vec2 inwards = vec2(0.0);
		for (int side = 0; side < 4; side++) {
			vec2 aside = vec2(float(side == 0) - float(side == 1), float(side == 2) - float(side == 3)) / VIEWPORT_SIZE;
			float there = textureLod(depth_buffer, uv + aside, 0.0).r;
			inwards += there > 0.0 ? aside : vec2(0.0);
			depth = depth > 0.0 ? depth : there;
		}
		float there = textureLod(depth_buffer, uv + inwards, 0.0).r;
		uv += there > 0.0 ? inwards : vec2(0.0);
		depth = there > 0.0 ? there : depth;
	}
	// Some drivers give no depth with multisampling. No effect is better than a wrong one.
	if (depth <= 0.0) {
		discard;
	}
	drawn = ahead_of(depth, INV_PROJECTION_MATRIX);
	drawn = vec2(max(drawn.x + start.z, 0.0), drawn.y) / -forward.z;
#endif
	start = (INV_VIEW_MATRIX * vec4(start, 1.0)).xyz;

	Veil veil = no_veil();
	vec2 bend = vec2(0.0);
	// Light from the air in front drowns out the stars.
	float skyglow = 0.0;
	for (int b = 0; b < body_count && veil.clear.r + veil.clear.g + veil.clear.b > 1e-6; b++) {
		Ray ray = ray_in(b, start, direction, pixel);
#ifdef OVER_SOLIDS
		// A distant planet is drawn smaller and nearer than it is, in a stretch of depth of its own.
		vec2 rock = span_below(ray, SOLID_HEIGHT(b));
		float solid = drawn.x / DRAWN_SCALE(b) - ray.skipped;
		bool is_own = rock.y > 0.0 && drawn.x - drawn.y < DRAWN_FAR(b);
		if (is_own && drawn.x / DRAWN_SCALE(b) > 0.98 * (rock.x + ray.skipped) - drawn.y / DRAWN_SCALE(b)) {
			// Where the buffer is too coarse for the air, the ground is taken to be at sea level.
			float level = min(span_below(ray, 0.0).x, max(ray.nearest, 0.0));
			float doubt = max(drawn.y / DRAWN_SCALE(b), 2e-4 * (solid + ray.skipped));
			float lean = smoothstep(0.01, 0.06, doubt * abs(ray.nearest / ray.radius) / (SOLID_HEIGHT(b) + 0.1 * AIR_TOP(b) + 1e-3));
			solid = mix(solid, level, lean);
		} else if (!is_own && drawn.x > DRAWN_FAR(b)) {
			solid = FAR;
		} else if (DRAWN_SCALE(b) < 1.0) {
			solid = min(solid, drawn.x - ray.skipped);
		}
#else
		float solid = FAR;
		bool is_own = false;
#endif
		if (IS_STAR(b)) {
			if (solid > ray.nearest && solid > 0.0) {
				veil = veil_over(veil, see_star(b, ray));
			}
		} else if (solid > 0.0 && span_below(ray, REACH(b)).y > 0.0) {
			veil = veil_over(veil, see_planet(b, ray, solid, is_own, jitter, bend));
			skyglow = dot(veil.light, LUMA);
		}
		if (is_own) {
			break;
		}
	}

#ifdef OVER_SOLIDS
	veil.light *= mix(camera_daylight, 1.0, smoothstep(80.0, 250.0, drawn.x));
	// Water bends what lies under it, but not what stands in front.
	if (bend != vec2(0.0) && textureLod(depth_buffer, uv + bend, 0.0).r < 1.15 * depth) {
		uv += bend;
	}
#endif
	vec3 stored = FROM_SCREEN(textureLod(screen, uv, 0.0).rgb) / screen_gain;
	ALPHA = 1.0;
#ifndef OVER_SOLIDS
	if (lets_through) {
		ALPHA -= veil.clear.g * exp(-90.0 * skyglow);
		stored = vec3(0.0);
	}
	if (star_brightness >= 0.0) {
		stored = skyglow < 0.1 ? pressed(star_brightness * star_field(stars_from_scene * direction, pixel.y)) : vec3(0.0);
	}
	stored *= exp(-90.0 * skyglow);
#endif
	// What is too bright to be pressed, such as a glowing material, keeps its excess.
	vec3 excess = max(stored - sky_knee - 0.495, 0.0);
	vec3 light = pressed(veil.light + veil.clear * unpressed(stored)) + veil.clear * excess;
	// Noise of half a step of the screen hides the bands of a smooth, dark sky.
#if CURRENT_RENDERER == RENDERER_MOBILE
	light += (jitter - 0.5) * min(dot(veil.light, LUMA), 0.002);
#else
	light += (jitter - 0.5) * 0.007 * sqrt(min(veil.light, vec3(1.0)));
#endif
	ALBEDO = FROM_LINEAR(max(light, 0.0));
}
