//! Which biomes hold at a place, and in what shares.
//!
//! Each biome is a box of temperature, rain and height. The nearest boxes share a place, so borders
//! are gradual, overlaps mix evenly, and a climate that no box covers goes to the nearest.

use std::array::from_fn;

use glam::Vec4;
use starloom_settings::Settings;

use crate::Spots;

/// On one planet: each has a bit of a `u64`.
pub const MAX_BIOMES: usize = 64;
/// A biome fades out over this many °C beyond its range.
const FADE_CELSIUS: f32 = 2.0;
/// The same for the square root of the rain in millimetres: 90 mm at 500, and 180 at 2,000.
const FADE_ROOT_MM: f32 = 2.0;
const FADE_HEIGHT_M: f32 = 150.0;

/// Where a biome grows. Heights are as on Earth.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Ground)]
pub struct Habitat {
    /// The least and the most, as the year's mean.
    #[setting(name = min_temperature, group = "Habitat", help = "The lowest yearly mean.",
        default = -273.0, range = -273.15..=1000, slider = -40..=50, step = 0.1, unit = "°C")]
    #[setting(name = max_temperature, at_least = min_temperature, help = "The highest yearly mean.",
        default = 1000.0, range = -273.15..=1000, slider = -40..=50, step = 0.1, unit = "°C")]
    pub celsius: [f64; 2],
    /// The least and the most in a year.
    #[setting(name = min_rainfall, help = "In a year. Banks of rivers count as up to 700 mm wetter.",
        default = 0.0, range = 0..=1e5, slider = 0..=4000, step = 1, unit = "mm")]
    #[setting(name = max_rainfall, at_least = min_rainfall, help = "In a year.",
        default = 1e5, range = 0..=1e5, slider = 0..=4000, step = 1, unit = "mm")]
    pub rain_mm: [f64; 2],
    /// The least and the most above sea level.
    #[setting(name = min_height,
        help = "Above sea level. On a planet under 60 km, heights count as if it were enlarged to that radius.",
        default = -1e5, range = -1e5..=1e5, slider = -1000..=9000, step = 1, unit = "m")]
    #[setting(name = max_height, at_least = min_height, help = "Above sea level.",
        default = 1e5, range = -1e5..=1e5, slider = -1000..=9000, step = 1, unit = "m")]
    pub height_m: [f64; 2],
}

impl Habitat {
    /// The widest ranges, which hold any climate.
    pub const ANYWHERE: Self = Self::defaults();
}

#[inline(always)]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// How far a place is outside a biome's box.
#[inline(always)]
fn distance([low, high]: &[[f32; 3]; 2], place: [f32; 3]) -> f32 {
    let beyond = |i: usize| larger(larger(low[i] - place[i], place[i] - high[i]), 0.0);
    beyond(0) + beyond(1) + beyond(2)
}

/// Of a biome that is this much farther than the nearest.
#[inline(always)]
fn weight(farther: f32) -> f32 {
    let nearness = larger(1.0 - farther, 0.0);
    nearness * nearness * (3.0 - 2.0 * nearness)
}

