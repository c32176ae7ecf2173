//! Catalogue names, such as "Belomira Tusena 40712".
//!
//! The syllables are the digits of the sector's coordinates, with their bits interleaved, so
//! neighbours of one tier share a first word. The number holds the tier, the level and the index.

use glam::I64Vec3;

use crate::sector::LOWEST_LEVEL;
use crate::star::TIERS;
use crate::{Galaxy, Sector, Star};

const CONSONANTS: &[u8; 10] = b"bcdlmnrstv";
const VOWELS: &[u8; 5] = b"aeiou";
const BASE: u128 = 50;
/// Added to each sector's number, so that none has fewer than three syllables.
const FIRST: u128 = BASE * BASE;
const BITS: u32 = 42;
const LEVELS: u64 = 48;
const LONGEST_WORD: usize = 4;

/// Small coordinates of either sign give a small number.
fn interleave(cell: I64Vec3) -> u128 {
    let parts = cell.to_array().map(|part| (part << 1 ^ part >> 63) as u128);
    (0..3 * BITS).map(|bit| (parts[bit as usize % 3] >> (bit / 3) & 1) << bit).sum()
}

fn separate(number: u128) -> I64Vec3 {
    I64Vec3::from_array([0, 1, 2].map(|axis| {
        let part: i64 = (0..BITS).map(|bit| ((number >> (3 * bit + axis) & 1) as i64) << bit).sum();
        part >> 1 ^ -(part & 1)
    }))
}

impl Star {
    /// Such as "Belomira Tusena 40712". [`Galaxy::find_by_name`] finds the star again.
    pub fn name(&self) -> String {
        let rests = std::iter::successors(Some(interleave(self.sector.cell) + FIRST), |rest| {
            (*rest >= BASE).then_some(rest / BASE)
        });
        let mut digits: Vec<usize> = rests.map(|rest| (rest % BASE) as usize).collect();
        digits.reverse();
        let mut name = String::new();
        for word in digits.chunks(digits.len().div_ceil(digits.len().div_ceil(LONGEST_WORD))) {
            let mut letters =
                word.iter().flat_map(|digit| [CONSONANTS[digit / 5], VOWELS[digit % 5]]);
            name.extend(letters.next().map(|first| char::from(first.to_ascii_uppercase())));
            name.extend(letters.map(char::from).chain([' ']));
        }
        let size = u64::from(self.index) * LEVELS + (self.sector.level - LOWEST_LEVEL) as u64;
        format!("{name}{}", size * TIERS as u64 + u64::from(self.sector.tier))
    }
}

/// Lower case, with no spaces, invisible marks, hyphens or underscores.
fn bare(name: &str) -> String {
    let is_spacing = |letter: &char| {
        letter.is_whitespace() || matches!(letter, '-' | '_' | '\u{200b}'..='\u{2015}' | '\u{feff}')
    };
    name.chars().filter(|letter| !is_spacing(letter)).flat_map(char::to_lowercase).collect()
}

impl Galaxy {
    /// In any letter case and spacing.
    pub fn find_by_name(&self, name: &str) -> Option<Star> {
        let name = bare(name);
        let (letters, number) = name.split_at(name.find(|letter: char| letter.is_ascii_digit())?);
        let place = letters.as_bytes().chunks(2).try_fold(0u128, |sum, syllable| {
            let find = |set: &[u8], at: usize| set.iter().position(|x| Some(x) == syllable.get(at));
            sum.checked_mul(BASE)?
                .checked_add((5 * find(CONSONANTS, 0)? + find(VOWELS, 1)?) as u128)
        })?;
        let number: u64 = number.parse().ok()?;
        let sector = Sector {
            tier: (number % TIERS as u64) as u8,
            level: (number / TIERS as u64 % LEVELS) as i8 + LOWEST_LEVEL,
            cell: separate(place.checked_sub(FIRST)?),
        };
        self.stars_in(sector).into_iter().find(|star| bare(&star.name()) == name)
    }
}
