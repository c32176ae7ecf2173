//! A tuft of grass, and a bird.

use glam::{Vec2, Vec3};
use starloom_space::Seed;

use super::trees::GOLDEN;
use super::{Dice, Model, Vertex, compass};

/// In a tuft.
pub const BLADES: usize = 16;
const TUFT_RADIUS_M: f32 = 0.24;
const BLADE_HALF_WIDTH_M: f32 = 0.0075;

/// It is 1 tall, and its width is in metres. A vertex lies on its blade's middle, and its normal and
/// `uv.x` say which way and how far the edge is. `uv.y` is a number for the blade. A straight blade
/// has the same base and tip as a bent one.
pub fn tuft(is_bent: bool) -> Model {
    let (mut dice, mut vertices, mut indices) = (Dice(Seed::new(0)), Vec::new(), Vec::new());
    for blade in 0..BLADES {
        let out = compass(GOLDEN * blade as f32);
        let base = out * TUFT_RADIUS_M * ((blade as f32 + 0.5) / BLADES as f32).sqrt();
        let lean = (0.5 * out + compass(dice.between(0.0, 1.0))) * dice.between(0.03, 0.17);
        let (height, own) = (dice.between(0.5, 1.0), dice.between(0.0, 1.0));
        let normal = compass(dice.between(0.0, 1.0));
        let vertex = |&(rise, bend, edge): &(f32, f32, f32)| Vertex {
            position: base + lean * bend + Vec3::Y * rise * height,
            normal,
            uv: Vec2::new(edge * BLADE_HALF_WIDTH_M, own),
            ..Vertex::default()
        };
        let (straight, knee) =
            ([(-0.06, 0.0, -1.0), (-0.06, 0.0, 1.0), (1.0, 1.0, 0.0)], [-0.8, 0.8]);
        let first = vertices.len() as u32;
        vertices.extend(straight.iter().map(vertex));
        if is_bent {
            vertices.extend(knee.map(|edge| (0.62, 0.3, edge)).iter().map(vertex));
        }
        let corners: &[u32] = if is_bent { &[0, 3, 1, 1, 3, 4, 3, 2, 4] } else { &[0, 2, 1] };
        indices.extend(corners.iter().map(|corner| first + corner));
    }
    Model::bare(vertices, indices)
}

/// It spans 1, and flies towards -z.
pub fn bird() -> Model {
    const HALF: [[f32; 3]; 12] = [
        [0.0, 0.005, -0.21],
        [0.0, 0.04, -0.05],
        [0.0, -0.045, -0.04],
        [0.04, 0.0, -0.08],
        [0.03, 0.0, 0.07],
        [0.0, 0.0, 0.15],
        [0.055, 0.0, 0.25],
        [0.0, 0.0, 0.24],
        [0.22, 0.0, -0.12],
        [0.23, 0.0, 0.04],
        [0.39, 0.0, 0.04],
        [0.5, 0.0, 0.03],
    ];
    const BODY: [[u32; 3]; 7] =
        [[0, 1, 3], [0, 3, 2], [1, 4, 3], [2, 3, 4], [1, 5, 4], [2, 4, 5], [5, 7, 6]];
    const WING: [[u32; 3]; 4] = [[3, 4, 8], [4, 9, 8], [8, 9, 10], [8, 10, 11]];
    let vertex = |side: f32| {
        HALF.map(|[x, y, z]| Vertex {
            position: Vec3::new(side * x, y, z),
            normal: Vec3::new(0.0, if y < 0.0 { -1.0 } else { 1.0 }, 0.0),
            ..Vertex::default()
        })
    };
    let half = || BODY.into_iter().chain(WING).flatten();
    let indices = half().chain(half().map(|index| index + HALF.len() as u32)).collect();
    Model::bare([vertex(1.0), vertex(-1.0)].concat(), indices)
}
