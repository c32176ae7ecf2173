// The rocks of an asteroid belt, on circles. An instance's x axis holds its distance, its first angle
// and its turns; its origin its tilt, its node and its brightness. Lengths are in radii of the belt.
shader_type spatial;
render_mode unshaded, fog_disabled, depth_draw_never, blend_add, cull_disabled, skip_vertex_transform;

#include "point_light.gdshaderinc"

uniform vec3 eye;
uniform float turn;

void vertex() {
	vec3 circle = MODEL_MATRIX[0].xyz;
	vec3 rock = MODEL_MATRIX[3].xyz;
	float angle = circle.y + circle.z * turn;
	vec3 offset = circle.x * vec3(sin(angle), rock.x * sin(angle - rock.y), cos(angle)) - eye;
	glow = glow_of(vec3(1.1, 0.98, 0.85), brightness * 0.06 * rock.z / (0.8 * dot(offset, offset) + 1.5));
	vec3 ahead = mat3(VIEW_MATRIX) * (to_scene * offset);
	POSITION = corner_of(PROJECTION_MATRIX * vec4(ahead, 0.0), VERTEX.xy, glow, VIEWPORT_SIZE, CLIP_SPACE_FAR);
}

void fragment() {
	ALBEDO = light_at(UV, glow);
}
