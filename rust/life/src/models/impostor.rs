//! Pictures of a model from several heights, which stand in for it from afar and cast its shadow.
//!
//! Each of two pictures has two views by two. The first has rooted colour and alpha. The second has
//! the normal's x and y in the view, openness and depth. All are multiplied by alpha, so that mipmaps
//! blend rightly.

use glam::{Mat3, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};
use starloom_texture::mipmaps;

use super::{Model, ROOT};

/// As in impostor.gdshader.
const VIEWS: usize = 4;
const VIEW_STEP_RAD: f32 = 0.48;
/// Samples along each side of a pixel.
const SAMPLES: usize = 2;
/// Keeps views apart in the coarser mipmaps.
const MARGIN: f32 = 1.04;

/// The upright cylinder around a model, from as far under its foot as trunks reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub half_width: f32,
    pub half_height: f32,
}

#[derive(Clone, Copy)]
struct Sample {
    depth: f32,
    color: Vec3,
    normal: Vec3,
    openness: f32,
}

impl Frame {
    /// With a small margin, in the model's own units.
    pub fn around(model: &Model) -> Self {
        let reach =
            |vertex: &super::Vertex| Vec2::new(vertex.position.xz().length(), vertex.position.y);
        let most = model.vertices.iter().map(reach).fold(Vec2::splat(1e-3), Vec2::max) * MARGIN;
        Self { half_width: most.x, half_height: 0.5 * (most.y + ROOT) }
    }

    /// Neither the model nor its picture reaches farther from the foot, even in a wind.
    pub fn extent(&self) -> f32 {
        Vec2::new(1.5 * self.half_width, 2.0 * self.half_height).length()
    }

    fn draw(&self, model: &Model, view: usize, side: usize) -> Vec<Option<Sample>> {
        let (sin, cos) = libm::sincosf(VIEW_STEP_RAD * view as f32);
        let turn = Mat3::from_cols(Vec3::X, Vec3::new(0.0, cos, sin), Vec3::new(0.0, -sin, cos));
        let Self { half_width, half_height } = *self;
        let half = Vec3::new(
            half_width,
            half_height * cos + half_width * sin,
            half_width.max(half_height),
        );
        let mut samples: Vec<Option<Sample>> = vec![None; side * side];
        for triangle in model.indices.as_chunks::<3>().0 {
            let corners = triangle.map(|index| model.vertices[index as usize]);
            let places =
                corners.map(|at| turn * (at.position - Vec3::Y * (half_height - ROOT)) / half);
            let [a, b, c] = places.map(|at| (at.xy() * Vec2::new(0.5, -0.5) + 0.5) * side as f32);
            let area = (b - a).perp_dot(c - a);
            let [low, high] = [a.min(b).min(c).round(), a.max(b).max(c).round()]
                .map(|corner| corner.min(Vec2::splat(side as f32)).as_usizevec2());
            for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
                let at = Vec2::new(x as f32, y as f32) + 0.5;
                let (u, v) = ((at - a).perp_dot(c - a) / area, (b - a).perp_dot(at - a) / area);
                let shares = Vec3::new(1.0 - u - v, u, v);
                let depth = shares.dot(Vec3::from_array(places.map(|at| at.z)));
                let sample = &mut samples[x + side * y];
                if !shares.cmpge(Vec3::ZERO).all()
                    || sample.is_some_and(|known| known.depth > depth)
                {
                    continue;
                }
                let blend = |part: fn(&super::Vertex) -> Vec3| {
                    Mat3::from_cols(part(&corners[0]), part(&corners[1]), part(&corners[2]))
                        * shares
                };
                let placed = blend(|at| at.uv.extend(at.openness));
                let picture = model.pictures.get(usize::from(corners[0].picture));
                let texel = picture.map_or(Vec4::ONE, |picture| picture.at(placed.xy()));
                if texel.w > 0.4 {
                    let color = blend(|at| at.color) * texel.xyz();
                    let normal = (turn * blend(|at| at.normal)).normalize_or(Vec3::Z);
                    *sample = Some(Sample { depth, color, normal, openness: placed.z });
                }
            }
        }
        samples
    }

    /// RGBA bytes with mipmaps, for views that are `size` wide.
    pub fn bake(&self, model: &Model, size: usize) -> [Vec<u8>; 2] {
        let (width, side) = (2 * size, SAMPLES * size);
        let mut sums = [0, 1].map(|_| vec![Vec4::ZERO; width * width]);
        for view in 0..VIEWS {
            for (index, sample) in self.draw(model, view, side).into_iter().enumerate() {
                let Some(Sample { depth, color, normal, openness }) = sample else { continue };
                let (x, y) = (index % side / SAMPLES, index / side / SAMPLES);
                let at = view % 2 * size + x + width * (view / 2 * size + y);
                sums[0][at] += color.clamp(Vec3::ZERO, Vec3::ONE).map(f32::sqrt).extend(1.0);
                let rest = (0.5 * normal.xy() + 0.5).extend(openness).extend(0.5 * depth + 0.5);
                sums[1][at] += rest.clamp(Vec4::ZERO, Vec4::ONE);
            }
        }
        let byte = |sum: f32| (255.0 * sum / (SAMPLES * SAMPLES) as f32 + 0.5) as u8;
        sums.map(|sums| {
            let mut bytes = sums.iter().flat_map(|sum| sum.to_array().map(byte)).collect();
            mipmaps::append::<2>(&mut bytes, width, 4);
            bytes
        })
    }
}
