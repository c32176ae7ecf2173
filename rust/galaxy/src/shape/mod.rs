//! Where a galaxy's stars are likely to be.

mod disc;
pub mod glow;

use glam::DVec3;
use starloom_settings::{Limit, OutOfRange};
use starloom_space::{Generator, Seed};

use crate::draws::solid_noise;
use crate::star::Tier;
pub use disc::{Blob, Disc, Layer};

/// The range of [`Settings::diameter_ly`].
pub const DIAMETER_LY: Limit = Settings::DIAMETER_RANGE;
/// The range of [`Settings::thickness_ly`].
pub const THICKNESS_LY: Limit = Settings::THICKNESS_RANGE;
/// The range of [`Settings::density`].
pub const DENSITY: Limit = Settings::DENSITY_RANGE;
/// The range of [`Settings::bulge`].
pub const BULGE: Limit = Settings::BULGE_RANGE;
/// The range of [`Settings::arm_count`].
pub const ARM_COUNT: Limit = Settings::ARM_COUNT_RANGE;
/// The range of [`Settings::arm_pitch_deg`].
pub const ARM_PITCH: Limit = Settings::ARM_PITCH_RANGE;
/// Stars in a cubic light year, near the Sun.
pub const SOLAR_DENSITY: f64 = 0.0044;

/// In the endless field: the widths of clouds of stars and of clumps in them, and how far they
/// raise the logarithm of the density.
const CLUSTERS: [(f64, f64); 2] = [(1400.0, 1.3), (330.0, 0.9)];
/// Divides the field's density, so that its mean is the Sun's.
const CLUSTER_MEAN: f64 = 1.19;

/// What a user asks of a galaxy. The default is about the size of the Milky Way.
#[derive(Clone, Copy, Debug, PartialEq, starloom_settings::Settings)]
pub struct Settings {
    /// The same seed and settings give the same stars on every machine.
    #[setting(default = 0)]
    pub seed: i64,
    /// An endless field of stars, in place of the disc. Only the seed and the density apply to it.
    #[setting(internal, default = false)]
    pub is_infinite: bool,
    /// How crowded it is, against the Sun's surroundings.
    #[setting(default = 1.0, range = 0.001..=10, step = 0.001, exponential)]
    pub density: f64,
    /// Of the disc.
    #[setting(group = "Disc", name = diameter, default = 1e5, range = 5000..=1e6, step = 1, exponential, unit = "ly")]
    pub diameter_ly: f64,
    /// Two thirds of its stars lie within this: twice the height over which it thins by e.
    #[setting(name = thickness, default = 2000.0, range = 200..=1e4, step = 1, exponential, unit = "ly")]
    pub thickness_ly: f64,
    /// The stars of the bulge, as a share of the disc's.
    #[setting(default = 0.35, range = 0..=1)]
    pub bulge: f64,
    /// The main arms, which branch farther out.
    #[setting(default = 2, range = 0..=8)]
    pub arm_count: u32,
    /// Between an arm and a circle about the centre. Smaller angles wind tighter.
    #[setting(name = arm_pitch, default = 17.0, range = 5..=45, step = 0.1, unit = "°")]
    pub arm_pitch_deg: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self::defaults()
    }
}

/// Stars in a cubic light year, if all were old, and if all were young.
#[derive(Clone, Copy, Debug, Default)]
pub struct Density {
    pub old: f64,
    pub young: f64,
}

impl Density {
    /// That tier's stars in a cubic light year.
    pub fn of(self, tier: &Tier) -> f64 {
        tier.share * (self.old + tier.youth * (self.young - self.old))
    }
}

/// It stores no stars: each search generates those that it visits, the same every time.
#[derive(Clone, Debug, PartialEq)]
pub struct Galaxy {
    generator: Generator,
    settings: Settings,
    pub(crate) seed: Seed,
    /// `None` in the endless field.
    pub disc: Option<Disc>,
}

impl Galaxy {
    /// The error names the first setting that is out of range.
    pub fn new(settings: Settings) -> Result<Self, OutOfRange> {
        Self::for_generator(Generator::V1, settings)
    }

    /// As [`Self::new`], by the rules of a generator. Its systems need the same one.
    pub fn for_generator(generator: Generator, settings: Settings) -> Result<Self, OutOfRange> {
        settings.check()?;
        let seed = Seed::new(settings.seed).named("galaxy");
        let disc = (!settings.is_infinite).then(|| Disc::new(&settings, seed.named("disc")));
        Ok(Self { generator, settings, seed, disc })
    }

    /// The version of the rules that make its stars and their systems.
    pub fn generator(&self) -> Generator {
        self.generator
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    fn in_field(&self, lift: f64) -> Density {
        let base = SOLAR_DENSITY * self.settings.density / CLUSTER_MEAN;
        Density { old: base * libm::exp(lift), young: base * libm::exp(lift) }
    }

    /// `position` is in light years from the centre.
    pub fn density_at(&self, position: DVec3) -> Density {
        let Some(disc) = &self.disc else {
            let lifts = CLUSTERS.iter().zip(0..).map(|((width, lift), index)| {
                lift * solid_noise(self.seed.child(u64::MAX - index), position / width + 0.5)
            });
            return self.in_field(lifts.sum());
        };
        disc.density_at(position)
    }

    /// No density in the box is higher. That of a box within it is no higher either.
    pub fn most_between(&self, least: DVec3, most: DVec3) -> Density {
        match &self.disc {
            Some(disc) => disc.most_beyond(DVec3::ZERO.clamp(least, most).abs()),
            None => self.in_field(CLUSTERS.iter().map(|(_, lift)| lift).sum()),
        }
    }

    /// Over this many light years, the density hardly changes.
    pub(crate) fn smooth_ly(&self) -> f64 {
        self.disc.as_ref().map_or(64.0, Disc::smooth_ly)
    }
}