/// A climate, in fades.
#[inline(always)]
pub fn scaled(celsius: f64, rain_mm: f64, height_m: f64) -> [f32; 3] {
    let root_mm = larger(rain_mm as f32, 0.0).sqrt();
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
    /// From 0 to 1, by the biome's place in the list.
    pub fn of(&self, biome: usize) -> f32 {
        self.shares[biome]
    }

    /// Those that are not 0.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (usize, f32)> {
        bits(self.present).map(|biome| (biome, self.shares[biome]))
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

/// The habitats of a planet's biomes, laid out to share many places among them.
#[derive(Clone, Debug, Default)]
pub struct Habitats {
    boxes: Vec<[[f32; 3]; 2]>,
    /// The same four at a time, filled up with boxes that are out of reach.
    fours: Vec<[[Vec4; 3]; 2]>,
}

impl Habitats {
    /// Takes the first [`MAX_BIOMES`].
    pub fn new(habitats: impl Iterator<Item = Habitat>) -> Self {
        let corners =
            |of: Habitat| [0, 1].map(|i| scaled(of.celsius[i], of.rain_mm[i], of.height_m[i]));
        let boxes: Vec<_> = habitats.take(MAX_BIOMES).map(corners).collect();
        let gather = |four: &[[[f32; 3]; 2]]| {
            let part = |end: usize, axis: usize| {
                Vec4::from_array(from_fn(|at| four.get(at).map_or(1e30, |it| it[end][axis])))
            };
            from_fn(|end| from_fn(|axis| part(end, axis)))
        };
        Self { fours: boxes.chunks(4).map(gather).collect(), boxes }
    }

    /// `rain_mm` is for a year, and `height_m` as on Earth.
    #[inline(always)]
    pub fn shares(&self, celsius: f64, rain_mm: f64, height_m: f64) -> Shares {
        let place = scaled(celsius, rain_mm, height_m);
        let distances = |[low, high]: &[[Vec4; 3]; 2]| {
            let beyond = |i: usize| (low[i] - place[i]).max(place[i] - high[i]).max(Vec4::ZERO);
            beyond(0) + beyond(1) + beyond(2)
        };
        let least = self.fours.iter().map(distances).fold(Vec4::MAX, Vec4::min).min_element();
        let mut all = Shares { shares: [0.0; MAX_BIOMES], present: 0 };
        for (index, (four, out)) in self.fours.iter().zip(all.shares.as_chunks_mut().0).enumerate()
        {
            let weights = (distances(four) - least).map(weight);
            all.present |= u64::from(weights.cmpgt(Vec4::ZERO).bitmask()) << (4 * index);
            *out = weights.to_array();
        }
        let total: f32 = all.iter().map(|(_, weight)| weight).sum();
        bits(all.present).for_each(|biome| all.shares[biome] /= total);
        all
    }

    /// Calls `visit` with each biome that has a share of any of the first `count` of some [`scaled`]
    /// climates, and with its [`Self::shares`] of them. Only the bits of `wanted` are visited.
    #[inline(always)]
    pub fn share_out(
        &self,
        ([a, b, c], count): (&[Row; 3], usize),
        wanted: u64,
        mut visit: impl FnMut(usize, &Row),
    ) {
        let count = count.min(Spots::MOST);
        let (mut least, mut totals) = ([f32::MAX; Spots::MOST], [0.0; Spots::MOST]);
        let mut present = 0u64;
        for (biome, habitat) in self.boxes.iter().enumerate() {
            let mut is_near = false;
            for at in 0..count {
                let distance = distance(habitat, [a[at], b[at], c[at]]);
                least[at] = if least[at] < distance { least[at] } else { distance };
                is_near |= distance - least[at] < 1.0;
            }
            present |= u64::from(is_near) << biome;
        }
        let mut weights = [0.0; Spots::MOST];
        let climates = ([a, b, c], &least, count);
        let mut is_wanted = false;
        for biome in bits(present & wanted) {
            is_wanted = is_wanted || weigh(&self.boxes[biome], climates, &mut weights);
        }
        for biome in bits(if is_wanted { present } else { return }) {
            present &= !(u64::from(!weigh(&self.boxes[biome], climates, &mut weights)) << biome);
            for at in 0..count {
                totals[at] += weights[at];
            }
        }
        for biome in bits(present & wanted) {
            weigh(&self.boxes[biome], climates, &mut weights);
            for at in 0..count {
                weights[at] /= totals[at];
            }
            visit(biome, &weights);
        }
    }
}

type Row = [f32; Spots::MOST];

/// Returns whether any is above 0. `least` is each climate's distance to the nearest biome.
#[inline(always)]
fn weigh(
    habitat: &[[f32; 3]; 2],
    ([a, b, c], least, count): ([&Row; 3], &Row, usize),
    weights: &mut Row,
) -> bool {
    let mut any = false;
    for at in 0..count {
        weights[at] = weight(distance(habitat, [a[at], b[at], c[at]]) - least[at]);
        any |= weights[at] > 0.0;
    }
    any
}

#[inline(always)]
fn bits(mut left: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (left != 0).then(|| left.trailing_zeros() as usize)?;
        left &= left - 1;
        Some(lowest)
    })
}
