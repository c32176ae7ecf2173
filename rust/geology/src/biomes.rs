//! Which biomes hold at a place, and in what shares.
//!
//! Each biome is a box of temperature, rain and height. The nearest boxes share a place, so borders
//! are gradual, overlaps mix evenly, and a climate that no box covers goes to the nearest.

use starloom_space::{Limit, OutOfRange};

pub const MAX_BIOMES: usize = 64;
/// A biome fades out over this many °C beyond its range.
const FADE_CELSIUS: f32 = 2.0;
/// The same for the square root of the rain in millimetres: 90 mm at 500, and 180 at 2,000.
const FADE_ROOT_MM: f32 = 2.0;
const FADE_HEIGHT_M: f32 = 150.0;

/// Where a biome grows. Heights are as on Earth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Habitat {
    pub celsius: [f64; 2],
    pub rain_mm: [f64; 2],
    pub height_m: [f64; 2],
}

impl Habitat {
    pub const ANYWHERE: Self =
        Self { celsius: [-273.0, 1000.0], rain_mm: [0.0, 1e5], height_m: [-1e5, 1e5] };

    pub fn check(&self) -> Result<(), OutOfRange> {
        let Self { celsius, rain_mm, height_m } = *self;
        Limit::check_all([
            ("min_temperature", celsius[0], -273.15, 1000.0),
            ("max_temperature", celsius[1], celsius[0], 1000.0),
            ("min_rainfall", rain_mm[0], 0.0, 1e5),
            ("max_rainfall", rain_mm[1], rain_mm[0], 1e5),
            ("min_height", height_m[0], -1e5, 1e5),
            ("max_height", height_m[1], height_m[0], 1e5),
        ])
    }
}

/// In fades.
fn scaled(celsius: f64, rain_mm: f64, height_m: f64) -> [f32; 3] {
    let root_mm = (rain_mm as f32).max(0.0).sqrt();
    [celsius as f32 / FADE_CELSIUS, root_mm / FADE_ROOT_MM, height_m as f32 / FADE_HEIGHT_M]
}

/// The biomes' shares of one place. They sum to one.
#[derive(Clone, Debug)]
pub struct Shares {
    shares: [f32; MAX_BIOMES],
    /// A bit for each that is not 0.
    present: u64,
}

impl Shares {
    pub fn of(&self, biome: usize) -> f32 {
        self.shares[biome]
    }

    /// Those that are not 0.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f32)> {
        let mut left = self.present;
        std::iter::from_fn(move || {
            let biome = (left != 0).then(|| left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some((biome, self.shares[biome]))
        })
    }

    /// The one with the largest share; of equals, the last.
    pub fn main(&self) -> Option<usize> {
        self.iter()
            .reduce(|best, next| if next.1 >= best.1 { next } else { best })
            .map(|best| best.0)
    }

    /// Each biome for its share of the numbers from 0 to 1.
    pub fn pick(&self, mut unit: f32) -> Option<usize> {
        let reached = self.iter().find(|(_, share)| {
            unit -= share;
            unit < 0.0
        });
        reached.map(|(biome, _)| biome).or_else(|| self.main())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Habitats(Vec<[[f32; 3]; 2]>);

impl Habitats {
    /// Takes the first [`MAX_BIOMES`].
    pub fn new(habitats: impl Iterator<Item = Habitat>) -> Self {
        let corners =
            |of: Habitat| [0, 1].map(|i| scaled(of.celsius[i], of.rain_mm[i], of.height_m[i]));
        Self(habitats.take(MAX_BIOMES).map(corners).collect())
    }

    #[inline]
    pub fn shares(&self, celsius: f64, rain_mm: f64, height_m: f64) -> Shares {
        let place = scaled(celsius, rain_mm, height_m);
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let (mut shares, mut least) = ([0.0; MAX_BIOMES], f32::MAX);
        for (distance, [low, high]) in shares.iter_mut().zip(&self.0) {
            let beyond = |i: usize| larger(larger(low[i] - place[i], place[i] - high[i]), 0.0);
            *distance = beyond(0) + beyond(1) + beyond(2);
            least = -larger(-least, -*distance);
        }
        let (mut total, mut present) = (0.0, 0);
        for (biome, share) in shares[..self.0.len()].iter_mut().enumerate() {
            let nearness = larger(1.0 - (*share - least), 0.0);
            *share = nearness * nearness * (3.0 - 2.0 * nearness);
            total += *share;
            present |= u64::from(*share > 0.0) << biome;
        }
        shares[..self.0.len()].iter_mut().for_each(|share| *share /= total);
        Shares { shares, present }
    }
}
