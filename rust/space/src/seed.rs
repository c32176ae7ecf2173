//! Seeds that branch, so that adding one consumer of randomness never disturbs another.

use glam::{DMat3, DQuat, DVec3};
use unicode_normalization::UnicodeNormalization;

use crate::Generator;

/// A node in a tree of random values. Integer arithmetic only: equal on every platform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed(u64);

/// The character that a plain keyboard has for one that a phone or a word processor puts in its place.
/// `None` for one that is invisible.
fn plain(character: char) -> Option<char> {
    match character {
        '‘' | '’' | '‚' | '‛' | 'ʼ' | '′' | '´' | '`' => Some('\''),
        '“' | '”' | '„' | '‟' => Some('"'),
        '\u{2010}'..='\u{2015}' => Some('-'),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => {
            None
        }
        '\u{fe00}'..='\u{fe0f}' | '\u{feff}' => None,
        other => Some(other),
    }
}

impl Seed {
    /// The root for a number that a user chose.
    pub const fn new(number: i64) -> Self {
        Self(0).child(number as u64)
    }

    /// The number for what a person has typed: a whole number as it is, and any other text by its
    /// words, in lower case.
    pub fn number_of(text: &str) -> i64 {
        Self::number_for(Generator::V1, text)
    }

    /// As [`Self::number_of`], by the rules of a generator. From version 2 on, texts that look the same
    /// give the same number.
    pub fn number_for(generator: Generator, text: &str) -> i64 {
        let text: String = match generator {
            Generator::V1 => text.into(),
            _ => text.chars().filter_map(plain).nfkc().filter_map(plain).collect(),
        };
        let text = text.to_lowercase().replace('−', "-");
        let words = Vec::from_iter(text.split_whitespace());
        words.concat().parse().unwrap_or_else(|_| Self(0).named(&words.join(" ")).0 as i64)
    }

    /// An independent seed for each `index`, by the SplitMix64 finaliser (Steele et al., 2014).
    pub const fn child(self, index: u64) -> Self {
        let mut z = self.0.wrapping_add(index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(z ^ (z >> 31))
    }

    /// An independent seed for each purpose.
    pub fn named(self, purpose: &str) -> Self {
        purpose.bytes().fold(self, |seed, byte| seed.child(byte.into()))
    }

    /// All 64 are well mixed, so they also serve as a hash.
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// Uniform in `[0, 1)`.
    pub fn unit(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform in `[-1, 1)`.
    pub fn signed(self) -> f64 {
        2.0 * self.unit() - 1.0
    }

    /// Uniform on the unit sphere.
    pub fn direction(self) -> DVec3 {
        let y = self.child(0).signed();
        let (sin, cos) = libm::sincos(std::f64::consts::TAU * self.child(1).unit());
        let ring = (1.0 - y * y).sqrt();
        DVec3::new(ring * sin, y, ring * cos)
    }

    /// About a random axis, by 0.8 to 2.8 radians. So it is not uniform, and never slight.
    pub fn rotation(self) -> DMat3 {
        let (sin, cos) = libm::sincos(0.4 + self.child(2).unit());
        let axis = self.direction() * sin;
        DMat3::from_quat(DQuat::from_xyzw(axis.x, axis.y, axis.z, cos))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn children_of_zero_are_the_published_splitmix64_stream() {
        assert_eq!(Seed(0).child(0).bits(), 0xe220_a839_7b1d_cdaf);
        assert_eq!(Seed(0).child(1).bits(), 0x6e78_9e6a_a1b9_65f4);
    }

    #[test]
    fn any_text_is_a_seed_and_a_number_is_its_own() {
        assert_eq!(Seed::number_of(" −1 200 "), -1200);
        assert_eq!(Seed::number_of("Új  Föld "), Seed::number_of("új föld"));
        assert_ne!(Seed::number_of("ab"), Seed::number_of("ba"));
        // Players exchange these, so they never change.
        assert_eq!(Seed::number_of("a"), Seed(0).child(97).bits() as i64);
    }

    #[test]
    fn texts_that_look_the_same_are_one_seed_from_generator_2_on() {
        for pair in [
            ["Ann's", "Ann’s"],
            ["café", "cafe\u{301}"],
            ["tarn", "ta\u{200b}rn\u{feff}"],
            ["a-b", "a–b"],
            ["42", "４２"],
        ] {
            let [old, new] = [Generator::V1, Generator::V2]
                .map(|generator| pair.map(|text| Seed::number_for(generator, text)));
            assert!(old[0] != old[1] && new == [old[0]; 2], "{pair:?}");
        }
    }

    #[test]
    fn directions_have_the_moments_of_a_uniform_sphere() {
        let all: Vec<_> = (0..20_000).map(|i| Seed::new(1).child(i).direction()).collect();
        let mean = all.iter().sum::<DVec3>() / 20_000.0;
        let square = all.iter().map(|d| d * d).sum::<DVec3>() / 20_000.0;
        assert!(mean.length() < 0.02);
        assert!(square.abs_diff_eq(DVec3::splat(1.0 / 3.0), 0.01));
    }
}
