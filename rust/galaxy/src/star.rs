//! What a star is like. Its seed gives its mass, and all else follows from that.

use std::sync::LazyLock;

use starloom_sky::star::SUN_K;
use starloom_space::{Seed, smoothstep};

/// How many ranges of mass stars are sorted into. Each has an octree of its own.
pub const TIERS: usize = 16;
/// In suns. From the second on, each tier is about a magnitude brighter than the one before.
const TIER_MASSES: [f64; TIERS + 1] =
    [0.08, 0.5, 0.58, 0.68, 0.8, 0.9, 1.0, 1.3, 1.65, 2.1, 3.2, 4.7, 7.0, 11.0, 18.0, 32.0, 59.0];
/// A seed's tier, plus one, lies above this many bits. So seeds stay exact as doubles, and in JSON.
const TIER_SHIFT: u32 = 48;
/// A seed that names no tier, such as a small number, gives a K, G or F star.
const FRIENDLY_TIERS: std::ops::Range<u64> = 3..7;

/// The main sequence, after Pecaut and Mamajek (2013): mass, the type as a number from O0,
/// temperature, the logarithm of luminosity, and absolute visual magnitude.
const SEQUENCE: [[f64; 5]; 21] = [
    [0.079, 69.0, 2380.0, -3.52, 19.4],
    [0.102, 66.0, 2810.0, -2.98, 16.3],
    [0.162, 65.0, 3060.0, -2.52, 14.15],
    [0.23, 64.0, 3210.0, -2.14, 12.6],
    [0.44, 62.0, 3560.0, -1.54, 10.2],
    [0.57, 60.0, 3850.0, -1.16, 8.8],
    [0.7, 55.0, 4440.0, -0.76, 7.28],
    [0.88, 50.0, 5270.0, -0.34, 5.78],
    [1.0, 42.0, SUN_K, 0.0, SUN_MAGNITUDE],
    [1.06, 40.0, 5930.0, 0.13, 4.48],
    [1.33, 35.0, 6550.0, 0.56, 3.37],
    [1.61, 30.0, 7220.0, 0.86, 2.57],
    [1.88, 25.0, 8100.0, 1.09, 2.01],
    [2.18, 20.0, 9700.0, 1.58, 0.99],
    [3.38, 18.0, 12300.0, 2.19, 0.0],
    [4.7, 15.0, 15700.0, 2.77, -0.85],
    [7.3, 12.0, 20600.0, 3.43, -1.8],
    [17.7, 10.0, 31400.0, 4.65, -3.9],
    [28.0, 7.0, 37100.0, 5.18, -4.8],
    [43.0, 5.0, 41400.0, 5.54, -5.35],
    [59.1, 3.0, 44900.0, 5.82, -5.8],
];
/// Absolute, and in visible light.
pub const SUN_MAGNITUDE: f64 = 4.83;

/// The slope of the number of stars against their mass. These are Kroupa's (2001), 1.3 and 2.3,
/// and above a sun's mass only the stars that still live: their lifetime falls as M^-2.5, and from
/// 18 suns on as 1/M.
fn slope(mass: f64) -> f64 {
    match mass {
        ..0.5 => 1.3,
        ..1.0 => 2.3,
        ..18.0 => 4.8,
        _ => 3.3,
    }
}

/// The stars of one range of mass.
pub struct Tier {
    /// Of all stars near the Sun.
    pub share: f64,
    /// How closely it keeps to the spiral arms, from 0 to 1: heavy stars die where they were born.
    pub youth: f64,
    /// In visible light and in suns: of its median star, and of its brightest.
    pub typical: f64,
    pub brightest: f64,
    /// 1 - its slope, and the masses at its ends to that power.
    power: f64,
    ends: [f64; 2],
}

impl Tier {
    fn mass_at(&self, share: f64) -> f64 {
        libm::pow(self.ends[0] + share * (self.ends[1] - self.ends[0]), self.power.recip())
    }
}

/// From the faintest to the brightest.
pub static TIER: LazyLock<[Tier; TIERS]> = LazyLock::new(|| {
    // The number of stars for each step in the logarithm of mass, which has no jumps.
    let mut height = 1.0;
    let mut tiers = std::array::from_fn(|index| {
        let [low, high] = [TIER_MASSES[index], TIER_MASSES[index + 1]];
        let power = 1.0 - slope(low);
        let ends = [low, high].map(|mass| libm::pow(mass, power));
        let share = height * (ends[1] / ends[0] - 1.0) / power;
        height *= ends[1] / ends[0];
        let (youth, brightest) = (smoothstep(1.0, 4.0, low), Physique::of_mass(high).visual);
        let tier = Tier { share, youth, typical: 0.0, brightest, power, ends };
        Tier { typical: Physique::of_mass(tier.mass_at(0.5)).visual, ..tier }
    });
    let total: f64 = tiers.iter().map(|tier: &Tier| tier.share).sum();
    tiers.iter_mut().for_each(|tier| tier.share /= total);
    tiers
});

/// The seed of a star in `tier`.
pub fn seed_in(tier: u8, random: Seed) -> i64 {
    (i64::from(tier) + 1) << TIER_SHIFT | (random.bits() >> (64 - TIER_SHIFT)) as i64
}

/// Mass, luminosity and radius are in suns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Physique {
    pub mass: f64,
    /// Of its surface.
    pub kelvin: f64,
    pub luminosity: f64,
    /// Its luminosity in visible light.
    pub visual: f64,
    type_number: f64,
}

impl Physique {
    /// Any number will do. One that is not from [`seed_in`] gives a K, G or F star.
    pub fn of_seed(seed: i64) -> Self {
        let random = Seed::new(seed);
        let tier = match seed >> TIER_SHIFT {
            tag @ 1..=16 => tag as u64 - 1,
            _ => FRIENDLY_TIERS.start + random.child(1).bits() % FRIENDLY_TIERS.count() as u64,
        };
        Self::of_mass(TIER[tier as usize].mass_at(random.unit()))
    }

    fn of_mass(mass: f64) -> Self {
        let next = SEQUENCE.partition_point(|row| row[0] < mass).clamp(1, SEQUENCE.len() - 1);
        let [low, high] = [SEQUENCE[next - 1], SEQUENCE[next]];
        let t = (mass - low[0]) / (high[0] - low[0]);
        let column = |index: usize| low[index] + t * (high[index] - low[index]);
        let power_of_ten = |exponent: f64| libm::exp(std::f64::consts::LN_10 * exponent);
        Self {
            mass,
            kelvin: column(2),
            luminosity: power_of_ten(column(3)),
            visual: power_of_ten(0.4 * (SUN_MAGNITUDE - column(4))),
            type_number: column(1),
        }
    }

    /// By Stefan and Boltzmann's law.
    pub fn radius(&self) -> f64 {
        self.luminosity.sqrt() * (SUN_K / self.kelvin) * (SUN_K / self.kelvin)
    }

    /// Such as "G2V".
    pub fn class(&self) -> String {
        let number = (self.type_number + 0.5) as usize;
        format!("{}{}V", char::from(b"OBAFGKM"[number / 10]), number % 10)
    }
}
