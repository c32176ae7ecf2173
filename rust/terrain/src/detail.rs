//! The tiling textures that give the ground detail below its triangles.

use noise::Vector2;
use noise::core::perlin::perlin_2d;
use noise::permutationtable::NoiseHasher;
use starloom_space::Seed;
use starloom_texture::mipmaps;

/// Texels along each side.
pub const SIZE: usize = 512;
/// Red and green hold slopes from minus this to this.
const SLOPE_RANGE: f64 = 2.0;

/// Which texture [`bake`] makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surface {
    /// Soft lumps and grit.
    Soil,
    /// Crests and cracks.
    Rock,
}

/// Makes the `noise` crate's lattice repeat every `period` cells.
struct Repeating {
    seed: Seed,
    period: isize,
}

impl NoiseHasher for Repeating {
    fn hash(&self, cell: &[isize]) -> usize {
        let seed = cell
            .iter()
            .fold(self.seed, |seed, step| seed.child(step.rem_euclid(self.period) as u64));
        usize::from(seed.bits() as u8)
    }
}

/// One octave with `period` cells across the tile, at a place given in tiles.
fn octave(seed: Seed, period: isize, [u, v]: [f64; 2]) -> f64 {
    let seed = seed.child(period as u64);
    // The crate's gradients are the four diagonals; shearing the lattice varies their direction.
    let (u, v) = match seed.bits() % 3 {
        0 => (u, v),
        1 => (u + v, v - u),
        _ => (u + 0.5, v + 0.25),
    };
    let point =
        Vector2::new(u * period as f64 + seed.unit(), v * period as f64 + seed.child(0).unit());
    perlin_2d(point, &Repeating { seed, period })
}

/// Height in tile widths, and a mottling of about ±1.
fn texel(surface: Surface, [u, v]: [f64; 2]) -> (f64, f64) {
    let seed = Seed::new(surface as i64);
    let bent = [
        u + 0.012 * octave(seed.named("u"), 5, [u, v]),
        v + 0.012 * octave(seed.named("v"), 5, [u, v]),
    ];
    let (mut height, mut mottle) = (0.0, 0.0);
    for period in [4, 7, 13, 23, 43, 83, 151] {
        let value = octave(seed, period, bent);
        height += match surface {
            Surface::Soil => 0.11 * value * (period as f64 / 40.0).powf(0.25),
            Surface::Rock => 0.17 * (0.3 - value.abs()),
        } / period as f64;
        mottle += 0.4 * value;
    }
    (height, mottle)
}

/// RGBA8 texels followed by every mipmap: slope along u, slope along v, hollowness, mottling.
pub fn bake(surface: Surface) -> Vec<u8> {
    let texels: Vec<(f64, f64)> = (0..SIZE * SIZE)
        .map(|i| texel(surface, [i % SIZE, i / SIZE].map(|step| step as f64 / SIZE as f64)))
        .collect();
    let height = |x: usize, y: usize| texels[x % SIZE + y % SIZE * SIZE].0;
    let byte = |signed: f64| (127.5 + 127.5 * signed).round() as u8;
    let mut bytes = Vec::with_capacity(SIZE * SIZE * 16 / 3);
    for (index, (here, mottle)) in texels.iter().enumerate() {
        let (x, y) = (SIZE + index % SIZE, SIZE + index / SIZE);
        let slope = |rise: f64| byte(rise * SIZE as f64 / 2.0 / SLOPE_RANGE);
        let around = |r: usize| {
            (height(x + r, y) + height(x - r, y) + height(x, y + r) + height(x, y - r)) / 4.0
        };
        let hollow: f64 =
            [2, 6, 18].map(|r| (around(r) - here) * SIZE as f64 / r as f64).iter().sum();
        bytes.extend([
            slope(height(x + 1, y) - height(x - 1, y)),
            slope(height(x, y + 1) - height(x, y - 1)),
            byte(hollow),
            byte(*mottle),
        ]);
    }
    mipmaps::append::<2>(&mut bytes, SIZE, 4);
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn textures_tile_and_fade_to_neutral_in_the_distance() {
        for surface in [Surface::Soil, Surface::Rock] {
            let here = texel(surface, [0.3, 0.7]);
            for there in [texel(surface, [1.3, 0.7]), texel(surface, [0.3, -0.3])] {
                assert!((here.0 - there.0).abs() < 1e-9 && (here.1 - there.1).abs() < 1e-9);
            }
            let bytes = bake(surface);
            assert_eq!(bytes.len(), 4 * (4 * SIZE * SIZE - 1) / 3);
            assert!(bytes[bytes.len() - 4..].iter().all(|mean| mean.abs_diff(128) < 8));
            assert!(bytes.chunks(4).any(|texel| texel[0].abs_diff(128) > 30));
        }
    }
}
