// Triplanar detail at a scale that follows the distance, so no tile is ever seen more than a few
// times over. Texels hold two slopes, hollowness and mottling, each centred on one half.

uniform sampler2D soil_texture : hint_default_transparent, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2D rock_texture : hint_default_transparent, filter_linear_mipmap_anisotropic, repeat_enable;
// 0 until the textures have been baked.
uniform float detail_strength = 0.0;

const float FINEST_TILE = 2.0;
const float TILE_RATIO = 4.0;
// A tile is about this many times as wide as it is far away.
const float TILE_PER_DISTANCE = 0.4;

struct Detail {
	vec3 slope;
	float hollow;
	float mottle;
};

// A position from `starloom_offset`, its change from pixel to pixel, and the three projections' weights.
struct Footprint {
	vec3 offset;
	vec3 dx;
	vec3 dy;
	vec3 weights;
};

Footprint footprint_of(vec3 offset, vec3 normal) {
	vec3 weights = max(abs(normal) - 0.42, 0.0);
	weights *= weights;
	// Blending unrelated patterns flattens them, unless the weights' squares sum to one.
	return Footprint(offset, dFdx(offset), dFdy(offset), normalize(weights + 1e-9));
}

void add_scale(sampler2D map, Footprint at, float level, float weight, inout Detail sum) {
	float tile = FINEST_TILE * exp2(2.0 * level);
	vec3 p = (at.offset + (tile <= STARLOOM_WRAP ? starloom_anchor_wrapped : starloom_anchor)) / tile + level * 0.37;
	vec3 dx = at.dx / tile;
	vec3 dy = at.dy / tile;
	vec3 w = at.weights * weight * 2.0;
	if (w.x > 0.01) {
		vec4 texel = (textureGrad(map, p.yz, dx.yz, dy.yz) - 0.5) * w.x;
		sum = Detail(sum.slope + vec3(0.0, texel.xy), sum.hollow + texel.z, sum.mottle + texel.w);
	}
	if (w.y > 0.01) {
		vec4 texel = (textureGrad(map, p.zx, dx.zx, dy.zx) - 0.5) * w.y;
		sum = Detail(sum.slope + vec3(texel.y, 0.0, texel.x), sum.hollow + texel.z, sum.mottle + texel.w);
	}
	if (w.z > 0.01) {
		vec4 texel = (textureGrad(map, p.xy, dx.xy, dy.xy) - 0.5) * w.z;
		sum = Detail(sum.slope + vec3(texel.xy, 0.0), sum.hollow + texel.z, sum.mottle + texel.w);
	}
}

void add_detail(sampler2D map, Footprint at, float distance_m, float weight, inout Detail sum) {
	if (weight < 0.01) {
		return;
	}
	float level = max(log2(distance_m * TILE_PER_DISTANCE / FINEST_TILE) / log2(TILE_RATIO), 0.0);
	float blend = smoothstep(0.0, 1.0, fract(level));
	vec2 weights = normalize(vec2(1.0 - blend, blend)) * weight;
	add_scale(map, at, floor(level), weights.x, sum);
	add_scale(map, at, floor(level) + 1.0, weights.y, sum);
}
