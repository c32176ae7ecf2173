//! The disc from above, for glow.gdshader: the light of stars too faint to draw, dust and nebulae.

use std::ops::Range;

use glam::DVec2;
use starloom_space::smoothstep;

use super::Disc;
use crate::draws::rough_noise;

/// Texels along each side.
pub const SIZE: usize = 1024;
/// From the map's middle to its sides, in radii of the disc.
pub const REACH: f64 = 1.1;

/// RGBA texels: the square roots of old light, young light, dust and glowing gas, each against the
/// most that its radius may have.
pub fn bake_rows(disc: &Disc, rows: Range<usize>) -> Vec<u8> {
    let place = |index: usize| REACH * ((2 * index + 1) as f64 / SIZE as f64 - 1.0);
    let texels = rows.flat_map(|row| (0..SIZE).map(move |column| (column, row)));
    let encode = |value: f64| (255.0 * value.clamp(0.0, 1.0).sqrt() + 0.5) as u8;
    texels.flat_map(|(x, y)| texel(disc, DVec2::new(place(x), place(y))).map(encode)).collect()
}

fn texel(disc: &Disc, at: DVec2) -> [f64; 4] {
    let radius = at.length();
    if radius > REACH {
        return [0.0; 4];
    }
    let noise = |index: u64, at: DVec2, octaves: u64, persistence: f64| {
        rough_noise(disc.seed.child(100 + index), at, octaves, persistence)
    };
    // The disc's rotation draws clouds out, though less than it winds the arms.
    let sheared = DVec2::from_angle(-0.4 * disc.winding * libm::log(radius + 0.07)).rotate(at);
    let (wisps, clumps) = (noise(0, 13.0 * sheared, 5, 0.68), noise(1, 26.0 * at, 4, 0.75));
    let phase = disc.phase(at, radius);
    let (arm, nursery) = (disc.arm(at, radius, phase + 0.7 * wisps), Disc::nursery(radius));

    // Gas is squeezed as it enters an arm, so dust lines the inner edge.
    let lane = disc.arm(at, radius, phase - 0.75 + 1.6 * wisps);
    let threads = 1.0 - smoothstep(0.0, 0.2, noise(2, 9.0 * sheared, 5, 0.62).abs());
    let dust = 0.04 + 0.9 * lane * lane * lane + threads * threads * (0.1 + 0.4 * lane + 0.1 * arm);
    let knots = smoothstep(0.22, 0.6, noise(3, 70.0 * at, 2, 0.6) * 0.7 + 0.6 * clumps);
    [
        0.5 + 0.42 * arm + 0.08 * clumps,
        nursery * (0.04 + 0.7 * arm * arm.sqrt()) * libm::exp(1.7 * clumps - 0.3),
        dust * smoothstep(0.0, 0.12, radius) * libm::exp(1.8 * clumps + wisps - 0.2),
        nursery * knots * smoothstep(0.3, 0.8, arm.max(lane)),
    ]
}
